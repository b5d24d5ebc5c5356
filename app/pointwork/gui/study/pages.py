"""The pages of a study's result. Only the one in front is drawn anew as results come in."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QComboBox, QTabWidget, QVBoxLayout, QWidget

from pointwork.analysis.study.tables import arms_of, heading
from pointwork.gui.charts.figure import Figure
from pointwork.gui.look import Look
from pointwork.gui.panels.heat_page import HeatPage
from pointwork.gui.pictures import Picture, figure_picture
from pointwork.gui.study import figures
from pointwork.gui.study.holds import Holds
from pointwork.gui.study.report import study_tables, study_title
from pointwork.gui.study.runner import Studied
from pointwork.gui.theme import LIGHT, Theme
from pointwork.gui.widgets import tables
from pointwork.gui.widgets.controls import labelled_row, plain_label
from pointwork.gui.widgets.figure_view import FigureView

_CHARTS = ("Box plots", "Distribution", "By train")
_ALONE = "With a second method or project, their paired differences stand here."


class Scenarios(tables.Rows):
    def __init__(self) -> None:
        super().__init__(["Scenario"])
        self.draws: list[figures.Draw] = []
        self._column, self._descending = 0, False

    def show_draws(self, draws: Sequence[figures.Draw], labels: Sequence[str]) -> None:
        column = self._column if self._column <= len(labels) else 0

        def rank(draw: figures.Draw) -> tuple[bool, float | str, int]:
            value = draw.results[column - 1] if column else draw.number
            return isinstance(value, str), value, draw.number  # no plan is worse than any

        self.draws = rows = sorted(draws, key=rank, reverse=self._descending)
        self.show_rows(
            len(rows), lambda i: (rows[i].number, *rows[i].results), ["Scenario", *labels]
        )

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._column, self._descending = max(column, 0), order == Qt.SortOrder.DescendingOrder
        self.show_draws(self.draws, self.header[1:])


class Pages(QTabWidget):
    play_requested = Signal(int, int)  # the scenario and the arm

    def __init__(self, look: Look, studied: Studied) -> None:
        super().__init__()
        self._take(studied)
        self.charts = [FigureView(look, lambda t, i=i: self._figure(i, t)) for i in range(3)]  # type: ignore[misc]
        self.charts[0].opened.connect(
            lambda name: self.play_requested.emit(*map(int, name.split()))
        )
        for title, chart in zip(_CHARTS, self.charts, strict=True):
            self.addTab(chart, title)
        self.arm, self.heat = QComboBox(), HeatPage(look, Holds(self._arms, 0))
        self.arm.addItems([arm.label for arm in self._arms])
        row = labelled_row({"&Show": self.arm})
        row.addStretch()
        column = self._add_page("By place")
        column.addLayout(row)
        column.addWidget(self.heat, 1)
        self.scenarios = Scenarios()
        self.table = tables.TableView(self.scenarios, "No scenario has finished.")
        self.table.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.table.setSortingEnabled(True)
        self.table.setSelectionBehavior(self.table.SelectionBehavior.SelectItems)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.activated.connect(self._play)
        column = self._add_page("Scenarios")
        column.addWidget(plain_label("Double-click an objective to play that scenario."))
        column.addWidget(self.table, 1)
        self.rows = {title: tables.Rows(()) for title in ("Figures", "Differences")}
        self._tables = {title: tables.TableView(rows, _ALONE) for title, rows in self.rows.items()}
        for title, table in self._tables.items():
            self._add_page(title).addWidget(table)
        self.arm.currentIndexChanged.connect(self._draw)
        self.currentChanged.connect(self._draw)
        self._draw()

    def show_studied(self, studied: Studied) -> None:
        """More results of the same study."""
        self._take(studied)
        self._draw()

    def picture(self) -> Picture | None:
        """Of the page in front, unless that is a table."""
        at, title = self.currentIndex(), study_title(self.studied.study, self.studied.result)
        summary = heading(self.studied.result).removesuffix(".")
        if at < len(_CHARTS):
            return figure_picture(title, summary, self._figure(at, LIGHT))
        return self.heat.picture(title, summary) if self.heat.isVisibleTo(self) else None

    def _take(self, studied: Studied) -> None:
        self.studied, self._arms = studied, arms_of(studied.study, studied.result)

    def _add_page(self, title: str) -> QVBoxLayout:
        self.addTab(page := QWidget(), title)
        return QVBoxLayout(page)

    def _figure(self, chart: int, theme: Theme) -> Figure:
        if chart == 0:
            return figures.box_plots(self._arms, self.studied.draws, theme)
        return (figures.distribution, figures.delay_by_train)[chart - 1](self._arms, theme)

    def _draw(self) -> None:
        at, studied = self.currentIndex(), self.studied
        if at < len(_CHARTS):
            self.charts[at].redraw()
        elif self.tabText(at) == "By place":
            self.heat.show_map(Holds(self._arms, self.arm.currentIndex()))
        elif self.tabText(at) == "Scenarios":
            labels = ["\n".join(arm.label.rsplit(", ", 1)) for arm in self._arms]
            self.scenarios.show_draws(studied.draws, labels)
            self.table.fit_columns()
        else:
            title = self.tabText(at)
            header, rows = study_tables(studied.study, studied.result).get(title, ((), []))
            self.rows[title].show_rows(len(rows), rows.__getitem__, header)
            self._tables[title].fit_columns()

    def _play(self, index: QModelIndex) -> None:
        """The number stands for the last method on the first project."""
        arm = index.column() - 1 if index.column() else len(self.studied.study.methods) - 1
        self.play_requested.emit(self.scenarios.draws[index.row()].number, arm)
