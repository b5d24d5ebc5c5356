"""A checked plan, ready to be shown at any moment."""

from bisect import bisect_left, bisect_right
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pointwork.interlocking.derive import Interlocking
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Conflict, Plan, Wait
from pointwork.plan.playback.standing import as_shown
from pointwork.plan.playback.timetabled import as_timetabled
from pointwork.plan.profile import slowed
from pointwork.plan.reserving import blocks_of
from pointwork.plan.tables import with_measures
from pointwork.plan.traffic import Traffic
from pointwork.plan.trajectory import Trajectory

_SAME_EVENT_S = 1e-3
_IDLE_S = 60.0  # a plan in which nothing runs still needs a clock


class Position(NamedTuple):
    """A train that is in the area, or waits at its border."""

    train: int
    head_m: float | None  # None outside
    delay_s: float  # at its exit, if nothing held it any more
    wait: Wait | None  # the hold or stop that it is in


class _Spans:
    """Finds which of many time spans hold a moment."""

    def __init__(self, spans: list[tuple[float, float]]) -> None:
        self.from_s, self.until_s = np.array(spans, dtype=float).reshape(-1, 2).T

    def at(self, time_s: float) -> list[int]:
        return list(np.flatnonzero((self.from_s <= time_s) & (time_s < self.until_s)).tolist())


class Replay:
    def __init__(self, project: Project, interlocking: Interlocking, plan: Plan) -> None:
        self.source = project  # as it was entered, perhaps with a period
        self.project = project = unrolled(project)
        self.interlocking = interlocking
        self.traffic = traffic = Traffic(project, interlocking, plan.trains)
        self.plan = with_measures(traffic, plan)
        self.motions = list(traffic.motions.values())  # cancelled trains have none
        self.number = {name: i for i, name in enumerate(traffic.motions)}
        self.row = {train.id: i for i, train in enumerate(project.trains)}
        self.reservations = [traffic.finite(name) for name in traffic.motions]
        self.trajectories: dict[str, list[Trajectory]] = {
            "stop": [as_shown(traffic, motion, motion.stopping) for motion in self.motions],
            "slow": [as_shown(traffic, motion, slowed(motion)) for motion in self.motions],
        }
        own = [r for reservations in self.reservations for r in reservations]
        self._all = own + [r for reservations in traffic.closed.values() for r in reservations]
        self._kinds = [r.kind or "reserved" for r in own] + ["closed"] * (len(self._all) - len(own))
        self._reserved = _Spans([(r.from_s, r.until_s) for r in self._all])
        shown = zip(self.motions, self.trajectories["stop"], strict=True)
        self._about = _Spans(
            [(t.corner_s[0] if m.first else m.train.ready_s, t.corner_s[-1]) for m, t in shown]
        )
        self._conflicts = _Spans([(c.from_s, c.until_s) for c in plan.conflicts])
        ready_s = [train.ready_s for train in project.trains] or [0.0]
        self.start_s = float(min([*self._about.from_s, *(r.from_s for r in own)] or ready_s))
        self.end_s = max(traffic.dusk_s if own else max(ready_s) + _IDLE_S, self.start_s)
        self._blocks = [blocks_of(interlocking.network, motion) for motion in self.motions]
        self._index_signals()
        self._index_switches()

    def held_at(self, time_s: float) -> dict[str, set[str]]:
        """The circuits that are `reserved`, held as an `overlap`, or `closed`."""
        held: dict[str, set[str]] = {"reserved": set(), "overlap": set(), "closed": set()}
        for i in self._reserved.at(time_s):
            held[self._kinds[i]].add(self._all[i].circuit)
        return held

    @cached_property
    def has_overlaps(self) -> bool:
        return "overlap" in self._kinds

    def conflicts_at(self, time_s: float) -> list[Conflict]:
        return [self.plan.conflicts[i] for i in self._conflicts.at(time_s)]

    def positions_at(self, time_s: float, profile: str = "stop") -> list[Position]:
        positions = []
        for i in self._about.at(time_s):
            planned = self.motions[i].planned
            ahead = [wait for wait in planned.waits if wait.until_s > time_s]
            to_come_s = sum(w.until_s - max(w.from_s, time_s) for w in ahead if w.station is None)
            primary_s = planned.primary_delay_s or 0.0
            delay_s = max(planned.delay_s - to_come_s, primary_s)
            if planned.phases:  # the time that it gives up to save energy is spread over its run
                share = (time_s - planned.entry_s) / (planned.exit_s - planned.entry_s or 1.0)
                delay_s = primary_s + (delay_s - primary_s) * min(max(share, 0.0), 1.0)
            wait = ahead[0] if ahead and ahead[0].from_s <= time_s else None
            positions.append(
                Position(i, self.trajectories[profile][i].head_m(time_s), delay_s, wait)
            )
        return positions

    def occupied(self, position: Position) -> set[str]:
        """The circuits under a train."""
        return self.motions[position.train].circuits_under(position.head_m or 0.0)

    def aspects_at(self, time_s: float) -> dict[str, str]:
        """`proceed` or `caution` for each signal that does not show stop.

        A signal clears when its block section is reserved, and falls when the tail has passed it.
        """
        passes = (self._passes[i] for i in self._cleared.at(time_s))
        return {name: "proceed" if time_s >= next_s else "caution" for name, next_s in passes}

    def switch_at(self, node: str, time_s: float) -> tuple[str, str] | None:
        """The edges that a switch joins: those of the last route set over it, or else the first."""
        if (settings := self._switches.get(node)) is None:
            return None
        return settings[max(bisect_right(settings, time_s, key=lambda s: s[0]) - 1, 0)][1]

    @cached_property
    def timetabled(self) -> dict[str, Motion]:
        """Each train as it was meant to run: on time, and alone. Cancelled ones too."""
        return {train.id: as_timetabled(self.interlocking, train) for train in self.project.trains}

    @cached_property
    def cancelled(self) -> list[str]:
        return [name for name in self.row if name not in self.number and name not in self.spare]

    @cached_property
    def spare(self) -> set[str]:
        """The reliefs that are not needed."""
        return {train.id for train in self.plan.trains if train.spare}

    @cached_property
    def events_s(self) -> list[float]:
        """When a train enters, leaves, stops, starts or passes a signal, or a conflict begins.

        Closures and speed limits count as they begin and end.
        """
        times_s = [self.start_s, self.end_s, *(c.from_s for c in self.plan.conflicts)]
        for rules in self.project.closures, self.project.speed_limits:
            ends_s = (time_s for rule in rules for time_s in (rule.from_, rule.until))
            times_s += [time_s for time_s in ends_s if self.start_s < time_s < self.end_s]
        for motion in self.motions:
            times_s += [motion.departure_s[i] for i in (0, -1, *motion.signal_nodes)]
            times_s += [t for wait in motion.planned.waits for t in (wait.from_s, wait.until_s)]
        return sorted(times_s)

    def busiest_s(self) -> float:
        """A moment with the most trains about."""
        moments_s = np.linspace(self.start_s, self.end_s, 101)[1:-1].tolist()
        crowd = [sum(p.head_m is not None for p in self.positions_at(t)) for t in moments_s]
        best_s = [t for t, count in zip(moments_s, crowd, strict=True) if count == max(crowd)]
        return float(best_s[len(best_s) // 2])

    def event_after(self, time_s: float) -> float:
        return self.events_s[
            min(bisect_right(self.events_s, time_s + _SAME_EVENT_S), len(self.events_s) - 1)
        ]

    def event_before(self, time_s: float) -> float:
        return self.events_s[max(bisect_left(self.events_s, time_s - _SAME_EVENT_S) - 1, 0)]

    def _index_signals(self) -> None:
        warning = self.project.settings.aspects > 2
        self._passes: list[tuple[str, float]] = []  # a signal, and when the next one clears
        spans = []
        for motion, blocks in zip(self.motions, self._blocks, strict=True):
            for block, beyond in zip(blocks, [*blocks[1:], None], strict=False):
                if block.signal is not None:
                    next_s = beyond.set_s if warning and beyond and beyond.signal else -np.inf
                    self._passes.append((block.signal, next_s))
                    passed_s = motion.reaches_s(motion.node_m[block.first] + motion.train.length_m)
                    spans.append(
                        (
                            block.set_s,
                            min(passed_s, motion.exit_s) if motion.ends_inside else passed_s,
                        )
                    )
        self._cleared = _Spans(spans)

    def _index_switches(self) -> None:
        self._switches: dict[str, list[tuple[float, tuple[str, str]]]] = {}
        for motion, blocks in zip(self.motions, self._blocks, strict=True):
            for block in blocks:
                for a, b in pairwise(motion.arcs[block.first : block.last]):
                    if self.interlocking.network.is_switch(a.end):
                        self._switches.setdefault(a.end, []).append((block.set_s, (a.edge, b.edge)))
        for settings in self._switches.values():
            settings.sort()
