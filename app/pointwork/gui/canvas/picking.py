"""What lies under the pointer, and where a click snaps to."""

import math
from itertools import combinations, pairwise
from typing import NamedTuple

import shapely

from pointwork.editing.items import Ref
from pointwork.gui.canvas.brush import symbol_size
from pointwork.gui.canvas.layout_painting import PLATFORM_PX, signal_head
from pointwork.gui.canvas.shapes import Shapes, inside
from pointwork.gui.canvas.viewport import Box, Viewport
from pointwork.model.geometry import nearest_on_line, point_on_line, rounded
from pointwork.model.project import Point

GRID = 20.0
REACH_PX = 9.0
_ON_RAIL_PX = 3.5


class Snap(NamedTuple):
    point: Point
    edge: str | None = None  # set for a node too
    node: str | None = None


def on_grid(point: Point) -> Point:
    return round(point[0] / GRID) * GRID, round(point[1] / GRID) * GRID


class Picker:
    def __init__(self, shapes: Shapes, view: Viewport) -> None:
        self._shapes = shapes
        self._view = view

    def edges_near(self, point: Point, reach_px: float = REACH_PX) -> list[str]:
        """The nearest first."""
        shapes = self._shapes
        found = shapes.tree.query(shapely.Point(point), "dwithin", reach_px / self._view.scale)
        names = [shapes.project.edges[i].id for i in sorted(found)]
        return sorted(names, key=lambda edge: self._distance_px(edge, point))

    def node_near(self, point: Point, reach_px: float = REACH_PX, besides: str = "") -> str | None:
        nodes = [
            self._shapes.project.nodes[i]
            for i in inside(self._shapes.node_points, self._box(point, reach_px))
        ]
        others = (node for node in nodes if node.id != besides)
        nearest = min(others, key=lambda node: math.dist((node.x, node.y), point), default=None)
        return nearest.id if nearest else None

    def snap(
        self, point: Point, grid: bool = True, reach_px: float = REACH_PX, besides: str = ""
    ) -> Snap:
        """To a node, else a bend or a track, else the grid. `besides` is a node to overlook."""
        network = self._shapes.network
        own = {leg.edge for leg in network.leaving.get(besides, ())}
        edges = [edge for edge in self.edges_near(point, reach_px) if edge not in own]
        if edges:
            line = self._shapes.lines[edges[0]]
            foot = point_on_line(line, nearest_on_line(line, point)[1])
            node = self.node_near(foot, besides=besides)
            if node is not None and (legs := network.leaving[node]):
                return Snap(network.point(node), legs[0].edge, node)
            return Snap(self._along(line, foot, grid), edges[0])
        return Snap(on_grid(point) if grid else rounded(point))

    def crossing_near(self, point: Point) -> tuple[str, str, Point] | None:
        """Two edges that cross there without a node."""
        for a, b in combinations(self.edges_near(point)[:4], 2):
            first, second = (shapely.LineString(self._shapes.lines[e]) for e in (a, b))
            met = first.intersection(second)
            for x, y in shapely.get_coordinates(met).tolist():
                near = math.dist((x, y), point) * self._view.scale <= 1.5 * REACH_PX
                if near and self.node_near((x, y), 0.5) is None:
                    return a, b, rounded((x, y))
        return None

    def pick(self, point: Point) -> Ref | None:
        shapes, view = self._shapes, self._view
        size = symbol_size(view, shapes.grain)
        for i in inside(shapes.signal_points, self._box(point, 30)):
            marker = shapes.signal_marker(i)
            if (
                signal_head(view, size, marker) - view.to_screen(point)
            ).manhattanLength() <= 4 + 6 * size:
                return Ref("signal", marker.id)
        if (node := self.node_near(point, 7)) is not None:
            return Ref("node", node)
        for edge in self.edges_near(point, PLATFORM_PX / 2 + 2):
            for i, bend in enumerate(shapes.network.edges[edge].via):
                if math.dist(bend, point) * view.scale <= 7:
                    return Ref("bend", edge, i)
            beside = self._distance_px(edge, point) > _ON_RAIL_PX and edge in shapes.platform_of
            return Ref("platform", shapes.platform_of[edge]) if beside else Ref("edge", edge)
        return None

    def within(self, box: Box) -> set[Ref]:
        """Whatever lies wholly in a box."""
        shapes, project = self._shapes, self._shapes.project
        area = shapely.box(*box)
        edges = {project.edges[i].id for i in shapes.tree.query(area, "covers")}
        refs = {Ref("edge", edge) for edge in edges}
        refs |= {Ref("node", project.nodes[i].id) for i in inside(shapes.node_points, box)}
        refs |= {Ref("signal", project.signals[i].id) for i in inside(shapes.signal_points, box)}
        refs |= {Ref("platform", p.id) for p in project.platforms if edges >= set(p.edges)}
        cut = (project.edges[i] for i in shapes.tree.query(area, "intersects"))
        return refs | {
            Ref("bend", edge.id, i)
            for edge in cut
            if edge.id not in edges
            for i, (x, y) in enumerate(edge.via)
            if box[0] <= x <= box[2] and box[1] <= y <= box[3]
        }

    def _box(self, point: Point, reach_px: float) -> Box:
        reach = reach_px / self._view.scale
        return point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach

    def _distance_px(self, edge: str, point: Point) -> float:
        return nearest_on_line(self._shapes.lines[edge], point)[0] * self._view.scale

    def _along(self, line: list[Point], foot: Point, grid: bool) -> Point:
        """A nearby bend, or where the track meets the nearest grid line across it."""
        reach = REACH_PX / self._view.scale
        if bend := next((p for p in line[1:-1] if math.dist(p, foot) <= reach), None):
            return bend
        a, b = min(pairwise(line), key=lambda segment: nearest_on_line(segment, foot)[0])
        axis = int(abs(b[1] - a[1]) > abs(b[0] - a[0]))
        share = (on_grid(foot)[axis] - a[axis]) / (b[axis] - a[axis] or 1)
        return rounded(point_on_line((a, b), share) if grid and 0 < share < 1 else foot)
