"""Saves energy on a plan: dispatches if need be, follows the solver, and checks what it finds."""

import time
from collections.abc import Callable, Sequence
from threading import Event

from msgspec.structs import replace

from pointwork.analysis.energy.messages import Answer, Order
from pointwork.analysis.energy.outcome import Baseline
from pointwork.analysis.energy.result import EnergyResult
from pointwork.dispatch import methods, solving
from pointwork.dispatch.engines.processes.task import Task
from pointwork.dispatch.engines.report import SolverFailedError, SolverUnavailableError
from pointwork.dispatch.watch import Progress, Watch
from pointwork.errors import InputError, quoted, refuse
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.model.integrity import sound_project
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.reopening import reopened

DEFAULT_DELAY_S = 0.0
DEFAULT_SUBSECTIONS = 4
MOST_SUBSECTIONS = 32
CURVE_DELAYS_S = (0.0, 15.0, 30.0, 60.0, 120.0, 180.0, 300.0)
MOST_DELAY_S = 86_400.0

_DISPATCHING_SHARES = (0.25, 0.85)
_WITHOUT_DYNAMICS = (
    'the project runs at constant speeds, so it was dispatched anew with "dynamics": true. '
    "Set that in its settings to check or show this plan."
)


class _Dispatching(Progress, frozen=True):
    """It has no energy yet, though there may well be a plan."""

    def __str__(self) -> str:
        return "dispatching the trains first"


def with_dynamics(project: Project) -> Project:
    return replace(project, settings=replace(project.settings, dynamics=True))


def save_energy(
    project: Project,
    plan: Plan | None = None,
    *,
    allowed_delay_s: float = DEFAULT_DELAY_S,
    subsections: int = DEFAULT_SUBSECTIONS,
    method: str = "auto",
    solver: str | None = None,
    time_limit: float = methods.DEFAULT_TIME_LIMIT_S,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> EnergyResult:
    """Drive the trains with the least energy, on the routes and in the orders of a plan.

    Without a plan they are first dispatched by `method`. At `time_limit` seconds, or once `cancel`
    is set, the trains that are not yet done drive flat out. The objective in `progress` is in MJ.
    """
    return energy_curve(
        project,
        plan,
        [allowed_delay_s],
        subsections=subsections,
        method=method,
        solver=solver,
        time_limit=time_limit,
        seed=seed,
        progress=progress,
        cancel=cancel,
    )[0]


def energy_curve(
    project: Project,
    plan: Plan | None = None,
    delays_s: Sequence[float] = CURVE_DELAYS_S,
    *,
    subsections: int = DEFAULT_SUBSECTIONS,
    method: str = "auto",
    solver: str | None = None,
    time_limit: float = methods.DEFAULT_TIME_LIMIT_S,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> list[EnergyResult]:
    """As `save_energy`, with a result for each allowed delay in rising order. None needs more."""
    options = methods.Options(method, solver or methods.SOLVERS[0], seed % 2**31)
    _refuse_bad_options(project, delays_s, subsections, options)
    delays_s = tuple(sorted(set(map(float, delays_s))))
    watch = Watch(methods.checked_time_limit(time_limit), cancel, progress)
    project, warnings = unrolled(sound_project(project)), []
    if not project.settings.dynamics:
        project, plan, warnings = with_dynamics(project), None, [_WITHOUT_DYNAMICS]
    with Task("pointwork.analysis.energy.worker", options.solver) as task:
        interlocking = derive(project)
        if plan is None:
            plan = _dispatched(project, options, watch)
        else:
            plan = _usable(project, interlocking, plan)
        warnings += plan.warnings
        if plan.objective is None:
            return [_no_result(plan, delay_s, warnings) for delay_s in delays_s]
        started = time.monotonic()
        baseline = Baseline(project, interlocking, plan)
        # Each plan is replayed and checked at the end, which takes longer than flat out.
        watch.deadline -= min(4 * len(delays_s) * (time.monotonic() - started), time_limit / 4)
        order = Order(project, plan, delays_s, subsections, options.solver, watch.deadline)
        answers, trouble = _follow(task, order, watch, baseline.energy_mj)
    results: list[EnergyResult] = []
    for own, delay_s in zip(answers, delays_s, strict=True):
        shortcomings = _shortcomings(own, baseline.moving, trouble)
        result = baseline.result(own, delay_s, [*warnings, *shortcomings])
        complete = result.complete and not shortcomings
        if results and (results[-1].energy_mj or 0.0) < (result.energy_mj or 0.0):
            result = replace(results[-1], allowed_delay_s=delay_s, warnings=result.warnings)
        results.append(replace(result, complete=complete))
    return results


def _refuse_bad_options(
    project: object,
    delays_s: Sequence[float],
    subsections: int,
    options: methods.Options,
) -> None:
    faults = [
        f"the allowed delay is {delay_s:g}. Give from 0 to {MOST_DELAY_S:g} seconds."
        for delay_s in delays_s
        if not 0 <= delay_s <= MOST_DELAY_S
    ]
    if not isinstance(project, Project):
        faults.append("this has no track and no rolling stock, and so no energy. Give a project.")
    if len(delays_s) == 0:
        faults.append("the curve has no allowed delays. Give at least one.")
    if not isinstance(subsections, int) or not 1 <= subsections <= MOST_SUBSECTIONS:
        faults.append(f"there cannot be {subsections} subsections. Give 1 to {MOST_SUBSECTIONS}.")
    for kind, value, known in (
        ("method", options.method, [own for own in methods.METHODS if own != "none"]),
        ("solver", options.solver, methods.SOLVERS),
    ):
        if value not in known:
            faults.append(f'the {kind} "{value}" cannot save energy. Use {quoted(known, "or")}.')
    refuse(faults)


def _dispatched(project: Project, options: methods.Options, watch: Watch) -> Plan:
    """Without a plan the rest of the time is of no use, so a second try may have most of it."""
    started = time.monotonic()

    def tell(_: Progress) -> None:
        if watch.on_progress is not None:
            watch.on_progress(_Dispatching(elapsed_s=time.monotonic() - started))

    for share in _DISPATCHING_SHARES:
        share_s = (watch.deadline - time.monotonic()) * share
        dispatching = Watch(max(share_s, 1e-3), watch.cancel, tell)
        plan = solving.solve_project(project, options, dispatching)
        if plan.status != "no_plan" or watch.give_up():
            break
    return plan


def _usable(project: Project, interlocking: Interlocking, plan: Plan) -> Plan:
    if plan.status == "conflicts":
        raise InputError(
            "the plan has conflicts, so its trains have no order. Dispatch them first."
        )
    if any(own.phases for own in plan.trains):
        raise InputError(
            "the plan already says how its trains are driven. Give the dispatched plan, or none."
        )
    return reopened(project, interlocking, plan)


def _no_result(plan: Plan, delay_s: float, warnings: list[str]) -> EnergyResult:
    return EnergyResult(
        status=plan.status,
        energy_mj=None,
        fastest_energy_mj=None,
        allowed_delay_s=delay_s,
        plan=plan,
        fastest_plan=plan,
        warnings=tuple(warnings),
    )


def _follow(
    task: Task, order: Order, watch: Watch, flat_mj: float
) -> tuple[list[list[Answer]], str]:
    """The answers for each allowed delay, and why some might be missing."""
    answers: list[list[Answer]] = [[] for _ in order.delays_s]
    total_mj = flat_mj
    try:
        for answer in task.answers(order, watch.give_up):
            if answer is not None:
                answers[answer.delay].append(answer)
                total_mj = flat_mj - sum(own.saved_mj for own in answers[answer.delay])
            watch.tell(total_mj)
    except SolverUnavailableError as error:
        raise InputError(str(error)) from None
    except SolverFailedError as error:
        return answers, f"the solver failed: {error}."
    return (
        answers,
        "it was cancelled." if watch.cancelled() else "time ran out. Raise the time limit.",
    )


def _shortcomings(answers: Sequence[Answer], moving: Sequence[str], trouble: str) -> list[str]:
    done = {name for answer in answers for name in answer.names}
    missing = [name for name in moving if name not in done]
    hurried = [name for own in answers if own.hurried for name in own.names]
    failed = [name for own in answers if own.failed and not own.hurried for name in own.names]
    return [
        text.format(quoted(names), trouble)
        for names, text in (
            (missing, "no energy is saved on {}, since {}"),
            (hurried, "more might be saved on {} with a higher time limit."),
            (failed, "no energy is saved on {}: no slower run was found that keeps every rule."),
        )
        if names
    ]
