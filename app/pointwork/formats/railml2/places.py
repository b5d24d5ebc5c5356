"""Where tracks lie on the earth. `geoCoord` may as well hold the coordinates of a CAD drawing."""

import math
import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from pointwork.formats.notes import Notes
from pointwork.formats.railml2.elements import label
from pointwork.formats.railml2.tracks import Branch, RailTrack, TrackEnd
from pointwork.formats.sphere import is_on_earth, on_earth_m
from pointwork.formats.survey.parts import Knot
from pointwork.formats.survey.stretches import point_at
from pointwork.formats.xml_text import Element

WGS_84 = 4326
_ON_THE_TRACK = ("switch", "crossing", "geoMapping", "trainDetector", "trackCircuitBorder")
# Distances on the map may differ from those along the track by this factor.
_MOST_MISFIT = math.log(3)
# The other order of the axes must fit this well, and this much better than the prescribed one.
_CLOSE = 0.05

_Courses = dict[RailTrack, list[Knot]]
_Conversion = Callable[[float, float], tuple[float, float]]


class _Given(NamedTuple):
    at_m: float
    system: int
    first: float
    second: float


def places(root: Element, tracks: list[RailTrack], notes: Notes) -> _Courses:
    """Longitudes and latitudes of every track, or nothing."""
    default = next((e.get("default", "") for e in root.iter("epsgCode")), "")
    given = {track: _given(track, default, notes) for track in tracks}
    systems = {point.system for own in given.values() for point in own}
    if not systems:
        return {}
    conversions = {system: _conversion(system) for system in sorted(systems)}
    known = {system: own for system, own in conversions.items() if own}
    if unknown := [f"EPSG:{system}" for system in conversions if system not in known]:
        notes.left_out("Coordinates are left out, since their system is unknown", *unknown)
        return {}
    readings = [_converted(given, known, swapped) for swapped in (False, True)]
    misfit, swapped_misfit = map(_misfit, readings)
    swapped = misfit > _MOST_MISFIT or swapped_misfit < min(_CLOSE, misfit - _CLOSE)
    courses = readings[swapped] or readings[0]
    if courses and (missing := [t.id for t in tracks if not _is_whole(t, courses[t])]):
        notes.left_out("Coordinates are left out, since an end of these tracks has none", *missing)
    elif min(misfit, swapped_misfit) > _MOST_MISFIT:
        notes.left_out(
            "The file's geoCoord values are left out: read as places on the earth, they do not "
            "fit the tracks' lengths, so they are those of a drawing"
        )
    else:
        if swapped:
            notes.repaired("The two axes of geoCoord are swapped, since that fits the lengths")
        return courses
    return {}


def _given(track: RailTrack, default: str, notes: Notes) -> list[_Given]:
    begin, end = ((own.element, own.at_m) for own in track.ends)
    points = []
    for item, at_m in begin, *track.placed(*_ON_THE_TRACK), end:
        if (element := item.find("geoCoord")) is None:
            continue
        code = re.search(r"(\d{4,6})\D*$", element.get("epsgCode") or default)
        try:
            first, second = map(float, element.get("coord", "").split()[:2])
        except ValueError:
            notes.left_out("Coordinates that are not two numbers are left out", label(item))
            continue
        if first or second:  # two zeros go with a height alone
            points.append(_Given(at_m, int(code[1]) if code else WGS_84, first, second))
    return sorted(points, key=lambda point: point.at_m)


def _conversion(system: int) -> _Conversion | None:
    """From the system's axes, in its own order, to latitude and longitude."""
    if system == WGS_84:
        return lambda latitude, longitude: (latitude, longitude)
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    with suppress(ProjError):
        if (source := CRS.from_epsg(system)).is_geographic or source.is_projected:
            return Transformer.from_crs(source, WGS_84).transform
    return None


def _converted(
    given: dict[RailTrack, list[_Given]], conversions: dict[int, _Conversion], swapped: bool
) -> _Courses:
    """Empty if a point lies off the earth."""
    courses: _Courses = {track: [] for track in given}
    for track, points in given.items():
        for at_m, system, *axes in points:
            latitude, longitude = conversions[system](*axes[:: -1 if swapped else 1])
            if not is_on_earth((longitude, latitude)):
                return {}
            courses[track].append((at_m, longitude, latitude))
    _share_ends(courses)
    return courses


def _share_ends(courses: _Courses) -> None:
    """An end with no place of its own takes that of what it joins."""
    pending = deque(courses)
    while pending:
        track = pending.popleft()
        own = courses[track]
        branches = (branch for switch in track.switches for branch in switch.branches)
        ports: list[TrackEnd | Branch] = [*track.ends, *branches]
        for port in ports:
            if (other := port.joins) is None or not _covers(own, port.at_m):
                continue
            if not _covers(theirs := courses[other.track], other.at_m):
                point = point_at(own, port.at_m) if len(own) > 1 else own[0][1:]
                theirs.append((other.at_m, *point))
                theirs.sort(key=lambda knot: knot[0])
                pending.append(other.track)
    for track, own in courses.items():
        if not track.length_m and len(own) == 1:
            own.append(own[0])


def _covers(knots: list[Knot], at_m: float) -> bool:
    return bool(knots) and knots[0][0] <= at_m <= knots[-1][0]


def _is_whole(track: RailTrack, knots: list[Knot]) -> bool:
    return _covers(knots, 0.0) and _covers(knots, track.length_m)


def _misfit(courses: _Courses) -> float:
    """The mean factor between distances on the map and along the track, as a logarithm."""
    total = length_m = 0.0
    for (from_m, x0, y0), (to_m, x1, y1) in (p for own in courses.values() for p in pairwise(own)):
        if to_m > from_m:
            apart_m = on_earth_m((x0, y0), (x1, y1))
            total += abs(math.log((apart_m + 1) / (to_m - from_m + 1))) * (to_m - from_m)
            length_m += to_m - from_m
    return total / length_m if length_m else math.inf
