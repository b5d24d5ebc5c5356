"""The choice of method and its settings; and the state of the plan in the status bar."""

from typing import Protocol

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QProgressBar, QWidget

from pointwork.dispatch.methods import METHODS, SOLVERS
from pointwork.dispatch.watch import Progress
from pointwork.editing.values import number_text
from pointwork.errors import InputError, counted
from pointwork.gui.state.dispatcher import Dispatcher
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.controls import named
from pointwork.gui.widgets.form_dialog import FormDialog, Offer
from pointwork.gui.widgets.typed import typed_seed, typed_within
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
_LONGEST_S = 86400


class Solving(Protocol):
    method: str
    solver: str
    time_limit_s: float
    seed: int


class SolveControls(QWidget):
    def __init__(self, solving: Solving) -> None:
        super().__init__()
        self._solving = solving
        self.method = named(QComboBox(), "Method")
        for method in METHODS:
            self.method.addItem(_METHOD_TEXTS[method], method)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 4, 0)
        row.addWidget(self.method)
        self.method.currentIndexChanged.connect(self._apply)

    def choose(self, method: str, time_limit_s: float) -> None:
        self.method.setCurrentIndex(self.method.findData(method))
        self._solving.time_limit_s = min(time_limit_s, _LONGEST_S)

    def ask_settings(self) -> None:
        solving, names = self._solving, [_SOLVER_TEXTS[solver] for solver in SOLVERS]

        def take(limit: str, solver: str, seed: str) -> None:
            if solver.lower() not in SOLVERS:
                raise InputError(f"choose one of the solvers {', '.join(names)}.")
            solving.time_limit_s, solving.solver, solving.seed = (
                typed_within(limit, "a time limit", "s", 0.1, _LONGEST_S),
                solver.lower(),
                typed_seed(seed),
            )

        fields = {
            "&Time limit (s)": number_text(solving.time_limit_s),
            "&MILP solver": _SOLVER_TEXTS[solving.solver],
            "&Seed": str(solving.seed),
        }
        text = "The methods auto and milp use the MILP solver. Another seed varies the search."
        offers = {"&MILP solver": Offer(names)}
        FormDialog(self.window(), "Solve Settings", fields, take, offers, text).open()

    def _apply(self) -> None:
        self._solving.method = self.method.currentData()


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
