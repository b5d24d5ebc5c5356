"""Lists the connections, orders, closures, speed limits and pins, to be changed or deleted."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QModelIndex, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from pointwork.editing.items import Ref, surviving
from pointwork.editing.rules import RULE_KINDS, splice_rules
from pointwork.errors import sentence
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.controls import DELETE_KEYS
from pointwork.gui.widgets.tables import Rows, TableView
from pointwork.model.platform_pins import any_platform, platform_pins
from pointwork.model.project import Connection, Order, Project, Train

ROUTE_PIN, PLATFORM_PIN = "route pin", "platform pin"


class Entry(NamedTuple):
    kind: str  # a key of RULE_KINDS, or one of the pins
    at: int  # in the kind's list; for a pin, in the trains
    text: str
    refs: frozenset[Ref]


def _entries(project: Project) -> Iterator[Entry]:
    for kind in RULE_KINDS.values():
        for at, rule in enumerate(kind.of(project)):
            if isinstance(rule, Connection):
                refs = {Ref("train", rule.from_), Ref("train", rule.to)}
            elif isinstance(rule, Order):
                refs = {Ref("train", rule.first), Ref("train", rule.second)}
            else:
                refs = {Ref("edge", rule.edge)}
            yield Entry(kind.noun, at, kind.describe(rule), frozenset(refs))
    for at, train in enumerate(project.trains):
        own = frozenset([Ref("train", train.id)])
        if train.via:
            yield Entry(ROUTE_PIN, at, f"{train.id} runs by {', '.join(train.via)}", own)
        if platform_pins(train):
            yield Entry(PLATFORM_PIN, at, _platforms_text(train), own)


def _platforms_text(train: Train) -> str:
    stops = ((stop.station, stop.platforms) for stop in train.stops)
    places = (train.from_, train.from_platforms), *stops, (train.to, train.to_platforms)
    parts = (f"platform {' or '.join(names)} at {place}" for place, names in places if names)
    return f"{train.id} uses {', and '.join(parts)}"


def _without(project: Project, entries: Sequence[Entry]) -> Project:
    trains = list(project.trains)
    for entry in sorted(entries, key=lambda entry: -entry.at):  # so that the numbers hold
        if entry.kind == ROUTE_PIN:
            trains[entry.at] = replace(trains[entry.at], via=())
        elif entry.kind == PLATFORM_PIN:
            trains[entry.at] = any_platform(trains[entry.at])
        else:
            project = splice_rules(project, RULE_KINDS[entry.kind], entry.at, [])
    return replace(project, trains=tuple(trains))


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
        if (entries := list(_entries(self._document.project))) != self._entries:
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
        self._document.apply("Delete Rule", partial(_without, entries=self._selected()))


def _title(entry: Entry) -> str:
    """With the number by which Problems names it."""
    return sentence(entry.kind) + (f" {entry.at + 1}" if entry.kind in RULE_KINDS else "")
