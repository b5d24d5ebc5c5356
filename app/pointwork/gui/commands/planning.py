"""What the Plan and Playback menus do, and how the window answers when solving ends."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from pointwork.editing.items import Ref
from pointwork.editing.trains import shifted, with_train
from pointwork.errors import InputError
from pointwork.formats.plan_file import read_plan
from pointwork.gui.files.filing import PLAN_FILES, Filing
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.dispatcher import Dispatcher, replay_of
from pointwork.gui.state.document import PLAN_NAMES, Document
from pointwork.gui.widgets.focus import finish_typing
from pointwork.gui.widgets.messages import tell
from pointwork.gui.work.background import Reading
from pointwork.gui.work.long_work import start_long_work
from pointwork.interlocking.derive import derive
from pointwork.model.integrity import sound_project
from pointwork.model.periods import origins
from pointwork.plan.plan import Plan
from pointwork.plan.playback.replay import Replay
from pointwork.plan.profile import PROFILES
from pointwork.plan.reopening import CHANGED_SINCE, reopened


class PlanCommands:
    def __init__(
        self,
        window: QWidget,
        document: Document,
        dispatcher: Dispatcher,
        clock: Clock,
        filing: Filing,
    ) -> None:
        self._window, self._document, self._dispatcher = window, document, dispatcher
        self._clock, self._filing = clock, filing
        self.reading = Reading()
        document.changed.connect(self.reading.drop)
        document.plan_changed.connect(self._wind_clock)
        document.opened.connect(lambda: clock.set_range(0, 0))
        dispatcher.finished.connect(self._report)

    def handlers(self) -> dict[str, Callable[[], object]]:
        document, clock = self._document, self._clock
        return {
            "solve": self._solve,
            "stop": self._dispatcher.stop,
            "open_plan": self._open,
            "save_plan": self._save,
            "play": clock.toggle,
            "step": partial(clock.step, 1),
            "step_back": partial(clock.step, -1),
            "next_event": partial(self._jump, forward=True),
            "previous_event": partial(self._jump, forward=False),
            "faster": partial(clock.change_speed, 1),
            "slower": partial(clock.change_speed, -1),
            "compare": self._toggle_comparison,
            **{f"show_{name}": partial(document.set_view, showing=name) for name in PLAN_NAMES},
            **{f"profile_{name}": partial(document.set_view, profile=name) for name in PROFILES},
        }

    def shift_train(self, name: str, by_s: float) -> None:
        document = self._document
        name = origins(document.project)[name][0]  # a run moves with those of the other periods
        train = next(train for train in document.project.trains if train.id == name)
        moved = with_train(document.project, shifted(train, by_s))
        if by_s and document.apply(
            "Shift Train", lambda _: (sound_project(moved), [Ref("train", name)])
        ):
            self._dispatcher.solve(asked=False)  # or the diagram would vanish under the pointer

    def _solve(self) -> None:
        finish_typing()
        self._dispatcher.solve()

    def _report(self, plan: Plan) -> None:
        asked = self._dispatcher.asked
        if plan.objective is None and asked:
            tell(
                self._window, "There is no plan.", "\n\n".join([plan.reason or "", *plan.warnings])
            )
        elif plan.warnings and asked:
            self._document.refused.emit(plan.warnings[-1])

    def _wind_clock(self) -> None:
        shown = [r for r in (self._document.replay, self._document.compared) if r is not None]
        if shown:
            self._clock.set_range(min(r.start_s for r in shown), max(r.end_s for r in shown))
        else:
            self._clock.pause()

    def _jump(self, forward: bool) -> None:
        now_s = self._clock.time_s
        shown = [r for r in (self._document.replay, self._document.compared) if r is not None]
        events_s = [r.event_after(now_s) if forward else r.event_before(now_s) for r in shown]
        onward_s = [t for t in events_s if (t > now_s) == forward and t != now_s]
        self._clock.pause()
        self._clock.set_time(min(onward_s, key=lambda t: abs(t - now_s), default=now_s))

    def _toggle_comparison(self) -> None:
        document = self._document
        others = list(document.comparable)
        document.set_view(comparing="" if document.compared or not others else others[0])

    def _save(self) -> None:
        if replay := self._document.replay:
            self._filing.save_plan(replay)

    def _open(self) -> None:
        if (path := self._filing.dialogs.source("Open Plan", PLAN_FILES)) is None:
            return
        project, headline = self._document.project, f"{path.name} cannot be opened."

        def read(_: object) -> tuple[Plan, Replay | None]:
            nonlocal headline
            plan = read_plan(path)
            headline = f"{path.name} does not fit this project."
            plan = reopened(project, derive(project), plan)
            return plan, replay_of(project, plan)

        def show(result: tuple[Plan, Replay | None]) -> None:
            self._dispatcher.abandon()
            self._dispatcher.show(*result)
            if CHANGED_SINCE in result[0].warnings:
                self._document.refused.emit(CHANGED_SINCE)

        def refuse(error: InputError) -> None:
            tell(self._window, headline, str(error))

        start_long_work(self._window, self.reading, f"Reading {path.name}", read, show, refuse)
