"""Where a train leaves the corridor's track for one beside it, so that it is drawn paler."""

from itertools import groupby, pairwise

import numpy as np

from pointwork.gui.charts.figure import Quads, Style
from pointwork.plan.motion import Motion
from pointwork.plan.playback.corridor import Corridor
from pointwork.plan.trajectory import Trajectory

# Of a route. The other track of a double line is no detour.
_MOST_SHARE = 0.75


def paler(style: Style) -> Style:
    return style._replace(opacity=0.4)


def detours_s(corridor: Corridor, motion: Motion, trajectory: Trajectory) -> list[float]:
    """When it leaves and rejoins, in turns."""
    beside = [piece for piece in motion.pieces if piece.circuit not in corridor.circuits]
    if not beside or sum(p.to_m - p.from_m for p in beside) > _MOST_SHARE * motion.node_m[-1]:
        return []
    times_s: list[float] = []
    for on_it, group in groupby(motion.pieces, key=lambda p: p.circuit in corridor.circuits):
        if not on_it:
            pieces = list(group)
            times_s += trajectory.leaves_s(pieces[0].from_m), trajectory.leaves_s(pieces[-1].to_m)
    return times_s


def parted(line: Quads, times_s: list[float]) -> tuple[Quads, Quads]:
    """The segments outside the detours, and those within."""
    if not times_s:
        return line, line[:0]
    parts = [_during(line, *span) for span in pairwise([-np.inf, *times_s, np.inf])]
    return np.vstack(parts[::2]), np.vstack(parts[1::2])


def _during(line: Quads, from_s: float, until_s: float) -> Quads:
    rows = line[(line[:, 2] > from_s) & (line[:, 0] <= until_s)]
    start_s, start_m, end_s, end_m = rows.T
    takes_time = end_s > start_s  # a reversal does not
    slope = (end_m - start_m) / np.where(takes_time, end_s - start_s, 1)
    first_s, last_s = start_s.clip(from_s), end_s.clip(max=until_s)
    first_m, last_m = start_m + slope * (first_s - start_s), end_m - slope * (end_s - last_s)
    cut = np.column_stack([first_s, first_m, last_s, last_m])
    return cut.compress((last_s > first_s) | ~takes_time, axis=0)
