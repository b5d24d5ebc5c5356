"""The time-distance diagram: each train's line, and its reservations as boxes."""

import html
from collections.abc import Iterator, Sequence
from itertools import pairwise

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from pointwork.gui.charts.axes import ClockAxis, NameAxis
from pointwork.gui.theme import Theme, faded
from pointwork.plan.corridor import Corridor, busiest_corridor
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Conflict, Reservation
from pointwork.plan.replay import Replay


class Boxes(pg.GraphicsObject):  # type: ignore[misc]
    """Rectangles of one style."""

    def __init__(
        self, rects: list[QRectF], outline: QColor, fill: QBrush, dashed: bool = False
    ) -> None:
        super().__init__()
        self.rects = rects
        self._pen = pg.mkPen(
            outline, style=Qt.PenStyle.DotLine if dashed else Qt.PenStyle.SolidLine
        )
        self._fill = fill
        self._bounds = QRectF()
        for rect in rects:
            self._bounds |= rect

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *_: object) -> None:
        # In device coordinates, since readers of SVG differ on strokes that do not scale.
        transform = painter.transform()
        painter.resetTransform()
        painter.setPen(self._pen)
        painter.setBrush(self._fill)
        painter.drawRects([transform.mapRect(rect) for rect in self.rects])
        painter.setTransform(transform)


class TimeDistance(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self, theme: Theme) -> None:
        axes = {"bottom": ClockAxis("bottom"), "right": NameAxis("right")}
        super().__init__(background=theme.paper, axisItems=axes, enableMenu=False)
        self._theme = theme
        self.setAntialiasing(True)
        plot = self.getPlotItem()
        plot.invertY(True)
        plot.showAxis("right")
        plot.hideButtons()
        plot.layout.setContentsMargins(4, 8, 4, 4)
        for side, title in ("bottom", "Time"), ("left", "Distance (km)"), ("right", ""):
            axis = plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.faint_ink)
            axis.setTextPen(theme.ink)
            axis.setTickPen(theme.faint_ink)
            if title:
                axis.setLabel(title, color=theme.ink)
        plot.getAxis("left").setScale(0.001)
        plot.getAxis("left").setStyle(maxTickLevel=1, maxTextLevel=0)
        plot.getAxis("bottom").setGrid(40)
        plot.getAxis("right").setGrid(40)
        self._now = pg.InfiniteLine(pen=pg.mkPen(theme.accent, width=1.5))
        self._now.setZValue(10)

    def show_replay(self, replay: Replay) -> None:
        plot, theme = self.getPlotItem(), self._theme
        corridor = busiest_corridor(replay)
        plot.clear()
        plot.getAxis("right").set_names([(m.at_m, m.name) for m in corridor.landmarks(replay)])
        for i, (motion, reservations) in enumerate(
            zip(replay.motions, replay.reservations, strict=True)
        ):
            colour = theme.colour_of(i)
            on = [r for r in reservations if r.circuit in corridor.circuits]
            off = [r for r in reservations if r.circuit not in corridor.circuits]
            fill = QBrush(faded(colour, 0.16))
            plot.addItem(Boxes(_rects(corridor, motion, on), faded(colour, 0.55), fill))
            plot.addItem(
                Boxes(_rects(corridor, motion, off), faded(colour, 0.7), QBrush(), dashed=True)
            )
            at_m = corridor.place(motion, motion.corner_m)
            line = pg.PlotCurveItem(
                motion.corner_s[:-1], at_m[:-1], pen=pg.mkPen(colour, width=2), antialias=True
            )
            line.setZValue(2)
            plot.addItem(line)
            plot.addItem(_name_tag(motion, at_m, corridor, colour, theme))
        by_id = {motion.train.id: motion for motion in replay.motions}
        clashes = [
            r for c in replay.plan.conflicts for r in _rects(corridor, by_id[c.trains[0]], [c])
        ]
        plot.addItem(Boxes(clashes, QColor(theme.reserved), QBrush(faded(theme.reserved, 0.45))))
        plot.setXRange(replay.start_s, replay.end_s, padding=0.02)
        plot.setYRange(0, corridor.length_m, padding=0.05)

    def show_time(self, time_s: float) -> None:
        if self._now.scene() is None:
            self.getPlotItem().addItem(self._now, ignoreBounds=True)
        self._now.setPos(time_s)

    def show_heading(self, title: str, subtitle: str) -> None:
        heading = f"<b>{html.escape(title)}</b> – {html.escape(subtitle)}"
        self.getPlotItem().setTitle(heading, color=self._theme.ink, size="12pt")
        legend = "Time  ·  boxes are reservations: filled on this line, dotted on other tracks"
        self.getPlotItem().getAxis("bottom").setLabel(legend, color=self._theme.ink)


def _rects(
    corridor: Corridor, motion: Motion, spans: Sequence[Reservation | Conflict]
) -> list[QRectF]:
    extents: dict[str, list[float]] = {}
    for piece in motion.pieces:
        extents.setdefault(piece.circuit, [piece.from_m, 0.0])[1] = piece.to_m
    ends_m = corridor.place(motion, [at_m for span in spans for at_m in extents[span.circuit]])
    return [
        QRectF(span.from_s, min(a_m, b_m), span.until_s - span.from_s, abs(b_m - a_m))
        for span, a_m, b_m in zip(spans, ends_m[::2], ends_m[1::2], strict=True)
    ]


def _name_tag(
    motion: Motion, at_m: list[float], corridor: Corridor, colour: QColor, theme: Theme
) -> pg.TextItem:
    """The train's name, a little after its line comes into the diagram."""
    time_s, place_m = next(
        _points_in_view(motion.corner_s, at_m, corridor.length_m), (motion.corner_s[0], at_m[0])
    )
    tag = pg.TextItem(
        motion.train.id, color=colour, anchor=(0.5, 0.5), fill=faded(theme.paper, 0.85)
    )
    tag.textItem.document().setDocumentMargin(1)
    tag.setPos(time_s, place_m)
    tag.setZValue(3)
    return tag


def _points_in_view(
    times_s: list[float], at_m: list[float], length_m: float
) -> Iterator[tuple[float, float]]:
    entry_m = min(max(at_m[0], 0.0), length_m)
    target_m = entry_m + 0.08 * length_m * (1 if at_m[-1] > at_m[0] else -1)
    for (t0, t1), (a, b) in zip(pairwise(times_s), pairwise(at_m), strict=True):
        if a != b and min(a, b) <= target_m <= max(a, b):
            yield t0 + (t1 - t0) * (target_m - a) / (b - a), target_m
