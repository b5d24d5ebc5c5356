"""Where railML tracks are drawn: as in the file's schematic if that can be read, else in rows."""

from bisect import bisect_right
from itertools import pairwise

from pointwork.formats.railml2.notes import Notes
from pointwork.formats.railml2.rows import Knot, lay_out_in_rows
from pointwork.formats.railml2.tracks import Track
from pointwork.model.project import Point


class Drawing:
    def __init__(self, knots: dict[Track, list[Knot]]) -> None:
        self._knots = knots

    def bends(self, track: Track) -> list[tuple[float, Point]]:
        return [(at_m, (x, y)) for at_m, x, y in self._knots[track]]

    def point(self, track: Track, at_m: float) -> Point:
        knots = self._knots[track]
        i = min(max(bisect_right(knots, at_m, key=lambda knot: knot[0]), 1), len(knots) - 1)
        (from_m, x0, y0), (to_m, x1, y1) = knots[i - 1 : i + 1]
        share = (at_m - from_m) / (to_m - from_m) if to_m > from_m else 1.0
        return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


def draw(tracks: list[Track], notes: Notes) -> Drawing:
    given = {track: sorted(track.drawn, key=lambda knot: knot[0]) for track in tracks}
    if not any(given.values()):
        notes.add("The file has no schematic coordinates, so the tracks are laid out in rows")
    elif unreadable := [track.id for track in tracks if not _readable(track, given[track])]:
        notes.add(
            "The rows of the file's schematic are spaced and ordered anew, "
            "since it draws these tracks in part or doubling back",
            *unreadable,
        )
    else:
        return Drawing(given)
    return Drawing(lay_out_in_rows(tracks))


def _readable(track: Track, knots: list[Knot]) -> bool:
    if len(knots) < 2 or knots[0][0] > 0 or knots[-1][0] < track.length_m:
        return False
    steps = [b[1] - a[1] for a, b in pairwise(knots) if b[0] > a[0]]
    return all(step >= 0 for step in steps) or all(step <= 0 for step in steps)
