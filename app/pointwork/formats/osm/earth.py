"""True lengths, and a plane in metres for angles and nearness."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod, Proj

from pointwork.model.project import Place

Points = NDArray[np.float64]  # one a row: metres to the east and to the north
ELLIPSOID = Geod(ellps="WGS84")
_FURTHEST_M = 1e9


def distances_m(places: Sequence[Place]) -> list[float]:
    """Of each place from the first, along the line through them all."""
    steps_m = ELLIPSOID.line_lengths([p[0] for p in places], [p[1] for p in places])
    return [0.0, *np.cumsum(steps_m).tolist()]


class Plane:
    """Stereographic, which keeps angles."""

    def __init__(self, centre: Place) -> None:
        self._projection = Proj(proj="stere", lon_0=centre[0], lat_0=centre[1], ellps="WGS84")

    def points(self, places: Sequence[Place]) -> Points:
        points = np.column_stack(self._projection(*np.array(places).T.tolist()))
        return np.asarray(np.nan_to_num(points, posinf=_FURTHEST_M, neginf=-_FURTHEST_M))
