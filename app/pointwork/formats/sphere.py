"""The Earth as a sphere, where that is exact enough. `osm/earth.py` has the ellipsoid."""

import math

from pointwork.model.project import Place

_EARTH_RADIUS_M = 6_371_009.0
METRES_PER_DEGREE = 111_195.0


def on_earth_m(a: Place, b: Place) -> float:
    """The great circle between two points, each a longitude and a latitude."""
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    half_chord = math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)
    return 2 * _EARTH_RADIUS_M * math.asin(min(half_chord, 1.0))


def is_on_earth(point: Place) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90
