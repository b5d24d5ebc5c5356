"""What is wrong or doubtful about one train."""

from collections.abc import Iterator

from msgspec.structs import replace

from pointwork.errors import quoted, suggest
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.finding import Finding, error, warning
from pointwork.interlocking.network import Network
from pointwork.interlocking.places import ends, only_stands, starts, station_of
from pointwork.model.project import Project, Train

_BERTH = "a platform of plain track that is as long as the train"


def train_findings(project: Project, interlocking: Interlocking, train: Train) -> Iterator[Finding]:
    network = interlocking.network
    faults = list(_unknown_names(project, network, train)) or list(_bad_places(interlocking, train))
    if not faults and not interlocking.routes(train).starts:
        faults.append(_why_no_route(interlocking, train))
    if faults:
        yield from (error("train", train.id, "no-route", text) for text in faults)
        return
    usable = {step.platform for step in interlocking.routes(train).steps}
    for platform in project.platforms:
        if platform.id in usable:
            length_m = sum(network.edges[edge].length_m for edge in set(platform.edges))
            if length_m < train.length_m:
                text = (
                    f'at {train.length_m:g} m it is longer than platform "{platform.id}" of '
                    f'"{platform.station}" ({length_m:g} m), which it may still use.'
                )
                yield warning("train", train.id, "short-platform", text)
    if train.exit is not None and train.exit < train.entry:
        text = "it is due out before it enters. After midnight, write hours past 24."
        yield warning("train", train.id, "exit-before-entry", text)


def _choose_border(network: Network) -> str:
    return f"The borders are {quoted(network.borders)}." if network.borders else "Add a border."


def _unknown_names(project: Project, network: Network, train: Train) -> Iterator[str]:
    stations = {platform.station: None for platform in project.platforms}
    for place in dict.fromkeys((train.from_, train.to)):
        if place not in network.nodes and place not in stations:
            remedy = suggest(place, [*network.borders, *stations], _choose_border(network))
            yield f'there is no node "{place}", and no such station. {remedy}'
    for stop in train.stops:
        if stop.station not in stations:
            remedy = suggest(stop.station, stations, "Add a platform there, or remove the stop.")
            yield f'there is no station "{stop.station}". {remedy}'
    choices = [(train.from_, train.from_platforms), (train.to, train.to_platforms)]
    choices = [(station_of(network, place) or place, names) for place, names in choices]
    for station, names in choices + [(stop.station, stop.platforms) for stop in train.stops]:
        for name in names:
            if name not in network.platforms or network.platforms[name].station != station:
                yield f'"{station}" has no platform "{name}". Choose another, or none.'
    for edge in filter(None, (*train.via, train.from_edge)):
        if edge not in network.edges:
            yield f'there is no edge "{edge}". ' + suggest(edge, network.edges, "Unpin its route.")


def _bad_places(interlocking: Interlocking, train: Train) -> Iterator[str]:
    network = interlocking.network
    if not starts(network, interlocking.onward, train):
        if train.from_ in network.nodes:
            yield (
                f'node "{train.from_}" is not a border. To start inside the area, name a joint '
                f'and give "from_edge". {_choose_border(network)}'
            )
        else:
            yield f'it cannot start at "{train.from_}", where it needs {_BERTH}.'
    if not ends(network, train):
        if train.to in network.nodes:
            advice = _choose_border(network)
            yield f'node "{train.to}" is not a border, nor the end of {_BERTH}. {advice}'
        else:
            yield f'it cannot end at "{train.to}", where it needs {_BERTH}.'
    if only_stands(network, train) and train.exit is None:
        yield f'it only stands at "{train.to}". Give "exit", the time until which it does.'


def _why_no_route(interlocking: Interlocking, train: Train) -> str:
    def runs(**changes: object) -> bool:
        return bool(interlocking.routes(replace(train, **changes)).starts)

    way = f'from "{train.from_}" to "{train.to}"'
    unpinned = tuple(replace(stop, platforms=()) for stop in train.stops)
    if not interlocking.routes(train).complete:
        return f"no route {way} was found among the many loops of this layout. Crop the layout."
    if train.via and runs(via=()):
        return f"no route {way} fits its pinned route, by {quoted(train.via)}. Unpin it."
    if runs(via=(), stops=unpinned, from_platforms=(), to_platforms=()):
        pinned = (
            *train.from_platforms,
            *(p for s in train.stops for p in s.platforms),
            *train.to_platforms,
        )
        return f"no route {way} fits its pinned platforms {quoted(pinned)}. Allow others."
    if any(stop.reverse for stop in train.stops):
        return f"no route {way} serves its stops. To reverse, it needs {_BERTH}."
    if train.stops and runs(stops=(), via=()):
        stations = quoted((stop.station for stop in train.stops), "and then")
        return f"no route {way} passes a platform of {stations}. Change its stops."
    return f"no route leads {way} without reversing. Choose other borders, or connect them."
