"""Drawing primitives that keep their size in pixels at any zoom, on a screen or in a file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from pointwork.gui.canvas.shapes import Marker
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.theme import Theme, faded
from pointwork.model.project import Point

Colour = str | QColor
_CELL_PX = 64
_LEAST_SIZE = 0.3


def symbol_size(view: Viewport, grain: float) -> float:
    """Symbols shrink with the layout, down to a size that still shows them."""
    return min(max(grain * view.scale / 36, _LEAST_SIZE), 1.0)


class Brush:
    def __init__(self, painter: QPainter, view: Viewport, theme: Theme, grain: float) -> None:
        self.painter = painter
        self.view = view
        self.theme = theme
        self.size = symbol_size(view, grain)
        self._taken: dict[tuple[int, int], list[QRectF]] = {}
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def pen(
        self, colour: Colour, width_px: float, flat: bool = False, dashed: bool = False
    ) -> QPen:
        return QPen(
            QColor(colour),
            width_px,
            Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine,
            Qt.PenCapStyle.FlatCap if flat else Qt.PenCapStyle.RoundCap,
            Qt.PenJoinStyle.RoundJoin,
        )

    def lines(
        self,
        lines: Sequence[QLineF],
        colour: Colour,
        width_px: float,
        flat: bool = False,
        dashed: bool = False,
    ) -> None:
        """Lines in the drawing's coordinates. A width of 0 is a hairline, which is much faster."""
        if lines:
            self.painter.save()
            self.painter.setTransform(self.view.transform(), combine=True)
            pen = self.pen(colour, width_px / self.view.scale, flat)
            if dashed:
                pen.setDashPattern([1.0, 0.5])
            self.painter.setPen(pen)
            self.painter.drawLines(lines)
            self.painter.restore()

    def polyline(
        self,
        points: Iterable[Point],
        colour: Colour,
        width_px: float,
        flat: bool = False,
        dashed: bool = False,
    ) -> None:
        self.painter.setPen(self.pen(colour, width_px, flat, dashed))
        self.painter.drawPolyline(QPolygonF([self.view.to_screen(point) for point in points]))

    def dot(self, at: Point, radius_px: float, fill: Colour, outline: Colour | None = None) -> None:
        self.painter.setPen(self.pen(outline, 1.5) if outline else Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(fill))
        self.painter.drawEllipse(self.view.to_screen(at), radius_px, radius_px)

    @contextmanager
    def at(self, marker: Marker) -> Iterator[QPainter]:
        """Coordinates for a symbol: x along the marker's heading, y to its right."""
        self.painter.save()
        self.painter.translate(self.view.to_screen(marker.at))
        self.painter.rotate(marker.heading_deg)
        self.painter.scale(self.size, self.size)
        yield self.painter
        self.painter.restore()

    def keep_clear(self, rect: QRectF) -> None:
        for cell in _cells(rect):
            self._taken.setdefault(cell, []).append(rect)

    def label(
        self,
        text: str,
        anchor: QPointF,
        sides: Sequence[Point],
        colour: Colour,
        size_px: int = 11,
        bold: bool = False,
        backed: bool = False,
        shuns: Callable[[QRectF], bool] = lambda rect: False,
    ) -> QRectF | None:
        """Plain text on the first free one of `sides` of `anchor`.

        Where none is free it is left out, unless it is `backed` with a patch of paper.
        A place that it `shuns` is a last resort, and none at all while symbols are at their least.
        """
        font = QFont(self.painter.font())
        font.setPixelSize(size_px)
        font.setBold(bold)
        metrics = QFontMetricsF(font)
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, 220)
        width, height = metrics.horizontalAdvance(text) + 4, metrics.height()
        places = [
            QRectF(
                anchor.x() + (dx - 1) * width / 2, anchor.y() + (dy - 1) * height / 2, width, height
            )
            for dx, dy in sides
        ]
        for place in places if self.view.rect().contains(anchor) else ():
            place.moveLeft(min(max(place.left(), 2), self.view.width - width - 2))
        free = list(filter(self._is_free, places))
        resort = free[0] if free and self.size > _LEAST_SIZE else places[0] if backed else None
        rect = next((place for place in free if not shuns(place)), resort)
        if rect is None:
            return None
        self.keep_clear(rect)
        if backed:
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.setBrush(faded(self.theme.paper, 0.88))
            self.painter.drawRoundedRect(rect, 3, 3)
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(QPointF(rect.left() + 2, rect.top() + metrics.ascent()), text)
        return rect

    def _is_free(self, rect: QRectF) -> bool:
        return not any(
            rect.intersects(o) for cell in _cells(rect) for o in self._taken.get(cell, ())
        )


def _cells(rect: QRectF) -> Iterator[tuple[int, int]]:
    for x in range(int(rect.left() // _CELL_PX), int(rect.right() // _CELL_PX) + 1):
        for y in range(int(rect.top() // _CELL_PX), int(rect.bottom() // _CELL_PX) + 1):
            yield x, y
