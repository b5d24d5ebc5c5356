"""Positions along a drawn line. These run for every train in every frame, where shapely is slow."""

import math
from collections.abc import Sequence
from itertools import pairwise

from pointwork.model.project import Point

# Coordinates are kept to two decimals, so points this close are one.
SAME_POINT = 0.03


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


def nearest_on_line(line: Sequence[Point], point: Point) -> tuple[float, float]:
    """The distance from a point to a line, and the share of the line where it is least."""
    best, passed = (math.inf, 0.0), 0.0
    for a, b in pairwise(line):
        step = math.dist(a, b)
        along = ((point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1])) / (
            step or 1
        )
        along = min(max(along, 0.0), step)
        best = min(best, (math.dist(point, _towards(a, b, along, step)), passed + along))
        passed += step
    return best[0], best[1] / (passed or 1)


def corners(line: Sequence[Point]) -> tuple[Point, ...]:
    """The inner points at which a line really bends."""
    kept = list(line[:1])
    for point, following in pairwise(line[1:]):
        if nearest_on_line((kept[-1], following), point)[0] > SAME_POINT:
            kept.append(point)
    return tuple(map(rounded, kept[1:]))


def rounded(point: Point) -> Point:
    return round(point[0], 2) + 0.0, round(point[1], 2) + 0.0


def _towards(a: Point, b: Point, distance: float, whole: float) -> Point:
    share = distance / whole if whole else 0.0
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])
