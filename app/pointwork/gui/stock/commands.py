"""Switches the dynamics, opens the editor of rolling stock, and imports types into it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pointwork.editing.items import ids_of
from pointwork.editing.rolling_stock import add_stock, type_of
from pointwork.editing.values import set_settings
from pointwork.errors import counted
from pointwork.formats.files import read_bytes
from pointwork.formats.notes import Note
from pointwork.formats.rolling_stock import read_rolling_stock
from pointwork.gui.files.filing import Filing
from pointwork.gui.files.import_report import ImportReport
from pointwork.gui.look import Look
from pointwork.gui.state.document import Document
from pointwork.gui.stock.editor import StockEditor
from pointwork.gui.widgets.controls import bring_forward
from pointwork.gui.widgets.messages import tell
from pointwork.gui.work.background import Reading
from pointwork.gui.work.long_work import start_long_work
from pointwork.model.project import Project, RollingStock

_FILES = "Rolling stock (*.yaml *.yml *.json *.gz);;All files (*)"


class StockCommands:
    def __init__(self, window: QWidget, document: Document, filing: Filing, look: Look) -> None:
        self._window, self._document, self._filing, self._look = window, document, filing, look
        self.editor: StockEditor | None = None
        self._has_project = False
        self.reading = Reading()
        document.opened.connect(lambda: setattr(self, "_has_project", True))
        filing.stock_found.connect(self._import)

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {
            "rolling_stock": self._edit_selected,
            "import_stock": self._choose_file,
            "dynamics": lambda: self._document.apply(
                "Change Train dynamics", lambda p: set_settings(p, dynamics=not p.settings.dynamics)
            ),
        }

    def close(self) -> None:
        self.reading.drop()
        if self.editor is not None:
            self.editor.close()

    def _edit_selected(self) -> None:
        chosen = ids_of(self._document.selection, "train")
        self._edit(next((type_of(t) for t in self._document.project.trains if t.id in chosen), ""))

    def _edit(self, name: str) -> StockEditor:
        if self.editor is None:
            self.editor = StockEditor(self._window, self._document, self._look)
            self.editor.import_requested.connect(self._choose_file)
            self.editor.dropped.connect(self._import)
        self.editor.choose(name or self.editor.name)
        bring_forward(self.editor)
        return self.editor

    def _choose_file(self) -> None:
        if path := self._filing.dialogs.source("Import Rolling Stock", _FILES):
            self._import(path)

    def _import(self, path: Path) -> None:
        start_long_work(
            self._window,
            self.reading,
            f"Reading {path.name}",
            lambda _: read_rolling_stock(read_bytes(path), path.stem),
            lambda found: self._take(path, *found),
            lambda error: tell(self._window, f"{path.name} cannot be imported.", str(error)),
        )

    def _take(self, path: Path, types: tuple[RollingStock, ...], notes: tuple[Note, ...]) -> None:
        document = self._document
        if not self._has_project:
            document.open(Project(), None)
        if not document.apply("Import Rolling Stock", lambda p: add_stock(p, types)):
            return
        added = document.project.rolling_stock[-len(types) :]
        editor = self._edit(added[0].id)
        renamed = [
            f'There is a type "{old.id}" already, so the new one is "{new.id}".'
            for old, new in zip(types, added, strict=True)
            if old.id != new.id
        ]
        if renamed or any(note.kind != "read" for note in notes):
            headline = f"Imported {counted(len(types), 'type')} from {path.name}."
            ImportReport(editor, " ".join([headline, *renamed[:3]]), notes, {}).open()
