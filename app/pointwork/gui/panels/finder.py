"""Finds any item, or a station, by its name."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QCompleter, QLineEdit

from pointwork.editing.items import KINDS, Ref, items_of
from pointwork.gui.state.document import Document


class Finder(QLineEdit):
    found = Signal(object)  # a frozenset of Ref

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Find by name", clearButtonEnabled=True)
        self._document = document
        self._names = QStringListModel(self)
        self.setMaximumWidth(170)
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.activated.connect(self._find, Qt.ConnectionType.QueuedConnection)
        self.setCompleter(completer)
        self.returnPressed.connect(lambda: self._find(self.text()))

    def _entries(self) -> dict[tuple[str, str], set[Ref]]:
        project = self._document.project
        entries: dict[tuple[str, str], set[Ref]] = {}
        for platform in project.platforms:
            entries.setdefault((platform.station, "station"), set()).add(
                Ref("platform", platform.id)
            )
        return entries | {
            (i.id, kind): {Ref(kind, i.id)} for kind in KINDS for i in items_of(project, kind)
        }

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self._names.setStringList([f"{name} ({kind})" for name, kind in self._entries()])
        super().focusInEvent(event)

    def _find(self, text: str) -> None:
        wanted, entries = text.strip().casefold(), self._entries()
        near = [(name, kind) for name, kind in entries if wanted in f"{name} ({kind})".casefold()]
        if wanted and near:
            best = min(near, key=lambda e: (f"{e[0]} ({e[1]})" != text and e[0] != text, len(e[0])))
            self.clear()
            self.found.emit(frozenset(entries[best]))
        elif wanted:
            self._document.refused.emit(f'nothing is named "{text}".')
