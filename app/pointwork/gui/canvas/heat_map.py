"""The layout in colours that stand for a figure, on screen and as a picture."""

from abc import ABC, abstractmethod

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.charts.figure import Key, Style
from pointwork.gui.look import Look
from pointwork.gui.theme import Theme

# They differ in lightness too, and the last stands out most from the paper.
_ON_LIGHT = ("#f5d76e", "#f5a742", "#ea6a2a", "#c4262e", "#6e0a26")
_ON_DARK = ("#35618f", "#3597a8", "#5cc48a", "#c5dd52", "#fff3a0")
BANDS = len(_ON_LIGHT)


def band_colour(value: float, band: float, theme: Theme) -> str:
    return (_ON_DARK if theme.dark else _ON_LIGHT)[min(int(value / band), BANDS - 1)]


def band_keys(band: float, unit: str, meaning: str, theme: Theme) -> list[Key]:
    return [
        Key(
            f"{i * band:.10g} to {(i + 1) * band:.10g} {unit}" + f" {meaning}" * (i == BANDS - 1),
            Style(band_colour(i, 1, theme), fill=1.0),
            "box",
        )
        for i in range(BANDS)
    ]


class HeatMap(ABC):
    title: str
    shapes: Shapes

    @abstractmethod
    def keys(self, theme: Theme) -> list[Key]: ...

    @abstractmethod
    def paint(self, painter: QPainter, view: Viewport, theme: Theme) -> None: ...


class HeatMapView(QWidget):
    """The wheel zooms, a drag pans, and a double click shows it all."""

    def __init__(self, look: Look, heat_map: HeatMap) -> None:
        super().__init__()
        self._look, self.heat_map = look, heat_map
        self.view, self._grabbed = Viewport(1, 1), QPointF()
        self.setAccessibleName(heat_map.title)
        look.changed.connect(self.update)

    def show_map(self, heat_map: HeatMap) -> None:
        """On the same layout, the view stays where it is."""
        same, self.heat_map = heat_map.shapes.bounds == self.heat_map.shapes.bounds, heat_map
        if not same:
            self._fit()
        self.update()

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
