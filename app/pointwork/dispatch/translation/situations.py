"""The situations in which a train can set out on a leg, and what it claims in each.

What a run claims depends on more than its own track: on the circuits still under the train, on the
legs already reserved ahead, and on a few choices that were made earlier.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

from pointwork.dispatch.problem import Claim
from pointwork.dispatch.translation.legs import Leg, Legs
from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.handovers import Handover
from pointwork.interlocking.places import Start
from pointwork.model.project import Train
from pointwork.running.constant_speed import FreeRun, last_circuit_m
from pointwork.running.dynamics import Footing

# Ends a claim without carrying it on, where the next claim may have to start before this one did.
_BREAK_S = 1e-7
_NOBODY: frozenset[str] = frozenset()

# The circuits under a train, each with the run until it is clear, and its release time.
Trail = tuple[tuple[str, float, float], ...]


def moves_at(platform: str) -> str:
    """A resource beside the circuits, by which the parts of a join or split move one at a time."""
    return f"moves at {platform}"


class Share(NamedTuple):
    """A handover at a platform. `handover` is None for a train that ends there for itself."""

    handover: Handover | None
    platform: str


class Point(NamedTuple):
    """A train at a waiting point, before it chooses how to go on."""

    at: int
    trail: Trail = ()
    ahead: tuple[Leg, ...] = ()  # the legs that it is bound to
    reserved: int = 0  # how many of those it has reserved
    signal: str | None = None  # of the block section that it is in
    overlap: str = ""  # "held" until its own reservation takes over, "timed", or "spent"
    restarts: bool = False
    footing: Footing | None = None  # under the dynamics, once it has started
    source: Share | None = None  # while it is still on the platform where it was formed
    sink: Share | None = None  # once it has claimed the platform where it hands over


class Situation(NamedTuple):
    point: Point
    ahead: tuple[Leg, ...]  # the leg to run, then those beyond it
    overlap: str
    halts: bool
    sink: Share | None
    # The rest follows from the above.
    leg: Leg
    depth: int  # how many of the legs ahead are reserved on setting out
    signals: list[str | None]  # for each leg ahead, that of its block section
    clearing: dict[str, tuple[float, float]]  # the run to clear each circuit, and its release


class Situations:
    def __init__(
        self,
        interlocking: Interlocking,
        train: Train,
        legs: Legs,
        sinks: list[Share],
        resources: Mapping[str, int],
        platform_circuits: Mapping[str, set[str]],
    ) -> None:
        self._interlocking, self._network = interlocking, interlocking.network
        self._train, self._legs, self._sinks, self._resources = train, legs, sinks, resources
        self._circuits = platform_circuits
        self._has_losses = (
            bool(train.braking_loss_s or train.restart_loss_s)
            and not self._network.settings.dynamics
        )

    def first_point(self, number: int, start: Start, source: Share | None) -> Point:
        pieces = self._interlocking.pieces_along(start.behind)
        release_s, length_m = self._network.settings.release_s, self._train.length_m
        under = {p.circuit: max(p.to_m - pieces[-1].to_m + length_m, 0.0) for p in pieces}
        if source and source.handover and len(source.handover.takers) > 1:
            under[moves_at(source.platform)] = length_m
        trail = tuple((circuit, clear_m, release_s) for circuit, clear_m in under.items())
        return Point(-1 - number, trail, source=source)

    def at(self, point: Point) -> Iterator[Situation]:
        for ahead, depth in self._extensions(point):
            leg = ahead[0]
            overlaps = [point.overlap]
            if depth > point.reserved:
                # The timer matters only if it can run out before the next block is reserved.
                has_timer = len(ahead) > depth and self._network.settings.aspects == 2
                overlaps = ["held", "timed"] if has_timer else ["held" * (len(ahead) > depth)]
            halts = (
                [False, True]
                if self._has_losses and leg.ends_at_signal and leg.stop is None
                else [False]
            )
            signals = self._signals(point, ahead)
            clearing = self._clearing(point, leg, signals[0])
            for overlap, halt, sink in product(overlaps, halts, self._sinks_for(point, ahead)):
                yield Situation(point, ahead, overlap, halt, sink, leg, depth, signals, clearing)

    def after(self, situation: Situation) -> Point:
        point, leg = situation.point, situation.leg
        assert leg.ends_at is not None
        trail = tuple(
            (circuit, round(clear_m - leg.length_m, 8), release_s)
            for circuit, (clear_m, release_s) in situation.clearing.items()
            if clear_m > leg.length_m + SAME_PLACE_M
        )
        source = point.source
        on_source = source is not None and any(
            c in self._circuits[source.platform] for c, _, _ in trail
        )
        spent = (
            situation.overlap == "timed" and self._timer_m(situation) < leg.length_m - SAME_PLACE_M
        )
        overlap = "spent" if spent else situation.overlap
        return Point(
            at=leg.ends_at,
            trail=trail,
            ahead=situation.ahead[1:],
            reserved=situation.depth - 1,
            signal=None if leg.ends_at_signal or leg.reverses else situation.signals[0],
            overlap="" if leg.ends_at_signal and self._network.settings.aspects == 2 else overlap,
            restarts=situation.halts,
            source=source if on_source else None,
            sink=situation.sink,
        )

    def is_exact(self, situation: Situation) -> bool:
        """A train that has not paid for stopping at a signal may not wait there."""
        leg = situation.leg
        return (
            self._has_losses
            and bool(leg.ends_at_signal)
            and leg.stop is None
            and not situation.halts
        )

    def claims(self, situation: Situation, run: FreeRun) -> tuple[Claim, ...]:
        point, leg, network = situation.point, situation.leg, self._network
        depth, signals = situation.depth, situation.signals
        leads_s = [network.block_times_s(signal)[0] for signal in signals]
        starts_s: dict[str, float] = {}
        ends: dict[str, tuple[float, bool]] = {}
        if point.at < 0 and point.source is not None:
            berth = self._circuits[point.source.platform]
            starts_s = dict.fromkeys(berth, -network.settings.formation_s)
        kept = self.kept(situation)
        for circuit, (clear_m, release_s) in situation.clearing.items():
            beyond_m = clear_m - leg.length_m
            if circuit in kept or (beyond_m > SAME_PLACE_M and leg.ends_at is not None):
                ends[circuit] = 0.0, True
            elif beyond_m <= SAME_PLACE_M:
                ends[circuit] = run.time_to(clear_m) + release_s, False
            else:
                ends[circuit] = (
                    run.time_to(run.node_m[-1] + beyond_m) - run.running_s + release_s,
                    True,
                )
        sink = situation.sink
        if leg.end and sink and sink.handover and len(sink.handover.givers) > 1:
            ends.setdefault(moves_at(sink.platform), (run.running_s, False))
        for i, later in enumerate(situation.ahead[:depth]):
            for piece in later.pieces:
                if i:
                    ends[piece.circuit] = 0.0, True
                if i >= point.reserved:
                    starts_s[piece.circuit] = min(starts_s.get(piece.circuit, 0.0), -leads_s[i])
            if point.reserved <= i < depth - 1:  # an overlap may be set before its block is
                for circuit in self._overlap(situation.ahead, i + 1):
                    starts_s[circuit] = min(starts_s.get(circuit, 0.0), -leads_s[i])
        if situation.overlap in ("held", "timed"):
            end = self._overlap_end(situation, run, leads_s[depth - 1], leads_s[depth])
            for circuit in self._overlap(situation.ahead, depth):
                ends[circuit] = max(ends.get(circuit, end), end, key=lambda own: own[::-1])
                if depth > point.reserved:
                    starts_s[circuit] = min(starts_s.get(circuit, 0.0), -leads_s[depth - 1])
        is_shared = point.source is not None or sink is not None
        return tuple(
            Claim(
                self._resources[circuit],
                starts_s.get(circuit, 0.0),
                until_s,
                to_end,
                self.sharers(circuit, point.source, sink) if is_shared else _NOBODY,
            )
            for circuit, (until_s, to_end) in ends.items()
        )

    def kept(self, situation: Situation) -> dict[str, float]:
        """What a train keeps when this leg brings it to its last platform, with release times."""
        end, leg = situation.leg.end, situation.leg
        if end is None or end.platform is None:
            return {}
        return {
            circuit: release_s
            for circuit, (clear_m, release_s) in situation.clearing.items()
            if clear_m > leg.length_m + SAME_PLACE_M
            or (circuit in self._circuits[end.platform] and clear_m > SAME_PLACE_M)
        }

    def sharers(self, circuit: str, *shares: Share | None) -> frozenset[str]:
        return frozenset(
            name
            for share in shares
            if share is not None
            and share.handover is not None
            and circuit in self._circuits[share.platform]
            for name in (*share.handover.givers, *share.handover.takers)
        )

    def _depth(self, ahead: tuple[Leg, ...]) -> int:
        """How many of the legs ahead are reserved on setting out; 0 if that takes more of them."""
        signals = 0
        for i, leg in enumerate(ahead, 1):
            signals += bool(leg.ends_at_signal)
            if leg.reverses or leg.ends_at is None or signals == self._network.settings.aspects - 1:
                return i
        return 0

    def _overlap_m(self, leg: Leg) -> float:
        return self._network.signals[leg.ends_at_signal].overlap_m if leg.ends_at_signal else 0.0

    def _extensions(self, point: Point) -> Iterator[tuple[tuple[Leg, ...], int]]:
        """The train is bound to the legs that it reserves, and to those that hold their overlap."""
        pending = [point.ahead]
        while pending:
            ahead = pending.pop()
            if depth := self._depth(ahead):
                beyond = ahead[depth:]
                covered = (
                    sum(leg.length_m for leg in beyond)
                    >= self._overlap_m(ahead[depth - 1]) - SAME_PLACE_M
                )
                if covered or any(
                    leg.ends_at_signal or leg.reverses or leg.ends_at is None for leg in beyond
                ):
                    yield ahead, depth
                    continue
            end = ahead[-1].ends_at if ahead else point.at
            assert end is not None
            pending += [(*ahead, leg) for leg in reversed(self._legs.leaving(end))]

    def _signals(self, point: Point, ahead: tuple[Leg, ...]) -> list[str | None]:
        signals = [point.signal]
        for leg in ahead:
            signals.append(leg.signal or signals[-1])
        return signals[1:]

    def _clearing(
        self, point: Point, leg: Leg, signal: str | None
    ) -> dict[str, tuple[float, float]]:
        """For the circuits under the train and those on its leg."""
        _, release_s = self._network.block_times_s(signal)
        length_m = self._train.length_m
        clearing = {circuit: (clear_m, own_s) for circuit, clear_m, own_s in point.trail}
        for piece in leg.pieces:
            clearing[piece.circuit] = piece.to_m + length_m, release_s
        return clearing

    def _overlap(self, ahead: tuple[Leg, ...], first: int) -> Iterator[str]:
        """The overlap of the signal before leg `first`. It lies within the next block section."""
        reach_m = self._overlap_m(ahead[first - 1]) - SAME_PLACE_M
        for leg in ahead[first:]:
            yield from (piece.circuit for piece in leg.pieces if piece.from_m < reach_m)
            reach_m -= leg.length_m
            if leg.ends_at_signal or leg.reverses:
                return

    def _timer_m(self, situation: Situation) -> float:
        """How far ahead the last circuit before the signal begins."""
        block = situation.ahead[: situation.depth]
        return last_circuit_m(
            self._interlocking.pieces_along([arc for leg in block for arc in leg.arcs])
        )

    def _overlap_end(
        self, situation: Situation, run: FreeRun, own_lead_s: float, next_lead_s: float
    ) -> tuple[float, bool]:
        timer_m = self._timer_m(situation)
        if situation.overlap == "timed" and timer_m < situation.leg.length_m - SAME_PLACE_M:
            return run.time_to(timer_m) + self._network.settings.overlap_release_s, False
        overtaken = situation.leg.ends_at_signal and next_lead_s > own_lead_s + run.running_s
        return (_BREAK_S if overtaken else 0.0), True

    def _sinks_for(self, point: Point, ahead: tuple[Leg, ...]) -> list[Share | None]:
        """A train chooses its handover when it first claims the platform, or a part of it."""
        platform = ahead[-1].end.platform if ahead[-1].end else None
        if platform is None and not self._sinks:
            return [None]
        earlier = {circuit for circuit, _, _ in point.trail}
        earlier |= {piece.circuit for leg in point.ahead for piece in leg.pieces}
        if point.sink is not None:  # it may not leave that platform and come back
            arrives = ahead[-1].end is None or platform == point.sink.platform
            return [point.sink] if arrives and earlier & self._circuits[point.sink.platform] else []
        claimed = {piece.circuit for leg in ahead for piece in leg.pieces}
        offers = [sink for sink in self._sinks if claimed & self._circuits[sink.platform]]
        if platform is None:
            return [None, *(offers if ahead[-1].end is None else ())]
        too_late = bool(earlier & self._circuits[platform]) and point.at >= 0
        return [
            *(sink for sink in offers if sink.platform == platform and not too_late),
            Share(None, platform),
        ]
