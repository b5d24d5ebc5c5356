"""The legend below a chart."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from pointwork.gui.charts.figure import Key
from pointwork.gui.charts.legend import LEGEND_PX, legend_height, paint_legend
from pointwork.gui.look import Look

_TALLEST_LEGEND_PX = 45


class Legend(QWidget):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self.keys: list[Key] = []
        self.setMinimumHeight(LEGEND_PX)

    def show_keys(self, keys: list[Key]) -> None:
        """It grows a little for more keys, but the diagram needs the room more."""
        self.keys = keys
        self.setMinimumHeight(
            min(legend_height(keys, self.font(), self.width()), _TALLEST_LEGEND_PX)
        )
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_keys(self.keys)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(self._look.theme.paper))
            paint_legend(painter, self.keys, QRectF(self.rect()), self._look.theme.ink)
