"""Holds the time-distance diagram, or a hint while there is no plan."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QStackedWidget

from pointwork.gui.clock import Clock
from pointwork.gui.document import Document
from pointwork.gui.look import Look

if TYPE_CHECKING:
    from pointwork.gui.charts.time_distance import TimeDistance


class DiagramPanel(QStackedWidget):
    def __init__(self, document: Document, clock: Clock, look: Look) -> None:
        super().__init__()
        self._document, self._clock, self._look = document, clock, look
        self.chart: TimeDistance | None = None
        self._hint = QLabel(
            "The diagram appears here once the trains are dispatched.",
            alignment=Qt.AlignmentFlag.AlignCenter,
        )
        self._hint.setEnabled(False)
        self._hint.setWordWrap(True)
        self.addWidget(self._hint)
        document.plan_changed.connect(self._refresh)
        clock.moved.connect(self._follow)
        look.changed.connect(self._restyle)

    def _restyle(self) -> None:
        if self.chart is not None:
            self.removeWidget(self.chart)
            self.chart.deleteLater()
            self.chart = None
        self._refresh()

    def _refresh(self) -> None:
        replay = self._document.replay
        if replay is None:
            self.setCurrentWidget(self._hint)
            return
        if self.chart is None:
            # pyqtgraph takes longer to load than the rest of the window.
            from pointwork.gui.charts.time_distance import TimeDistance

            self.chart = TimeDistance(self._look.theme)
            self.addWidget(self.chart)
        self.chart.show_replay(replay)
        self.setCurrentWidget(self.chart)
        self._follow()

    def _follow(self) -> None:
        if self.chart is not None:
            self.chart.show_time(self._clock.time_s)
