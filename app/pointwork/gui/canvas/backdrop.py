"""The picture of the layout, kept between frames so that only what moves is painted anew."""

import math
import time
from typing import NamedTuple

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QFont, QPainter, QPixmap

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import paint_symbols, paint_tracks
from pointwork.gui.canvas.overlay_painting import paint_overlay
from pointwork.gui.canvas.picking import GRID
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.state.derived import Derived
from pointwork.gui.theme import Theme, faded

_FRAME_S = 0.02
_FINEST_GRID_PX = 12


class Scene(NamedTuple):
    shapes: Shapes
    view: Viewport
    theme: Theme
    pixel_ratio: float
    grid: bool
    lit: bool
    overlay: str
    derived: Derived | None  # None where the overlay is off, or not yet known


class Backdrop:
    def __init__(self) -> None:
        self._scene: Scene | None = None
        self._pixmap = QPixmap()
        self._took_s = 0.0
        self.rough = False

    def picture(self, scene: Scene, font: QFont, moving: bool) -> QPixmap:
        """While the view is `moving`, a picture that would miss the frame has no detail."""
        if scene == self._scene and (moving or not self.rough):
            return self._pixmap
        started = time.perf_counter()
        self._scene, self.rough = scene, moving and self._took_s > _FRAME_S
        view, ratio = scene.view, scene.pixel_ratio
        self._pixmap = QPixmap(math.ceil(view.width * ratio), math.ceil(view.height * ratio))
        self._pixmap.setDevicePixelRatio(ratio)
        self._pixmap.fill(QColor(scene.theme.paper))
        with QPainter(self._pixmap) as painter:
            painter.setFont(font)
            if scene.grid:
                _paint_grid(painter, view, scene.theme)
            brush = Brush(painter, view, scene.theme, scene.shapes.grain)
            paint_tracks(brush, scene.shapes, self.rough)
            if not self.rough:
                if scene.derived is not None:
                    paint_overlay(brush, scene.shapes, scene.derived, scene.overlay)
                paint_symbols(brush, scene.shapes, scene.lit)
                self._took_s = time.perf_counter() - started
        return self._pixmap


def _paint_grid(painter: QPainter, view: Viewport, theme: Theme) -> None:
    step = GRID * 2 ** max(math.ceil(math.log2(_FINEST_GRID_PX / (GRID * view.scale))), 0)
    left, top, right, bottom = view.box()
    xs = (
        view.to_screen((i * step, 0)).x()
        for i in range(math.ceil(left / step), math.floor(right / step) + 1)
    )
    ys = (
        view.to_screen((0, i * step)).y()
        for i in range(math.ceil(top / step), math.floor(bottom / step) + 1)
    )
    painter.setPen(faded(theme.rule, 0.3))
    painter.drawLines(
        [QLineF(x, 0, x, view.height) for x in xs] + [QLineF(0, y, view.width, y) for y in ys]
    )
