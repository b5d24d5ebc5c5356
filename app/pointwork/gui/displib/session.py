"""An open DISPLIB problem and the solution on show. Solves and checks off the GUI thread."""

from functools import partial
from math import inf
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from pointwork import api
from pointwork.gui.state.solving import Solving
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.plan.displib.result import DisplibResult
from pointwork.plan.displib.timeline import Timeline

_Outcome = tuple[DisplibResult, Timeline | None]


class Session(Solving):
    timeline_changed = Signal()

    def __init__(self, parent: QObject, path: Path, problem: DisplibProblem) -> None:
        super().__init__(parent)
        self.path, self.problem = path, problem
        self.timeline: Timeline | None = None
        self.summary = ""  # of the timeline, or of why there is none
        self.from_file = False
        self.unsaved: DisplibResult | None = None  # the one on show, if a solve found it

    def show_alone(self) -> None:
        """Each train as if there were no other, which is what there is to see before solving."""
        self._start(partial(self._solved, "none"), self._show)

    def solve(self) -> None:
        self._start(partial(self._solved, self.method), self._done)
        self._set_solving(True)

    def adopt(self, name: str, solution: DisplibSolution) -> None:
        """Show a solution from a file, whatever rules it breaks."""

        def show(timeline: Timeline) -> None:
            self.unsaved = None
            self._set_timeline(timeline, f"{name}: {timeline.verdict()}", from_file=True)

        self._start(lambda _: Timeline(self.problem, solution), show)

    def _solved(self, method: str, options: dict[str, Any]) -> _Outcome:
        result = api.solve(self.problem, method, **options)
        return result, None if result.solution is None else Timeline(self.problem, result.solution)

    def _show(self, outcome: _Outcome) -> None:
        """The charts stay if a solve finds nothing, or something worse than what is unsaved."""
        result, timeline = outcome
        if self.unsaved is not None and _cost(self.unsaved) < _cost(result):
            return
        if timeline is not None or self.timeline is None:
            self.unsaved = result if _cost(result) < inf else None
            self._set_timeline(timeline, str(result))

    def _done(self, outcome: _Outcome) -> None:
        self._set_solving(False)
        self._show(outcome)
        self.finished.emit(outcome[0])

    def _set_timeline(
        self, timeline: Timeline | None, summary: str, from_file: bool = False
    ) -> None:
        self.timeline, self.summary, self.from_file = timeline, summary, from_file
        self.timeline_changed.emit()
        self.state_changed.emit()


def _cost(result: DisplibResult) -> float:
    return inf if result.objective is None or result.status == "conflicts" else result.objective
