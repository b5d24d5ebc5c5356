"""The layout, coloured by how much of the time each track circuit is reserved."""

from math import ceil

from PySide6.QtGui import QPainter

from pointwork.analysis.capacity import CapacityAnalysis
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.heat_map import BANDS, HeatMap, band_colour, band_keys
from pointwork.gui.canvas.layout_painting import paint_symbols, paint_tracks
from pointwork.gui.canvas.shapes import Shapes, as_lines
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.charts.figure import Key, Style
from pointwork.gui.theme import Theme, faded
from pointwork.model.geometry import line_length, point_on_line
from pointwork.model.project import Point

_NAMED = 5  # the busiest circuits


class Utilisation(HeatMap):
    title = "Utilisation of the track circuits"

    def __init__(self, analysis: CapacityAnalysis) -> None:
        self.shapes, self._analysis = Shapes(analysis.project), analysis
        self._loads = analysis.figures.busiest_circuits
        # The bands cover what occurs, so that a quiet layout still shows its busiest part.
        self._band = max(ceil(self._loads[0].utilisation_percent / BANDS), 1)
        graph, _, critical, _ = analysis.cycle
        self._critical = {arc.place for arc in critical.arcs if arc.kind == "headway"}
        for arc in critical.arcs:
            if arc.kind in ("running", "dwell"):
                self._critical |= graph.runs[graph.events[arc.source].train].circuits_on(arc)

    def keys(self, theme: Theme) -> list[Key]:
        return [
            Key("unused", Style(theme.track, 3), "line"),
            *band_keys(self._band, "%", "reserved", theme),
            Key("critical circuit", Style(theme.conflict, opacity=0.4, fill=0.4), "box"),
        ]

    def paint(self, painter: QPainter, view: Viewport, theme: Theme) -> None:
        brush = Brush(painter, view, theme, self.shapes.grain)
        size = max(brush.size, 0.6)
        paint_tracks(brush, self.shapes)
        halo = as_lines(line for circuit in self._critical for line in self._lines(circuit))
        brush.lines(halo, faded(theme.conflict, 0.4), 20 * size, flat=True)
        for load in reversed(self._loads):
            colour = band_colour(load.utilisation_percent, self._band, theme)
            brush.lines(as_lines(self._lines(load.circuit)), colour, 8 * size, flat=True)
        paint_symbols(brush, self.shapes, lit=False)
        for load in reversed(self._loads[:_NAMED]):
            longest = max(self._lines(load.circuit), key=line_length)
            anchor = view.to_screen(point_on_line(longest, 0.5))
            text = f"{load.circuit} {load.utilisation_percent:.0f} %"
            brush.label(text, anchor, [(0, 2), (0, -2)], theme.ink, 10, bold=True, backed=True)

    def _lines(self, circuit: str) -> list[list[Point]]:
        pieces = self._analysis.cycle.graph.traffic.interlocking.circuits[circuit]
        return [self.shapes.part(piece.edge, piece.from_m, piece.to_m) for piece in pieces]
