"""The panels of the DISPLIB window: a chart, and the rules that the solution breaks."""

from collections.abc import Collection

from PySide6.QtCore import Qt, Signal

from pointwork.gui.charts.figure import Figure
from pointwork.gui.displib.figures import FIGURES
from pointwork.gui.displib.session import Session
from pointwork.gui.look import Look
from pointwork.gui.pictures import Picture, figure_picture
from pointwork.gui.theme import LIGHT, Theme
from pointwork.gui.widgets.controls import plain_label
from pointwork.gui.widgets.figure_view import FigureView
from pointwork.gui.widgets.tables import Rows, TableView
from pointwork.plan.checker.check import Violation


class ChartPanel(FigureView):
    def __init__(self, kind: str, session: Session, look: Look) -> None:
        self._figure_of, self._session = FIGURES[kind], session
        self._chosen: Collection[str] = ()
        super().__init__(look, self._drawn)
        self._hint = plain_label(wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._column.addWidget(self._hint, 1)
        self.redraw()
        session.timeline_changed.connect(lambda: self.redraw(self.chart.is_zoomed()))

    def choose(self, trains: Collection[str]) -> None:
        self._chosen = trains
        self.chart.marks.choose(trains)

    def picture(self) -> Picture:
        """As far as it is in view."""
        in_view = self.chart.cut_to_view(self._drawn(LIGHT))
        return figure_picture(self._session.path.stem, self._session.summary, in_view)

    def redraw(self, keep_view: bool = False) -> None:
        ready = self._session.timeline is not None
        self._hint.setText(self._session.summary or "Drawing…")
        self._hint.setVisible(not ready)
        self.chart.setVisible(ready)
        if ready:
            super().redraw(keep_view)
            self.chart.marks.choose(self._chosen)
        self.legend.setVisible(ready and bool(self.chart.figure and self.chart.figure.legend))

    def _drawn(self, theme: Theme) -> Figure:
        assert self._session.timeline is not None
        return self._figure_of(self._session.timeline, theme)


class Violations(TableView):
    chosen = Signal(tuple)  # the trains at fault
    counted = Signal(int)

    def __init__(self, session: Session) -> None:
        rows = Rows(("Rule", "What is wrong"))
        super().__init__(rows, "No rule is broken.")
        self._rows, self._session = rows, session
        self._violations: list[Violation] = []
        session.timeline_changed.connect(self._refresh)
        self.selectionModel().currentRowChanged.connect(
            lambda index: self.chosen.emit(
                self._violations[index.row()].trains if index.isValid() else ()
            )
        )

    def _refresh(self) -> None:
        timeline = self._session.timeline
        self._violations = found = timeline.violations if timeline else []
        self._rows.show_rows(len(found), lambda i: (found[i].rule, found[i].message))
        self.fit_columns()
        self.counted.emit(len(found))
