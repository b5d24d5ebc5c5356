"""The pattern of a station's tracks and switches.

Tracks lie in numbered lanes. Trains keep right: the positive lanes lead to the right of the
drawing, and the negative ones to the left. Lane 0 is for both directions.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from pointwork.formats.gtfs.sizing import StationSize


class Throat(NamedTuple):
    """One end of a station. Its columns count outwards from the platforms' ends, at 0."""

    diagonals: list[tuple[int, int, int]]  # from a lane at a column, to a lane at the next
    through: list[int]  # the lanes that lead on to a line
    columns: int


def line_lanes(tracks: int) -> list[int]:
    return [lane for lane in range(-(tracks // 2), tracks // 2 + 1) if lane or tracks % 2]


def station_lanes(size: StationSize, tracks: Sequence[int]) -> list[int]:
    """A single line forks into two platform tracks, so that trains can cross."""
    return line_lanes(2 * size.each_way + any(count % 2 and count > 1 for count in tracks))


def throat_of(lanes: list[int], tracks: Sequence[int], crossovers: bool) -> Throat:
    """For lines of so many `tracks`. With `crossovers`, every platform reaches every line."""
    through = sorted({-1, 1, *(lane for n in tracks if n > 1 for lane in line_lanes(n))})
    diagonals, column = [], 1
    for lane in range(lanes[-1], 1, -1):
        diagonals += [(lane, column, lane - 1), (-lane, column, 1 - lane)]
        column += 1
    if 0 in lanes or (crossovers and any(count > 1 for count in tracks)):
        middle = [lane for lane in lanes if abs(lane) < 2]
        for a, b in pairwise([*middle, *middle[-2::-1]]):
            diagonals.append((a, column, b))
            column += 1
    for lane in range(1, through[-1]):
        diagonals += [(lane, column, lane + 1), (-lane, column, -lane - 1)]
        column += 1
    # Where lines part, the switch needs a node that is clear of the platform's signal.
    return Throat(diagonals, through, column if diagonals or len(tracks) > 1 else 0)
