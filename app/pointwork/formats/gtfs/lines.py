"""Infers which stations are neighbours, although trains skip some."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from pointwork.formats.gtfs.journeys import Journey
from pointwork.formats.gtfs.stations import Station
from pointwork.formats.notes import Notes
from pointwork.formats.sphere import on_earth_m

Link = tuple[Station, Station]  # in their sorted order

_SHORTEST_M = 150.0
# How much longer than a hop its way through other stations may be.
_DETOUR_MEASURED, _DETOUR_DIRECT, _DETOUR_SERVED = 1.12, 1.35, 1.9
_ON_THE_WAY = 0.9  # the share of a step that must bring the goal nearer


def link_of(a: Station, b: Station) -> Link:
    return (a, b) if a < b else (b, a)


class Lines:
    """Takes the hops from call to call, shortest first. A hop adds track only if none serves."""

    def __init__(self, journeys: Sequence[Journey], notes: Notes) -> None:
        self.neighbours: dict[Station, dict[Station, float]] = defaultdict(dict)
        self._ways: dict[Link, list[Station]] = {}
        hops: dict[Link, list[float]] = {}
        for journey in journeys:
            for a, b in pairwise(journey.halts):
                hops.setdefault(link_of(a.station, b.station), []).extend(
                    [b.measured_m] if b.measured_m else []
                )
        self._patterns: dict[Station, list[tuple[Station, ...]]] = defaultdict(list)
        for pattern in {tuple(halt.station for halt in journey.halts) for journey in journeys}:
            for station in set(pattern):
                self._patterns[station].append(pattern)
        lengths_m = {
            hop: median(known) if known else _direct_m(*hop) for hop, known in hops.items()
        }
        for hop in sorted(hops, key=lambda hop: (lengths_m[hop], hop)):
            self._ways[hop] = way = self._lay(hop, lengths_m[hop], bool(hops[hop]), notes)
            if len(way) > 2:
                text = "trains that skip stations run through them, on the same line"
                notes.assumed(text, *(station.name for station in way[1:-1]))

    def way(self, a: Station, b: Station) -> list[Station]:
        """The stations from one call to the next, both included."""
        return self._ways[a, b] if a < b else self._ways[b, a][::-1]

    def _lay(self, hop: Link, length_m: float, measured: bool, notes: Notes) -> list[Station]:
        a, b = hop
        if measured:
            detour = _DETOUR_MEASURED
        else:
            detour = _DETOUR_SERVED if self._is_served_slowly(hop) else _DETOUR_DIRECT
        if way := self._shortest(a, b, detour * length_m):
            return way
        # Two patterns may skip each other's stations, so that no train calls at both neighbours.
        start = self._towards(a, b, {b})
        end = self._towards(b, start[-1], set(start))
        rest_m = length_m - sum(self.neighbours[u][v] for w in (start, end) for u, v in pairwise(w))
        u, v = start[-1], end[-1]
        if v not in self.neighbours[u]:
            if not measured:
                notes.assumed("with no shape_dist_traveled, distances are as the crow flies")
            gap_m = max(rest_m, _direct_m(u, v) * (0.8 if measured else 1))
            if gap_m < _SHORTEST_M:
                text = f"stations that lie closer are {_SHORTEST_M:g} m apart"
                notes.repaired(text, u.name, v.name)
            self.neighbours[u][v] = self.neighbours[v][u] = max(gap_m, _SHORTEST_M)
        return start + end[::-1]

    def _is_served_slowly(self, hop: Link) -> bool:
        """Whether a train calls at both ends, and only with other calls between."""
        return any(
            hop[1] in pattern and all(link_of(*step) != hop for step in pairwise(pattern))
            for pattern in self._patterns[hop[0]]
        )

    def _shortest(self, start: Station, goal: Station, most_m: float) -> list[Station]:
        queue, seen = [(0.0, [start])], set()
        while queue:
            so_far_m, way = heapq.heappop(queue)
            if way[-1] == goal:
                return way
            if way[-1] not in seen:
                seen.add(way[-1])
                for onward, step_m in self.neighbours[way[-1]].items():
                    if onward not in seen and so_far_m + step_m <= most_m:
                        heapq.heappush(queue, (so_far_m + step_m, [*way, onward]))
        return []

    def _towards(self, start: Station, goal: Station, barred: set[Station]) -> list[Station]:
        """Along the track that there is, for as long as it heads for the goal."""
        way = [start]
        while onward := [
            station
            for station in self.neighbours[way[-1]]
            if station not in barred
            and _direct_m(way[-1], goal) - _direct_m(station, goal)
            > _ON_THE_WAY * _direct_m(way[-1], station)
        ]:
            way.append(min(onward, key=lambda station: _direct_m(station, goal)))
        return way


def _direct_m(a: Station, b: Station) -> float:
    return on_earth_m(a.place, b.place)
