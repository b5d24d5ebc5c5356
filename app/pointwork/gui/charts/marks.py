"""The boxes, lines and names of a chart, as one item.

It clips and maps them itself. That keeps large charts quick, and keeps SVG files free of clip paths
and non-scaling strokes, on which their readers differ.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetricsF, QPainter, QPen, QTransform

from pointwork.gui.theme import faded

Quads = NDArray[np.float64]  # a row is x0, y0, x1, y1


class Style(NamedTuple):
    outline: QColor
    width_px: float = 1.0
    dash: Qt.PenStyle = Qt.PenStyle.SolidLine
    fill: QColor | None = None


class Tag(NamedTuple):
    text: str
    colour: QColor
    line: Quads  # the name goes where this comes into view


@dataclass
class Drawing:
    boxes: list[tuple[Quads, Style]] = field(default_factory=list)
    lines: list[tuple[Quads, Style]] = field(default_factory=list)
    tags: list[Tag] = field(default_factory=list)


def quads(rows: Sequence[Sequence[float]]) -> Quads:
    return np.array(rows, dtype=float).reshape(-1, 4)


def segments(xs: Sequence[float], ys: Sequence[float]) -> Quads:
    return np.column_stack([xs[:-1], ys[:-1], xs[1:], ys[1:]])


class Marks(pg.GraphicsObject):  # type: ignore[misc]
    def __init__(self, paper: str) -> None:
        super().__init__()
        self.drawing = Drawing()
        self._paper = paper

    def show_drawing(self, drawing: Drawing) -> None:
        self.drawing = drawing
        self.update()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()
        super().viewTransformChanged()

    def paint(self, painter: QPainter, *_: object) -> None:
        transform = painter.transform()
        view = transform.mapRect(self.boundingRect())
        scale = np.array([transform.m11(), transform.m22()] * 2)
        shift = np.array([transform.dx(), transform.dy()] * 2)
        low, high = np.array(view.topLeft().toTuple()), np.array(view.bottomRight().toTuple())
        painter.save()
        painter.setWorldTransform(QTransform())
        for rows, style in self.drawing.boxes:
            corners = (rows * scale + shift).reshape(-1, 2, 2).clip(low, high)
            starts, sizes = corners.min(axis=1), np.ptp(corners, axis=1)
            seen = np.hstack([starts, sizes])[(sizes > 0).all(axis=1)]
            painter.setPen(QPen(style.outline, style.width_px, style.dash))
            painter.setBrush(QBrush(style.fill) if style.fill else QBrush())
            painter.drawRects([QRectF(*row) for row in seen.tolist()])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for rows, style in self.drawing.lines:
            seen = _clipped(rows * scale + shift, low, high)
            painter.setPen(QPen(style.outline, style.width_px, style.dash, Qt.PenCapStyle.RoundCap))
            painter.drawLines([QLineF(*row) for row in seen.tolist()])
        font = painter.font()
        font.setPixelSize(11)
        font.setBold(True)
        painter.setFont(font)
        taken: list[QRectF] = []
        for tag in self.drawing.tags:
            self._paint_tag(
                painter, tag, _clipped(tag.line * scale + shift, low, high), view, taken
            )
        painter.restore()

    def _paint_tag(
        self, painter: QPainter, tag: Tag, line: Quads, view: QRectF, taken: list[QRectF]
    ) -> None:
        metrics = QFontMetricsF(painter.font())
        lengths = np.hypot(*(line[:, 2:] - line[:, :2]).T)
        along = np.concatenate([[0], lengths.cumsum()])
        rect = QRectF(0, 0, metrics.horizontalAdvance(tag.text) + 4, metrics.height())
        for distance in np.arange(1.5, 12, 1.5) * rect.height():
            if distance > along[-1]:
                return
            x, y = (
                np.interp(distance, along, np.append(line[:, i], line[-1, i + 2])) for i in (0, 1)
            )
            rect.moveCenter(QPointF(float(x), float(y)))
            if view.contains(rect) and not any(map(rect.intersects, taken)):
                taken.append(rect)
                painter.fillRect(rect, faded(self._paper, 0.85))
                painter.setPen(tag.colour)
                painter.drawText(QPointF(rect.left() + 2, rect.top() + metrics.ascent()), tag.text)
                return


def _clipped(lines: Quads, low: NDArray[np.float64], high: NDArray[np.float64]) -> Quads:
    """The parts of line segments that lie in a box."""
    starts, steps = lines[:, :2], lines[:, 2:] - lines[:, :2]
    steps = np.where(steps == 0, 1e-9, steps)
    crossings = np.stack([(low - starts) / steps, (high - starts) / steps])
    enters = crossings.min(axis=0).max(axis=1, keepdims=True).clip(min=0)
    leaves = crossings.max(axis=0).min(axis=1, keepdims=True).clip(max=1)
    parts: Quads = np.hstack([starts + enters * steps, starts + leaves * steps])
    return parts[np.flatnonzero(enters < leaves)]
