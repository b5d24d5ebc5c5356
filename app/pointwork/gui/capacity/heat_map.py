"""The layout, coloured by how much of the time each track circuit is reserved."""

from math import ceil

from PySide6.QtCore import QPointF, QSize
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from pointwork.analysis.capacity import Study
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import legible_width, paint_symbols, paint_tracks
from pointwork.gui.canvas.shapes import Shapes, as_lines
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.charts.figure import Key, Style
from pointwork.gui.look import Look
from pointwork.gui.pictures import Picture
from pointwork.gui.theme import LIGHT, Theme, faded
from pointwork.model.geometry import line_length, point_on_line
from pointwork.model.project import Point

# They differ in lightness too, and the busiest stands out most from the paper.
_ON_LIGHT = ("#f5d76e", "#f5a742", "#ea6a2a", "#c4262e", "#6e0a26")
_ON_DARK = ("#35618f", "#3597a8", "#5cc48a", "#c5dd52", "#fff3a0")
_WIDTH = 1200
_NAMED = 5  # the busiest circuits


class HeatMap:
    def __init__(self, study: Study) -> None:
        self.shapes, self._study = Shapes(study.project), study
        self._loads = study.figures.busiest_circuits
        # The bands cover what occurs, so that a quiet layout still shows its busiest part.
        self._band = max(ceil(self._loads[0].utilisation_percent / len(_ON_LIGHT)), 1)
        graph, _, critical, _ = study.cycle
        self._critical = {arc.place for arc in critical.arcs if arc.kind == "headway"}
        for arc in critical.arcs:
            if arc.kind in ("running", "dwell"):
                self._critical |= graph.runs[graph.events[arc.source].train].circuits_on(arc)

    def keys(self, theme: Theme) -> list[Key]:
        bands = (
            Key(
                f"{i * self._band} to {(i + 1) * self._band} %"
                + " reserved" * (i == len(_ON_LIGHT) - 1),
                Style(colour, fill=1.0),
                "box",
            )
            for i, colour in enumerate(_ON_DARK if theme.dark else _ON_LIGHT)
        )
        return [
            Key("unused", Style(theme.track, 3), "line"),
            *bands,
            Key("critical circuit", Style(theme.conflict, opacity=0.4, fill=0.4), "box"),
        ]

    def paint(self, painter: QPainter, view: Viewport, theme: Theme) -> None:
        brush, colours = (
            Brush(painter, view, theme, self.shapes.grain),
            _ON_DARK if theme.dark else _ON_LIGHT,
        )
        size = max(brush.size, 0.6)
        paint_tracks(brush, self.shapes)
        halo = as_lines(line for circuit in self._critical for line in self._lines(circuit))
        brush.lines(halo, faded(theme.conflict, 0.4), 20 * size, flat=True)
        for load in reversed(self._loads):
            colour = colours[min(int(load.utilisation_percent / self._band), len(colours) - 1)]
            brush.lines(as_lines(self._lines(load.circuit)), colour, 8 * size, flat=True)
        paint_symbols(brush, self.shapes, lit=False)
        for load in reversed(self._loads[:_NAMED]):
            longest = max(self._lines(load.circuit), key=line_length)
            anchor = view.to_screen(point_on_line(longest, 0.5))
            text = f"{load.circuit} {load.utilisation_percent:.0f} %"
            brush.label(text, anchor, [(0, 2), (0, -2)], theme.ink, 10, bold=True, backed=True)

    def picture(self, title: str, summary: str) -> Picture:
        width, (_, top, _, bottom) = legible_width(self.shapes, _WIDTH), self.shapes.bounds
        wide = Viewport(width, width).fitted(self.shapes.bounds)
        view = Viewport(
            width, min(round((bottom - top) * wide.scale) + 130, width), wide.centre, wide.scale
        )
        return Picture(
            title,
            f"Utilisation of the track circuits. {summary}.",
            self.keys(LIGHT),
            QSize(view.width, view.height),
            lambda painter: self.paint(painter, view, LIGHT),
        )

    def _lines(self, circuit: str) -> list[list[Point]]:
        pieces = self._study.cycle.graph.traffic.interlocking.circuits[circuit]
        return [self.shapes.part(piece.edge, piece.from_m, piece.to_m) for piece in pieces]


class HeatMapView(QWidget):
    """The wheel zooms, a drag pans, and a double click shows it all."""

    def __init__(self, look: Look, heat_map: HeatMap) -> None:
        super().__init__()
        self._look, self.heat_map = look, heat_map
        self.view, self._grabbed = Viewport(1, 1), QPointF()
        self.setAccessibleName("Utilisation of the track circuits")
        look.changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._look.theme.paper))
            self.heat_map.paint(painter, self.view, self._look.theme)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._show(self.view.zoomed(1.0015 ** event.angleDelta().y(), event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._show(self.view.panned(event.position() - self._grabbed))
        self._grabbed = event.position()

    def _fit(self) -> None:
        self._show(Viewport(self.width(), self.height()).fitted(self.heat_map.shapes.bounds))

    def _show(self, view: Viewport) -> None:
        self.view = view
        self.update()
