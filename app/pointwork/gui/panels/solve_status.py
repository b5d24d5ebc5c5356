"""The progress of a solve, and the state of the plan, in the status bar."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QWidget

from pointwork.dispatch.watch import Progress
from pointwork.errors import counted
from pointwork.gui.state.dispatcher import Dispatcher
from pointwork.gui.state.document import Document
from pointwork.plan.wording import describe_plan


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
