"""Runs a replan or the closed loop, off the GUI thread, and makes what the window shows of it."""

from collections.abc import Callable, Iterable, Sequence
from copy import copy
from threading import Event
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.analysis.control import (
    Action,
    ClosedLoop,
    ClosedTrack,
    Disturbance,
    SlowRunning,
    control,
    replan,
)
from pointwork.errors import InputError, sentence
from pointwork.gui.state.dispatcher import replay_of
from pointwork.gui.state.story import Line, Story
from pointwork.model.clock import format_clock
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.playback.replay import Replay
from pointwork.plan.wording import EARLIER, LIVE_FIFO, NO_ACTION, objective_name

_IN_VAIN = "Nothing better than no action was found in the time. Replan Settings can allow more."
_UNROLLED = "The periods are written out as single trains, since they now differ."


class Outcome(NamedTuple):
    replay: Replay
    story: Story
    play_from_s: float


class Effort(NamedTuple):
    method: str
    horizon_s: float
    time_limit_s: float


def replanned(
    before: Replay,
    now_s: float,
    events: Sequence[Disturbance],
    effort: Effort,
    cancel: Event,
    tell_share: Callable[[float], None],
) -> Outcome:
    # The trains that a long closure catches must be within the horizon.
    ends_s = (event.until for event in events if isinstance(event, ClosedTrack | SlowRunning))
    result = replan(
        before.project,
        before.plan,
        now_s,
        events,
        method=effort.method,
        horizon_s=max(ends_s, default=now_s) - now_s + effort.horizon_s,
        time_limit=effort.time_limit_s,
        progress=lambda progress: tell_share(min(progress.elapsed_s / effort.time_limit_s, 0.99)),
        cancel=cancel,
    )
    replay = _replay(result.project, result.plan, "replan", [*before.plan.replanned_s, now_s])
    lines = [_disturbance_line(event, now_s) for event in events]
    in_vain = not result.proved and (result.plan.objective or 0) > result.no_action_objective - 0.5
    lines += _notes(before.source, [*result.notes, *[_IN_VAIN] * in_vain], now_s)
    lines += _action_lines(result.actions)
    if not result.actions:
        lines.append(Line(now_s, "Every train keeps its route, its order and its waits."))
    figures = (
        ("", sentence(objective_name(before.project))),
        ("Earlier plan", _figure(before.plan.objective)),
        ("With no action", _figure(result.no_action_objective)),
        ("Replanned", _figure(result.plan.objective)),
    )
    headline, rivals = f"Replanned at {format_clock(now_s)}", {EARLIER: _as_earlier(before)}
    return Outcome(replay, Story(headline, figures, tuple(lines), rivals), now_s)


def controlled(
    project: Project,
    disturbances: Sequence[Disturbance],
    seed: int | None,
    step_s: float,
    effort: Effort,
    cancel: Event,
    tell_share: Callable[[float], None],
) -> Outcome:
    result = control(
        project,
        disturbances,
        seed=seed,
        step_s=step_s,
        horizon_s=effort.horizon_s,
        method=effort.method,
        time_limit=effort.time_limit_s,
        progress=tell_share,
        cancel=cancel,
    )
    loop, others = result.controlled, {NO_ACTION: result.no_action, LIVE_FIFO: result.fifo}
    moments_s = (step.at_s for step in loop.steps if step.actions)
    replay = _replay(loop.project, loop.plan, "control", moments_s)
    events = {str(event): event for event in result.disturbances}
    lines = _notes(project, loop.warnings, replay.start_s)
    for step in loop.steps:
        lines += [
            _disturbance_line(events[text], step.at_s) if text in events else Line(step.at_s, text)
            for text in step.learned
        ]
        lines += _action_lines(step.actions)
    figures = (
        ("", "Objective", "Mean delay"),
        _loop_figures("No action", result.no_action),
        _loop_figures("FIFO", result.fifo),
        _loop_figures("Controlled", loop),
    )
    rivals = {name: _replay(own.project, own.plan, name, ()) for name, own in others.items() if own}
    headline = "Live control" + ("" if seed is None else f", seed {seed}")
    return Outcome(replay, Story(headline, figures, tuple(lines), rivals), replay.start_s)


def _loop_figures(name: str, loop: ClosedLoop | None) -> tuple[str, ...]:
    if loop is None:
        return name, _figure(None), ""
    return name, _figure(loop.plan.objective), f"{loop.mean_delay_s:.0f} s"


def _replay(project: Project, plan: Plan, method: str, moments_s: Iterable[float]) -> Replay:
    """Of a copy of the project, since the history tells its steps apart by identity."""
    plan = replace(plan, method=method, replanned_s=tuple(sorted(set(moments_s))))
    if plan.objective is None or (replay := replay_of(replace(project), plan)) is None:
        raise InputError(plan.reason or "there is no plan.")
    return replay


def _as_earlier(replay: Replay) -> Replay:
    earlier = copy(replay)
    earlier.plan = replace(replay.plan, method=EARLIER)
    return earlier


def _figure(value: float | None) -> str:
    return "no plan" if value is None else f"{value:.0f}"


def _notes(project: Project, notes: Iterable[str], time_s: float) -> list[Line]:
    periodic = project.settings.period_s is not None
    return [Line(time_s, note) for note in (*notes, *[_UNROLLED] * periodic)]


def _disturbance_line(event: Disturbance, time_s: float) -> Line:
    if isinstance(event, ClosedTrack | SlowRunning):
        return Line(time_s, str(event), edge=event.edge, disturbance=True)
    return Line(time_s, str(event), (event.train,), disturbance=True)


def _action_lines(actions: Iterable[Action]) -> list[Line]:
    return [Line(action.at_s, action.text, action.trains[:1]) for action in actions]
