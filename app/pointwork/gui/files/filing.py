"""New, open and save, and everything that keeps them from losing work."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Signal, SignalInstance
from PySide6.QtWidgets import QApplication, QMainWindow

from pointwork import api
from pointwork.bundled import SAMPLES
from pointwork.errors import InputError
from pointwork.exchange import holds_timetable
from pointwork.formats.files import read_bytes
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.overwriting import check_outputs, refuse_plan_over_project, same_file
from pointwork.formats.reading import read_project, read_solvable
from pointwork.formats.rolling_stock import is_rolling_stock
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.files.disk_watch import DiskWatch, Stamp, stamp_of
from pointwork.gui.files.recovery import Recovery
from pointwork.gui.files.recovery_offer import AutosaveWarning, chosen_copy
from pointwork.gui.preferences import Preferences
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.focus import finish_typing
from pointwork.gui.widgets.messages import ask, tell
from pointwork.gui.work.background import Reading
from pointwork.gui.work.long_work import start_long_work
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import findings
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project
from pointwork.plan.playback.replay import Replay

T = TypeVar("T")

READABLE = (
    "All that Pointwork reads (*.json *.railml *.xml *.osm *.pbf *.gz *.csv *.xlsx "
    "*.yaml *.yml *.bz2 *.xz *.zip *.railmlx);;All files (*)"
)
PLAN_FILES = "Pointwork plan (*.json)"
_ANSWERS = ("Save", "Discard", "Cancel")
_PROJECT = ["Pointwork project (*.json)"]

_Read = tuple[Stamp, Opened, list[str]] | DisplibProblem | SignalInstance


def _holds_stock(path: Path) -> bool:
    try:
        return is_rolling_stock(read_bytes(path))
    except InputError:
        return False


class Filing(QObject):
    displib_read = Signal(Path, object)  # DisplibProblem
    imported = Signal(Path, object)  # Opened
    timetable_found = Signal(Path)
    stock_found = Signal(Path)
    leaving = Signal()  # the last moment to finish an edit

    def __init__(self, window: QMainWindow, document: Document, preferences: Preferences) -> None:
        super().__init__(window)
        self._window = window
        self._document = document
        self._preferences = preferences
        self.dialogs = FileDialogs(window)
        self.background = Reading()
        self._disk = DiskWatch(document)
        self._disk.differs.connect(self.check_disk)
        self.recovery = Recovery(document, preferences.folder / "recovery", lambda: self._disk.seen)
        self.autosave_warning = AutosaveWarning(self.recovery)
        window.statusBar().addPermanentWidget(self.autosave_warning)

    def begin(self, file: Path | None) -> None:
        """Unsaved work comes before the file that Pointwork was started with."""
        if (chosen := chosen_copy(self._window, self.recovery)) is None:
            if file is not None:
                self.open(file)
            return
        slot, project = chosen
        self.recovery.adopt(slot)
        original, self._disk.seen = slot.original()
        self._document.open(project, original, saved=False)
        if file is not None and not (original and same_file(file, original)):
            text = "The recovered work is in its place. Save that, and then use Open."
            tell(self._window, f"{file.name} was not opened.", text, warning=False)

    def new(self) -> None:
        if self.may_discard():
            self._document.open(Project(), None)

    def choose_and_open(self) -> None:
        if path := self.dialogs.source("Open", READABLE):
            self.open(path)

    def open(self, path: Path, options: ImportOptions | None = None) -> None:
        def read(progress: Callable[[float], None]) -> _Read:
            try:
                stamp, opened = stamp_of(path), read_solvable(path, options or ImportOptions())
            except InputError:
                if _holds_stock(path):
                    return self.stock_found
                if holds_timetable(path):
                    return self.timetable_found
                raise
            if isinstance(opened, DisplibProblem):
                return opened
            progress(0)  # ends the work if it was cancelled
            found = findings(opened.project, derive(opened.project), lambda: progress(0))
            return stamp, opened, [f.message for f in found if f.severity == "error"]

        def show(result: _Read) -> None:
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
            self._disk.seen = stamp
            self._document.open(opened.project, None if opened.imported_from or is_sample else path)
            if opened.imported_from:
                self.imported.emit(path, opened)
            elif errors:
                headline = f"{path.name} cannot be solved as it is."
                tell(self._window, headline, "\n\n".join(errors[:8]))

        self._read(path, read, show)

    def may_discard(self) -> bool:
        """Whether the open project and its replan are saved, or the user has let them go."""
        finish_typing()
        self.leaving.emit()
        if self._document.modified:
            question = f"Save the changes to {self._document.title}?"
            answer = ask(self._window, question, "They are lost otherwise.", *_ANSWERS)
            if answer != "Save" or not self.save():
                return answer == "Discard"  # the plan is of no use without its project
        if (replan := self._document.unsaved_replan) is None:
            return True
        text = "Solving again would not give it back."
        answer = ask(self._window, "Save the replanned plan?", text, *_ANSWERS)
        return self.save_plan(replan) if answer == "Save" else answer == "Discard"

    def save_plan(self, replay: Replay) -> bool:
        def write(path: Path) -> None:
            refuse_plan_over_project(path)
            check_outputs([path], [self._document.path])
            api.save(replay.plan, path)
            self._document.mark_plan_saved(replay)

        path = self.dialogs.target("Save Plan", f"{self._document.stem} plan", [PLAN_FILES])
        return path is not None and self.dialogs.attempt(lambda: write(path))

    def save(self) -> bool:
        finish_typing()
        path = self._document.path
        if path is None:
            return self.save_as()
        if stamp_of(path) not in (self._disk.seen, None):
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
        if path is None or stamp_of(path) == self._disk.seen or QApplication.activeModalWidget():
            return
        if (stamp := stamp_of(path)) is None:
            tell(self._window, f"{path.name} is no longer on disk.", "Save to write it again.")
            answer = "Keep Mine"
        else:
            headline, text = f"{path.name} has changed on disk.", "Reloading can be undone."
            answer = ask(self._window, headline, text, "Reload", "Keep Mine")
        self._disk.seen = stamp
        self._document.mark_unsaved()  # also if reloading then fails
        if answer == "Reload":
            self._reload(path)

    def shut_down(self) -> None:
        self._disk.stop()
        self.background.drop()
        self.recovery.shut_down()

    def _save_to(self, path: Path) -> bool:
        saved = self.dialogs.attempt(lambda: api.save(self._document.project, path))
        if saved:
            self._disk.seen = stamp_of(path)
            self._preferences.remember(path)
            self._document.mark_saved(path)
        return saved

    def _reload(self, path: Path) -> None:
        def take(result: tuple[Stamp, Project]) -> None:
            if self._document.path == path:
                self._disk.seen, project = result
                self._document.apply("Reload", lambda _: project)
                self._document.mark_saved(path)

        self._read(path, lambda _: (stamp_of(path), read_project(path).project), take)

    def _read(
        self, path: Path, work: Callable[[Callable[[float], None]], T], done: Callable[[T], None]
    ) -> None:
        def refuse(error: InputError) -> None:
            if stamp_of(path) is None:
                self._preferences.forget(path)
            tell(self._window, f"{path.name} cannot be opened.", str(error))

        start_long_work(self._window, self.background, f"Reading {path.name}", work, done, refuse)
