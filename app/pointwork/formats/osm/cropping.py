"""The region that an import keeps, and where track leaves it."""

import math
from itertools import pairwise

import shapely

from pointwork.errors import InputError
from pointwork.formats.opened import ImportOptions
from pointwork.formats.osm.earth import ELLIPSOID
from pointwork.formats.osm.stations import Stations
from pointwork.model.project import Place

_CIRCLE_CORNERS = 360
_LARGEST_RADIUS_M = 1e6


class Region:
    """A convex polygon, in degrees."""

    def __init__(self, polygon: shapely.Polygon, words: str, station: str | None = None) -> None:
        shapely.prepare(polygon)
        self._polygon, self._bounds = polygon, polygon.bounds
        self.words, self.station = words, station

    def holds(self, place: Place) -> bool:
        return self._may_meet(place, place) and bool(shapely.intersects_xy(self._polygon, *place))

    def meets(self, line: list[Place]) -> bool:
        return self.holds(line[0]) or any(self.clip(a, b) for a, b in pairwise(line))

    def clip(self, a: Place, b: Place) -> tuple[Place, Place] | None:
        """The part of a straight line that lies inside, in the line's direction."""
        if self.holds(a) and self.holds(b):
            return a, b
        if a == b or not self._may_meet(a, b):
            return None
        inside = shapely.get_coordinates(self._polygon.intersection(shapely.LineString([a, b])))
        ends = sorted(((x, y) for x, y in inside.tolist()), key=lambda end: math.dist(a, end))
        return (ends[0], ends[-1]) if ends and math.dist(ends[0], ends[-1]) > 1e-8 else None

    def _may_meet(self, a: Place, b: Place) -> bool:
        west, south, east, north = self._bounds
        return (
            min(a[0], b[0]) <= east
            and max(a[0], b[0]) >= west
            and min(a[1], b[1]) <= north
            and max(a[1], b[1]) >= south
        )


def region_of(options: ImportOptions, stations: Stations) -> Region | None:
    if options.box is not None and options.around is not None:
        raise InputError("both a box and a station are given to crop to. Choose one.")
    if options.box is not None:
        west, south, east, north = options.box
        words = f"the box {west}, {south}, {east}, {north}"
        if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
            raise InputError(
                f"{words} is not an area. Give its west, south, east and north, in degrees."
            )
        return Region(shapely.box(west, south, east, north), words)
    if options.around is None:
        return None
    if not 1 <= options.radius_m <= _LARGEST_RADIUS_M:
        raise InputError(
            f"the radius is {options.radius_m:g} m. Give one from 1 to {_LARGEST_RADIUS_M:,.0f} m."
        )
    name, centre = stations.locate(options.around)
    corners = [
        ELLIPSOID.fwd(*centre, 360 * i / _CIRCLE_CORNERS, options.radius_m)[:2]
        for i in range(_CIRCLE_CORNERS)
    ]
    circle = shapely.Polygon(shapely.get_coordinates(shapely.MultiPoint(corners).convex_hull))
    return Region(circle, f'the circle of {options.radius_m:g} m around "{name}"', name)
