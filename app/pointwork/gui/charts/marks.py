"""Draws a Figure's boxes, lines and names as one item, and finds what is under the pointer.

It clips and maps them itself. That keeps large charts quick, and keeps SVG files free of clip paths
and non-scaling strokes, on which their readers differ.
"""

import time
from bisect import bisect_right
from collections.abc import Collection
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPixmap, QTransform
from PySide6.QtWidgets import QWidget

from pointwork.gui.charts.figure import Figure, Part, Quads, Style, quads
from pointwork.gui.charts.legend import pen_of
from pointwork.gui.charts.page import Namer, Page
from pointwork.gui.charts.symbols import paint_symbol
from pointwork.gui.theme import LIGHT, faded

# Past these counts in view, boxes would be a smear, and fine lines too slow to pan.
_MOST_BOXES = 2500
_MOST_FINE_PX = 30_000
_MOST_NAMES = 60
_REACH_PX = 5.0
_FRAME_S = 0.012
_SETTLE_MS = 150
_MARGIN = 0.4  # of the view, drawn beyond each side to slide into


class Hit(NamedTuple):
    train: str
    caption: str
    on_trace: bool


class _Kept(NamedTuple):
    pixmap: QPixmap
    page: Page
    view: object
    slow: bool


class _Batch:
    """All parts of one style, in one array."""

    def __init__(self, style: Style, parts: list[Part]) -> None:
        self.style, self._parts = style, parts
        self.rows = np.vstack([part.rows for part in parts])
        self._starts = [0, *accumulate(len(part.rows) for part in parts)]
        us, vs = np.sort(self.rows[:, 0::2]), np.sort(self.rows[:, 1::2])
        self._extent = us[:, 0].copy(), us[:, 1].copy(), vs[:, 0].copy(), vs[:, 1].copy()

    def within(self, u0: float, u1: float, v0: float, v1: float) -> NDArray[np.intp]:
        low_u, high_u, low_v, high_v = self._extent
        return np.flatnonzero((high_u >= u0) & (low_u <= u1) & (high_v >= v0) & (low_v <= v1))

    def hit(self, row: int) -> Hit:
        i = bisect_right(self._starts, row) - 1
        part = self._parts[i]
        return Hit(part.train, part.caption(row - self._starts[i]) if part.caption else "", False)


class Marks(pg.GraphicsObject):  # type: ignore[misc]
    def __init__(self, paper: str) -> None:
        super().__init__()
        self._paper = paper
        self._figure: Figure | None = None
        self._boxes: list[_Batch] = []
        self._lines: list[_Batch] = []
        self._traces: _Batch | None = None
        self._order = [0, 1, 2, 3]
        self._chosen: Collection[str] = ()
        self._cache: _Kept | None = None
        self._row_count = 0
        self._at_rest = False
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settle.timeout.connect(self._rest)
        self.ghost: tuple[str, float] | None = None  # a train's line, moved along u
        self.dots: list[tuple[float, float]] = []

    def show_figure(self, figure: Figure, swapped: bool) -> None:
        self._figure, self._order = figure, [1, 0, 3, 2] if swapped else [0, 1, 2, 3]
        self._boxes = [_Batch(style, parts) for style, parts in figure.boxes.items()]
        self._lines = [_Batch(style, parts) for style, parts in figure.lines.items()]
        traces = [Part(name, rows) for name, (rows, _) in figure.traces.items()]
        self._traces = _Batch(Style(""), traces) if traces else None
        self._row_count = sum(len(batch.rows) for batch in self._boxes + self._lines)
        self.choose(self._chosen)

    def choose(self, trains: Collection[str]) -> None:
        self._chosen, self._cache = trains, None
        self.update()

    def boundingRect(self) -> QRectF:
        return self.viewRect() or QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()
        super().viewTransformChanged()

    def hit(self, u: float, v: float) -> Hit | None:
        """A symbol or a train's line if one is near, else the topmost box."""
        per_px = np.array(self.getViewBox().viewPixelSize())[self._order[:2]]
        du, dv = per_px * _REACH_PX
        for spot in self._figure.spots if self._figure else ():
            if abs(spot.at[0] - u) <= du and abs(spot.at[1] - v) <= dv:
                return Hit(spot.train, spot.caption, False)
        if (traces := self._traces) is not None:
            near = traces.within(u - du, u + du, v - dv, v + dv)
            ends = (traces.rows[near] - [u, v, u, v]) / np.tile(per_px, 2)
            starts, steps = ends[:, :2], ends[:, 2:] - ends[:, :2]
            shares = (-(starts * steps).sum(axis=1) / ((steps**2).sum(axis=1) + 1e-12)).clip(0, 1)
            distances = np.hypot(*(starts + shares[:, None] * steps).T)
            if len(near) and distances.min() <= _REACH_PX:
                return traces.hit(int(near[distances.argmin()]))._replace(on_trace=True)
        for batch in sorted(self._boxes, key=lambda batch: -batch.style.fill):
            if len(rows := batch.within(u, u, v, v)):
                return batch.hit(int(rows[-1]))
        return None

    def paint(self, painter: QPainter, _: object, widget: QWidget | None = None) -> None:
        if self._figure is None:
            return
        page = Page(painter.transform(), self.boundingRect(), self._order)
        painter.save()
        painter.setWorldTransform(QTransform())
        if widget is None:
            self._paint_figure(painter, page, page, self._figure, on_screen=False)
        else:
            self._paint_kept(painter, page, self._figure, widget)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.ghost is not None:
            rows, colour = self._figure.traces[self.ghost[0]]
            _draw_lines(
                painter,
                page.lines(rows + np.array([self.ghost[1], 0] * 2)),
                pen_of(Style(colour, 2, Qt.PenStyle.DashLine)),
            )
        painter.setPen(QPen(QColor(self._paper), 1.5))
        painter.setBrush(QColor(LIGHT.train))
        for x, y, _, _ in page.place(quads([(*dot, *dot) for dot in self.dots])).tolist():
            if page.rect.contains(x, y):
                painter.drawEllipse(QPointF(x, y), 5, 5)
        painter.restore()

    def _paint_kept(self, painter: QPainter, page: Page, figure: Figure, widget: QWidget) -> None:
        """The picture is kept between frames. A slow one slides along until the view rests."""
        kept = self._cache
        slides = kept is not None and kept.slow and not self._at_rest
        place = page.rect_of(kept.page) if kept else QRectF()
        covered = (
            place.adjusted(-1, -1, 1, 1).contains(page.rect)
            and place.width() < 8 * page.rect.width()
        )
        if kept is None or (kept.view != (page.rect, page.extent) and not (slides and covered)):
            kept = self._cache = self._keep(page, figure, widget)
            place = kept.page.rect
        elif kept.view != (page.rect, page.extent):
            self._settle.start()
        self._at_rest = False
        painter.save()
        painter.setClipRect(page.rect, Qt.ClipOperation.IntersectClip)
        painter.drawPixmap(place, kept.pixmap, QRectF(kept.pixmap.rect()))
        painter.restore()

    def _keep(self, page: Page, figure: Figure, widget: QWidget) -> _Kept:
        started, ratio = time.perf_counter(), widget.devicePixelRatioF()
        wide = page.widened(_MARGIN if self._row_count > _MOST_BOXES else 0.0)
        pixmap = QPixmap((wide.rect.size() * ratio).toSize())
        pixmap.setDevicePixelRatio(ratio)
        pixmap.fill(Qt.GlobalColor.transparent)
        if not pixmap.isNull():
            with QPainter(pixmap) as painter:
                painter.setFont(widget.font())
                painter.translate(-wide.rect.topLeft())
                self._paint_figure(painter, wide, page, figure, on_screen=True)
        return _Kept(
            pixmap, wide, (page.rect, page.extent), time.perf_counter() - started > _FRAME_S
        )

    def _rest(self) -> None:
        self._at_rest = True
        self.update()

    def _paint_figure(
        self, painter: QPainter, page: Page, view: Page, figure: Figure, on_screen: bool
    ) -> None:
        """Marks fill `page`; names stay in `view`."""
        boxes = [(b.style, b.rows[b.within(*page.extent)]) for b in self._boxes]
        room = page.rect.width() * page.rect.height() / (view.rect.width() * view.rect.height())
        crowded = sum(len(rows) for _, rows in boxes) > _MOST_BOXES * (room if on_screen else 8)
        if crowded:
            layers = [
                (rows, faded(style.colour, style.fill))
                for style, rows in sorted(boxes, key=lambda own: own[0].fill)
                # Where there are lines, they tell the story; conflicts still show.
                if style.fill >= 0.4 or not figure.name_traces
            ]
            if layers:
                painter.drawImage(page.rect.topLeft(), page.smear(layers))
        else:
            for style, rows in boxes:
                painter.setPen(pen_of(style))
                painter.setBrush(
                    QBrush(faded(style.colour, style.fill)) if style.fill else QBrush()
                )
                painter.drawRects([QRectF(*row) for row in page.boxes(rows).tolist()])
        lines = [(b.style, page.lines(b.rows[b.within(*page.extent)])) for b in self._lines]
        drawn_px = sum(np.abs(rows[:, 2:] - rows[:, :2]).sum() for _, rows in lines)
        coarse = on_screen and drawn_px > _MOST_FINE_PX * room
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for style, rows in lines:
            _draw_lines(painter, rows, pen_of(style._replace(width_px=0) if coarse else style))
        for name in figure.traces.keys() & set(self._chosen):
            rows, colour = figure.traces[name]
            if colour:
                _draw_lines(painter, page.lines(rows), pen_of(Style(colour, 8, opacity=0.3)))
        painter.setBrush(QBrush())
        for name in figure.outlines.keys() & set(self._chosen):
            rows, colour = figure.outlines[name]
            painter.setPen(pen_of(Style(colour, 2.5)))
            painter.drawRects([QRectF(*row) for row in page.boxes(rows).tolist()])
        places = page.place(quads([spot.at * 2 for spot in figure.spots])).tolist()
        for spot, (x, y, _, _) in zip(figure.spots, places, strict=True):
            if page.rect.contains(x, y):
                paint_symbol(painter, spot.shape, QPointF(x, y), spot.colour)
        font = painter.font()
        font.setPixelSize(11)
        font.setBold(True)
        painter.setFont(font)
        Namer(painter, view, self._paper).write(figure, self._named_traces(view, figure))

    def _named_traces(self, page: Page, figure: Figure) -> list[str]:
        if not figure.name_traces or self._traces is None:
            return []
        rows = self._traces.within(*page.extent)
        seen = dict.fromkeys(
            self._traces.hit(row).train for row in rows[:: len(rows) // 2000 + 1].tolist()
        )
        chosen = [name for name in self._chosen if name in seen]
        return [
            *chosen,
            *(name for name in list(seen)[:: len(seen) // _MOST_NAMES + 1] if name not in chosen),
        ]


def _draw_lines(painter: QPainter, rows: Quads, pen: QPen) -> None:
    painter.setPen(pen)
    painter.drawLines([QLineF(*row) for row in rows.tolist()])
