"""The commands for studies, and the window in which a study's scenario is played."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec.structs import replace

from pointwork.gui.preferences import Preferences
from pointwork.gui.widgets.controls import bring_forward
from pointwork.gui.work.background import Background
from pointwork.plan.plan import Plan

if TYPE_CHECKING:
    from pointwork.formats.reports.html_report import Chapter
    from pointwork.gui.study.runner import Studied
    from pointwork.gui.study.view import StudyView
    from pointwork.gui.window import Window

_SAME_OBJECTIVE = 0.05


class StudyCommands:
    """The view and the engines load when they are first needed, and not at launch."""

    def __init__(self, window: "Window", preferences: Preferences) -> None:
        self._window, self._preferences = window, preferences
        self._background = Background(window)
        self._recorded: float | str | None = None  # the result of the scenario that is being solved
        self.view: StudyView | None = None
        self.player: Window | None = None

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {"study": self._open, "compare_solvers": self._compare}

    def chapters(self) -> "list[Chapter]":
        """For the report: the latest study, if it is of the project as it stands."""
        from pointwork.gui.study.report import study_chapter

        studied = self.view.studied if self.view else None
        if studied is None or studied.project != self._window.document.project:
            return []
        return [study_chapter(studied.study, studied.result)]

    def close_player(self) -> bool:
        """It may hold edits, which the user may want to keep."""
        return self.player is None or self.player.isHidden() or self.player.close()

    def shut_down(self) -> None:
        if self.view is not None:
            self.view.close()
            self.view.runner.shut_down()
        self._background.join()

    def _open(self) -> None:
        from pointwork.gui.study.view import StudyView

        window, folder = self._window, self._preferences.folder / "studies"
        if self.view is None:
            self.view = StudyView(
                window, window.document, window.look, window.filing.dialogs, folder
            )
            self.view.play_requested.connect(self._play)
        bring_forward(self.view)

    def _compare(self) -> None:
        from pointwork.gui.study.solvers import ask_to_compare

        window = self._window
        ask_to_compare(window, window.document, window.filing.dialogs, self._background)

    def _play(self, studied: "Studied", number: int, arm: int) -> None:
        """In a second window, so that the user's project stays as it is."""
        from pointwork.analysis.study.scenarios import scenario

        if self.player is None or self.player.isHidden():
            if self.player is not None:
                self.player.deleteLater()
            self.player = type(self._window)(self._preferences)
            self.player.dispatcher.finished.connect(self._start_playing)
        player, (variant, method) = self.player, studied.study.arms[arm]
        player.come_forward()
        if not player.filing.may_discard():
            return
        name = f"{studied.result.variants[variant].file}, scenario {number}"
        player.document.open(replace(scenario(studied.study, number)[variant], name=name), None)
        player.solve_controls.choose(method, studied.study.time_limit_s)
        self._recorded = next(d.results[arm] for d in studied.draws if d.number == number)
        player.dispatcher.solve()

    def _start_playing(self, plan: Plan) -> None:
        recorded, self._recorded = self._recorded, None
        if recorded is None or self.player is None or plan.objective is None:
            return
        self.player.commands["play"].trigger()
        if isinstance(recorded, str) or abs(plan.objective - recorded) > _SAME_OBJECTIVE:
            then = recorded if isinstance(recorded, str) else f"{recorded:.1f}"
            self.player.notice.say(
                f"this scenario was solved again. In the study its result was: {then}."
            )
