"""One step of control: from a plan, a moment and what has gone wrong, to a new plan."""

import math
import time
from collections.abc import Callable, Iterable
from threading import Event

from msgspec import Struct
from msgspec.structs import replace

from pointwork.analysis.control.actions import Action, actions_between
from pointwork.analysis.control.course import course_of, plan_of
from pointwork.analysis.control.disturbances import Disturbance, sound_disturbances
from pointwork.analysis.control.horizon import optimise, time_left_s
from pointwork.analysis.control.striking import strike
from pointwork.dispatch.methods import METHODS, SOLVERS, Options, checked_time_limit
from pointwork.dispatch.watch import Progress, Watch
from pointwork.errors import InputError, quoted
from pointwork.model.integrity import sound_project
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.plan.plan import Plan

DEFAULT_HORIZON_S = 1800.0
DEFAULT_STEP_LIMIT_S = 3.0


class Replanned(Struct, frozen=True, kw_only=True):
    """`plan` passes the checker against `project`, and the two can be replanned again."""

    project: Project
    plan: Plan
    actions: tuple[Action, ...]
    notes: tuple[str, ...]  # where a disturbance could not take effect as given
    no_action_objective: float  # with the former routes and orders
    proved: bool  # nothing is better for the trains within the horizon


def options_for(method: str, **seconds: float) -> Options:
    """Refuses an unknown method, and any of `seconds` that is not above 0."""
    if method not in METHODS:
        raise InputError(f'there is no method "{method}". Use {quoted(METHODS, "or")}.')
    for name, value in seconds.items():
        checked_time_limit(value, f"the {name.replace('_', ' ')}")
    return Options(method, SOLVERS[0], 0)


def replan(
    project: Project,
    plan: Plan,
    now_s: float,
    disturbances: Iterable[Disturbance] = (),
    *,
    method: str = "auto",
    horizon_s: float = DEFAULT_HORIZON_S,
    time_limit: float = DEFAULT_STEP_LIMIT_S,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> Replanned:
    """Keep what has happened or is reserved at `now_s`, and optimise the rest.

    Give only disturbances that are new; one that is not known until after `now_s` is left out.
    The method "none" takes no action. At `time_limit`, or once `cancel` is set, this returns the
    best plan so far.
    """
    options = options_for(method, horizon=horizon_s, time_limit=time_limit)
    if not math.isfinite(now_s):
        raise InputError(f"the moment to replan at is {now_s:g}. Give a time of day in seconds.")
    started = time.monotonic()
    project = unrolled(sound_project(project))
    events = sound_disturbances(project, disturbances)
    course = course_of(project, plan)
    before, notes = plan_of(course, plan.method), []
    for event in events:
        if event.known_s is None or event.known_s <= now_s:
            course, own = strike(course, event, now_s)
            notes += own
    unattended = course.translation.problem.objective(course.schedule)
    watch = Watch(time_left_s(time_limit, time.monotonic() - started), cancel, progress)
    course, proved, warnings = optimise(course, now_s, horizon_s, options, watch)
    after = replace(plan_of(course, plan.method if method == "none" else method), warnings=warnings)
    return Replanned(
        project=course.project,
        plan=after,
        actions=actions_between(course.project, course.interlocking, before, after, now_s),
        notes=tuple(notes),
        no_action_objective=round(unattended, 6),
        proved=proved,
    )
