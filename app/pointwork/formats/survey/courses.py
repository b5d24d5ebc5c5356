"""Lines of points, as the course of a track."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from pointwork.formats.survey.parts import Knot
from pointwork.model.project import Point

Distance = Callable[[Point, Point], float]


def spread(points: Sequence[Point], length_m: float, distance: Distance) -> list[Knot]:
    """Knots for a line of two points or more that stands for `length_m` of track."""
    along = [0.0, *accumulate(distance(a, b) for a, b in pairwise(points))]
    if not along[-1]:
        along = [float(i) for i in range(len(points))]
    return [(length_m * (at / along[-1]), x, y) for at, (x, y) in zip(along, points, strict=True)]
