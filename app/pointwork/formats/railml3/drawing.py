"""The schematic: a visualization, or else coordinates on a plane."""

import math
from itertools import pairwise
from statistics import median

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.branches import legs
from pointwork.formats.railml3.coordinates import Courses, share_of, xy
from pointwork.formats.railml3.courses import ON_THE_AXIS, add_line, add_point, completed
from pointwork.formats.railml3.elements import identity, text
from pointwork.formats.railml3.locations import Locations
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.survey.courses import spread
from pointwork.formats.survey.parts import Port
from pointwork.formats.xml_text import Element
from pointwork.model.project import Point

# The editor's symbols suit parallel tracks that lie about this far apart.
_ROW = 40.0
_READABLE_ROWS = (15.0, 100.0)


class Visualization:
    def __init__(self, element: Element, topology: Topology) -> None:
        self.id = identity(element)
        self.points: dict[str, list[Point]] = {}
        for projection in element.iter("linearElementProjection", "spotElementProjection"):
            points = filter(None, map(xy, projection.iterfind("coordinate")))
            name = text(projection, "refersToElement")
            self.points[name] = max(self.points.get(name, []), list(points), key=len)
        # What it says of the netElements themselves, which needs no lengths.
        self.courses: Courses = {}
        for track, net_element in topology.elements.items():
            if len(line := self.points.get(track.id, [])) > 1:
                self.courses[track] = spread(line, 1.0, math.dist)
                continue
            for own in net_element.iter("intrinsicCoordinate"):
                share, spot = share_of(own), self.points.get(identity(own))
                if spot and share is not None:
                    self.courses.setdefault(track, []).append((share, *spot[0]))

    def all_courses(self, root: Element, locations: Locations) -> Courses:
        courses = {track: list(knots) for track, knots in self.courses.items()}
        for item in root.iter("track"):
            if line := self.points.get(identity(item)):
                add_line(courses, locations.runs(item), line, math.dist)
        for item in root.iter(*ON_THE_AXIS):
            if (spot := self.points.get(identity(item))) and (place := locations.place(item)):
                add_point(courses, place[0], place[1], spot[0])
        return courses


def visualizations(root: Element, topology: Topology) -> list[Visualization]:
    """Those that show the most of the micro level come first."""
    found = root.iter("visualization", "infrastructureVisualization")
    return sorted((Visualization(e, topology) for e in found), key=lambda v: -len(v.courses))


def set_drawing(
    root: Element,
    topology: Topology,
    locations: Locations,
    views: list[Visualization],
    plane: Courses,
    notes: Notes,
) -> None:
    # A visualization is taken to have its y downwards, as on a screen, and a plane upwards.
    choices = [(view.all_courses(root, locations), 1) for view in views] + [(plane, -1)]
    fewest: list[str] = []
    for courses, down in choices:
        whole, lacking = completed(courses, topology)
        if not lacking and len({knot[1:] for knots in whole.values() for knot in knots}) > 1:
            down = _handedness(root, topology, whole) or down
            scale = _scale(whole) if courses is not plane else 1.0
            if scale != 1:
                notes.repaired(f"The schematic is drawn at {scale:.3g} times its size")
            for track, knots in whole.items():
                track.drawn = [(at_m, x * scale, y * scale * down) for at_m, x, y in knots]
            return
        if courses:
            fewest = min(fewest or lacking, lacking, key=len)
    if fewest:
        notes.left_out("The schematic is left out, since it lacks these netElements", *fewest)


def _handedness(root: Element, topology: Topology, courses: Courses) -> int:
    """1 if left branches are drawn to the left with y downwards, -1 if upwards, 0 if unknown."""

    def leaving(port: Port) -> Point:
        (_, x, y), *rest = courses[port.track][:: -1 if port.at_end else 1]
        return next(((a - x, b - y) for _, a, b in rest if (a, b) != (x, y)), (0.0, 0.0))

    votes = 0
    for switch in root.iter("switchIS"):
        if found := legs(switch, topology):
            (ax, ay), (bx, by) = leaving(found["left"][0]), leaving(found["right"][0])
            votes += (ax * by > ay * bx) - (ax * by < ay * bx)
    return (votes > 0) - (votes < 0)


def _scale(courses: Courses) -> float:
    rows = {
        round(a[2], 3)
        for knots in courses.values()
        for a, b in pairwise(knots)
        if a[2] == b[2] and a[1] != b[1]
    }
    # Rows of different stations need not line up, so go by how far the slanting tracks rise.
    rises = [abs(b[2] - a[2]) for own in courses.values() for a, b in pairwise(own)]
    if len(rows) < 2 or not (rises := [rise for rise in rises if rise > 1e-3]):
        return 1.0
    return 1.0 if _READABLE_ROWS[0] <= median(rises) <= _READABLE_ROWS[1] else _ROW / median(rises)
