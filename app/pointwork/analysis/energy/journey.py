"""A dispatched train as a chain of legs, and the moments of its run in terms of those legs."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import inf
from typing import NamedTuple

from pointwork.analysis.energy.subsections import Leg
from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.plan.motion import Motion
from pointwork.plan.traffic import Traffic
from pointwork.running.dynamics import DynamicRun, dynamics_of

CLOCK = -1


class Event(NamedTuple):
    """`plus_s` after a train's head is `past_m` beyond one of its points, or after midnight."""

    train: int
    point: int = 0
    past_m: float = 0.0  # at 0, when it leaves the point
    plus_s: float = 0.0

    def plus(self, time_s: float) -> "Event":
        return self._replace(plus_s=self.plus_s + time_s)


def clock(time_s: float) -> Event:
    return Event(CLOCK, plus_s=time_s)


class Timing(NamedTuple):
    """One way in which a train runs."""

    departures_s: Sequence[float]  # from each point
    runs: Sequence[DynamicRun]

    @property
    def energy_mj(self) -> float:
        return sum(run.driven.energy_j[-1] for run in self.runs) / 1e6


Timings = Mapping[int, Timing]


def time_of(event: Event, timings: Timings) -> float:
    train, point, past_m, time_s = event
    if train == CLOCK:
        return time_s
    departures_s, runs = timings[train]
    return time_s + departures_s[point] + (runs[point].time_to(past_m) if past_m else 0.0)


class Journey:
    """Its points are its start, its end, and the signals and stops between. Legs join them."""

    def __init__(self, number: int, traffic: Traffic, motion: Motion) -> None:
        self.number, self.motion, self.train = number, motion, motion.train
        self.vehicle = dynamics_of(traffic.interlocking, motion.train).vehicle
        runs = [run for _, run in motion.driver.runs] if motion.driver else []
        self.nodes = list(accumulate((len(run.node_m) - 1 for run in runs), initial=motion.first))
        self.point_m = [motion.node_m[i] for i in self.nodes]
        self.flat_out = Timing([motion.departure_s[i] for i in self.nodes], runs)
        self.served = traffic.served[self.train.id]
        stops = dict(zip(self.served, self.train.stops, strict=True))
        self.stops = {point: stops[i] for point, i in enumerate(self.nodes) if i in stops}
        self.dwells_s = [
            min(stops[i].dwell_s, motion.departure_s[i] - motion.arrival_s[i])
            if i in stops
            else 0.0
            for i in self.nodes
        ]
        # Whether it may be held before it starts.
        self.may_wait = bool(motion.first) or traffic.project.settings.entry != "fixed"
        self.legs = tuple(self._leg(run, i) for run, i in zip(runs, self.nodes[1:], strict=True))

    def _leg(self, run: DynamicRun, end: int) -> Leg:
        motion, speeds = self.motion, run.driven.speed_m_s
        signalled = end in motion.signal_nodes
        must = end in self.served or end in motion.reversals
        must |= end in motion.waits_at and not signalled
        must |= end == self.nodes[-1] and motion.ends_inside
        end_m_s = 0.0 if must else run.end.speed_kmh / 3.6
        return Leg(tuple(run.sections), speeds[0], end_m_s, must, signalled and not must)

    def departure(self, node: int) -> Event:
        return self.leaves(self.motion.node_m[node])

    def arrival(self, node: int) -> Event:
        return self.reaches(self.motion.node_m[node])

    @property
    def entry(self) -> Event:
        return self.departure(self.motion.first)

    @property
    def exit(self) -> Event:
        if not self.legs:
            return clock(self.motion.exit_s)
        return (self.arrival if self.motion.ends_inside else self.departure)(self.nodes[-1])

    def reaches(self, at_m: float) -> Event:
        """When the head first is at a position."""
        point = bisect_left(self.point_m, at_m - SAME_PLACE_M) - 1
        if point < 0 or not self.legs:
            return self.entry
        if point == len(self.legs):  # it crosses the border no slower than flat out
            beyond_s = self.motion.reaches_s(at_m) - self.motion.departure_s[-1]
            return Event(self.number, point, 0.0, beyond_s)
        return Event(self.number, point, min(at_m, self.point_m[point + 1]) - self.point_m[point])

    def leaves(self, at_m: float) -> Event:
        """When the head last is at a position."""
        if not self.legs:
            return clock(self.motion.planned.entry_s)
        point = max(bisect_right(self.point_m, at_m + SAME_PLACE_M) - 1, 0)
        past_m = at_m - self.point_m[point]
        return Event(self.number, point, past_m if past_m > SAME_PLACE_M else 0.0)

    def gone(self, takers: Sequence["Journey"]) -> Event:
        """When a train that ends inside the area has left its platform."""
        if not self.legs or self.motion.gone_s == inf:
            return clock(self.motion.gone_s)
        if takers:
            return max(takers, key=lambda own: own.motion.planned.entry_s).entry
        return self.exit.plus(self.motion.gone_s - self.motion.exit_s)
