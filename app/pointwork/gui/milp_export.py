"""Exports the MILP, with progress and a way to cancel."""

import warnings
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from pointwork import api
from pointwork.dispatch.watch import GivenUpError
from pointwork.errors import InputError
from pointwork.gui.background import Background
from pointwork.gui.file_dialogs import FileDialogs
from pointwork.gui.panels.messages import tell
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project

_FILTERS = ["LP model (*.lp)", "MPS model (*.mps)"]


def export_milp(
    window: QWidget, dialogs: FileDialogs, item: Project | DisplibProblem, stem: str
) -> None:
    if (path := dialogs.target("Export MILP", stem, _FILTERS)) is None:
        return
    dialog = QProgressDialog("Building the MILP", "Cancel", 0, 100, window)
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    background, cancel, shown = Background(dialog), Event(), 0
    dialog.canceled.connect(cancel.set)
    dialog.show()

    def progress(share: float) -> None:
        nonlocal shown
        if cancel.is_set():
            raise GivenUpError
        if shown != (shown := int(100 * share)):
            background.post(lambda: dialog.findChild(QProgressBar).setValue(shown))  # type: ignore[union-attr]

    def work() -> list[str]:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", UserWarning)
            api.export_milp(item, path, progress=progress)
        return [str(note.message) for note in notes]

    def finish(outcome: list[str] | Exception) -> None:
        dialog.close()
        dialog.deleteLater()
        if isinstance(outcome, InputError):
            tell(window, "Nothing was written.", str(outcome))
        elif isinstance(outcome, list) and outcome:
            tell(window, f"Wrote {path.name}.", "\n".join(f"Note: {note}" for note in outcome))
        elif isinstance(outcome, Exception) and not isinstance(outcome, GivenUpError):
            raise outcome

    background.start(work, finish, finish)
