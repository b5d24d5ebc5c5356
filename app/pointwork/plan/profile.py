"""The modified velocity profile: a train slows down ahead of a signal so that it need not stop.

Lindenmaier et al. (2021, Eq. 14) spread the wait over the last circuit before the signal. That can
keep the tail on an earlier circuit after its release, so here the train runs at full speed until
its tail has cleared all that it would clear before stopping, and spreads the wait over the rest.
"""

from bisect import bisect_left, bisect_right

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.plan.motion import Motion
from pointwork.plan.trajectory import Trajectory

PROFILES = ("stop", "slow")

# With less room than this to slow down in, the train stands.
_SHORTEST_M = 1.0


def slowed(motion: Motion) -> Trajectory:
    stopping = motion.stopping
    if motion.driver or motion.train.braking_loss_s or motion.train.restart_loss_s:
        return stopping  # its plan has already paid for stopping
    if motion.waits_at.keys() <= {motion.first, *motion.stop_nodes}:
        return stopping  # it is never held on its way
    corner_s, corner_m = stopping.corner_s.copy(), stopping.corner_m.copy()
    starts_m = [piece.from_m for piece in motion.pieces]
    clears_m = [piece.to_m + motion.train.length_m for piece in motion.pieces]
    fixed_m = motion.node_m[motion.first]
    for i, node_m in list(enumerate(motion.node_m))[motion.first + 1 :]:
        arrival_s, departure_s = motion.arrival_s[i], motion.departure_s[i]
        if departure_s > arrival_s and i not in motion.stop_nodes:
            cleared = bisect_right(clears_m, node_m + SAME_PLACE_M)
            last_circuit_m = starts_m[bisect_left(starts_m, node_m - SAME_PLACE_M) - 1]
            from_m = max(fixed_m, last_circuit_m, *clears_m[max(cleared - 1, 0) : cleared])
            if node_m - from_m >= _SHORTEST_M:
                from_s = stopping.leaves_s(from_m)
                stretch = (departure_s - from_s) / (arrival_s - from_s)
                first = bisect_right(corner_m, from_m + SAME_PLACE_M)
                for k in range(first, bisect_right(corner_m, node_m)):
                    corner_s[k] = min(from_s + (corner_s[k] - from_s) * stretch, departure_s)
                corner_s.insert(first, max(from_s, corner_s[first - 1]))
                corner_m.insert(first, max(from_m, corner_m[first - 1]))
        if i in motion.stop_nodes or i in motion.signal_nodes:
            fixed_m = node_m + motion.train.length_m * (i in motion.reversals)
    return Trajectory(corner_s, corner_m)
