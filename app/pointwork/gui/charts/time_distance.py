"""The time-distance diagram: each train's line, and its reservations as boxes."""

import html
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor

from pointwork.gui.charts.axes import ClockAxis, NameAxis
from pointwork.gui.charts.marks import Drawing, Marks, Quads, Style, Tag, quads, segments
from pointwork.gui.theme import Theme, faded
from pointwork.plan.corridor import Corridor, busiest_corridor
from pointwork.plan.motion import Motion
from pointwork.plan.plan import Conflict, Reservation
from pointwork.plan.replay import Replay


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
        self.marks = Marks(theme.paper)
        plot.addItem(self.marks, ignoreBounds=True)
        self._now = pg.InfiniteLine(pen=pg.mkPen(theme.accent, width=1.5))
        self._now.setZValue(10)

    def show_replay(self, replay: Replay) -> None:
        plot = self.getPlotItem()
        corridor = busiest_corridor(replay)
        plot.getAxis("right").set_names([(m.at_m, m.name) for m in corridor.landmarks(replay)])
        self.marks.show_drawing(_drawing(replay, corridor, self._theme))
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


def _drawing(replay: Replay, corridor: Corridor, theme: Theme) -> Drawing:
    drawing = Drawing()
    for i, (motion, reserved) in enumerate(zip(replay.motions, replay.reservations, strict=True)):
        colour = theme.colour_of(i)
        on = [r for r in reserved if r.circuit in corridor.circuits]
        off = [r for r in reserved if r.circuit not in corridor.circuits]
        drawing.boxes += [
            (_boxes(corridor, motion, on), Style(faded(colour, 0.55), fill=faded(colour, 0.16))),
            (_boxes(corridor, motion, off), Style(faded(colour, 0.7), dash=Qt.PenStyle.DotLine)),
        ]
        line = segments(motion.corner_s[:-1], corridor.place(motion, motion.corner_m[:-1]))
        drawing.lines.append((line, Style(colour, 2)))
        drawing.tags.append(Tag(motion.train.id, colour, line))
    clash = Style(QColor(theme.reserved), fill=faded(theme.reserved, 0.45))
    for motion in replay.motions:
        own = [c for c in replay.plan.conflicts if c.trains[0] == motion.train.id]
        drawing.boxes.append((_boxes(corridor, motion, own), clash))
    return drawing


def _boxes(corridor: Corridor, motion: Motion, spans: Sequence[Reservation | Conflict]) -> Quads:
    extents: dict[str, list[float]] = {}
    for piece in motion.pieces:
        extents.setdefault(piece.circuit, [piece.from_m, 0.0])[1] = piece.to_m
    ends_m = corridor.place(motion, [at_m for span in spans for at_m in extents[span.circuit]])
    pairs = zip(spans, ends_m[::2], ends_m[1::2], strict=True)
    return quads([(span.from_s, a_m, span.until_s, b_m) for span, a_m, b_m in pairs])
