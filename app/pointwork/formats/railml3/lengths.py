"""The lengths of netElements, which a file need not state."""

import math
from collections.abc import Callable
from itertools import pairwise

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.railml3.coordinates import Coordinates, Courses
from pointwork.formats.railml3.elements import number, text, where
from pointwork.formats.railml3.mileage import Mileage
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.sphere import on_earth_m
from pointwork.formats.survey.courses import Distance
from pointwork.formats.survey.marks import SHORTEST_M
from pointwork.formats.survey.parts import Track
from pointwork.formats.xml_text import Element

_DEFAULT_M = 100.0
_LONGEST_M = 1e7

_Estimate = Callable[[Track], float]  # 0 where it does not tell


def set_lengths(
    root: Element,
    topology: Topology,
    mileage: Mileage,
    coordinates: Coordinates,
    drawing: Courses,
    notes: Notes,
) -> None:
    for track, element in topology.elements.items():
        if (length_m := number(element, "length")) is not None:
            if length_m < 0:
                raise InputError(f"{where(element)}: its length is negative. Give it in metres.")
            if length_m < SHORTEST_M:
                notes.repaired(f"netElements of length 0 are {SHORTEST_M:g} m long", track.id)
            track.length_m = max(length_m, SHORTEST_M)
    if not all(track.length_m for track in topology.elements):
        stated_m, farthest_m = _from_positions(root, topology)
        estimates: dict[str, _Estimate] = {
            "their mileage": mileage.length_m,
            "the positions on them": lambda track: stated_m.get(track, 0.0),
            "their geographic coordinates": _along(coordinates.on_earth(), on_earth_m),
            "their plane coordinates, taken as metres": _along(coordinates.on_plane(), math.dist),
            "the farthest position on them": lambda track: farthest_m.get(track, 0.0),
            "the drawing, taken as metres": _along(drawing, math.dist),
            f"a default of {_DEFAULT_M:g} m": lambda _: _DEFAULT_M,
        }
        _from_tracks(root, topology, mileage, coordinates, list(estimates.values()), notes)
        for source, estimate in estimates.items():
            for track in topology.elements:
                if not track.length_m and (length_m := estimate(track)):
                    track.length_m = max(length_m, SHORTEST_M)
                    notes.assumed(f"netElements with no length take it from {source}", track.id)
    for track, element in topology.elements.items():
        if track.length_m > _LONGEST_M:
            raise InputError(
                f"{where(element)}: it is over {_LONGEST_M / 1000:g} km long. "
                "Give its length in metres."
            )


def _along(courses: Courses, distance: Distance) -> _Estimate:
    def length(track: Track) -> float:
        knots = sorted(courses.get(track, ()), key=lambda knot: knot[0])
        share = knots[-1][0] - knots[0][0] if knots else 0.0
        return sum(distance(a[1:], b[1:]) for a, b in pairwise(knots)) / share if share else 0.0

    return length


def _from_positions(
    root: Element, topology: Topology
) -> tuple[dict[Track, float], dict[Track, float]]:
    """The lengths that follow from a `pos` with its intrinsic coordinate, and the highest `pos`."""
    best: dict[Track, tuple[float, float]] = {}
    farthest_m: dict[Track, float] = {}
    for location in root.iter("spotLocation", "associatedNetElement"):
        if track := topology.tracks.get(text(location, "netElementRef")):
            for end in "", "Begin", "End":
                if (at_m := number(location, f"pos{end}") or 0.0) > 0:
                    farthest_m[track] = max(farthest_m.get(track, 0.0), at_m)
                    if (share := number(location, f"intrinsicCoord{end}") or 0.0) > 0:
                        best[track] = max(best.get(track, (0.0, 0.0)), (share, at_m))
    return {track: at_m / share for track, (share, at_m) in best.items()}, farthest_m


def _from_tracks(
    root: Element,
    topology: Topology,
    mileage: Mileage,
    coordinates: Coordinates,
    estimates: list[_Estimate],
    notes: Notes,
) -> None:
    """A `track` of whole netElements shares its length among those that have none."""
    covered = ((item, _whole_tracks(item, topology)) for item in root.iter("track"))
    for item, tracks in sorted(covered, key=lambda pair: len(pair[1])):
        if not (unknown := [track for track in tracks if not track.length_m]):
            continue
        lengths = sorted(item.iterfind("length"), key=lambda e: text(e, "type") != "physical")
        whole_m = mileage.corrected_m(number(lengths[0], "value") or 0.0, tracks) if lengths else 0
        if not whole_m and not all(map(mileage.length_m, unknown)):
            whole_m = sum(on_earth_m(a, b) for a, b in pairwise(coordinates.line(item)))
        if (rest_m := whole_m - sum(track.length_m for track in tracks)) > 0:
            shares = next(own for e in estimates if all(own := [e(track) for track in unknown]))
            total = sum(shares)
            for track, share in zip(unknown, shares, strict=True):
                track.length_m = max(rest_m * share / total, SHORTEST_M)
                notes.assumed("netElements with no length take it from their track", track.id)


def _whole_tracks(item: Element, topology: Topology) -> list[Track]:
    """Empty if the item covers any in part, since its length then says little about them."""
    tracks: dict[Track, None] = {}
    for part in item.iterfind("linearLocation/associatedNetElement"):
        if track := topology.tracks.get(text(part, "netElementRef")):
            shares = {number(part, f"intrinsicCoord{end}") for end in ("Begin", "End")}
            starts_inside = all(number(part, f"pos{end}") for end in ("Begin", "End"))
            if starts_inside or not shares <= {None, 0, 1}:
                return []
            tracks[track] = None
    return list(tracks)
