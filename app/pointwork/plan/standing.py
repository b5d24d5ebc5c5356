"""How trains are drawn while they stand at a platform for a turnaround, join or split.

The rules only say that the platform is held throughout. Drawn by the rules alone, the trains of a
handover would lie on top of each other.
"""

from pointwork.plan.motion import Motion
from pointwork.plan.traffic import Traffic
from pointwork.plan.trajectory import Trajectory


def as_shown(traffic: Traffic, motion: Motion, trajectory: Trajectory) -> Trajectory:
    times_s, at_m = trajectory.corner_s.copy(), trajectory.corner_m.copy()
    times_s[-1] = min(times_s[-1], max(traffic.dusk_s, times_s[-2]))
    if takers := traffic.takers.get(motion.train.id):
        givers, _, changeover_s = _handover(traffic, takers[0].id)
        # A train that joins another stops behind it, or in front of it if they come head on.
        ahead_m = sum(g.train.length_m for g in givers if g.exit_s < motion.exit_s)
        stop_m = max(at_m[-1] - ahead_m, at_m[0])
        arrives_s = trajectory.reaches_s(stop_m)
        kept = [(t, m) for t, m in zip(times_s, at_m, strict=True) if m < stop_m]
        times_s, at_m = (
            [*(t for t, _ in kept), arrives_s, changeover_s],
            [*(m for _, m in kept), stop_m, stop_m],
        )
    if motion.planned.formed_from and len(times_s) > 2:
        givers, others, changeover_s = _handover(traffic, motion.train.id)
        entry_s, end_m = motion.planned.entry_s, at_m[0]
        same_way = [o for o in others if o.start == motion.start and o is not motion]
        before = [o for o in same_way if o.planned.entry_s < entry_s]
        start_m = end_m - sum(o.train.length_m for o in before)
        if givers[0].arcs[-1] != motion.start.behind[-1]:  # it has changed ends, and draws forward
            start_m = min(
                start_m, sum(o.train.length_m for o in (motion, *same_way) if o not in before)
            )
        draws_s = (end_m - start_m) / (traffic.project.settings.shunting_speed_kmh / 3.6)
        moves_s = max(entry_s - draws_s, changeover_s, *(o.planned.entry_s for o in before))
        times_s[:1], at_m[:1] = [changeover_s, moves_s], [start_m, start_m]
    return Trajectory(times_s, at_m)


def _handover(traffic: Traffic, taker: str) -> tuple[list[Motion], list[Motion], float]:
    """Its givers in order of arrival, its takers, and when the ones become the others."""
    names = traffic.planned[taker].formed_from
    givers = sorted((traffic.motions[name] for name in names), key=lambda m: m.exit_s)
    takers = [traffic.motions[planned.id] for planned in traffic.takers[names[0]]]
    return givers, takers, (givers[-1].exit_s + min(m.planned.entry_s for m in takers)) / 2
