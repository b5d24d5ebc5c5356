"""Chains segments into runs: plain track from one switch or end to the next."""

import cmath
import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from pointwork.formats.osm.earth import Plane, Points, distances_m
from pointwork.formats.osm.extract import Extract, Way
from pointwork.formats.osm.segments import Segment
from pointwork.formats.survey.marks import SHORTEST_M
from pointwork.formats.survey.parts import Port, Track
from pointwork.formats.unique_ids import UniqueIds
from pointwork.model.project import Point

# A leg's direction is taken over this distance, since a short segment may point anywhere.
_SIGHT_M = 8.0
SHARPEST_KINK_DEG = 45.0
_LONGEST_STUB_M = 100.0


@dataclass(eq=False)
class Run:
    """Segment i lies between nodes i and i + 1."""

    track: Track
    nodes: list[int]
    segments: list[Segment]
    at_m: list[float]
    points: Points

    def heading(self, i: int) -> int:
        """1 if the way of segment i points along the run, else -1."""
        return 1 if self.segments[i].start == self.nodes[i % len(self.segments)] else -1

    def way_at(self, at_m: float) -> Way:
        return self.segments[min(max(bisect_right(self.at_m, at_m), 1), len(self.segments)) - 1].way

    def ways(self) -> Iterator[tuple[Way, int, float, float]]:
        """Each with its heading, and where it begins and ends."""
        for _, group in groupby(range(len(self.segments)), lambda i: self.segments[i].way.id):
            own = list(group)
            way = self.segments[own[0]].way
            yield way, self.heading(own[0]), self.at_m[own[0]], self.at_m[own[-1] + 1]

    def point_at(self, at_m: float) -> Point:
        x, y = (float(np.interp(at_m, self.at_m, axis)) for axis in self.points.T)
        return x, y


class Network:
    def __init__(self, extract: Extract, segments: list[Segment]) -> None:
        self._extract = extract
        self._legs: dict[int, list[Segment]] = defaultdict(list)
        for segment in segments:
            self._legs[segment.start].append(segment)
            self._legs[segment.end].append(segment)
        places = [extract.places[node] for node in self._legs]
        self.plane = Plane(sorted(places)[len(places) // 2])
        self._points = dict(zip(self._legs, self.plane.points(places).tolist(), strict=True))
        self.runs = {run.track: run for run in self._runs(segments)}
        self._drop_track_behind_buffers()
        self.ports: dict[int, list[Port]] = defaultdict(list)
        for track in self.runs:
            for port in Port(track, False), Port(track, True):
                self.ports[self.node(port)].append(port)

    def node(self, port: Port) -> int:
        return self.runs[port.track].nodes[-1 if port.at_end else 0]

    def way(self, port: Port) -> Way:
        return self.runs[port.track].segments[-1 if port.at_end else 0].way

    def way_arrives(self, port: Port) -> bool:
        """Whether the port's way points towards its node."""
        return self.runs[port.track].segments[-1 if port.at_end else 0].end == self.node(port)

    def bearing(self, port: Port) -> float:
        """Away from the port's node, in degrees anticlockwise from the east."""
        run, sight_m = self.runs[port.track], min(_SIGHT_M, port.track.length_m / 2)
        x, y = run.point_at(port.at_m - sight_m if port.at_end else sight_m)
        from_x, from_y = self._points[self.node(port)]
        return math.degrees(math.atan2(y - from_y, x - from_x))

    def is_buffer(self, node: int) -> bool:
        return self._extract.node_tags.get(node, {}).get("railway") == "buffer_stop"

    def _ends_a_run(self, node: int) -> bool:
        if len(self._legs[node]) != 2 or self.is_buffer(node):
            return True
        # Two legs at a sharp angle are a switch whose toe is missing.
        x, y = self._points[node]
        (ax, ay), (bx, by) = (self._points[_beyond(leg, node)] for leg in self._legs[node])
        a, b = complex(ax - x, ay - y), complex(bx - x, by - y)
        return abs(cmath.phase(a * b.conjugate())) < math.radians(SHARPEST_KINK_DEG)

    def _runs(self, segments: list[Segment]) -> Iterator[Run]:
        stops = {node for node in self._legs if self._ends_a_run(node)}
        starts = [(s, node) for s in segments for node in s[:2] if node in stops]
        names, done = UniqueIds(), set[tuple[int, int]]()
        for segment, first in (*starts, *((s, s.start) for s in segments)):  # then the rings
            if segment[:2] in done:
                continue
            nodes, own = [first, _beyond(segment, first)], [segment]
            while nodes[-1] not in stops and nodes[-1] != first:
                own.append(next(leg for leg in self._legs[nodes[-1]] if leg is not own[-1]))
                nodes.append(_beyond(own[-1], nodes[-1]))
            done.update(leg[:2] for leg in own)
            places = [self._extract.places[node] for node in nodes]
            at_m = distances_m(places)
            track = Track(names.claim(f"w{segment.way.id}"), max(at_m[-1], SHORTEST_M))
            track.geo = [(m, *place) for m, place in zip(at_m, places, strict=True)]
            yield Run(track, nodes, own, at_m, np.array([self._points[node] for node in nodes]))

    def _drop_track_behind_buffers(self) -> None:
        """A buffer stop is often mapped where it stands, some metres before the rails end."""
        sides = defaultdict(list)
        for run in self.runs.values():
            for node, far in (run.nodes[0], run.nodes[-1]), (run.nodes[-1], run.nodes[0]):
                if self.is_buffer(node) and len(self._legs[node]) == 2:
                    sides[node].append((len(self._legs[far]) > 2, run.track.length_m, run, far))
        for pair in sides.values():
            behind, before = sorted(pair, key=lambda side: side[:2])
            _, length_m, run, far = behind
            is_dead = len(self._legs[far]) == 1 or self.is_buffer(far)
            if is_dead and length_m <= _LONGEST_STUB_M and run is not before[2]:
                self.runs.pop(run.track, None)
                self._extract.notes.left_out("Track behind a buffer stop is left out", run.track.id)


def _beyond(segment: Segment, node: int) -> int:
    return segment.end if segment.start == node else segment.start
