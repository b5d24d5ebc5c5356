"""The table of tractive effort. Its last row is empty, and takes a new point."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from pointwork.editing.text.stock import (
    EFFORT_HEADER,
    Effort,
    effort_rows,
    pasted_effort,
    typed_effort,
)
from pointwork.formats.reports.csv_table import table_text
from pointwork.gui.widgets.controls import DELETE_KEYS
from pointwork.gui.widgets.tables import RIGHT

Reading = Callable[[], Effort]


class EffortTable(QTableWidget):
    entered = Signal(object)  # a Reading, which may raise InputError

    def __init__(self) -> None:
        super().__init__(0, 2)
        self.setAccessibleName("Tractive effort")
        self.setToolTip("Paste two columns to replace the table. Delete removes the selected rows")
        self.setHorizontalHeaderLabels(EFFORT_HEADER)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.itemChanged.connect(self._take)

    def show_effort(self, effort: Effort, editable: bool) -> None:
        rows = effort_rows(effort) + [["", ""]] * editable
        self.blockSignals(True)
        self.setRowCount(len(rows))
        for i, row in enumerate(rows):
            for k, text in enumerate(row):
                if (item := self.item(i, k)) is None:
                    self.setItem(i, k, item := QTableWidgetItem())
                    item.setTextAlignment(RIGHT)
                item.setText(text)
                flags, typing = item.flags(), Qt.ItemFlag.ItemIsEditable
                item.setFlags(flags | typing if editable else flags & ~typing)
        self.blockSignals(False)

    def rows(self) -> list[list[str]]:
        return [
            [item.text().strip() if (item := self.item(i, k)) else "" for k in range(2)]
            for i in range(self.rowCount())
        ]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = QKeySequence.StandardKey
        if event.matches(key.Paste):
            self.entered.emit(lambda: pasted_effort(QApplication.clipboard().text()))
        elif event.matches(key.Copy):
            text = table_text([EFFORT_HEADER, *filter(all, self.rows())], "\t")
            QApplication.clipboard().setText(text)
        elif event.key() in DELETE_KEYS:
            chosen = {index.row() for index in self.selectedIndexes()}
            kept = [row for i, row in enumerate(self.rows()) if i not in chosen]
            self.entered.emit(lambda: typed_effort(kept))
        else:
            super().keyPressEvent(event)

    def _take(self, item: QTableWidgetItem) -> None:
        rows = self.rows()
        if not all(rows[-1]):
            if item.row() == len(rows) - 1:
                return  # a new point, whose other half is still to come
            rows.pop()
        self.entered.emit(lambda: typed_effort(rows))
