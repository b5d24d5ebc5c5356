"""Turns a Project into a Problem: its trains, and the rules between them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from msgspec.structs import asdict

from pointwork.dispatch.goal import Goal
from pointwork.dispatch.problem import (
    Claim,
    Coupling,
    Link,
    Operation,
    Precedence,
    Problem,
    TrainGraph,
)
from pointwork.dispatch.translation.drafts import Context
from pointwork.dispatch.translation.operations import BuiltTrain, build_trains
from pointwork.dispatch.translation.situations import Share, moves_at
from pointwork.dispatch.translation.train_times import Meaning
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.findings.operating import departure_call
from pointwork.interlocking.handovers import handovers, turnaround_s
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.gc_pause import collector_paused
from pointwork.model.project import Project
from pointwork.running.alone import dawn_s


@dataclass(frozen=True)
class Translation:
    """A Problem, and what its numbers mean. Its trains are the project's, then its closures."""

    problem: Problem
    origin_s: float  # the Problem counts time from here
    circuits: dict[int, str]  # by resource
    meanings: list[list[Meaning]]  # by train and operation
    restricted: list[str]  # trains that have more routes than the Problem holds


@collector_paused()
def translate(
    project: Project,
    interlocking: Interlocking,
    between_trains: Callable[[], None] = lambda: None,
    known: Mapping[str, BuiltTrain] | None = None,
) -> Translation:
    """`between_trains` may raise, to give up. The `known` trains are not built again."""
    known = known or {}
    shares = [Share(h, name) for h in handovers(project, interlocking) for name in h.platforms]
    context = _context(project, interlocking, shares)
    origin_s, graphs = context.origin_s, build_trains(context, known)
    built: dict[str, BuiltTrain] = {}
    for train in project.trains:
        between_trains()
        built[train.id] = known.get(train.id) or next(graphs)
    rules = _Rules(context, built, shares)
    problem = Problem(
        trains=(*(own.graph for own in built.values()), *rules.closures()),
        links=(*rules.stock_links(), *rules.connection_links()),
        couplings=(*rules.couplings(), *rules.loose_couplings()),
        precedences=tuple(rules.precedences()),
        goal=Goal(**asdict(project.settings.mix), origin_s=origin_s),
    )
    restricted = [name for name, own in built.items() if not own.complete]
    return Translation(
        problem,
        origin_s,
        dict(enumerate(interlocking.circuits)),
        [own.meanings for own in built.values()],
        restricted,
    )


def _context(project: Project, interlocking: Interlocking, shares: list[Share]) -> Context:
    names = [*interlocking.circuits, *(moves_at(platform.id) for platform in project.platforms)]
    sources: dict[str, list[Share]] = {}
    sinks: dict[str, list[Share]] = {}
    for share in shares:
        assert share.handover is not None
        for side, trains in (sources, share.handover.takers), (sinks, share.handover.givers):
            for name in trains:
                side.setdefault(name, []).append(share)
    feeds: dict[str, list[int]] = {}
    for i, connection in enumerate(project.connections):
        feeds.setdefault(connection.from_, []).append(i)
    return Context(
        project,
        interlocking,
        origin_s=min((train.ready_s for train in project.trains), default=0.0),
        dawn_s=dawn_s(project),
        resources={name: i for i, name in enumerate(names)},
        platform_circuits={p.id: interlocking.circuits_of(p.edges) for p in project.platforms},
        entries_s={train.id: train.entry for train in project.trains},
        sources=sources,
        sinks=sinks,
        feeds=feeds,
        uncoupling=uncoupling(project),
    )


class _Rules:
    def __init__(self, context: Context, built: dict[str, BuiltTrain], shares: list[Share]) -> None:
        self._shares = shares
        self._context, self._built, self._project = context, built, context.project
        self._number = {name: i for i, name in enumerate(built)}

    def _where(self, name: str, test: Callable[[Meaning], bool]) -> frozenset[int]:
        return frozenset(i for i, meaning in enumerate(self._built[name].meanings) if test(meaning))

    def _resources(self, edge: str) -> list[int]:
        return sorted(
            self._context.resources[c] for c in self._context.interlocking.circuits_of([edge])
        )

    def closures(self) -> Iterator[TrainGraph]:
        names = frozenset(closure.name for closure in self._project.closures)
        for closure in self._project.closures:
            from_s, length_s = closure.from_ - self._context.origin_s, closure.until - closure.from_
            claims = tuple(
                Claim(r, 0.0, length_s, False, names) for r in self._resources(closure.edge)
            )
            closed = Operation(0.0, (1,), claims, from_s, from_s)
            yield TrainGraph(closure.name, (closed, Operation(0.0, ())), fixed=True)

    def _parts(self, share: Share) -> tuple[dict[str, frozenset[int]], dict[str, frozenset[int]]]:
        """The operations at which its givers arrive, and those with which its takers set out."""
        assert share.handover is not None
        return (
            {name: self._where(name, lambda m: m.sink == share) for name in share.handover.givers},
            {
                name: self._where(name, lambda m: m.source == share)
                for name in share.handover.takers
            },
        )

    def couplings(self) -> Iterator[Coupling]:
        for share in self._shares:
            arrivals, departures = self._parts(share)
            yield {self._number[name]: own for name, own in (arrivals | departures).items()}

    def loose_couplings(self) -> Iterator[Coupling]:
        """These follow from the others. They let a search move a join with all that it concerns.

        A part is left behind just when its join goes without it, and its relief runs just then.
        """
        loose, number = self._context.uncoupling, self._number
        for part, join in loose.joins.items():
            shares = [s for s in self._shares if s.handover and join.id in s.handover.takers]
            together = [s for s in shares if s.handover and part in s.handover.givers]
            if not together:
                continue
            arrivals = {i: m.sink for i, m in enumerate(self._built[part].meanings) if m.sink}
            starts = {i: m.source for i, m in enumerate(self._built[join.id].meanings) if m.source}
            joined = {i for i, share in arrivals.items() if share in together}
            lacking = {i for i, share in starts.items() if share not in together}
            yield {
                number[part]: self._cancelling(part).union(arrivals.keys() - joined),
                number[join.id]: self._cancelling(join.id) | lacking,
            }
            if relief := loose.reliefs.get(part):
                yield {
                    number[part]: self._cancelling(part) | joined,
                    number[relief]: self._cancelling(relief),
                }

    def _cancelling(self, name: str) -> frozenset[int]:
        return frozenset(i for i, o in enumerate(self._built[name].graph.operations) if o.cancels)

    def stock_links(self) -> Iterator[Link]:
        trains = {train.id: train for train in self._project.trains}
        for share in self._shares:
            arrivals, departures = self._parts(share)
            for (giver, arriving), (taker, leaving) in product(
                arrivals.items(), departures.items()
            ):
                a, b = self._number[giver], self._number[taker]
                lag_s = turnaround_s(self._project, trains[taker])
                gone = self._where(giver, lambda m, share=share: m.leaves == share)  # type: ignore[misc]
                if arriving and leaving:
                    yield Link(a, dict.fromkeys(arriving, lag_s), b, leaving, "turnaround")
                    yield Link(b, dict.fromkeys(leaving, 0.0), a, gone, "stay")

    def connection_links(self) -> Iterator[Link]:
        trains = {train.id: train for train in self._project.trains}
        for i, connection in enumerate(self._project.connections):
            feeder, receiver = connection.from_, connection.to
            call = departure_call(
                self._context.interlocking.network, trains[receiver], connection.station
            )
            meanings = enumerate(self._built[feeder].meanings)
            lags_s = {k: m.running_s + connection.transfer_s for k, m in meanings if i in m.keeps}
            leaving = frozenset(
                k
                for k, m in enumerate(self._built[receiver].meanings)
                if m.leg is not None
                and (m.start is not None if call == -1 else m.leg.after_stop == call)
            )
            if lags_s and leaving:
                yield Link(
                    self._number[feeder], lags_s, self._number[receiver], leaving, "connection"
                )

    def precedences(self) -> Iterator[Precedence]:
        for order in self._project.orders:
            resources = None if order.edge is None else frozenset(self._resources(order.edge))
            yield Precedence(self._number[order.first], self._number[order.second], resources)
