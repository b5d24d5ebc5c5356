"""The time that a train loses on the move, which none of its waits accounts for."""

from collections.abc import Iterator

from pointwork.model.clock import format_clock
from pointwork.model.project import SpeedLimit
from pointwork.plan.motion import Motion
from pointwork.plan.playback.replay import Replay
from pointwork.running.constant_speed import speed_m_s

_ROUNDING_S = 1e-4  # plans hold rounded times


def explain_slowing(replay: Replay, train: str) -> list[str]:
    """What follows the train's name, for each loss of half a second or more."""
    motion, network = replay.traffic.motions[train], replay.interlocking.network
    if motion.driver is not None:
        lost_s = _moving_s(motion) - _moving_s(replay.timetabled[train])
        how = (
            "by saving energy"
            if motion.planned.phases
            else "in braking, restarting and slower running"
        )
        return [f"loses {lost_s:.0f} s {how}."] * (lost_s >= 0.5)
    limited: dict[SpeedLimit, float] = {}
    route_s = stopping_s = 0.0
    for i, edge, run_m in _runs(motion):
        enters_s = motion.departure_s[i] + _ROUNDING_S
        limits = replay.interlocking.limits.get(edge, ())
        in_force = (limit for limit in limits if limit.from_ <= enters_s < limit.until)
        free_s = allowed_s = run_m / speed_m_s(network, motion.train, edge)
        if limit := min(in_force, key=lambda s: s.max_speed_kmh, default=None):
            allowed_s = run_m / speed_m_s(network, motion.train, edge, limit.max_speed_kmh)
            limited[limit] = limited.get(limit, 0.0) + allowed_s - free_s
        route_s += free_s
        stopping_s += motion.arrival_s[i + 1] - motion.departure_s[i] - allowed_s
    fastest = _runs(replay.timetabled[train])
    route_s -= sum(run_m / speed_m_s(network, motion.train, edge) for _, edge, run_m in fastest)
    losses = [
        *((lost_s, _to_limit(limit)) for limit, lost_s in limited.items()),
        (route_s, "on a slower route"),
        (stopping_s, "in braking and restarting where it is held"),
    ]
    return [f"loses {lost_s:.0f} s {how}." for lost_s, how in losses if lost_s >= 0.5]


def _moving_s(motion: Motion) -> float:
    return sum(b - a for a, b in zip(motion.departure_s, motion.arrival_s[1:], strict=False))


def _runs(motion: Motion) -> Iterator[tuple[int, str, float]]:
    """Each edge by number and name, with the metres run on it: a reversal skips some."""
    head_m = 0.0
    for i in range(motion.first, len(motion.arcs)):
        if i in motion.reversals:
            head_m = motion.node_m[i] + motion.train.length_m
        yield i, motion.arcs[i].edge, max(motion.node_m[i + 1] - max(motion.node_m[i], head_m), 0.0)


def _to_limit(limit: SpeedLimit) -> str:
    return (
        f"to the limit of {limit.max_speed_kmh:g} km/h on {limit.edge}, "
        f"which ends at {format_clock(limit.until)}"
    )
