"""Carries a template, or something pasted, on the pointer until it is put down."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QPointF

from pointwork.editing.arranging import everything, move
from pointwork.editing.laying import lay
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import paint_signal
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.theme import faded
from pointwork.gui.tools.tool import Pointer, Tool, paint_snap
from pointwork.model.project import Point, Project

if TYPE_CHECKING:
    from pointwork.gui.canvas.canvas import Canvas

_MOST_DETAILED = 400


class PlaceTool(Tool):
    name = "place"

    def __init__(self, canvas: "Canvas", step: str, fragment: Project, grip: Point) -> None:
        super().__init__(canvas)
        self._step, self._grip = step, grip
        self._shapes = Shapes(fragment)
        self._lines = self._shapes.lines_in(self._shapes.bounds)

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
        self.document.apply(self._step, lambda project: lay(project, placed))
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
