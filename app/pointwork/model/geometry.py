"""Positions along a drawn line. These run for every train in every frame, where shapely is slow."""

import math
from collections.abc import Sequence
from itertools import pairwise

from pointwork.model.project import Point


def line_length(line: Sequence[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(line))


def part_of_line(line: Sequence[Point], from_share: float, to_share: float) -> list[Point]:
    """The line between two shares of its length. Shares outside 0 to 1 stop at its ends."""
    length = line_length(line)
    start, end = max(from_share, 0.0) * length, min(to_share, 1.0) * length
    points: list[Point] = []
    passed = 0.0
    for a, b in pairwise(line):
        step = math.dist(a, b)
        if not points and start <= passed + step:
            points.append(_towards(a, b, start - passed, step))
        if points and end <= passed + step:
            return [*points, _towards(a, b, end - passed, step)]
        if points and points[-1] != b:
            points.append(b)
        passed += step
    return [*(points or line[-1:]), line[-1]]


def point_on_line(line: Sequence[Point], share: float) -> Point:
    return part_of_line(line, share, share)[0]


def _towards(a: Point, b: Point, distance: float, whole: float) -> Point:
    share = distance / whole if whole else 0.0
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])
