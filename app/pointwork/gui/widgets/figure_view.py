"""A chart with its legend, for a figure that follows no plan or clock."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from pointwork.gui.charts.figure import Figure
from pointwork.gui.look import Look
from pointwork.gui.theme import Theme
from pointwork.gui.widgets.legend import Legend

if TYPE_CHECKING:
    from pointwork.gui.charts.chart import Chart


class FigureView(QWidget):
    picked = Signal(float)  # what the figure's `time_at` gives for a click
    opened = Signal(str)

    def __init__(self, look: Look, figure: Callable[[Theme], Figure]) -> None:
        super().__init__()
        self._look, self._figure = look, figure
        self.legend = Legend(look)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self.legend)
        self.chart = self._new_chart()
        look.changed.connect(self._restyle)

    def redraw(self, keep_view: bool = False) -> None:
        self.chart.show_figure(figure := self._figure(self._look.theme), keep_view=keep_view)
        self.legend.show_keys(figure.legend)

    def _new_chart(self) -> "Chart":
        # pyqtgraph takes longer to load than the rest of the window.
        from pointwork.gui.charts.chart import Chart

        chart = Chart(self._look.theme)
        chart.setAcceptDrops(False)  # or it would swallow a file that is meant for its window
        chart.time_clicked.connect(self.picked)
        chart.opened.connect(self.opened)
        self._column.insertWidget(0, chart, 1)
        return chart

    def _restyle(self) -> None:
        self.chart.hide()
        self.chart.deleteLater()
        self.chart = self._new_chart()
        self.redraw()
