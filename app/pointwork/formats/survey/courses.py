"""Lines of points, as the course of a track."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from pointwork.formats.survey.parts import Knot

Point = tuple[float, float]
Distance = Callable[[Point, Point], float]

_EARTH_RADIUS_M = 6_371_009.0


def on_earth_m(a: Point, b: Point) -> float:
    """The great circle between two points, each a longitude and a latitude."""
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    half_chord = math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)
    return 2 * _EARTH_RADIUS_M * math.asin(min(half_chord, 1.0))


def is_on_earth(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90


def spread(points: Sequence[Point], length_m: float, distance: Distance) -> list[Knot]:
    """Knots for a line of two points or more that stands for `length_m` of track."""
    along = [0.0, *accumulate(distance(a, b) for a, b in pairwise(points))]
    if not along[-1]:
        along = [float(i) for i in range(len(points))]
    return [(length_m * (at / along[-1]), x, y) for at, (x, y) in zip(along, points, strict=True)]
