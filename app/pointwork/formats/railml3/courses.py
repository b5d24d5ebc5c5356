"""Completes the courses of tracks, on the drawing or on the map, from whatever is located."""

import math
from collections.abc import Iterator

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.coordinates import Coordinates, Courses
from pointwork.formats.railml3.locations import Locations, Run
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.sphere import on_earth_m
from pointwork.formats.survey.courses import Distance, spread
from pointwork.formats.survey.cutting import course_between
from pointwork.formats.survey.parts import Junction, Knot, Port, Track
from pointwork.formats.xml_text import Element
from pointwork.model.project import Point

# Items that stand on the track's axis, and so show where it runs. Signals stand beside it.
ON_THE_AXIS = ("switchIS", "crossing", "bufferStop", "border")


def add_line(courses: Courses, runs: list[Run], line: list[Point], distance: Distance) -> None:
    """Shares the line of a `track` among its netElements that have no course of their own."""
    whole_m = sum(run.to_m - run.from_m for run in runs)
    if len(line) < 2 or not whole_m:
        return
    knots, passed_m = spread(line, whole_m, distance), 0.0
    for track, from_m, to_m, heading in runs:
        part = course_between(knots, passed_m, passed_m := passed_m + to_m - from_m)
        if not _is_whole(courses.get(track, [])):
            start_m = from_m if heading > 0 else to_m
            courses.setdefault(track, []).extend(
                (round((start_m + heading * at_m) / track.length_m, 9), x, y) for at_m, x, y in part
            )


def add_point(courses: Courses, track: Track, at_m: float, point: Point) -> None:
    share, knots = at_m / track.length_m, courses.setdefault(track, [])
    if not _is_whole(knots) and all(knot[0] != share for knot in knots):
        knots.append((share, *point))


def completed(courses: Courses, topology: Topology) -> tuple[Courses, list[str]]:
    """Courses from end to end, in metres; and the tracks for which there is none."""
    known = {t: sorted(courses.get(t, ()), key=lambda knot: knot[0]) for t in topology.elements}
    _turn_round(known, topology)
    meeting: dict[Junction, Point] = {}
    for port, junction in topology.junctions.items():
        if point := _end(known, port):
            meeting.setdefault(junction, point)
    for port, junction in topology.junctions.items():
        if junction in meeting and not _end(known, port):
            knots = known[port.track]
            knots.insert(len(knots) * port.at_end, (float(port.at_end), *meeting[junction]))
    in_metres = {t: [(share * t.length_m, x, y) for share, x, y in own] for t, own in known.items()}
    return in_metres, [track.id for track, knots in known.items() if not _is_whole(knots)]


def set_map(
    root: Element, topology: Topology, locations: Locations, coordinates: Coordinates, notes: Notes
) -> None:
    courses = coordinates.on_earth()
    for item in root.iter("track"):
        if line := coordinates.line(item):
            add_line(courses, locations.runs(item), line, on_earth_m)
    for item in root.iter(*ON_THE_AXIS):
        for spot in locations.spots(item):
            own = map(coordinates.place, spot.location.iterfind("geometricCoordinate"))
            point = next(filter(None, (*own, *coordinates.line(item, "point"))), None)
            if point and spot.at_m is not None:
                add_point(courses, spot.track, spot.at_m, point)
    whole, lacking = completed(courses, topology)
    if not lacking:
        for track, knots in whole.items():
            track.geo = knots
    elif courses:
        text = "The geographic coordinates are left out, since these netElements lack them"
        notes.left_out(text, *lacking)
    elif next(root.iter("gmlLocations", "gmlLocation"), None) is not None:
        notes.left_out("The geographic coordinates are left out, since they place no track")


def _is_whole(knots: list[Knot]) -> bool:
    return {0.0, 1.0} <= {knot[0] for knot in knots}


def _end(known: Courses, port: Port) -> Point | None:
    knots = known[port.track]
    knot = knots[-port.at_end] if knots else None
    return knot[1:] if knot and knot[0] == port.at_end else None


def _turn_round(known: Courses, topology: Topology) -> None:
    """A line may be drawn against its netElement. Its neighbours show which end is which."""

    def tips(track: Track) -> tuple[Point, Point]:
        return known[track][0][1:], known[track][-1][1:]

    def neighbours(port: Port) -> Iterator[Track]:
        junction = topology.junctions.get(port)
        for other in junction.ports if junction else ():
            if other.track is not port.track and other.track in whole:
                yield other.track

    def gap(track: Track, ends: tuple[Point, ...]) -> float:
        return sum(
            min(math.dist(point, tip) for tip in tips(other))
            for at_end, point in zip((False, True), ends, strict=True)
            for other in neighbours(Port(track, at_end))
        )

    whole = {track for track, knots in known.items() if _is_whole(knots)}
    for track in [t for t in whole if gap(t, tips(t)[::-1]) < gap(t, tips(t)) / 2]:
        known[track] = [(1 - share, x, y) for share, x, y in reversed(known[track])]
