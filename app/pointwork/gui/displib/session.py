"""An open DISPLIB problem and the solution on show. Solves and checks off the GUI thread."""

from collections.abc import Callable
from pathlib import Path
from threading import Event

from PySide6.QtCore import QObject, Signal

from pointwork import api
from pointwork.dispatch.methods import DEFAULT_TIME_LIMIT_S, METHODS, SOLVERS
from pointwork.dispatch.watch import Progress
from pointwork.errors import InputError
from pointwork.gui.work.background import Background
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.plan.displib.result import DisplibResult
from pointwork.plan.displib.timeline import Timeline

_Outcome = tuple[DisplibResult, Timeline | None]


class Session(QObject):
    state_changed = Signal()
    timeline_changed = Signal()
    progressed = Signal(object)  # Progress
    finished = Signal(object)  # DisplibResult
    refused = Signal(str, str)  # a headline, and the cause

    def __init__(self, parent: QObject, path: Path, problem: DisplibProblem) -> None:
        super().__init__(parent)
        self.path, self.problem = path, problem
        self.method = METHODS[0]
        self.solver = SOLVERS[0]
        self.time_limit_s = DEFAULT_TIME_LIMIT_S
        self.seed = 0
        self.solving = False
        self.timeline: Timeline | None = None
        self.summary = ""  # of the timeline, or of why there is none
        self.from_file = False
        self._background = Background(self)
        self._cancel = Event()

    def show_alone(self) -> None:
        """Each train as if there were no other, which is what there is to see before solving."""
        self._start("none", self._show)

    def solve(self) -> None:
        self._start(self.method, self._done)
        self._set_solving(True)

    def adopt(self, name: str, solution: DisplibSolution) -> None:
        """Show a solution from a file, whatever rules it breaks."""

        def show(timeline: Timeline) -> None:
            self._set_timeline(timeline, f"{name}: {timeline.verdict()}", from_file=True)

        self._abandon()
        self._background.start(lambda: Timeline(self.problem, solution), show)

    def stop(self) -> None:
        """End the search, and keep the best plan so far."""
        self._cancel.set()

    def shut_down(self) -> None:
        """Returns once the solver's processes have ended."""
        self._abandon()
        self._background.join()

    def _abandon(self) -> None:
        self.stop()
        self._background.drop()
        self._set_solving(False)

    def _start(self, method: str, done: Callable[[_Outcome], None]) -> None:
        self._abandon()
        problem, solver, time_limit_s = self.problem, self.solver, self.time_limit_s
        seed = self.seed
        self._cancel = cancel = Event()

        def tell(progress: Progress) -> None:
            self._background.post(
                lambda: (
                    self.progressed.emit(progress) if self.solving and not cancel.is_set() else None
                )
            )

        def work() -> _Outcome:
            result = api.solve(
                problem,
                method,
                solver=solver,
                time_limit=time_limit_s,
                seed=seed,
                progress=tell,
                cancel=cancel,
            )
            return result, None if result.solution is None else Timeline(problem, result.solution)

        self._background.start(work, done, self._failed)

    def _show(self, outcome: _Outcome) -> None:
        """A solve that finds nothing leaves the charts as they were."""
        result, timeline = outcome
        if timeline is not None or self.timeline is None:
            self._set_timeline(timeline, str(result))

    def _done(self, outcome: _Outcome) -> None:
        self._set_solving(False)
        self._show(outcome)
        self.finished.emit(outcome[0])

    def _failed(self, error: Exception) -> None:
        self._set_solving(False)
        if not isinstance(error, InputError):
            raise error
        self.refused.emit("This cannot be solved.", str(error))

    def _set_timeline(
        self, timeline: Timeline | None, summary: str, from_file: bool = False
    ) -> None:
        self.timeline, self.summary, self.from_file = timeline, summary, from_file
        self.timeline_changed.emit()
        self.state_changed.emit()

    def _set_solving(self, solving: bool) -> None:
        if solving != self.solving:
            self.solving = solving
            self.state_changed.emit()
