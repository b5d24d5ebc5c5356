"""A project's layout as lines and anchor points, indexed by place."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF
from shapely import STRtree

from pointwork.editing.track.spatial import index_lines
from pointwork.gui.canvas.viewport import Box
from pointwork.interlocking.moves import heading_deg
from pointwork.interlocking.network import Arc, Network
from pointwork.model.geometry import line_length, part_of_line, point_on_line
from pointwork.model.project import Point, Project

LETTER_PX = 8.5  # in the name of a border
SET_BACK_PX = 17.0
# A fitted view is about this wide between its margins, and these hold a name of so many letters.
_FITTED_PX = 1088
_LETTERS_IN_MARGIN = 4
_LONGEST_NAME = 16
_MANY_ROWS = 10


class Marker(NamedTuple):
    """A symbol at a node, turned to face along a track."""

    id: str
    at: Point
    heading_deg: float
    set_back: bool = False  # to keep clear of a track that bends into its place


class Shapes:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.network = network = Network(project)
        self.lines = {e.id: network.polyline(Arc(e.id, e.from_, e.to)) for e in project.edges}
        ends = [(*a, *b) for line in self.lines.values() for a, b in pairwise(line)]
        self.segments = np.array(ends, dtype=float).reshape(-1, 4)
        self._segment_lines = [QLineF(*segment) for segment in ends]
        self.node_points = np.array([(n.x, n.y) for n in project.nodes], dtype=float).reshape(-1, 2)
        at = [network.point(signal.node) for signal in project.signals]
        self.signal_points = np.array(at, dtype=float).reshape(-1, 2)

    @cached_property
    def tree(self) -> STRtree:
        """Queries give positions in the project's edges."""
        return index_lines(list(self.lines.values()))

    @cached_property
    def signal_number(self) -> dict[str, int]:
        return {signal.id: i for i, signal in enumerate(self.project.signals)}

    @cached_property
    def switch_points(self) -> NDArray[np.float64]:
        return np.array(
            [self.network.point(n) for n in self.network.switches], dtype=float
        ).reshape(-1, 2)

    @cached_property
    def signalled(self) -> set[str]:
        return {signal.node for signal in self.project.signals}

    @cached_property
    def platform_of(self) -> dict[str, str]:
        return {edge: p.id for p in self.project.platforms for edge in p.edges}

    @cached_property
    def platform_lines(self) -> list[QLineF]:
        return as_lines(self.lines[edge] for edge in self.platform_of)

    @cached_property
    def platform_points(self) -> NDArray[np.float64]:
        middles = (
            max((self.lines[e] for e in p.edges), key=line_length) for p in self.project.platforms
        )
        return np.array([point_on_line(line, 0.5) for line in middles], dtype=float).reshape(-1, 2)

    @cached_property
    def one_way_markers(self) -> list[Marker]:
        """In the middle of the longest straight of each one-way edge."""
        markers = []
        for edge in self.project.edges:
            if edge.one_way:
                a, b = max(pairwise(self.lines[edge.id]), key=lambda ends: math.dist(*ends))
                heading = math.degrees(math.atan2(b[1] - a[1], b[0] - a[0]))
                markers.append(Marker(edge.id, point_on_line([a, b], 0.5), heading))
        return markers

    @cached_property
    def bounds(self) -> Box:
        """With room for long names beside the borders at its left and right."""
        points = np.vstack([self.node_points, self.segments.reshape(-1, 2)])
        if not len(points):
            return 0.0, 0.0, 0.0, 0.0
        (left, top), (right, bottom) = points.min(axis=0), points.max(axis=0)
        near = (right - left) / 10
        names = [(self.network.nodes[name].x, len(name)) for name in self.network.borders]
        before = _room_px(letters for x, letters in names if x < left + near)
        after = _room_px(letters for x, letters in names if x > right - near)
        per_px = (right - left) / (_FITTED_PX - before - after)
        return (
            float(left - before * per_px),
            float(top),
            float(right + after * per_px),
            float(bottom),
        )

    @cached_property
    def grain(self) -> float:
        """The drawn length of a typical piece of track, which symbols should not dwarf."""
        lengths = np.hypot(*(self.segments[:, 2:] - self.segments[:, :2]).T)
        grain = float(np.median(lengths)) if len(lengths) and lengths.any() else 100.0
        # Where many level tracks lie side by side, symbols must also fit between them.
        level = self.segments[self.segments[:, 1] == self.segments[:, 3], 1]
        if len(rows := np.unique(level)) >= _MANY_ROWS and 4 * len(level) > len(lengths):
            return min(grain, 1.15 * float(np.median(np.diff(rows))))
        return grain

    def lines_in(self, box: Box) -> list[QLineF]:
        xs, ys = self.segments[:, 0::2], self.segments[:, 1::2]
        seen = (xs.max(axis=1) >= box[0]) & (xs.min(axis=1) <= box[2])
        seen &= (ys.max(axis=1) >= box[1]) & (ys.min(axis=1) <= box[3])
        return [self._segment_lines[i] for i in np.flatnonzero(seen).tolist()]

    def node_marker(self, node: str) -> Marker:
        legs = self.network.leaving[node]
        return Marker(node, self.network.point(node), self._heading(legs[0]) if legs else 0.0)

    def signal_marker(self, index: int) -> Marker:
        signal = self.project.signals[index]
        legs = self.network.leaving[signal.node]
        headings = [self._heading(leg) for leg in legs if leg.edge == signal.edge]
        if len(legs) == 2:  # at a bend it lies along the more level track, clear of the other
            headings += [self._heading(leg) + 180 for leg in legs if leg.edge != signal.edge]
        level = max(headings, key=lambda heading: abs(unit(heading)[0]))
        bends_right = 5 < (headings[0] - level) % 360 < 90
        return Marker(signal.id, self.network.point(signal.node), level, bends_right)

    def part(self, edge: str, from_m: float, to_m: float) -> list[Point]:
        """The drawing of part of an edge, measured from its `from` node."""
        length_m = self.network.edges[edge].length_m
        return part_of_line(self.lines[edge], from_m / length_m, to_m / length_m)

    def stretch(
        self, arcs: Sequence[Arc], node_m: Sequence[float], from_m: float, to_m: float
    ) -> list[Point]:
        """The drawing of a path between two positions on it."""
        points: list[Point] = []
        for i in range(
            max(bisect_right(node_m, from_m) - 1, 0), min(bisect_left(node_m, to_m), len(arcs))
        ):
            shares = ((at_m - node_m[i]) / (node_m[i + 1] - node_m[i]) for at_m in (from_m, to_m))
            points += part_of_line(self.network.polyline(arcs[i]), *shares)
        return points

    def _heading(self, leg: Arc) -> float:
        return heading_deg(self.network, leg) or 0.0


def _room_px(letters: Iterable[int]) -> float:
    return LETTER_PX * max(min(max(letters, default=0), _LONGEST_NAME) - _LETTERS_IN_MARGIN, 0)


def inside(points: NDArray[np.float64], box: Box) -> list[int]:
    """The numbers of the points that lie in a box."""
    within = (points >= box[:2]) & (points <= box[2:])
    return list(np.flatnonzero(within.all(axis=1)).tolist())


def unit(heading_deg: float) -> Point:
    return math.cos(math.radians(heading_deg)), math.sin(math.radians(heading_deg))


def as_lines(polylines: Iterable[Sequence[Point]]) -> list[QLineF]:
    return [QLineF(*a, *b) for line in polylines for a, b in pairwise(line)]
