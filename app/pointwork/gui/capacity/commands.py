"""Analyse > Capacity: measures the plan on show, off the GUI thread."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from pointwork.analysis.capacity import CapacityAnalysis
from pointwork.editing.values import typed_number
from pointwork.errors import InputError, sentence
from pointwork.gui.capacity.view import CapacityView
from pointwork.gui.export.commands import Exporting
from pointwork.gui.look import Look
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.messages import tell
from pointwork.gui.work.background import Background
from pointwork.gui.work.long_work import start_long_work
from pointwork.plan.playback.corridor import Corridor, busiest_corridor
from pointwork.plan.playback.replay import Replay


class CapacityCommands:
    def __init__(
        self, window: QWidget, document: Document, exporting: Exporting, look: Look
    ) -> None:
        self._window, self._document, self._exporting, self._look = (
            window,
            document,
            exporting,
            look,
        )
        self.background, self._delays = Background(window), Background(window)
        self.view: CapacityView | None = None
        self._replay: Replay | None = None
        document.changed.connect(self._close)  # it would be out of date

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {"capacity": self._open}

    def shut_down(self) -> None:
        self._close()
        self.background.join()
        self._delays.join()

    def _open(self) -> None:
        self._replay = self._document.replay
        self._analyse("")

    def _analyse(self, period: str) -> None:
        if (replay := self._replay) is None:
            return

        def work(progress: Callable[[float], None]) -> tuple[CapacityAnalysis, Corridor]:
            period_s = typed_number(period, "s") if period.strip() else None
            return CapacityAnalysis(
                replay.source, replay.plan, period_s, progress
            ), busiest_corridor(replay)

        start_long_work(
            self._window, self.background, "Measuring the capacity", work, self._show, self._refuse
        )

    def _show(self, outcome: tuple[CapacityAnalysis, Corridor]) -> None:
        if self.view is None:
            self.view = CapacityView(self._window, self._look, self._exporting, self._delays)
            self.view.period_typed.connect(self._analyse)
            self.view.finished.connect(self._forget)
        self.view.show_analysis(*outcome)
        self.view.show()
        self.view.raise_()

    def _forget(self) -> None:
        self.view = None
        self.background.drop()

    def _refuse(self, error: InputError) -> None:
        tell(self.view or self._window, "The capacity cannot be measured.", sentence(str(error)))

    def _close(self) -> None:
        self.background.drop()
        if self.view is not None:
            self.view.close()
