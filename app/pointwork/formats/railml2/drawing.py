"""The file's own schematic, where it can be read."""

import math
from itertools import groupby, pairwise

from pointwork.formats.notes import Notes
from pointwork.formats.railml2.elements import number
from pointwork.formats.railml2.tracks import Branch, RailTrack
from pointwork.formats.survey.parts import Knot
from pointwork.formats.survey.stretches import point_at
from pointwork.formats.xml_text import Element
from pointwork.model.project import Point

_SHARPEST_DEG = 135.0
_ASIDE_M = 0.001


def positions(visualization: Element) -> dict[str, Point]:
    """By the id of what is drawn. railML's y points up, and a drawing's down."""
    return {
        element.get("ref", ""): (number(position, "x"), 0.0 - number(position, "y"))
        for element in visualization.iter("trackElementVis")
        if element.get("ref") and (position := element.find("position")) is not None
    }


def drawing(root: Element, tracks: list[RailTrack], notes: Notes) -> dict[RailTrack, list[Knot]]:
    """The first visualization that shows every track readably. Empty if there is none."""
    faults: list[str] = []
    for visualization in root.iter("visualization"):
        points = positions(visualization)
        knots = {track: _knots(track, points) for track in tracks}
        if len({knot[1:] for own in knots.values() for knot in own}) < 2:
            continue
        unreadable = [track.id for track in tracks if not _spans(track, knots[track])]
        unreadable = unreadable or [track.id for track in tracks if _doubles_back(track, knots)]
        if not unreadable:
            return {track: _tied(track, knots) for track in tracks}
        faults = faults or unreadable
    if faults:
        text = "The file's schematic is left out, since it draws these in part or doubling back"
        notes.left_out(text, *faults)
    return {}


def _knots(track: RailTrack, points: dict[str, Point]) -> list[Knot]:
    def end_knots(i: int) -> list[Knot]:
        end = track.ends[i]
        names = (e.get("id", "") for e in (end.element, end.what) if e is not None)
        return [(end.at_m, *points[name]) for name in names if name in points][:1]

    along = (
        (at_m, *points[item.get("id", "")])
        for item, at_m in track.items.items()
        if item.get("id") in points and item.tag != "crossSection"
    )
    return sorted([*end_knots(0), *along, *end_knots(1)], key=lambda knot: knot[0])


def _spans(track: RailTrack, knots: list[Knot]) -> bool:
    return len(knots) > 1 and knots[0][0] <= 0 and knots[-1][0] >= track.length_m


def _doubles_back(track: RailTrack, knots: dict[RailTrack, list[Knot]]) -> bool:
    """On itself, or to get to the track that it joins."""
    before, after = (
        [point_at(knots[end.joins.track], end.joins.at_m)] if end.joins else []
        for end in track.ends
    )
    line = [point for point, _ in groupby([*before, *(k[1:] for k in knots[track]), *after])]
    steps = [(b[0] - a[0], b[1] - a[1]) for a, b in pairwise(line) if math.dist(a, b) > 1e-6]
    if all(x >= 0 for x, _ in steps) or all(x <= 0 for x, _ in steps):
        return False
    bearings = [math.degrees(math.atan2(y, x)) for x, y in steps]
    return any(abs((a - b + 180) % 360 - 180) > _SHARPEST_DEG for a, b in pairwise(bearings))


def _tied(track: RailTrack, knots: dict[RailTrack, list[Knot]]) -> list[Knot]:
    """A branch that is drawn from beside its switch keeps that point as a bend."""
    own = list(knots[track])
    for end, i in zip(track.ends, (0, -1), strict=True):
        if isinstance(end.joins, Branch):
            at_switch = point_at(knots[end.joins.track], end.joins.at_m)
            if at_switch != own[i][1:] and track.length_m > 2 * _ASIDE_M:
                own[i] = (end.at_m + end.inward * _ASIDE_M, *own[i][1:])
                own.append((end.at_m, *at_switch))
                own.sort(key=lambda knot: knot[0])
    return own
