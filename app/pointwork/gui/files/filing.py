"""New, open and save, and everything that keeps them from losing work."""

from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal, SignalInstance
from PySide6.QtWidgets import QApplication, QWidget

from pointwork import api
from pointwork.bundled import SAMPLES
from pointwork.errors import InputError
from pointwork.exchange import holds_timetable
from pointwork.formats.files import read_bytes
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.reading import read_project, read_solvable
from pointwork.formats.rolling_stock import is_rolling_stock
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.files.recovery import Recovery
from pointwork.gui.preferences import Preferences
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.messages import ask, tell
from pointwork.gui.work.background import Background
from pointwork.gui.work.long_work import start_long_work
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import findings
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project

READABLE = (
    "All that Pointwork reads (*.json *.railml *.xml *.osm *.pbf *.gz *.csv *.xlsx "
    "*.yaml *.yml *.bz2 *.xz *.zip *.railmlx);;All files (*)"
)
_PROJECT = ["Pointwork project (*.json)"]
_WATCH_MS = 1500

_Stamp = tuple[int, int] | None


def _stamp(path: Path | None) -> _Stamp:
    try:
        return None if path is None else (path.stat().st_mtime_ns, path.stat().st_size)
    except OSError:
        return None


def _holds_stock(path: Path) -> bool:
    try:
        return is_rolling_stock(read_bytes(path))
    except InputError:  # reading it as a project will say why
        return False


class Filing(QObject):
    displib_read = Signal(Path, object)  # DisplibProblem
    imported = Signal(Path, object)  # Opened
    timetable_found = Signal(Path)
    stock_found = Signal(Path)

    def __init__(self, window: QWidget, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._preferences = preferences
        self._seen: _Stamp = None
        self.dialogs = FileDialogs(window)
        self.background = Background(self)
        self.recovery = Recovery(document, preferences.folder / "recovery")
        # Polled, since a watcher loses a file that is replaced, and misses network drives.
        self._watch = QTimer(self, interval=_WATCH_MS)
        self._watch.timeout.connect(self.check_disk)
        self._watch.start()

    def new(self) -> None:
        if self.may_discard():
            self._document.open(Project(), None)

    def choose_and_open(self) -> None:
        if path := self.dialogs.source("Open", READABLE):
            self.open(path)

    def open(self, path: Path, options: ImportOptions | None = None) -> None:
        def read(_: object) -> tuple[_Stamp, Opened, list[str]] | DisplibProblem | SignalInstance:
            if _holds_stock(path):
                return self.stock_found
            if holds_timetable(path):
                return self.timetable_found
            stamp, opened = _stamp(path), read_solvable(path, options or ImportOptions())
            if isinstance(opened, DisplibProblem):
                return opened
            found = findings(opened.project, derive(opened.project))
            return stamp, opened, [f.message for f in found if f.severity == "error"]

        def show(
            result: tuple[_Stamp, Opened, list[str]] | DisplibProblem | SignalInstance,
        ) -> None:
            if isinstance(result, SignalInstance):  # the file adds to a project
                result.emit(path)
                return
            if isinstance(result, DisplibProblem):
                self.dialogs.folder = path.resolve().parent
                self._preferences.remember(path)
                self.displib_read.emit(path, result)
                return
            stamp, opened, errors = result
            if not self.may_discard():
                return
            is_sample = path.resolve().parent == SAMPLES
            if not is_sample:
                self.dialogs.folder = path.resolve().parent
                self._preferences.remember(path)
            self._seen = stamp
            self._document.open(opened.project, None if opened.imported_from or is_sample else path)
            if opened.imported_from:
                self.imported.emit(path, opened)
            elif errors:
                headline = f"{path.name} cannot be solved as it is."
                tell(self._window, headline, "\n\n".join(errors[:8]))

        refuse = partial(self._refuse, path)
        start_long_work(self._window, self.background, f"Reading {path.name}", read, show, refuse)

    def may_discard(self) -> bool:
        """Whether the open project is saved, or the user has let it go."""
        finish_typing()
        if not self._document.modified:
            return True
        question = f"Save the changes to {self._document.title}?"
        answer = ask(
            self._window, question, "They are lost otherwise.", "Save", "Discard", "Cancel"
        )
        return self.save() if answer == "Save" else answer == "Discard"

    def save(self) -> bool:
        finish_typing()
        path = self._document.path
        if path is None:
            return self.save_as()
        if _stamp(path) not in (self._seen, None):
            text = "Saving replaces what another program wrote there."
            if (
                ask(self._window, f"{path.name} has changed on disk.", text, "Replace", "Cancel")
                != "Replace"
            ):
                return False
        return self._save_to(path)

    def save_as(self) -> bool:
        finish_typing()
        path = self.dialogs.target("Save As", self._document.stem, _PROJECT)
        return path is not None and self._save_to(path)

    def check_disk(self) -> None:
        path = self._document.path
        if path is None or _stamp(path) == self._seen or QApplication.activeModalWidget():
            return
        self._seen = _stamp(path)
        if self._seen is None:
            self._document.mark_unsaved()
            tell(self._window, f"{path.name} is no longer on disk.", "Save to write it again.")
            return
        text = "Reloading can be undone."
        if (
            ask(self._window, f"{path.name} has changed on disk.", text, "Reload", "Keep Mine")
            == "Reload"
        ):
            try:
                project = read_project(path).project
            except InputError as error:
                self._refuse(path, error)
            else:
                self._document.apply("Reload", lambda _: project)
                self._document.mark_saved(path)
                return
        self._document.mark_unsaved()

    def offer_recovery(self) -> None:
        for slot in self.recovery.orphans():
            try:
                project = read_project(slot.path).project
            except InputError as error:
                tell(
                    self._window,
                    "A copy of unsaved work is damaged, and was set aside.",
                    str(error),
                )
                slot.path.replace(slot.path.with_suffix(".damaged"))
                continue
            original = slot.original()
            name = project.name or (original.stem if original else "Untitled")
            when = datetime.fromtimestamp(slot.path.stat().st_mtime).strftime("%Y-%m-%d %H:%M")
            text = f"Pointwork ended before it was saved. The copy is from {when}."
            answer = ask(self._window, f"Recover {name}?", text, "Recover", "Discard", "Later")
            if answer == "Recover":
                self.recovery.adopt(slot)
                self._seen = _stamp(original)
                self._document.open(project, original, saved=False)
                return
            if answer == "Discard":
                slot.clear()
            slot.lock.unlock()

    def shut_down(self) -> None:
        self._watch.stop()
        self.background.join()
        self.recovery.shut_down()

    def _save_to(self, path: Path) -> bool:
        saved = self.dialogs.attempt(lambda: api.save(self._document.project, path))
        if saved:
            self._seen = _stamp(path)
            self._preferences.remember(path)
            self._document.mark_saved(path)
        return saved

    def _refuse(self, path: Path, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        tell(self._window, f"{path.name} cannot be opened.", str(error))


def finish_typing() -> None:
    """Text that is still being typed in a field counts as entered."""
    if (focus := QApplication.focusWidget()) is not None and focus.inherits("QLineEdit"):
        focus.clearFocus()
