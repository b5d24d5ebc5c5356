"""What the old drawing tells: the order of each switch's legs, flyovers, and what lies outside."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import shapely

from pointwork.interlocking.moves import heading_deg
from pointwork.interlocking.network import Network
from pointwork.model.geometry import line_length
from pointwork.model.project import Point
from pointwork.schematic.graph import Chain, Leg, Link, Vertex, connected_parts, links_of
from pointwork.schematic.skeleton import Skeleton

# The first few metres of a mapped leg say little about whether it is the straight one.
_SIGHT_M = 30.0
_TIE_REACH = 200.0
_TIE_TRIALS = 24
_MOST_SPLITS_TRIED = 8


class _Segment(NamedTuple):
    chain: Chain
    from_m: float
    to_m: float
    a: Point
    b: Point

    @property
    def heading_deg(self) -> float:
        return _heading_deg(self.a, self.b)

    def at_m(self, point: Point) -> float:
        share = min(math.dist(self.a, point) / math.dist(self.a, self.b), 1.0)
        return self.from_m + share * (self.to_m - self.from_m)

    def point(self, at_m: float) -> Point:
        share = min(max((at_m - self.from_m) / (self.to_m - self.from_m or 1), 0.0), 1.0)
        (x0, y0), (x1, y1) = self.a, self.b
        return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


class OldDrawing:
    def __init__(self, network: Network, skeleton: Skeleton) -> None:
        self._network, self._skeleton = network, skeleton
        self._of = {chain: list(_segments(network, chain)) for chain in skeleton.chains}
        self._segments = [segment for own in self._of.values() for segment in own]

    def embed(self) -> bool:
        """Gives the vertices their sides, and adds flyovers and ties, if the drawing is usable."""
        if not self._agrees_with_moves():
            return False
        lines = shapely.linestrings([(s.a, s.b) for s in self._segments])
        tree = shapely.STRtree(lines)
        pairs = sorted(
            (i, j) for i, j in tree.query(tree.geometries, "crosses").T.tolist() if i < j
        )
        if len(pairs) > 8 + len(self._of):  # no railway has so many flyovers
            return False
        for vertex in self._skeleton.vertices:
            self._divide(vertex)
        for i, j in pairs:
            point = _meeting(tree.geometries[i], tree.geometries[j])
            self._add_flyover(self._segments[i], self._segments[j], point)
        self._tie_parts(tree)
        return True

    def outside(self, part: list[Vertex]) -> Leg | None:
        """A leg that has the open country on its left: the first that is met from above."""
        segments = self._segments_of(part)
        widest = max(segments, key=lambda s: abs(s.b[0] - s.a[0]), default=None)
        x = widest.a[0] + 0.4817 * (widest.b[0] - widest.a[0]) if widest else 0.0
        met = [
            (s, (x, s.a[1] + (s.b[1] - s.a[1]) * (x - s.a[0]) / (s.b[0] - s.a[0])))
            for s in segments
            if min(s.a[0], s.b[0]) < x < max(s.a[0], s.b[0])
        ]
        if not met:
            return None
        segment, point = min(met, key=lambda own: own[1][1])
        link = segment.chain.link_at(segment.at_m(point))
        return link.start if segment.a[0] < segment.b[0] else link.end

    def _segments_of(self, part: list[Vertex]) -> list[_Segment]:
        chains = dict.fromkeys(link.chain for link in links_of(part))
        return [segment for chain in chains for segment in self._of.get(chain, ())]

    def _agrees_with_moves(self) -> bool:
        if sum(not own for own in self._of.values()) >= len(self._of) / 2:
            return False
        turns = [
            abs((self._heading_deg(a) - self._heading_deg(b)) % 360 - 180)
            for vertex in self._skeleton.vertices
            if len(vertex.legs) > 2
            for a, b in vertex.moves
        ]
        sharpest = max(self._network.settings.max_turn_deg, 100)
        return sum(turn > sharpest for turn in turns) <= len(turns) / 4

    def _heading_deg(self, leg: Leg) -> float:
        return (heading_deg(self._network, self._skeleton.arc_of[leg]) or 0.0) % 360

    def _sight_deg(self, leg: Leg) -> float:
        if not (segments := self._of[leg.link.chain]):
            return 0.0
        forward = leg is leg.link.start
        sight_m = min(_SIGHT_M, leg.link.length_m / 2)
        at_m = sight_m if forward else leg.link.length_m - sight_m
        there = next((s for s in segments if s.to_m >= at_m), segments[-1]).point(at_m)
        return _heading_deg(segments[0].a if forward else segments[-1].b, there)

    def _divide(self, vertex: Vertex) -> None:
        for leg in vertex.legs:
            leg.heading_deg = self._sight_deg(leg)
        _divide(vertex, {leg: self._heading_deg(leg) for leg in vertex.legs})

    def _add_flyover(self, first: _Segment, second: _Segment, point: Point) -> None:
        vertex = Vertex()
        vertex.moves = [_cut(segment, point, vertex) for segment in (first, second)]
        _divide(vertex, {leg: leg.heading_deg or 0.0 for move in vertex.moves for leg in move})

    def _tie_parts(self, tree: shapely.STRtree) -> None:
        """Unseen crossovers keep unconnected tracks beside their neighbours."""
        parts = connected_parts(self._skeleton.vertices)
        group = {link.chain: i for i, part in enumerate(parts) for link in links_of(part)}
        found = [
            sighting
            for part in sorted(parts, key=len)[:-1]
            for segment in sorted(self._segments_of(part), key=_shortness)[:_TIE_TRIALS]
            for sighting in self._look_aside(segment, tree)
        ]
        leader = list(range(len(parts)))
        for near, here, far, there in sorted(found, key=lambda own: math.dist(own[1], own[3])):
            a, b = leader[group[near.chain]], leader[group[far.chain]]
            if a != b:
                leader = [a if own == b else own for own in leader]
                _tie(near, here, far, there)

    def _look_aside(
        self, segment: _Segment, tree: shapely.STRtree
    ) -> Iterator[tuple[_Segment, Point, _Segment, Point]]:
        x, y = here = segment.point(0.53 * segment.from_m + 0.47 * segment.to_m)
        for turn_deg in (90, -90):
            angle = math.radians(segment.heading_deg + turn_deg)
            far = x + _TIE_REACH * math.cos(angle), y + _TIE_REACH * math.sin(angle)
            ray = shapely.LineString([here, far])
            hits = [
                (self._segments[i], _meeting(ray, tree.geometries[i]))
                for i in sorted(tree.query(ray, "crosses").tolist())
                if self._segments[i] is not segment
            ]
            if hits:
                yield segment, here, *min(hits, key=lambda hit: math.dist(here, hit[1]))


def _segments(network: Network, chain: Chain) -> Iterator[_Segment]:
    for arc, (at_m, end_m) in zip(chain.arcs, pairwise(chain.arc_m), strict=True):
        line = network.polyline(arc)
        scale = (end_m - at_m) / (line_length(line) or 1)
        for a, b in pairwise(line):
            if (length := math.dist(a, b)) > 1e-9:
                yield _Segment(chain, at_m, at_m := min(at_m + length * scale, end_m), a, b)


def _shortness(segment: _Segment) -> float:
    return segment.from_m - segment.to_m


def _heading_deg(a: Point, b: Point) -> float:
    return math.degrees(math.atan2(b[1] - a[1], b[0] - a[0])) % 360


def _meeting(a: shapely.Geometry, b: shapely.Geometry) -> Point:
    x, y = shapely.get_coordinates(shapely.shortest_line(a, b))[0].tolist()
    return x, y


def _cut(segment: _Segment, point: Point, vertex: Vertex) -> tuple[Leg, Leg]:
    at_m = segment.at_m(point)
    back, ahead = segment.chain.link_at(at_m).split(vertex, at_m)
    back.heading_deg, ahead.heading_deg = (segment.heading_deg + 180) % 360, segment.heading_deg
    return back, ahead


def _tie(near: _Segment, here: Point, far: _Segment, there: Point) -> None:
    tie = Link(Chain(), Vertex(), Vertex())
    ends = (tie.start, near, here, there, 0), (tie.end, far, there, here, 180)
    for leg, segment, point, other, turn_deg in ends:
        behind, onward = _cut(segment, point, leg.vertex)
        if math.cos(math.radians(segment.heading_deg - near.heading_deg + turn_deg)) < 0:
            behind, onward = onward, behind
        on_right = (_heading_deg(point, other) - (onward.heading_deg or 0.0)) % 360 < 180
        leg.vertex.sides = [behind], [onward, leg] if on_right else [leg, onward]
        leg.vertex.moves = [(behind, onward)]


def _divide(vertex: Vertex, headings_deg: dict[Leg, float]) -> None:
    """Parts the legs so that the most moves pass from side to side, and else at the widest gaps."""
    legs = sorted(headings_deg, key=lambda leg: (headings_deg[leg], leg.heading_deg))
    count = len(legs)
    if count < 2:
        return

    def merit(split: tuple[int, int]) -> tuple[int, float]:
        first, size = split
        side = set((legs + legs)[first : first + size])
        gaps_deg = (
            (headings_deg[legs[i % count]] - headings_deg[legs[(i - 1) % count]]) % 360
            for i in (first, first + size)
        )
        return sum((a in side) != (b in side) for a, b in vertex.moves), sum(gaps_deg)

    sizes = range(1, count // 2 + 1) if count <= _MOST_SPLITS_TRIED else [count // 2]
    first, size = max(((first, size) for first in range(count) for size in sizes), key=merit)
    legs = legs[first:] + legs[:first]
    vertex.sides = legs[:size], legs[size:]
