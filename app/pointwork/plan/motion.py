"""Where a planned train is at each moment. The checker and playback both read this."""

from bisect import bisect_left, bisect_right
from contextlib import suppress
from copy import copy
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

from pointwork.interlocking.circuits import SAME_PLACE_M, Piece
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc
from pointwork.interlocking.places import Start, starts
from pointwork.model.project import Stop, Train
from pointwork.plan.plan import TrainPlan, Wait
from pointwork.plan.trajectory import Trajectory
from pointwork.running.constant_speed import FreeRun, run_at, runs_by_start, stopping_losses
from pointwork.running.driver import Driver


def start_of(interlocking: Interlocking, train: Train, planned: TrainPlan) -> Start | None:
    """The place to start from that the plan names, if the train may start there."""
    for start in starts(interlocking.network, interlocking.onward, train):
        ahead = (start.ahead.edge,) if start.ahead else ()
        named = planned.start in (None, start.node) and planned.from_platform in (
            None,
            start.platform,
        )
        if named and (not start.behind or planned.edges[:1] == ahead):
            return start
    return None


class _Course(NamedTuple):
    """What follows from a path alone, whichever train takes it."""

    arcs: list[Arc]
    nodes: list[str]
    node_m: list[float]
    pieces: list[Piece]
    piece_ends_m: list[float]
    pieces_before: list[int]  # how many lie before each node
    reversals: set[int]
    signals: dict[int, str]  # those that face it, by node


def _course(interlocking: Interlocking, start: Start, edges: tuple[str, ...]) -> _Course:
    network = interlocking.network
    arcs = [*start.behind, *interlocking.follow(start.node, edges)]
    node_m = [0.0, *accumulate([network.edges[arc.edge].length_m for arc in arcs])]
    pieces = interlocking.pieces_along(arcs)
    ends_m = [piece.to_m for piece in pieces]
    return _Course(
        arcs,
        [arcs[0].start, *(arc.end for arc in arcs)],
        node_m,
        pieces,
        ends_m,
        [bisect_right(ends_m, at_m + SAME_PLACE_M) for at_m in node_m],
        {i for i, (a, b) in enumerate(pairwise(arcs), 1) if a.edge == b.edge},
        {
            i: name
            for i, arc in enumerate(arcs)
            if i > len(start.behind) and (name := network.signal_into(arc))
        },
    )


class Motion:
    """Replays a route, an entry time and waits.

    The path begins with the track that the train stands on, if it starts inside the area; the head
    then starts at node number `first`. Positions are metres along the path, which a reversal does
    not turn back: the head jumps ahead by the train's length, to what was its tail.
    """

    def __init__(
        self,
        interlocking: Interlocking,
        train: Train,
        planned: TrainPlan,
        since_s: float,
        until_s: float | None,
    ) -> None:
        """A train at a platform is there from `since_s`, until `until_s` or as it says."""
        network = interlocking.network
        start = start_of(interlocking, train, planned)
        assert start is not None
        self.train, self.planned, self.start = train, planned, start
        course = interlocking.remembered(
            ("course", start, *planned.edges), lambda: _course(interlocking, start, planned.edges)
        )
        self.first = len(start.behind)
        self.arcs, self.nodes, self.node_m = course.arcs, course.nodes, course.node_m
        self.pieces, self._piece_ends_m = course.pieces, course.piece_ends_m
        self._pieces_before = course.pieces_before
        self.ends_inside = (
            start.ahead is None or train.to not in network.nodes or not network.is_border(train.to)
        )
        self.reversals, self.signal_nodes = course.reversals, course.signals
        if self.reversals:
            self.signal_nodes = {i: s for i, s in course.signals.items() if not self.is_skipped(i)}
        self.waits_at, self.stray_waits = self._place_waits()
        # A plan from elsewhere may not say which of its waits are stops.
        labelled = any(wait.station for wait in planned.waits)
        stops_at: dict[str, list[Stop]] = {}
        for stop in train.stops:
            stops_at.setdefault(stop.station, []).append(stop)
        self.stop_nodes = self.reversals | {
            i
            for i, waits in self.waits_at.items()
            if i > self.first
            and any(wait.station or not labelled for wait in waits)
            and any(
                network.platform_for(self.arcs[i - 1], stop, train.length_m)
                for platform in network.platforms_at(self.arcs[i - 1])
                for stop in stops_at.get(platform.station, ())
            )
        }
        self.arrival_s = [planned.entry_s] * (self.first + 1)
        self.departure_s = self.arrival_s.copy()
        self.since_s = since_s if self.first else planned.entry_s
        self.driver: Driver | None = None  # under the dynamics
        self.stopping = self._run(interlocking, until_s)

    def described_by(self, planned: TrainPlan) -> "Motion":
        """The same motion, for a plan that differs only in the figures that follow from it."""
        motion = copy(self)
        motion.planned = planned
        return motion

    @property
    def exit_s(self) -> float:
        """When it passes its border, or arrives at its last platform."""
        return (
            self.arrival_s[-1] if self.ends_inside and self.planned.edges else self.departure_s[-1]
        )

    @property
    def gone_s(self) -> float:
        return self.stopping.corner_s[-1]

    @property
    def last_run(self) -> int:
        """The number of the last node where it may stand before its end."""
        return max([self.first, *self.signal_nodes, *self.stop_nodes])

    def is_skipped(self, i: int) -> bool:
        """Whether the head jumps past a node as the train reverses."""
        past_m = (self.node_m[i] - self.node_m[r] for r in self.reversals)
        return any(0 <= at_m < self.train.length_m - SAME_PLACE_M for at_m in past_m)

    def reaches_s(self, at_m: float) -> float:
        """When the head first reaches a position, once the train has set out."""
        if self.ends_inside and at_m > self.node_m[-1] + SAME_PLACE_M:
            return self.gone_s
        return max(self.stopping.reaches_s(at_m), self.planned.entry_s)

    def pieces_between(self, first: int, last: int) -> list[Piece]:
        """Those between two nodes, by number."""
        return self.pieces[self._pieces_before[first] : self._pieces_before[last]]

    def circuits_under(self, head_m: float) -> set[str]:
        first = bisect_right(self._piece_ends_m, head_m - self.train.length_m + SAME_PLACE_M)
        last = bisect_left(self._piece_ends_m, head_m - SAME_PLACE_M)
        return {piece.circuit for piece in self.pieces[first : last + 1]} if head_m > 0 else set()

    def _place_waits(self) -> tuple[dict[int, list[Wait]], list[Wait]]:
        """Waits are in running order, which tells two visits to one node apart."""
        placed: dict[int, list[Wait]] = {}
        stray, i = [], self.first
        for wait in self.planned.waits:
            try:
                i = self.nodes.index(wait.node, i)
            except ValueError:
                stray.append(wait)
            else:
                placed.setdefault(i, []).append(wait)
        return placed, stray

    def _driver(self, interlocking: Interlocking, points: list[int]) -> Driver:
        stands = {i for i in (*self.waits_at, *self.reversals) if i > self.first}
        stands |= {points[-1]} if self.ends_inside else set()
        passing_kmh, i = {}, self.first
        for passing in self.planned.passings:
            with suppress(ValueError):
                i = self.nodes.index(passing.node, i)
                passing_kmh[i], i = passing.speed_kmh, i + 1
        start_m = self.node_m[self.first]
        phases = sorted(
            ((start_m + own.from_m, own.regime) for own in self.planned.phases),
            key=lambda own: own[0],
        )
        return Driver(interlocking, self.train, self.arcs, points, stands, passing_kmh, phases)

    def _run(self, interlocking: Interlocking, until_s: float | None) -> Trajectory:
        train, last = self.train, len(self.arcs)
        corner_s, corner_m = [self.since_s, self.planned.entry_s], [self.node_m[self.first]] * 2
        held = self.signal_nodes.keys() & self.waits_at.keys() - self.stop_nodes
        points = sorted({self.first, last, *self.signal_nodes, *self.waits_at, *self.reversals})
        run = None
        if interlocking.network.settings.dynamics and len(points) > 1:
            self.driver = self._driver(interlocking, points)
        for a, b in pairwise(points):
            arcs, start_s = self.arcs[a:b], self.departure_s[-1]
            skip_m, losses = train.length_m * (a in self.reversals), []
            if self.driver is not None:
                run = self.driver.run(a, b, skip_m, start_s)
            else:
                if train.braking_loss_s or train.restart_loss_s:
                    pieces = interlocking.pieces_along(arcs)
                    losses = stopping_losses(train, pieces, skip_m, a in held, b in held)
                runs = runs_by_start(interlocking, train, arcs, skip_m, losses)
                run = runs[0][2] if len(runs) == 1 else run_at(runs, start_s)
            from_m, to_m = self.node_m[a], self.node_m[b]
            corner_s += [start_s + time_s for time_s in run.corner_s[1:]]
            corner_m += [min(from_m + at_m, to_m) for at_m in run.corner_m[1:-1]]
            passing_s = [start_s + time_s for time_s in run.node_s[1:]]
            leaves_s = passing_s[-1]
            for wait in self.waits_at.get(b, ()):
                leaves_s = max(leaves_s, wait.until_s)
            self.arrival_s += passing_s
            self.departure_s += [*passing_s[:-1], leaves_s]
            corner_s.append(leaves_s)
            corner_m += to_m, to_m

        if run is None:
            self.departure_s[-1] = gone_s = max(self.planned.entry_s, train.exit or -inf)
        elif self.ends_inside:
            own_s = inf if train.stand_after_s is None else self.arrival_s[-1] + train.stand_after_s
            gone_s = own_s if until_s is None else max(until_s, self.arrival_s[-1])
        else:
            if last in self.waits_at and self.driver is not None:
                run = self.driver.leaving()
            elif last in self.waits_at:
                run = FreeRun(interlocking.network, train, self.arcs[-1:])
            gone_s = (
                self.departure_s[-1] + run.time_to(run.node_m[-1] + train.length_m) - run.running_s
            )
        beyond_m = 0.0 if self.ends_inside else train.length_m
        return Trajectory([*corner_s, gone_s], [*corner_m, self.node_m[-1] + beyond_m])
