"""A spatial index of drawn lines."""

from collections.abc import Sequence

import numpy as np
import shapely

from pointwork.model.project import Point


def index_lines(lines: Sequence[Sequence[Point]]) -> shapely.STRtree:
    """Queries give positions in `lines`."""
    if not lines:
        return shapely.STRtree([])
    owners = [i for i, line in enumerate(lines) for _ in line]
    points = [point for line in lines for point in line]
    return shapely.STRtree(np.asarray(shapely.linestrings(points, indices=owners)))
