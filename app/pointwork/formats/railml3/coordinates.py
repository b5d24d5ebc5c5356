"""Geometric coordinates and GML, turned into longitude and latitude where their system is known."""

import re
from collections.abc import Callable
from functools import cache

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, number, text
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.sphere import is_on_earth
from pointwork.formats.survey.parts import Knot, Track
from pointwork.formats.xml_text import Element
from pointwork.model.project import Point

# Known points of tracks. Here a knot's position is a share of the track's length.
Courses = dict[Track, list[Knot]]

_WGS_84 = 4326


class Coordinates:
    def __init__(self, root: Element, topology: Topology, notes: Notes) -> None:
        self._topology, self._notes = topology, notes
        self._systems = {
            identity(system): text(system, "crsDefinition")
            for system in root.iter("geometricPositioningSystem")
        }

    def on_earth(self) -> Courses:
        return self._courses(self.place)

    def on_plane(self) -> Courses:
        """Coordinates in a system that is not tied to the earth."""
        return self._courses(lambda own: None if self.place(own) else xy(own))

    def place(self, coordinate: Element) -> Point | None:
        """Of a geometricCoordinate, whose x is east and whose y is north."""
        system = self._systems.get(text(coordinate, "positioningSystemRef"), "")
        point = xy(coordinate)
        return self._to_earth(system, point, east_first=True) if point and system else None

    def line(self, item: Element, shape: str = "lineString") -> list[Point]:
        """Of an item's GML, which has its axes in the order that its system prescribes."""
        for holder in (*item.iterfind("gmlLocations"), *item.iterfind("gmlLocation")):
            for figure in holder.iter(shape, shape[0].upper() + shape[1:]):
                named = (text(own, "srsName") for own in figure.iter("*"))
                system = next(filter(None, named), f"EPSG:{_WGS_84}")
                places = [self._to_earth(system, p, east_first=False) for p in _positions(figure)]
                if places and all(places):
                    return [place for place in places if place]
                self._notes.left_out("GML that cannot be placed is left out", identity(item))
        return []

    def _courses(self, point_of: Callable[[Element], Point | None]) -> Courses:
        courses: Courses = {}
        for track, element in self._topology.elements.items():
            for own in element.iter("intrinsicCoordinate"):
                share = share_of(own)
                point = next(filter(None, map(point_of, own.iterfind("geometricCoordinate"))), None)
                if point and share is not None:
                    courses.setdefault(track, []).append((share, *point))
        return courses

    def _to_earth(self, system: str, point: Point, east_first: bool) -> Point | None:
        if re.search(r"CRS:?84|WGS.?84$", system, re.IGNORECASE):
            code, east_first = _WGS_84, east_first or "CRS" in system.upper()
        elif match := re.search(r"(?:EPSG.*\D|^)(\d{4,6})/?$", system, re.IGNORECASE):
            code = int(match[1])
        else:
            code = 0
        if (convert := _converter(code, east_first)) is None:
            self._notes.left_out("Coordinates in unknown systems do not place the tracks", system)
            return None
        return place if is_on_earth(place := convert(*point)) else None


def xy(coordinate: Element) -> Point | None:
    x, y = number(coordinate, "x"), number(coordinate, "y")
    return None if x is None or y is None else (x, y)


def share_of(intrinsic_coordinate: Element) -> float | None:
    share = number(intrinsic_coordinate, "intrinsicCoord")
    return None if share is None else min(max(share, 0.0), 1.0)


def _positions(figure: Element) -> list[Point]:
    points: list[Point] = []
    for own in figure.iter("pos", "posList"):
        try:
            values = [float(word) for word in (own.text or "").split()]
        except ValueError:
            return []
        has_height = "3" in (text(own, "srsDimension"), text(figure, "srsDimension"))
        step = 3 if has_height or own.tag == "pos" else 2
        points += zip(values[::step], values[1::step], strict=False)
    return points


@cache
def _converter(code: int, east_first: bool) -> Callable[[float, float], Point] | None:
    if code == _WGS_84:
        return (lambda a, b: (a, b)) if east_first else (lambda a, b: (b, a))
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    try:
        transformer = Transformer.from_crs(f"EPSG:{code}", "OGC:CRS84", always_xy=east_first)
    except ProjError:
        return None
    return lambda a, b: transformer.transform(a, b)
