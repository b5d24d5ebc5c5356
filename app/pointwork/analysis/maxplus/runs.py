"""One train's events and arcs, and its reservations as times after those events."""

from bisect import bisect_left
from itertools import pairwise
from math import inf
from typing import NamedTuple

from pointwork.analysis.maxplus.system import SAME_S, Arc, Event
from pointwork.plan.plan import Reservation
from pointwork.plan.reserving import blocks_of
from pointwork.plan.traffic import Traffic


class Moment(NamedTuple):
    """So long after an event, in a period counted from that of whoever refers to it."""

    event: int
    after_s: float
    period: int = 0


class Use(NamedTuple):
    """A circuit is held from the first of `begins` until the last of `ends`."""

    circuit: str
    trains: tuple[tuple[str, int], ...]  # with their periods; several in a handover
    begins: tuple[Moment, ...]
    ends: tuple[Moment, ...]


class Run:
    """A train has an event wherever it may stand, so it can be held there and nowhere else."""

    def __init__(
        self, traffic: Traffic, name: str, run_id: str, early_s: float, events: list[Event]
    ) -> None:
        """Adds its events to `events`, made earlier by `early_s`."""
        self.name, self._traffic, self._id = name, traffic, run_id
        self.motion = motion = traffic.motions[run_id]
        train, last = motion.train, len(motion.arcs)
        self.served = traffic.served[run_id]
        stands = {motion.first, *motion.signal_nodes, *motion.waits_at, *self.served}
        self._nodes = [motion.first, *sorted(stands - {motion.first, last}), last]
        self._times_s = [
            motion.planned.entry_s,
            *(motion.departure_s[i] for i in self._nodes[1:-1]),
            motion.exit_s,
        ]
        self.start = len(events)
        self.end = self.start + len(self._nodes) - 1
        events += [
            Event(name, motion.nodes[i], time_s - early_s)
            for i, time_s in zip(self._nodes, self._times_s, strict=True)
        ]
        stops = dict(zip(self.served, train.stops, strict=True))
        self.arcs = []
        for event, (a, b) in enumerate(pairwise(self._nodes), self.start):
            took_s = (motion.arrival_s[b] if a < b else motion.exit_s) - self._time_s(event)
            if stop := stops.get(b):
                self.arcs.append(
                    Arc(event, event + 1, took_s + stop.dwell_s, 0, "dwell", stop.station)
                )
            else:
                self.arcs.append(Arc(event, event + 1, took_s))
        self._appears: int | None = None
        if (
            motion.first
            and motion.planned.edges
            and train.stand_before_s is not None
            and not motion.planned.formed_from
        ):
            self._appears = len(events)
            events.append(Event(name, motion.nodes[motion.first], motion.since_s - early_s))
            self.arcs.append(Arc(self._appears, self.start, train.stand_before_s, 0, "dwell"))

    def departure(self, node: int) -> int:
        return self.start + self._nodes.index(node)

    def arrival(self, call: int) -> Moment:
        """At a stop, or after the last stop at its end."""
        if call == len(self.served):
            return Moment(self.end, 0.0)
        return self.reaching(self.motion.arrival_s[self.served[call]])

    def reaching(self, time_s: float) -> Moment:
        """A moment of its motion follows from the last event before it."""
        event = self.start + max(bisect_left(self._times_s, time_s - SAME_S) - 1, 0)
        return Moment(event, time_s - self._time_s(event))

    def circuits_on(self, arc: Arc) -> set[str]:
        """Those that its head passes during one of its own arcs."""
        if arc.source == self._appears:
            return set()
        first, last = (self._nodes[event - self.start] for event in (arc.source, arc.target))
        return {piece.circuit for piece in self.motion.pieces_between(first, last)}

    def uses(self) -> list[Use]:
        """In order of time. A train that is there for good counts only while it moves."""
        network, motion = self._traffic.interlocking.network, self.motion
        settings = network.settings
        begins: dict[float, Moment] = {}
        release_s: dict[str, float] = {}
        for block in blocks_of(network, motion):
            trigger_s = block.set_s + network.block_times_s(block.signal)[0]
            event = self.start + bisect_left(self._times_s, trigger_s - SAME_S)
            begins[block.set_s] = Moment(event, block.set_s - self._time_s(event))
            for piece in motion.pieces_between(block.first, block.last):
                release_s[piece.circuit] = block.release_s
        if self._appears is not None:
            standing = Moment(self._appears, 0.0)
        else:
            early = motion.planned.formed_from or motion.train.stand_before_s is None
            standing = Moment(self.start, -settings.formation_s * bool(early and begins))

        def end_of(held: Reservation) -> Moment:
            if held.kind and held.until_s in begins:  # its own reservation takes over
                return begins[held.until_s]
            after_s = release_s.get(held.circuit, settings.release_s)
            if held.kind:
                after_s = settings.overlap_release_s - 2 * SAME_S
            clear_s = held.until_s - after_s
            stays = motion.gone_s == inf or self._id in self._traffic.takers
            if stays and clear_s >= motion.gone_s - SAME_S:
                return Moment(self.end, after_s)
            event, offset_s, _ = self.reaching(clear_s)
            return Moment(event, offset_s + after_s)

        uses: list[Use] = []
        latest: dict[str, tuple[int, float]] = {}
        for held in self._traffic.reserved[self._id]:
            begin, end = begins.get(held.from_s, standing), end_of(held)
            i, until_s = latest.get(held.circuit, (0, -inf))
            if held.from_s <= until_s + SAME_S:
                uses[i] = uses[i]._replace(
                    begins=(*uses[i].begins, begin), ends=(*uses[i].ends, end)
                )
            else:
                i = len(uses)
                uses.append(Use(held.circuit, ((self.name, 0),), (begin,), (end,)))
            latest[held.circuit] = i, max(until_s, held.until_s)
        return uses

    def _time_s(self, event: int) -> float:
        return self._times_s[event - self.start]
