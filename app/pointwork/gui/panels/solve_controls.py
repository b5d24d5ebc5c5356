"""The choice of method, solver and time limit; and the state of the plan in the status bar."""

from math import ceil
from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QProgressBar, QSpinBox, QWidget

from pointwork.dispatch.methods import METHODS, SOLVERS
from pointwork.dispatch.watch import Progress
from pointwork.errors import counted
from pointwork.gui.state.dispatcher import Dispatcher
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.controls import named
from pointwork.plan.wording import describe_plan

_METHOD_TEXTS = {
    "auto": "auto: best plan",
    "milp": "milp: best plan, by MILP",
    "cpsat": "cpsat: best plan, by CP-SAT",
    "search": "search: a good plan, fast",
    "fifo": "fifo: first in, first out",
    "none": "none: show the conflicts",
}
_SOLVER_TEXTS = {"highs": "HiGHS", "cbc": "CBC", "gurobi": "Gurobi"}


class Solving(Protocol):
    method: str
    solver: str
    time_limit_s: float


class SolveControls(QWidget):
    def __init__(self, dispatcher: Solving) -> None:
        super().__init__()
        self._dispatcher = dispatcher
        self.method = named(QComboBox(), "Method")
        for method in METHODS:
            self.method.addItem(_METHOD_TEXTS[method], method)
        self.solver = named(QComboBox(), "MILP solver")
        for solver in SOLVERS:
            self.solver.addItem(_SOLVER_TEXTS[solver], solver)
        self.limit = named(QSpinBox(suffix=" s", minimum=1, maximum=86400), "Time limit")
        self.limit.setValue(round(dispatcher.time_limit_s))
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 4, 0)
        for widget in self.method, self.solver, self.limit:
            row.addWidget(widget)
        self.method.currentIndexChanged.connect(self._apply)
        self.solver.currentIndexChanged.connect(self._apply)
        self.limit.valueChanged.connect(self._apply)

    def choose(self, method: str, time_limit_s: float) -> None:
        self.method.setCurrentIndex(self.method.findData(method))
        self.limit.setValue(ceil(min(time_limit_s, self.limit.maximum())))

    def _apply(self) -> None:
        self._dispatcher.method = method = self.method.currentData()
        self._dispatcher.solver = self.solver.currentData()
        self._dispatcher.time_limit_s = self.limit.value()
        self.solver.setEnabled(method in ("auto", "milp"))
        self.limit.setEnabled(method not in ("fifo", "none"))


class SolveStatus(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.label = QLabel(textFormat=Qt.TextFormat.PlainText)
        self.bar = QProgressBar(maximum=1000, textVisible=False)
        self.bar.setMaximumSize(120, 12)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 4, 0)
        row.addWidget(self.label)
        row.addWidget(self.bar)

    def show_progress(self, progress: Progress, time_limit_s: float) -> None:
        self.label.setText(f"Solving for {progress.elapsed_s:.0f} s: {progress}")
        self.bar.setValue(min(round(1000 * progress.elapsed_s / time_limit_s), 1000))

    def show_state(self, solving: bool, text: str) -> None:
        self.bar.setVisible(solving)
        self.bar.setValue(0)
        self.label.setText("Solving" if solving else text)


class PlanStatus(SolveStatus):
    def __init__(self, document: Document, dispatcher: Dispatcher) -> None:
        super().__init__()
        self._document, self._dispatcher = document, dispatcher
        dispatcher.progressed.connect(self._progress)
        dispatcher.state_changed.connect(self._refresh)
        document.plan_changed.connect(self._refresh)
        document.derived_changed.connect(self._refresh)
        self._refresh()

    def _progress(self, progress: Progress) -> None:
        self.show_progress(progress, self._dispatcher.time_limit_s)

    def _refresh(self) -> None:
        replay = self._document.replay
        unsolved = "Not solved" if self._document.project.trains else ""
        if (derived := self._document.derived) and derived.errors:
            unsolved = f"Cannot be solved: {counted(len(derived.errors), 'error')} under Problems"
        text = describe_plan(replay.project, replay.plan) if replay else unsolved
        if self._document.why_no_plan is not None:
            text = "No plan" + "; showing the timetable" * bool(replay)
        self.show_state(self._dispatcher.solving, text)
