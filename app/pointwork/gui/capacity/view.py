"""The capacity view: three figures, and a page for each way to look closer."""

from html import escape
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from pointwork.analysis.capacity import CapacityAnalysis
from pointwork.analysis.capacity.tables import capacity_tables, headline
from pointwork.editing.text.train_columns import with_labels
from pointwork.editing.values import number_text
from pointwork.errors import sentence
from pointwork.formats.files import write_atomically
from pointwork.formats.reports.result_files import table_csv
from pointwork.gui.capacity.pages import DelayPage, StairsPage
from pointwork.gui.capacity.utilisation import Utilisation
from pointwork.gui.export.commands import CSV, STILLS, XLSX, Exporting
from pointwork.gui.export.kinds import STILL_FORMATS, format_of
from pointwork.gui.look import Look
from pointwork.gui.panels.heat_page import HeatPage
from pointwork.gui.pictures import encode
from pointwork.gui.widgets import tables
from pointwork.gui.widgets.controls import labelled_row, plain_label
from pointwork.gui.work.background import Background
from pointwork.plan.playback.corridor import Corridor
from pointwork.plan.tables import Table

_TIPS = (
    "The shortest period at which these trains can repeat in this order",
    "The compressed timetable's share of the period, as in UIC 406; with no period, of the plan",
    "The period less the minimum cycle time",
)
_TABLE_OF_PAGE = ("Critical circuit", "Busiest circuits", "Spread of the delay")


class CapacityView(QDialog):
    period_typed = Signal(str)

    def __init__(
        self, parent: QWidget, look: Look, exporting: Exporting, background: Background
    ) -> None:
        """`background` follows the delays that are typed."""
        super().__init__(parent)
        self.setWindowTitle("Capacity")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._look, self._exporting, self._background = look, exporting, background
        self.figures = [QLabel() for _ in _TIPS]
        for label, tip in zip(self.figures, _TIPS, strict=True):
            label.setToolTip(tip)
        self.period = QLineEdit(placeholderText="none")
        self.period.setMaximumWidth(90)
        self.period.setToolTip(
            "Type another period to try, and press Enter. It does not change the project"
        )
        self.period.returnPressed.connect(lambda: self.period_typed.emit(self.period.text()))
        head = QHBoxLayout()
        for label in self.figures:
            head.addWidget(label)
            head.addSpacing(24)
        head.addStretch()
        head.addLayout(labelled_row({"&Period (s)": self.period}))
        self.tabs, self.notes = QTabWidget(), plain_label(wrap=True)
        self.export = QPushButton("&Export…", autoDefault=False)
        self.export.clicked.connect(self._export)
        close = QPushButton("&Close", autoDefault=False)
        close.clicked.connect(self.close)
        foot = QHBoxLayout()
        foot.addWidget(self.notes, 1)
        foot.addWidget(self.export)
        foot.addWidget(close)
        page = QVBoxLayout(self)
        page.addLayout(head)
        page.addWidget(self.tabs, 1)
        page.addLayout(foot)
        self.finished.connect(background.drop)
        self.tabs.setFocus()
        self.resize(980, 600)

    def show_analysis(self, analysis: CapacityAnalysis, corridor: Corridor) -> None:
        figures, current = analysis.figures, max(self.tabs.currentIndex(), 0)
        lines = [*headline(figures), ("", "")]
        for label, (name, text) in zip(self.figures, lines, strict=False):
            label.setText(f"{name}<br><big><b>{escape(text)}</b></big>")
        self.period.setText("" if analysis.period_s is None else number_text(analysis.period_s))
        self.notes.setText(with_labels(" ".join(map(sentence, figures.warnings))))
        delay = DelayPage(self._look, analysis, self._background)
        if self.tabs.count():
            delay.delay.setText(self.delay.delay.text())
            delay.train.setCurrentText(self.delay.train.currentText())
        delay.follow()
        while old := self.tabs.widget(0):
            self.tabs.removeTab(0)
            old.deleteLater()
        self.analysis: CapacityAnalysis = analysis
        self.delay: DelayPage = delay
        self.stairs, self.heat = (
            StairsPage(self._look, analysis, corridor),
            HeatPage(self._look, Utilisation(analysis)),
        )
        self.tabs.addTab(self.stairs, "Compressed stairs")
        self.tabs.addTab(self.heat, "Utilisation")
        self.tabs.addTab(delay, "Spread of a delay")
        for title, table in capacity_tables(figures).items():
            rows = tables.Rows(table.header)
            rows.show_rows(len(table.rows), table.rows.__getitem__)
            view = tables.TableView(rows, "No train can delay another.")
            rows.setParent(view)
            view.fit_columns()
            view.horizontalHeader().setStretchLastSection(False)
            self.tabs.addTab(view, title)
        self.tabs.setCurrentIndex(current)

    def _export(self) -> None:
        drawn = self.tabs.currentIndex() < len(_TABLE_OF_PAGE)
        filters = [*STILLS * drawn, XLSX, CSV]
        self._exporting.export("Capacity", filters, self.write)

    def write(self, path: Path) -> None:
        """The page on show as a picture or a table, or every table in a workbook."""
        at, project = self.tabs.currentIndex(), self.analysis.project
        drawn, figures = (
            at < len(_TABLE_OF_PAGE),
            replace(self.analysis.figures, propagation=self.delay.spread),
        )
        kind, every = (
            format_of(path, (*STILL_FORMATS * drawn, "xlsx", "csv")),
            capacity_tables(figures),
        )
        if kind == "csv":
            data = table_csv(project, every[_TABLE_OF_PAGE[at] if drawn else self.tabs.tabText(at)])
        elif kind == "xlsx":
            from pointwork.formats.reports.xlsx_table import xlsx_bytes

            credit = [("Source of the layout", project.attribution)] * bool(project.attribution)
            data = xlsx_bytes(
                {"Capacity": Table(("Figure", "Value"), [*headline(figures), *credit])} | every
            )
        else:
            summary = ". ".join(f"{name} {text}" for name, text in headline(figures))
            picture = (self.stairs, self.heat, self.delay)[at].picture(
                self._exporting.title, summary
            )
            data = encode(picture._replace(credit=project.attribution), kind)
        write_atomically(path, data)
