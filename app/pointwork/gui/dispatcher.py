"""Solves the open project without blocking the window."""

from threading import Event

from PySide6.QtCore import QObject, QTimer, Signal

from pointwork import api
from pointwork.dispatch.solving import DEFAULT_TIME_LIMIT_S, METHODS, SOLVERS, Progress
from pointwork.errors import InputError
from pointwork.gui.background import Background
from pointwork.gui.document import Document
from pointwork.interlocking.derive import derive
from pointwork.plan.plan import Plan
from pointwork.plan.replay import Replay

_AFTER_EDIT_MS = 350


class Dispatcher(QObject):
    state_changed = Signal()
    progressed = Signal(object)  # Progress
    finished = Signal(object)  # Plan
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.method = METHODS[0]
        self.solver = SOLVERS[0]
        self.time_limit_s = DEFAULT_TIME_LIMIT_S
        self.solving = False
        self._document = document
        self._background = Background(self)
        self._cancel = Event()
        self.automatic = False
        self.asked = False  # whether the user asked for the latest solve, and awaits its news
        self._pause = QTimer(self, singleShot=True, interval=_AFTER_EDIT_MS)
        self._pause.timeout.connect(self._solve_if_fit)
        document.changed.connect(self.abandon)
        document.edited.connect(self._pause.start)
        document.opened.connect(self._pause.stop)

    def set_automatic(self, automatic: bool) -> None:
        self.automatic = automatic
        self._pause.start()

    def _solve_if_fit(self) -> None:
        document = self._document
        if self.automatic and document.project.trains and not (document.replay or self.solving):
            self.solve(asked=False)

    def solve(self, asked: bool = True) -> None:
        self.abandon()
        self.asked = asked
        project, method, solver = self._document.project, self.method, self.solver
        time_limit_s = self.time_limit_s
        self._cancel = cancel = Event()

        def tell(progress: Progress) -> None:
            self._background.post(
                lambda: None if cancel.is_set() else self.progressed.emit(progress)
            )

        def work() -> tuple[Plan, Replay | None]:
            plan = api.solve(
                project,
                method,
                solver=solver,
                time_limit=time_limit_s,
                progress=tell,
                cancel=cancel,
            )
            return plan, Replay(project, derive(project), plan) if plan.trains else None

        self._set_solving(True)
        self._background.start(work, self._done, self._failed)

    def stop(self) -> None:
        """End the search, and keep the best plan so far."""
        self._cancel.set()

    def abandon(self) -> None:
        self.stop()
        self._background.drop()
        self._set_solving(False)

    def shut_down(self) -> None:
        self._pause.stop()
        self.abandon()
        self._background.join()

    def _set_solving(self, solving: bool) -> None:
        if solving != self.solving:
            self.solving = solving
            self.state_changed.emit()

    def _done(self, result: tuple[Plan, Replay | None]) -> None:
        self._set_solving(False)
        self._document.show_plan(result[1])
        self.finished.emit(result[0])

    def _failed(self, error: Exception) -> None:
        self._set_solving(False)
        if not isinstance(error, InputError):
            raise error
        self.refused.emit(str(error))
