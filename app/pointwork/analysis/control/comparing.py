"""Runs the closed loop three times: under control, with no action, and first in, first out."""

import math
from collections.abc import Callable, Iterable
from threading import Event

from msgspec import Struct

from pointwork.analysis.control.course import course_of
from pointwork.analysis.control.disturbances import Disturbance, sound_disturbances
from pointwork.analysis.control.loop import ClosedLoop, Controller, run_loop
from pointwork.analysis.control.replanning import (
    DEFAULT_HORIZON_S,
    DEFAULT_STEP_LIMIT_S,
    options_for,
)
from pointwork.analysis.control.scenarios import own_disturbances, random_disturbances
from pointwork.dispatch.methods import LONGEST_TIME_LIMIT_S
from pointwork.dispatch.solving import solve_project
from pointwork.dispatch.watch import Watch
from pointwork.errors import InputError
from pointwork.model.integrity import sound_project
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.plan.plan import Plan

DEFAULT_STEP_S = 60.0
_LONGEST_STEP_S = 86_400.0
# The plan for the undisturbed day gets the time of this many steps.
_FIRST_PLAN_STEPS = 5
_SHARES = {"own": (0.0, 0.7), "none": (0.7, 0.8), "fifo": (0.8, 1.0)}  # of the progress


class NoFirstPlanError(InputError):
    """The project cannot be dispatched even when nothing goes wrong."""


class ControlResult(Struct, frozen=True, kw_only=True):
    disturbances: tuple[Disturbance, ...]
    seed: int | None  # if they are random
    planned: Plan  # before any of them is known
    controlled: ClosedLoop
    no_action: ClosedLoop
    fifo: ClosedLoop | None  # None if FIFO has no plan for the undisturbed project


def control(
    project: Project,
    disturbances: Iterable[Disturbance] | None = None,
    *,
    seed: int | None = None,
    step_s: float = DEFAULT_STEP_S,
    horizon_s: float = DEFAULT_HORIZON_S,
    method: str = "auto",
    time_limit: float = DEFAULT_STEP_LIMIT_S,
    progress: Callable[[float], None] | None = None,
    cancel: Event | None = None,
) -> ControlResult:
    """Run the trains in a closed loop, in which disturbances become known only as they happen.

    The project's delays and closures are disturbances too. A `seed` adds random ones, as does
    having no others. `time_limit` is for each step. Once `cancel` is set, no more action is taken.
    To end all three runs at once, raise from `progress`.
    """
    options = options_for(method, step=step_s, horizon=horizon_s, time_limit=time_limit)
    if not 1 <= step_s <= _LONGEST_STEP_S:
        raise InputError(f"the step is {step_s:g} s. Give from 1 to {_LONGEST_STEP_S:g} seconds.")
    time_limit = min(time_limit, LONGEST_TIME_LIMIT_S)
    project = unrolled(sound_project(project))
    given = sound_disturbances(project, () if disturbances is None else disturbances)
    base, own = own_disturbances(project)

    def tell(share: float) -> None:
        if progress is not None:
            progress(share)

    def first_plan(name: str) -> Plan:
        limit_s = max(time_limit, DEFAULT_STEP_LIMIT_S) * _FIRST_PLAN_STEPS
        watch = Watch(limit_s, None if name == "fifo" else cancel, lambda _: tell(0.0))
        plan = solve_project(base, options._replace(method=name), watch)
        tell(0.0)
        return plan

    planned = first_plan("auto" if method == "none" else method)
    if planned.objective is None and base != project:
        # Only its delays make it possible, so they must have been known.
        base, own = project, ()
        planned = first_plan("auto" if method == "none" else method)
    if planned.objective is None:
        raise NoFirstPlanError(f"no plan: {planned.reason}")
    if seed is None and disturbances is None and not own:
        seed = 0
    events = (*own, *given, *(() if seed is None else random_disturbances(base, planned, seed)))

    def part(first: float, last: float) -> Callable[[float], None]:
        return lambda share: tell(first + share * (last - first))

    def by_rule(name: str) -> Controller:
        rule = options._replace(method=name)
        return Controller(rule, 0.0, math.inf, time_limit, None, part(*_SHARES[name]))

    course, queued = course_of(base, planned), first_plan("fifo")
    controller = Controller(options, step_s, horizon_s, time_limit, cancel, part(*_SHARES["own"]))
    return ControlResult(
        disturbances=events,
        seed=seed,
        planned=planned,
        controlled=run_loop(course, events, controller),
        no_action=run_loop(course, events, by_rule("none")),
        fifo=None
        if queued.objective is None
        else run_loop(course_of(base, queued), events, by_rule("fifo")),
    )
