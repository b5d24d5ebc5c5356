"""The panels of the DISPLIB window: a chart, and the rules that the solution breaks."""

from collections.abc import Collection

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from pointwork.gui.charts.chart import Chart
from pointwork.gui.displib.figures import FIGURES
from pointwork.gui.displib.session import Session
from pointwork.gui.export.pictures import Picture, figure_picture
from pointwork.gui.look import Look
from pointwork.gui.theme import LIGHT
from pointwork.gui.widgets.controls import plain_label
from pointwork.gui.widgets.legend import Legend
from pointwork.gui.widgets.tables import Rows, TableView
from pointwork.plan.checker.check import Violation


class ChartPanel(QWidget):
    train_clicked = Signal(str)

    def __init__(self, kind: str, session: Session, look: Look) -> None:
        super().__init__()
        self._figure_of, self._session, self._look = FIGURES[kind], session, look
        self._chosen: Collection[str] = ()
        self._hint = plain_label(wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._legend = Legend(look)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self._hint, 1)
        self._column.addWidget(self._legend)
        self.chart = self._new_chart()
        self._redraw()
        session.timeline_changed.connect(self._redraw)
        look.changed.connect(self._restyle)

    def choose(self, trains: Collection[str]) -> None:
        self._chosen = trains
        self.chart.marks.choose(trains)

    def picture(self) -> Picture:
        """As far as it is in view."""
        session = self._session
        assert session.timeline is not None
        in_view = self.chart.cut_to_view(self._figure_of(session.timeline, LIGHT))
        return figure_picture(session.path.stem, session.summary, in_view)

    def _new_chart(self) -> Chart:
        chart = Chart(self._look.theme)
        chart.train_clicked.connect(self.train_clicked)
        chart.marks.choose(self._chosen)
        self._column.insertWidget(0, chart, 1)
        return chart

    def _redraw(self) -> None:
        timeline = self._session.timeline
        self._hint.setText(self._session.summary or "Drawing…")
        self._hint.setVisible(timeline is None)
        self.chart.setVisible(timeline is not None)
        keys = []
        if timeline is not None:
            figure = self._figure_of(timeline, self._look.theme)
            self.chart.show_figure(figure, keep_view=self.chart.is_zoomed())
            keys = figure.legend
        self._legend.show_keys(keys)
        self._legend.setVisible(bool(keys))

    def _restyle(self) -> None:
        self.chart.hide()
        self.chart.deleteLater()
        self.chart = self._new_chart()
        self._redraw()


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
