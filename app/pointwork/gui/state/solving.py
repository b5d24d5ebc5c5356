"""Runs one solve at a time off the GUI thread, with its settings, progress and Stop."""

from collections.abc import Callable
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from pointwork.dispatch.methods import DEFAULT_TIME_LIMIT_S, METHODS, SOLVERS
from pointwork.dispatch.watch import Progress
from pointwork.errors import InputError
from pointwork.gui.work.background import Background

T = TypeVar("T")


class Solving(QObject):
    state_changed = Signal()
    progressed = Signal(object)  # Progress
    finished = Signal(object)  # a Plan or a DisplibResult
    refused = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.method, self.solver = METHODS[0], SOLVERS[0]
        self.time_limit_s, self.seed = DEFAULT_TIME_LIMIT_S, 0
        self.solving = False
        self._background = Background(self)
        self._cancel = Event()

    def stop(self) -> None:
        """End the search, and keep the best plan so far."""
        self._cancel.set()

    def abandon(self) -> None:
        self.stop()
        self._background.drop()
        self._set_solving(False)

    def shut_down(self) -> None:
        """Returns once the solver's processes have ended."""
        self.abandon()
        self._background.join()

    def _start(self, work: Callable[[dict[str, Any]], T], done: Callable[[T], None]) -> None:
        """`work` is given the keyword arguments for `api.solve`."""
        self.abandon()
        self._cancel = cancel = Event()

        def pass_on(progress: Progress) -> None:
            if self.solving and not cancel.is_set():
                self.progressed.emit(progress)

        options = {
            "solver": self.solver,
            "time_limit": self.time_limit_s,
            "seed": self.seed,
            "progress": lambda progress: self._background.post(lambda: pass_on(progress)),
            "cancel": cancel,
        }
        self._background.start(lambda: work(options), done, self._failed)

    def _set_solving(self, solving: bool) -> None:
        if solving != self.solving:
            self.solving = solving
            self.state_changed.emit()

    def _failed(self, error: Exception) -> None:
        self._set_solving(False)
        if not isinstance(error, InputError):
            raise error
        self.refused.emit(str(error))
