"""A chart with its legend, in the colours of the theme."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from pointwork.gui.charts.figure import Figure
from pointwork.gui.look import Look
from pointwork.gui.theme import Theme
from pointwork.gui.widgets.legend import Legend

if TYPE_CHECKING:
    from pointwork.gui.charts.chart import Chart


class ChartBox(QWidget):
    """Its chart is built on first use, and anew for another theme."""

    picked = Signal(float)  # what the figure's `time_at` gives for a click
    opened = Signal(str)
    train_clicked = Signal(str)
    train_shifted = Signal(str, float)
    emptied = Signal()

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self.built: Chart | None = None
        self.legend = Legend(look)
        self._controls = QHBoxLayout()
        self._controls.addWidget(self.legend, 1)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addLayout(self._controls)
        look.changed.connect(self._empty)

    @property
    def chart(self) -> "Chart":
        if self.built is None:
            # pyqtgraph takes longer to load than the rest of the window.
            from pointwork.gui.charts.chart import Chart

            self.built = chart = Chart(self._look.theme)
            chart.setAcceptDrops(False)  # or it would swallow a file that is meant for its window
            chart.time_clicked.connect(self.picked)
            chart.opened.connect(self.opened)
            chart.train_clicked.connect(self.train_clicked)
            chart.train_shifted.connect(self.train_shifted)
            self._column.insertWidget(0, chart, 1)
        return self.built

    def add_control(self, control: QWidget) -> None:
        self._controls.insertWidget(self._controls.count() - 1, control)

    def show_figure(self, figure: Figure, swapped: bool = False, keep_view: bool = False) -> None:
        self.chart.show_figure(figure, swapped, keep_view)
        self.legend.show_keys(figure.legend)

    def _empty(self) -> None:
        if self.built is not None:
            self.built.hide()
            self.built.deleteLater()
            self.built = None
        self.emptied.emit()


class FigureView(ChartBox):
    """For a figure that follows no plan or clock."""

    def __init__(self, look: Look, figure: Callable[[Theme], Figure]) -> None:
        super().__init__(look)
        self._figure = figure
        self.emptied.connect(self.redraw)

    def redraw(self, keep_view: bool = False) -> None:
        self.show_figure(self._figure(self._look.theme), keep_view=keep_view)
