"""Asks where to read and write, and reports a write that fails."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMainWindow, QWidget

from pointwork.errors import InputError
from pointwork.gui.widgets.messages import tell

_CONFIRMED_MS = 8000
_UNFIT = re.compile(r'[/\\:*?"<>|\x00-\x1f]')  # for a file's name, on some system


class FileDialogs:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self.folder = Path.cwd()

    def source(self, title: str, filters: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self.folder), filters)
        return Path(name) if name else None

    def target(self, title: str, stem: str, filters: list[str]) -> Path | None:
        dialog = QFileDialog(self._window, title, str(self.folder))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(filters)

        def use_suffix(name_filter: str) -> None:
            dialog.setDefaultSuffix(name_filter.rpartition(".")[2].rstrip(")"))

        dialog.filterSelected.connect(use_suffix)
        use_suffix(filters[0])
        dialog.selectFile(f"{_UNFIT.sub('-', stem)}.{dialog.defaultSuffix()}")
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        if path is not None:
            self.folder = path.parent
        return path

    def confirm(self, path: Path) -> None:
        """An export changes nothing in the window, so it has to be said."""
        if isinstance(self._window, QMainWindow):
            self._window.statusBar().showMessage(f"Wrote {path}", _CONFIRMED_MS)

    def attempt(self, write: Callable[[], None]) -> bool:
        try:
            write()
        except InputError as error:
            tell(self._window, "Nothing was written.", str(error))
            return False
        return True
