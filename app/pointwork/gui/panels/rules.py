"""Lists the connections, orders, closures, speed limits and pins, to be changed or deleted."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QModelIndex, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from pointwork.editing.items import surviving
from pointwork.editing.rule_list import Entry, entries_of, without_entries
from pointwork.editing.rules import RULE_KINDS
from pointwork.errors import sentence
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.controls import DELETE_KEYS
from pointwork.gui.widgets.tables import Rows, TableView


class _RuleTable(TableView):
    def __init__(self, rows: Rows, delete: Callable[[], None]) -> None:
        super().__init__(rows, "No connections, closures, speed limits or pins. Choose Add.")
        self._delete = delete

    def event(self, event: QEvent) -> bool:
        """Delete is for the rule here, and not for the trains or track that it has selected."""
        if isinstance(event, QKeyEvent) and event.key() in DELETE_KEYS:
            if event.type() == QEvent.Type.KeyPress:
                self._delete()
            event.accept()
            return True
        return super().event(event)


class Rules(QWidget):
    chosen = Signal(object)  # a frozenset of Ref
    opened = Signal(object)  # an Entry
    counted = Signal(str)

    def __init__(self, document: Document, adding: Sequence[QAction]) -> None:
        super().__init__()
        self._document = document
        self._entries: list[Entry] = []
        self.rows = Rows(("Kind", "Rule"))
        self.table = _RuleTable(self.rows, self._delete)
        self.table.setColumnWidth(0, self.fontMetrics().horizontalAdvance("Speed limit 000") + 8)
        add, menu = QPushButton("Add"), QMenu(self)
        menu.addActions(adding)
        add.setMenu(menu)
        self.edit_button, self.delete_button = QPushButton("Edit…"), QPushButton("Delete")
        buttons = QVBoxLayout()
        for button in add, self.edit_button, self.delete_button:
            buttons.addWidget(button)
        buttons.addStretch()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 4, 0)
        row.addWidget(self.table, 1)
        row.addLayout(buttons)
        self.edit_button.clicked.connect(lambda: self.opened.emit(self._selected()[0]))
        self.delete_button.clicked.connect(self._delete)
        self.table.clicked.connect(self._go_to)
        self.table.activated.connect(lambda index: self.opened.emit(self._entries[index.row()]))
        self.table.selectionModel().selectionChanged.connect(self._enable)
        document.changed.connect(self._refresh)
        self._enable()

    def show_rule(self, kind: str, at: int) -> None:
        self.table.selectRow([entry[:2] for entry in self._entries].index((kind, at)))

    def _refresh(self) -> None:
        if (entries := list(entries_of(self._document.project))) != self._entries:
            self._entries = entries
            self.rows.show_rows(len(entries), lambda i: (_title(entries[i]), entries[i].text))
            self.counted.emit(str(len(entries) or ""))
            self._enable()

    def _selected(self) -> list[Entry]:
        return [self._entries[index.row()] for index in self.table.selectionModel().selectedRows()]

    def _enable(self) -> None:
        self.edit_button.setEnabled(len(self._selected()) == 1)
        self.delete_button.setEnabled(bool(self._selected()))

    def _go_to(self, index: QModelIndex) -> None:
        self.chosen.emit(surviving(self._document.project, self._entries[index.row()].refs))

    def _delete(self) -> None:
        self._document.apply("Delete Rule", partial(without_entries, entries=self._selected()))


def _title(entry: Entry) -> str:
    """With the number by which Problems names it."""
    return sentence(entry.kind) + (f" {entry.at + 1}" if entry.kind in RULE_KINDS else "")
