"""Carries a template, or something pasted, on the pointer until it is put down."""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

import shapely
from PySide6.QtCore import QPointF

from pointwork.editing.track.arranging import everything, move, turned
from pointwork.editing.track.laying import lay
from pointwork.editing.track.templates import SPACING
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import paint_signal
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.tool import Pointer, Tool, paint_snap
from pointwork.gui.theme import faded
from pointwork.model.geometry import nearest_on_line
from pointwork.model.project import Point, Project

if TYPE_CHECKING:
    from pointwork.gui.canvas.canvas import Canvas

_MOST_DETAILED = 400


class PlaceTool(Tool):
    name = "place"
    _inherits = False

    def __init__(self, canvas: "Canvas", step: str, fragment: Project, grip: Point) -> None:
        super().__init__(canvas)
        self._step, self._grip = step, grip
        self._carry(fragment)

    def _carry(self, fragment: Project) -> None:
        self._shapes = Shapes(fragment)
        self._lines = self._shapes.lines_in(self._shapes.bounds)

    def first_step(self) -> str:
        return ""

    def hint(self) -> str:
        return (
            "Click to put it down. It joins any track that it lies along or ends on. Esc cancels."
        )

    def _offset(self, pointer: Pointer) -> Point:
        x, y = self.snap(pointer).point
        return x - self._grip[0], y - self._grip[1]

    def press(self, pointer: Pointer) -> None:
        fragment = self._shapes.project
        placed = move(fragment, everything(fragment), self._offset(pointer))
        self.document.apply(
            self._step, lambda project: lay(project, placed, inherit=self._inherits)
        )
        self.canvas.use("select")

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        if pointer is None:
            return
        accent, detailed = brush.theme.accent, len(self._lines) <= _MOST_DETAILED
        paint_snap(brush, self.snap(pointer))
        brush.painter.translate(QPointF(*self._offset(pointer)) * brush.view.scale)
        brush.lines(self._lines, accent, 2.5 if detailed else 0)
        if detailed:
            brush.lines(self._shapes.platform_lines, faded(accent, 0.25), 15, flat=True)
            for i in range(len(self._shapes.signal_points)):
                paint_signal(brush, self._shapes.signal_marker(i), accent, brush.theme.paper)


class TemplateTool(PlaceTool):
    """A template turns to lie along the track under the pointer, and takes on its speed."""

    _inherits = True

    def __init__(self, canvas: "Canvas", step: str, template: Callable[[float], Project]) -> None:
        """`template` gets the distance to the next track alongside."""
        super().__init__(canvas, step, template(SPACING), (0.0, 0.0))
        self._template = cache(template)
        self._fit = 0.0, SPACING

    def move(self, pointer: Pointer) -> None:
        snap, fit = self.snap(pointer), (0.0, SPACING)
        if snap.edge is not None:
            segments = pairwise(self.canvas.shapes.lines[snap.edge])
            a, b = sorted(
                min(segments, key=lambda segment: nearest_on_line(segment, snap.point)[0])
            )
            angle = math.atan2(b[1] - a[1], b[0] - a[0])
            fit = angle, self._spacing(snap.point, angle)
        if fit != self._fit:
            self._fit = fit
            self._carry(turned(self._template(fit[1]), fit[0]))

    def press(self, pointer: Pointer) -> None:
        self.move(pointer)
        super().press(pointer)

    def _spacing(self, point: Point, angle: float) -> float:
        shapes = self.canvas.shapes
        ray = shapely.LineString(
            [
                (point[0] - math.sin(angle) * d, point[1] + math.cos(angle) * d)
                for d in (5, 4 * SPACING)
            ]
        )
        met = (
            ray.intersection(shapes.tree.geometries[i])
            for i in shapes.tree.query(ray, "intersects")
        )
        return round(
            min((float(m.distance(shapely.Point(point))) for m in met), default=SPACING), 2
        )
