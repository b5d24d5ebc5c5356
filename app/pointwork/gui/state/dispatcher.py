"""Solves the open project without blocking the window."""

from threading import Event
from typing import Any

from PySide6.QtCore import QTimer

from pointwork import api
from pointwork.gui.state.document import Document
from pointwork.gui.state.solving import Solving
from pointwork.interlocking.derive import derive
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.playback.replay import Replay
from pointwork.plan.wording import plan_name

_AFTER_EDIT_MS = 350


class Dispatcher(Solving):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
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
        self.asked = asked
        project, method = self._document.project, self.method

        def work(options: dict[str, Any]) -> tuple[Plan, Replay | None]:
            plan = api.solve(project, method, **options)
            return plan, replay_of(project, plan)

        self._start(work, self._done)
        self._set_solving(True)

    def stand_by(self) -> None:
        """Until the next edit or command, so that no plan arrives unasked."""
        self._pause.stop()
        self.abandon()

    def shut_down(self) -> None:
        self._pause.stop()
        super().shut_down()

    def _done(self, result: tuple[Plan, Replay | None]) -> None:
        self._set_solving(False)
        self.show(*result)
        self.finished.emit(result[0])

    def show(self, plan: Plan, replay: Replay | None) -> None:
        """The plans that it can be compared with follow, since they are quick to make."""
        document, project = self._document, self._document.project
        document.note_outcome(plan)
        # With no plan, the timetable's conflicts are the best explanation.
        document.add_plans(
            [replay] if replay else [], show=plan_name(plan) if replay else "timetable"
        )
        methods = [
            m for m, name in (("none", "timetable"), ("fifo", "FIFO")) if name not in document.plans
        ]
        self._cancel = cancel = Event()

        def work() -> list[Replay]:
            replays = (replay_of(project, api.solve(project, m, cancel=cancel)) for m in methods)
            return list(filter(None, replays))

        self._background.start(work, document.add_plans)


def replay_of(project: Project, plan: Plan) -> Replay | None:
    if not plan.trains:
        return None
    replay = Replay(project, derive(project), plan)
    _ = replay.timetabled  # here, rather than on the GUI thread
    return replay
