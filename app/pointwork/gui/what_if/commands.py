"""What the What If menu does, and Run Live Control."""

from collections.abc import Callable
from functools import partial
from threading import Event

from PySide6.QtCore import QObject, Signal

from pointwork.analysis.control import Disturbance
from pointwork.analysis.control.comparing import DEFAULT_STEP_S
from pointwork.analysis.control.disturbances import sound_disturbances
from pointwork.analysis.control.replanning import DEFAULT_HORIZON_S, DEFAULT_STEP_LIMIT_S
from pointwork.analysis.control.scenarios import own_disturbances
from pointwork.editing.values import known_name, number_text
from pointwork.errors import InputError, sentence
from pointwork.formats.files import read_bytes
from pointwork.formats.json_text import parse_json
from pointwork.gui.canvas.canvas import Canvas
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.look import Look
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.dispatcher import Dispatcher
from pointwork.gui.state.story import Line
from pointwork.gui.what_if.changes import Changes
from pointwork.gui.what_if.forms import Forms
from pointwork.gui.what_if.outcomes import Effort, Outcome, controlled, replanned
from pointwork.gui.what_if.pending import Pending
from pointwork.gui.what_if.revealing import reveal
from pointwork.gui.widgets.focus import finish_typing
from pointwork.gui.widgets.form_dialog import FormDialog, Offer
from pointwork.gui.widgets.messages import tell
from pointwork.gui.widgets.typed import typed_seed, typed_within
from pointwork.gui.work.background import Background
from pointwork.gui.work.long_work import start_long_work
from pointwork.model.clock import format_clock
from pointwork.model.periods import unrolled
from pointwork.plan.playback.replay import Replay

Work = Callable[[Event, Callable[[float], None]], Outcome]

_REPLAN = "Replan"
_TIME_LIMIT_S = 5.0  # more than a step of live control has, since no later step mends it
_OWN, _RANDOM, _FILE = _SOURCES = "from the project", "at random", "from a file"
_UNFIT = {
    "timetable": "The timetable on show has not been dispatched.",
    "energy": "A plan that saves energy cannot be replanned.",
}


class WhatIf(QObject):
    shown = Signal()  # a new plan, or one of its changes

    def __init__(
        self, canvas: Canvas, clock: Clock, dispatcher: Dispatcher, dialogs: FileDialogs, look: Look
    ) -> None:
        super().__init__(canvas)
        self._canvas, self._document, self._clock = canvas, canvas.document, clock
        self._dispatcher, self._dialogs = dispatcher, dialogs
        self._horizon_s, self._time_limit_s = DEFAULT_HORIZON_S, _TIME_LIMIT_S
        self._step_s, self._step_limit_s, self._seed = DEFAULT_STEP_S, DEFAULT_STEP_LIMIT_S, 0
        self.pending, self.changes = Pending(look), Changes(canvas.document, clock)
        self.background = Background(self)
        self._document.changed.connect(self.background.drop)
        self._document.opened.connect(self.pending.clear)
        self.changes.visited.connect(self._reveal)

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {
            "hold_train": partial(self._ask, Forms.hold),
            "long_dwell": partial(self._ask, Forms.long_dwell),
            "late_entry": partial(self._ask, Forms.late_entry),
            "close_now": partial(self._ask, Forms.close_track),
            "slow_running": partial(self._ask, Forms.slow_running),
            "withdraw": self.pending.clear,
            "replan": self._replan,
            "replan_settings": self._ask_settings,
            "live_control": self._ask_control,
        }

    def _paused_plan(self) -> Replay | None:
        """The plan on show, if its trains can run as it says."""
        finish_typing()
        self._clock.pause()
        if (reason := _UNFIT.get(self._document.showing)) is None:
            return self._document.replay
        if (failure := self._document.why_no_plan) is not None:
            text = sentence(failure)
        else:
            text = f"{reason} Show the optimised plan (F6) or the FIFO plan (F7), or solve (F5)."
        tell(self._canvas.window(), "There is no plan to start from.", text)
        return None

    def _ask(self, form: Callable[[Forms], None]) -> None:
        if replay := self._paused_plan():
            selection = self._document.selection
            form(
                Forms(
                    self._canvas.window(), replay, self._clock.time_s, selection, self.pending.add
                )
            )

    def _effort(self, time_limit_s: float) -> Effort:
        method = self._dispatcher.method
        optimising = "auto" if method in ("none", "fifo") else method
        return Effort(optimising, self._horizon_s, time_limit_s)

    def _ask_settings(self) -> None:
        def take(limit: str, horizon: str) -> None:
            self._time_limit_s, self._horizon_s = (
                typed_within(limit, "a time limit", "s", 0.1, 3600),
                _typed_horizon_s(horizon),
            )

        fields = {
            "&Time limit (s)": number_text(self._time_limit_s),
            "&Horizon (min)": number_text(self._horizon_s / 60),
        }
        text = "Trains beyond the horizon keep their routes and their order."
        FormDialog(self._canvas.window(), "Replan Settings", fields, take, text=text).open()

    def _replan(self) -> None:
        if replay := self._paused_plan():
            now_s = self._clock.time_s
            events = [event for request in self.pending.requests for event in request.at(now_s)]
            work = partial(replanned, replay, now_s, events, self._effort(self._time_limit_s))
            self._start(_REPLAN, f"Replanning from {format_clock(now_s)}", work)

    def _ask_control(self) -> None:
        finish_typing()
        self._clock.pause()
        project = self._document.project
        has_own = bool(own_disturbances(project)[1])

        def take(source: str, seed: str, step: str, horizon: str, limit: str) -> None:
            if (source := known_name(source, _SOURCES)) not in _SOURCES:
                raise InputError(f'choose disturbances "{_OWN}", "{_RANDOM}" or "{_FILE}".')
            if source == _OWN and not has_own:
                raise InputError(f'no train is late and no track is closed. Choose "{_RANDOM}".')
            step_s, horizon_s = (
                typed_within(step, "a step", "s", 1, 3600),
                _typed_horizon_s(horizon),
            )
            self._seed, self._step_s, self._horizon_s = typed_seed(seed), step_s, horizon_s
            self._step_limit_s = typed_within(limit, "a time limit", "s", 0.1, 3600)
            chosen, effort = (
                self._seed if source == _RANDOM else None,
                self._effort(self._step_limit_s),
            )
            events = self._read_disturbances() if source == _FILE else ()
            work = partial(controlled, project, events, chosen, step_s, effort)
            self._start("Live Control", "Running live control, no action and FIFO", work)

        fields = {
            "&Disturbances": _OWN if has_own else _RANDOM,
            "S&eed, if at random": str(self._seed),
            "&Step (s)": number_text(self._step_s),
            "&Horizon (min)": number_text(self._horizon_s / 60),
            "&Time limit of a step (s)": number_text(self._step_limit_s),
        }
        text = (
            "The project's delays and closures become known only as they happen, and each step "
            "replans. Random disturbances, or those of a file, come on top of them."
        )
        offers = {"&Disturbances": Offer(_SOURCES)}
        FormDialog(self._canvas.window(), "Run Live Control", fields, take, offers, text).open()

    def _read_disturbances(self) -> tuple[Disturbance, ...]:
        if (path := self._dialogs.source("Open Disturbances", "Disturbances (*.json)")) is None:
            raise InputError("no file of disturbances was chosen.")
        try:
            return sound_disturbances(
                unrolled(self._document.project), parse_json(read_bytes(path))
            )
        except InputError as error:
            raise InputError(f"the file {path.name} cannot be used: {error}") from None

    def _start(self, step: str, text: str, work: Work) -> None:
        cancel, done = Event(), partial(self._show, step)
        self._dispatcher.stand_by()
        run = partial(work, cancel)
        start_long_work(
            self._canvas.window(), self.background, text, run, done, self._refuse, cancel
        )

    def _reveal(self, line: Line) -> None:
        self.shown.emit()  # selecting track has raised the Inspector
        reveal(self._canvas, line)

    def _refuse(self, error: InputError) -> None:
        text = f"{sentence(str(error))}\n\nThe project and its plan are as they were."
        tell(self._canvas.window(), "There is no new plan.", text)

    def _show(self, step: str, outcome: Outcome) -> None:
        replay = outcome.replay
        if step == _REPLAN:
            self.pending.clear()
        self._document.apply_with_plan(step, replay, outcome.story)
        self._dispatcher.show(replay.plan, replay)
        self.shown.emit()
        self._clock.set_time(outcome.play_from_s)
        if self._clock.time_s < self._clock.end_s:
            self._clock.play()
        if replay.plan.warnings:
            self._document.refused.emit(replay.plan.warnings[-1])


def _typed_horizon_s(text: str) -> float:
    return 60 * typed_within(text, "a horizon", "min", 1, 1440)
