"""The mileage along netElements, from their linear coordinates."""

import math
from itertools import pairwise
from statistics import median

from pointwork.formats.notes import Notes
from pointwork.formats.railml3.elements import identity, number, text
from pointwork.formats.railml3.topology import Topology
from pointwork.formats.survey.parts import Track
from pointwork.formats.xml_text import Element

_METRES_IN = {"km": 1000.0, "kilom": 1000.0, "mi": 1609.344, "yard": 0.9144, "f": 0.3048}
# No railway has its switches and joints this far apart as a rule.
_TOO_LONG_M = 50_000.0


class Mileage:
    def __init__(self, root: Element, topology: Topology, notes: Notes) -> None:
        self._unit_m = {
            identity(system): _unit_m(text(system, "units").lower())
            for system in root.iter("linearPositioningSystem")
        }
        self._posts = {track: _posts(element) for track, element in topology.elements.items()}
        self._wrong_unit_m: dict[str, float] = {}
        runs: dict[str, list[float]] = {}
        for systems in self._posts.values():
            for system, posts in systems.items():
                if run := abs(posts[-1][1] - posts[0][1]):
                    runs.setdefault(system, []).append(run)
        for system, own in runs.items():
            unit_m = self._unit_m.get(system, 1.0)
            if unit_m > 1 and len(own) > 2 and median(own) * unit_m > _TOO_LONG_M:
                self._wrong_unit_m[system], self._unit_m[system] = unit_m, 1.0
                notes.repaired(
                    f"Most netElements would be over {_TOO_LONG_M / 1000:g} km long in the stated "
                    "unit, so this mileage and the track lengths made from it are read as metres",
                    system,
                )

    def length_m(self, track: Track) -> float:
        """0 where the mileage does not tell."""
        for system, posts in self._posts[track].items():
            run = sum(abs(b[1] - a[1]) for a, b in pairwise(posts) if b[0] > a[0])
            if run:
                return run * self._unit_m.get(system, 1.0) / (posts[-1][0] - posts[0][0])
        return 0.0

    def corrected_m(self, length_m: float, tracks: list[Track]) -> float:
        """A length that was worked out from mileage in the wrong unit shares its fault."""
        for system, unit_m in self._wrong_unit_m.items():
            measures = [m for track in tracks for _, m in self._posts[track].get(system, ())]
            run = max(measures, default=0.0) - min(measures, default=0.0)
            if math.isclose(run * unit_m, length_m, rel_tol=0.01):
                return length_m / unit_m
        return length_m

    def position_m(self, track: Track, coordinate: Element) -> float | None:
        system, measure = text(coordinate, "positioningSystemRef"), number(coordinate, "measure")
        posts = self._posts[track].get(system)
        if measure is None or not posts:
            return None
        runs = [(a, b) for a, b in pairwise(posts) if b[0] > a[0] and b[1] != a[1]]
        if runs:
            # The run that holds it, or else the nearest.
            (from_share, low), (to_share, high) = min(
                runs, key=lambda run: sum(abs(measure - m) for _, m in run) - _extent(*run)
            )
            share = from_share + (to_share - from_share) * (measure - low) / (high - low)
            return share * track.length_m
        share, known = posts[0]
        away_m = abs(measure - known) * self._unit_m.get(system, 1.0)
        return {0.0: away_m, 1.0: track.length_m - away_m}.get(share)


def _extent(a: tuple[float, float], b: tuple[float, float]) -> float:
    return abs(b[1] - a[1])


def _unit_m(units: str) -> float:
    if units.startswith("milli"):
        return 0.001
    return next((size for start, size in _METRES_IN.items() if units.startswith(start)), 1.0)


def _posts(element: Element) -> dict[str, list[tuple[float, float]]]:
    """For each positioning system, the intrinsic coordinates that have a measure, in order."""
    posts: dict[str, list[tuple[float, float]]] = {}
    for point in element.iter("intrinsicCoordinate"):
        share = number(point, "intrinsicCoord")
        for coordinate in point.iterfind("linearCoordinate"):
            if share is not None and (measure := number(coordinate, "measure")) is not None:
                system = text(coordinate, "positioningSystemRef")
                posts.setdefault(system, []).append((share, measure))
    return {system: sorted(own, key=lambda post: post[0]) for system, own in posts.items()}
