"""The measures of the plan on show, above the table of trains and not scrolling with it."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from pointwork.analysis.energy.tables import energy_lines
from pointwork.gui.state.document import Document
from pointwork.plan.tables import measure_lines
from pointwork.plan.wording import FIFO_RULE

_BORDERS = "A train must leave the area no slower than before, so it may crawl and then speed up."


class Measures(QLabel):
    def __init__(self, document: Document) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True, margin=4)
        self._document = document
        document.plan_changed.connect(self._refresh)
        self.hide()

    def above(self, table: QWidget) -> QWidget:
        panel = QWidget()
        column = QVBoxLayout(panel)
        column.setSpacing(0)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self)
        column.addWidget(table, 1)
        return panel

    def _refresh(self) -> None:
        replay, other = self._document.replay, self._document.compared
        saving = None if other else self._document.saving
        ours, theirs = (
            dict([*energy_lines(own, saving), *measure_lines(own.plan)] if own else [])
            for own in (replay, other)
        )
        items = [
            f"{escape(name)}: <b>{value}</b>"
            + (f", against {theirs.get(name, 'unknown')}" if other else "")
            for name, value in ours.items()
        ]
        # Lines break between measures, never within one.
        text = "&nbsp;&nbsp;&nbsp; ".join(item.replace(" ", "&nbsp;") for item in items)
        has_fifo = any(own and own.plan.method == "fifo" for own in (replay, other))
        notes = [FIFO_RULE] * has_fifo + [_BORDERS] * (self._document.showing == "energy")
        self.setText("<br>".join([text, *notes]))
        self.setVisible(bool(items))
