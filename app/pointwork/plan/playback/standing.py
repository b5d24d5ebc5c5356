"""How trains are drawn while they stand at a platform for a turnaround, join or split.

The rules only say that the platform is held throughout. Drawn by the rules alone, the trains of a
handover would lie on top of each other. So those that arrive are lined up, those that leave take
their places, and each draws forward to its signal just before it starts.
"""

from itertools import accumulate
from typing import NamedTuple

from pointwork.plan.motion import Motion
from pointwork.plan.traffic import Traffic
from pointwork.plan.trajectory import Trajectory


class Changeover(NamedTuple):
    """The moment at which the trains that came are drawn as those that will leave."""

    givers: list[Motion]  # in order of arrival
    takers: list[Motion]  # in order of departure
    time_s: float

    def short_m(self, motion: Motion, taker: bool) -> float:
        """How far a train's head is from the end of the platform that it faces."""
        front = self.givers[0].nodes[-1]
        queue = self.takers if taker else self.givers
        onward = [m for m in queue if (m.start.node if taker else m.nodes[-1]) == front]
        opposed = [m for m in reversed(queue) if m not in onward]
        # One that comes head on stops at the front; one that turns back leaves from the rear.
        line = [*onward, *opposed] if taker else [*opposed, *onward]
        depth_m = sum(m.train.length_m for m in line[: line.index(motion)])
        if motion in onward:
            return depth_m
        platform_m = self.takers[0].node_m[self.takers[0].first]
        return max(platform_m - depth_m - motion.train.length_m, 0.0)


def changeover(traffic: Traffic, taker: str) -> Changeover:
    names = traffic.planned[taker].formed_from
    givers = sorted((traffic.motions[name] for name in names), key=lambda m: m.exit_s)
    takers = [traffic.motions[planned.id] for planned in traffic.takers[names[0]]]
    takers.sort(key=lambda m: m.planned.entry_s)
    return Changeover(givers, takers, (givers[-1].exit_s + takers[0].planned.entry_s) / 2)


def as_shown(traffic: Traffic, motion: Motion, trajectory: Trajectory) -> Trajectory:
    times_s, at_m = trajectory.corner_s.copy(), trajectory.corner_m.copy()
    times_s[-1] = min(times_s[-1], max(traffic.dusk_s, times_s[-2]))
    if takers := traffic.takers.get(motion.train.id):
        change = changeover(traffic, takers[0].id)
        stop_m = at_m[-1] - change.short_m(motion, taker=False)
        if stop_m > at_m[0]:
            kept = sum(m < stop_m for m in at_m)
            times_s[kept:] = [trajectory.reaches_s(stop_m), change.time_s]
            at_m[kept:] = [stop_m, stop_m]
        else:
            times_s[-1] = change.time_s
    if motion.planned.formed_from:
        change = changeover(traffic, motion.train.id)
        entry_s, short_m = motion.planned.entry_s, change.short_m(motion, taker=True)
        start_m = max(at_m[0] - short_m, min(motion.train.length_m, at_m[0]))
        before = change.takers[: change.takers.index(motion)]
        draws_s = short_m / (traffic.project.settings.shunting_speed_kmh / 3.6)
        moves_s = max(entry_s - draws_s, change.time_s, *(m.planned.entry_s for m in before))
        times_s[:1] = [min(change.time_s, entry_s), min(moves_s, entry_s)]
        at_m[:1] = [start_m, start_m]
    return Trajectory(list(accumulate(times_s, max)), at_m)
