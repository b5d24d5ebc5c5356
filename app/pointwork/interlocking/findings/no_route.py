"""Why a train has no route: found by trying the changes that would give it one."""

from collections.abc import Iterator
from functools import cached_property

from msgspec.structs import replace

from pointwork.errors import quoted
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.places import only_stands, station_of
from pointwork.model.platform_pins import any_platform, platform_pins
from pointwork.model.project import Project, Train

BERTH = "a platform of plain track that is as long as the train"


class NoRoute:
    """One serves all the trains of a project, so that they share the searches."""

    def __init__(self, project: Project, interlocking: Interlocking) -> None:
        self._project, self._interlocking = project, interlocking

    def why(self, train: Train) -> str:
        way = f'from "{train.from_}" to "{train.to}"'
        if not self._interlocking.routes(train).complete:
            return f"no route {way} was found among the many loops of this layout. Crop the layout."
        if edges := self._wrong_way(train):
            return (
                f"no route {way} is open to it: it would run against the one-way track "
                f"{quoted(edges)}. Allow both directions there, or send the train another way."
            )
        otherwise = (
            f"no route leads {way} without reversing. Choose other borders, or connect them."
        )
        return next(self._pins(train, way), None) or next(self._stops(train, way), otherwise)

    def _runs(self, train: Train, **changes: object) -> bool:
        return bool(self._interlocking.routes(replace(train, **changes)).starts)

    @cached_property
    def _two_way(self) -> Interlocking | None:
        if not any(edge.one_way for edge in self._project.edges):
            return None
        edges = tuple(replace(edge, one_way=False) for edge in self._project.edges)
        return derive(replace(self._project, edges=edges))

    def _wrong_way(self, train: Train) -> tuple[str, ...]:
        """The fewest one-way edges that are all that is in the train's way."""
        if self._two_way is None:
            return ()
        graph = self._two_way.routes(train)
        beyond: dict[int, tuple[str, ...]] = {}
        for i, step in reversed(list(enumerate(graph.steps))):
            own = () if self._interlocking.network.allows(step.arc) else (step.arc.edge,)
            beyond[i] = own + min((beyond[j] for j in graph.successors[i]), key=len, default=())
        fewest = min((beyond[i] for i in graph.first), key=len, default=())
        return tuple(dict.fromkeys(fewest))

    def _pins(self, train: Train, way: str) -> Iterator[str]:
        anywhere = any_platform(train)
        route = f"its pinned route, by {quoted(train.via)}"
        platforms = f"its pinned platforms {quoted(platform_pins(train))}"
        freed_route, freed_platforms = self._runs(train, via=()), self._runs(anywhere)
        if freed_route and freed_platforms:
            yield f"no route {way} fits both {route}, and {platforms}. Unpin one of them."
        elif freed_route:
            yield f"no route {way} fits {route}. Unpin it."
        elif freed_platforms:
            yield f"no route {way} fits {platforms}. Allow others."
        elif self._runs(anywhere, via=()):
            yield f"no route {way} fits {route}, nor {platforms}. Unpin both."

    def _stops(self, train: Train, way: str) -> Iterator[str]:
        """The likeliest cause first."""
        network, stops = self._interlocking.network, train.stops
        if not stops:
            return
        for stop, rest, place, verb, key in (
            (stops[-1], stops[:-1], train.to, "ends", '"exit"'),
            (stops[0], stops[1:], train.from_, "starts", '"entry"'),
        ):
            without = replace(train, stops=rest)
            repeated = stop.station == station_of(network, place)
            if repeated and not only_stands(network, without) and self._runs(without):
                yield (
                    f'it {verb} at "{stop.station}", so it cannot also stop there. '
                    f"Remove that stop: {key} gives the time."
                )
        for i, stop in enumerate(stops):
            turned = (*stops[:i], replace(stop, reverse=True), *stops[i + 1 :])
            if not stop.reverse and self._runs(train, stops=turned):
                yield (
                    f'no route leads {way} unless it reverses at "{stop.station}". '
                    'Set "reverse" on that stop.'
                )
        if any(stop.reverse for stop in stops):
            yield f"no route {way} serves its stops. To reverse, it needs {BERTH}."
        if self._runs(train, stops=(), via=()):
            stations = quoted((stop.station for stop in stops), "and then")
            yield f"no route {way} passes a platform of {stations}. Change its stops."
