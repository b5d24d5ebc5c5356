"""What every tool has in common."""

from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QPointF, Qt

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.picking import Snap
from pointwork.gui.theme import faded
from pointwork.model.project import Point

if TYPE_CHECKING:
    from pointwork.gui.canvas.canvas import Canvas


class Pointer(NamedTuple):
    at: Point
    shift: bool = False  # or Ctrl: add to the selection
    alt: bool = False  # ignore the grid


class Tool:
    """A tool changes the project only when a gesture finishes, so cancelling needs no undoing."""

    name = ""
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, canvas: "Canvas") -> None:
        self.canvas = canvas
        self.document = canvas.document

    def hint(self) -> str:
        """What the tool will do next."""
        return ""

    def first_step(self) -> str:
        """What an empty canvas says."""
        return "Press T and click to draw track, or choose a template from the Insert menu."

    def press(self, pointer: Pointer) -> None:
        pass

    def move(self, pointer: Pointer) -> None:
        pass

    def release(self, pointer: Pointer) -> None:
        pass

    def double_click(self, pointer: Pointer) -> None:
        pass

    def finish(self) -> None:
        pass

    def leave(self) -> None:
        """Another tool or command is chosen in the middle of a gesture."""

    def step_back(self) -> bool:
        """Take back the last click of a gesture. False if there is none."""
        return False

    def cancel(self) -> bool:
        """Drop the gesture in progress. False if there was none."""
        return False

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        """A preview of what a click would do."""

    def snap(self, pointer: Pointer) -> Snap:
        return self.canvas.picker().snap(pointer.at, grid=not pointer.alt)


def paint_snap(brush: Brush, snap: Snap, caption: str = "") -> None:
    """A ring where the click joins track, and a dot elsewhere."""
    theme = brush.theme
    if snap.edge is None:
        brush.dot(snap.point, 3, theme.accent)
    else:
        brush.dot(snap.point, 6, faded(theme.accent, 0.25), theme.accent)
    if caption:
        anchor = brush.view.to_screen(snap.point) + QPointF(12, -10)
        brush.label(caption, anchor, [(1, -1)], theme.accent, backed=True)
