"""Opening, saving and exporting from the window."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from pointwork import api
from pointwork.bundled import SAMPLES
from pointwork.errors import InputError
from pointwork.formats.opened import Opened
from pointwork.formats.reading import read_project
from pointwork.gui import export
from pointwork.gui.background import Background
from pointwork.gui.document import Document
from pointwork.gui.panels.messages import Button, ask, tell
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings import findings

_READABLE = "Projects and railML (*.json *.railml *.xml);;All files (*)"
_PROJECT = ["Pointwork project (*.json)"]
_PICTURES = ["PNG picture (*.png)", "SVG drawing (*.svg)", "PDF document (*.pdf)"]


class Filing:
    def __init__(self, window: QWidget, document: Document) -> None:
        self._window = window
        self._document = document
        self._folder = Path.cwd()
        self.background = Background(window)

    def choose_and_open(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(self._folder), _READABLE)
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        def read() -> tuple[Opened, list[str]]:
            opened = read_project(path)
            found = findings(opened.project, derive(opened.project))
            return opened, [finding.message for finding in found if finding.severity == "error"]

        def show(result: tuple[Opened, list[str]]) -> None:
            opened, errors = result
            if not self.may_discard():
                return
            is_sample = path.resolve().parent == SAMPLES
            if not is_sample:
                self._folder = path.resolve().parent
            self._document.open(opened.project, None if opened.imported_from or is_sample else path)
            if errors:
                tell(
                    self._window, f"{path.name} cannot be solved as it is.", "\n\n".join(errors[:8])
                )
            elif opened.notes:
                headline = f"Imported from {opened.imported_from}."
                tell(self._window, headline, "\n\n".join(opened.notes), warning=False)

        def refuse(error: Exception) -> None:
            if not isinstance(error, InputError):
                raise error
            tell(self._window, f"{path.name} cannot be opened.", str(error))

        self.background.start(read, show, refuse)

    def may_discard(self) -> bool:
        """Whether the open project is saved, or the user has let it go."""
        if not self._document.modified:
            return True
        answer = ask(
            self._window,
            f"Save the changes to {self._document.title}?",
            "They are lost otherwise.",
            Button.Save | Button.Discard | Button.Cancel,
            Button.Save,
        )
        return self.save() if answer == Button.Save else answer == Button.Discard

    def save(self) -> bool:
        return self._save_to(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self._choose_target("Save As", "", _PROJECT)
        return path is not None and self._save_to(path)

    def export_diagram(self) -> None:
        replay = self._document.replay
        if replay and (path := self._choose_target("Export Diagram", " diagram", _PICTURES)):
            self._attempt(lambda: export.export_time_distance(replay, path))

    def export_layout(self) -> None:
        if path := self._choose_target("Export Layout", " layout", _PICTURES):
            self._attempt(lambda: export.export_layout(self._document.project, path))

    def _save_to(self, path: Path) -> bool:
        saved = self._attempt(lambda: api.save(self._document.project, path))
        if saved:
            self._document.mark_saved(path)
        return saved

    def _attempt(self, write: Callable[[], None]) -> bool:
        try:
            write()
        except InputError as error:
            tell(self._window, "Nothing was written.", str(error))
            return False
        return True

    def _choose_target(self, title: str, ending: str, filters: list[str]) -> Path | None:
        document = self._document
        stem = document.path.stem if document.path else document.title.replace("/", "-")
        dialog = QFileDialog(self._window, title, str(self._folder))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(filters)

        def use_suffix(name_filter: str) -> None:
            dialog.setDefaultSuffix(name_filter.rpartition(".")[2].rstrip(")"))

        dialog.filterSelected.connect(use_suffix)
        use_suffix(filters[0])
        dialog.selectFile(f"{stem}{ending}.{dialog.defaultSuffix()}")
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path is not None:
            self._folder = path.parent
        return path
