"""Runs a study off the GUI thread. Its results go to a file as they come, so that it can resume."""

import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from pointwork.analysis.study.api import distinct
from pointwork.analysis.study.design import Study
from pointwork.analysis.study.execution import run_study
from pointwork.analysis.study.journal import open_journal
from pointwork.analysis.study.options import StudyOptions, designed
from pointwork.analysis.study.summary import StudyResult, Tally
from pointwork.errors import InputError
from pointwork.formats.reading import read_project
from pointwork.gui.study.figures import Draw, draw_of
from pointwork.gui.study.form import LABELS
from pointwork.gui.work.background import Background
from pointwork.model.project import Project

_NEWS_EVERY_S = 1.0
_KEPT_FILES = 10


class Studied(NamedTuple):
    project: Project  # as it was in the window
    study: Study
    result: StudyResult
    draws: Sequence[Draw]
    journal: Path

    def as_csv(self) -> bytes:
        names = [variant.file for variant in self.result.variants]
        with open_journal(self.journal, self.study, names, own=True) as journal:
            assert journal is not None
            return journal.as_csv(self.result.runs)


class Runner(QObject):
    state_changed = Signal()
    counted = Signal(int, int)
    grown = Signal(object)  # Studied
    refused = Signal(str)

    def __init__(self, parent: QObject, folder: Path) -> None:
        super().__init__(parent)
        self.running = False
        self._folder, self._background, self._cancel = folder, Background(self), Event()
        self._complete: dict[Path, bool] = {}

    def start(self, project: Project, name: str, others: list[Path], options: StudyOptions) -> None:
        self._cancel = cancel = Event()
        self._set_running(True)
        self._background.start(
            lambda: self._work(project, name, others, options, cancel), self._done, self._failed
        )

    def stop(self) -> None:
        self._cancel.set()

    def shut_down(self) -> None:
        """Only the files of studies that were interrupted stay, and of those only the latest."""
        self.stop()
        self._background.join()
        with suppress(OSError):
            for path, complete in self._complete.items():
                if complete:
                    path.unlink(missing_ok=True)
            files = sorted(self._folder.glob("*.csv"), key=lambda path: path.stat().st_mtime)
            for path in files[:-_KEPT_FILES]:
                path.unlink()

    def _work(
        self, project: Project, name: str, others: list[Path], options: StudyOptions, cancel: Event
    ) -> Studied:
        projects = [project, *(read_project(file).project for file in others)]
        stems = [file.stem for file in others]
        # The open project is often compared with its own file.
        own = f"{name} as edited" if name in stems else name
        names = distinct([own, *(f"{s} as saved" if s == name else s for s in stems)])
        study = designed(projects, names, options, LABELS.__getitem__)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{self._folder}: it cannot be made: {error.strerror}.") from None
        path, news_at = self._folder / f"{study.key()}.csv", 0.0
        self._complete[path] = False
        draws: list[Draw] = []

        def tell(tally: Tally) -> None:
            nonlocal news_at
            finished = tally.finished
            self._background.post(lambda: self.counted.emit(finished, options.runs))
            if finished and time.monotonic() > news_at:
                news_at = time.monotonic() + _NEWS_EVERY_S
                so_far = Studied(project, study, tally.summary(running=True), [*draws], path)
                self._background.post(lambda: self.grown.emit(so_far))

        with open_journal(path, study, names, own=True) as journal:
            assert journal is not None
            result = run_study(
                study,
                names,
                options,
                journal=journal,
                each=lambda solved: draws.append(draw_of(solved)),
                progress=tell,
                cancel=cancel,
            )
        # It may hold more of a longer study, which was stopped.
        self._complete[path] = result.finished == result.runs >= journal.highest
        return Studied(project, study, result, draws, path)

    def _done(self, studied: Studied) -> None:
        self.grown.emit(studied)
        self._set_running(False)

    def _failed(self, error: Exception) -> None:
        self._set_running(False)
        if not isinstance(error, InputError):
            raise error
        self.refused.emit(str(error))

    def _set_running(self, running: bool) -> None:
        self.running = running
        self.state_changed.emit()
