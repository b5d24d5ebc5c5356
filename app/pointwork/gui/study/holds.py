"""The layout, with a disc wherever trains are held."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from pointwork.analysis.study.tables import Arm, place_names, worst_first
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.heat_map import BANDS, HeatMap, band_colour, band_keys
from pointwork.gui.canvas.layout_painting import paint_symbols, paint_tracks
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.charts.figure import Key
from pointwork.gui.theme import Theme, faded

_NAMED = 6
_LEAST_PX, _MOST_PX = 4, 22


class Holds(HeatMap):
    def __init__(self, arms: Sequence[Arm], chosen: int) -> None:
        """All arms have one scale, so that their maps can be compared."""
        arm = arms[chosen]
        self.title = f"Where trains are held: {arm.label}"
        self.shapes, self._names = Shapes(arm.project), place_names(arm.project)
        places = arm.figures.delay_by_place
        self.held_s = {node: places[node].value or 0.0 for node in worst_first([places])}
        every = (own.value or 0 for other in arms for own in other.figures.delay_by_place.values())
        self._band = _round_up(max(every, default=0) / BANDS or 1)

    def keys(self, theme: Theme) -> list[Key]:
        return band_keys(self._band, "s", "held in a draw, on average", theme)

    def paint(self, painter: QPainter, view: Viewport, theme: Theme) -> None:
        brush = Brush(painter, view, theme, self.shapes.grain)
        labels: list[tuple[str, QPointF, float]] = []
        paint_tracks(brush, self.shapes)
        for node, held_s in self.held_s.items():  # the largest first, so that none is hidden
            point, colour = self.shapes.network.point(node), band_colour(held_s, self._band, theme)
            radius = _LEAST_PX + (_MOST_PX - _LEAST_PX) * math.sqrt(held_s / self._band / BANDS)
            brush.dot(point, radius, faded(colour, 0.85), colour)
            if len(labels) < _NAMED:
                at, corner = view.to_screen(point), QPointF(radius, radius) * 0.6
                labels.append((f"{self._names.get(node, node)}: {held_s:.1f} s", at, radius))
                brush.keep_clear(QRectF(at - corner, at + corner))
        paint_symbols(brush, self.shapes, lit=False)
        for text, at, radius in labels:
            away = 1.2 + radius / 7  # in half heights of the text
            sides = [(0.0, side * (away + more)) for more in (0, 2, 4) for side in (-1, 1)]
            brush.label(text, at, sides, theme.ink, 11, bold=True, backed=True)


def _round_up(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return next(decade * k for k in (1, 2, 3, 4, 5, 6, 8, 10) if decade * k >= value)
