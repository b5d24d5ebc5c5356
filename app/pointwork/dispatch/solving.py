"""Solves a project: translates it, runs a method, and checks the plan before anyone sees it."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from threading import Event

from msgspec import Struct
from msgspec.structs import replace

from pointwork.dispatch.engines.process import run_in_child
from pointwork.dispatch.engines.report import Job, Report, SolverFailedError, SolverUnavailableError
from pointwork.dispatch.engines.simple import alone, fifo
from pointwork.dispatch.operations import Translation, translate
from pointwork.dispatch.planning import tidy, train_plans
from pointwork.errors import InputError, quoted
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.findings import findings, refuse_errors
from pointwork.model.fingerprint import fingerprint
from pointwork.model.project import Project
from pointwork.plan.checker import check_plan
from pointwork.plan.plan import Plan, Status
from pointwork.plan.reservations import find_conflicts

METHODS = ("auto", "milp", "fifo", "none")
SOLVERS = ("highs", "cbc", "gurobi")
DEFAULT_TIME_LIMIT_S = 60.0
LONGEST_TIME_LIMIT_S = 1e7

# A solver is asked to stop at the time limit, and is killed this much later.
_GRACE_S = 0.6
_SAME_OBJECTIVE = 0.005


class Progress(Struct, frozen=True, kw_only=True):
    """How far a solve has come: the best objective so far, and the bound below it."""

    elapsed_s: float
    objective: float | None = None
    bound: float | None = None

    def __str__(self) -> str:
        if self.objective is None:
            return "no plan yet"
        return f"best {self.objective:.1f}" + (f", bound {self.bound:.1f}" if self.bound else "")


class _GivenUpError(Exception):
    pass


@dataclass
class Watch:
    """Keeps the time, passes on progress, and tells when to give up."""

    time_limit_s: float
    cancel: Event | None = None
    on_progress: Callable[[Progress], None] | None = None

    def __post_init__(self) -> None:
        self._started = time.monotonic()
        self.deadline = self._started + self.time_limit_s

    def cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()

    def give_up(self) -> bool:
        return self.cancelled() or time.monotonic() > self.deadline + _GRACE_S

    def tell(self, objective: float | None = None, bound: float | None = None) -> None:
        if self.on_progress is not None:
            elapsed_s = time.monotonic() - self._started
            objective, bound = (value and tidy(value) for value in (objective, bound))
            self.on_progress(Progress(elapsed_s=elapsed_s, objective=objective, bound=bound))

    def set_aside_time(self) -> None:
        """Building, checking and printing a plan take about as long as getting this far did."""
        self.deadline -= time.monotonic() - self._started

    def checkpoint(self) -> None:
        self.tell()
        if self.give_up():
            raise _GivenUpError


def solve_project(project: Project, method: str, solver: str, seed: int, watch: Watch) -> Plan:
    interlocking = derive(project)
    try:
        found = list(findings(project, interlocking, watch.checkpoint))
        refuse_errors(found)
        translation = translate(project, interlocking, watch.checkpoint)
    except _GivenUpError:
        reason = _unfinished(watch, [train.id for train in project.trains])
        return Plan(status="no_plan", method=method, objective=None, reason=reason)

    warnings = [finding.message for finding in found if finding.kind == "train"]
    if translation.restricted:
        names = quoted(translation.restricted)
        warnings.append(f"only the faster routes of {names} were considered: there are too many.")
    report = alone(translation.problem)
    if method != "none" and report.schedule is not None:
        least = report.bound
        report = fifo(translation.problem, report.schedule)
        if method != "fifo" and not report.proved:
            watch.set_aside_time()
            job = Job(translation.problem, report.schedule, solver, seed, watch.deadline)
            report = _optimise(job, report._replace(bound=least), watch, warnings)
    if method == "none":
        report = report._replace(bound=None, proved=False)
    elif translation.restricted and method != "fifo":  # what was proved holds for these routes only
        perfect = (
            report.schedule is not None and translation.problem.objective(report.schedule) < 1e-6
        )
        hopeless = report.proved and report.schedule is None
        report = report._replace(bound=0.0 if perfect else None, proved=perfect)
        if hopeless:
            names = quoted(project.trains[i].id for i in report.at_fault)
            reason = (
                f"trains {names} cannot all enter at their fixed times on the routes considered."
            )
            return Plan(
                status="no_plan",
                method=method,
                objective=None,
                reason=reason,
                warnings=tuple(warnings),
            )
    elif translation.restricted:
        report = report._replace(proved=False)

    if report.schedule is None:
        plan = _failure(project, method, report, watch)
    else:
        plan = _checked_plan(project, interlocking, translation, method, report)
    return replace(plan, project=fingerprint(project), warnings=tuple(warnings))


def _optimise(job: Job, report: Report, watch: Watch, warnings: list[str]) -> Report:
    objective = None if report.schedule is None else job.problem.objective(report.schedule)
    watch.tell(objective, report.bound)
    if watch.give_up():
        return report
    try:
        with closing(run_in_child(job, watch.give_up)) as reports:
            for newer in reports:
                if newer is not None:
                    report = newer
                    if report.schedule is not None:
                        objective = job.problem.objective(report.schedule)
                watch.tell(objective, report.bound)
    except SolverUnavailableError as error:
        raise InputError(str(error)) from None
    except SolverFailedError as error:
        warnings.append(f"the solver {job.solver} failed: {error}. Try another solver.")
    return report


def _checked_plan(
    project: Project,
    interlocking: Interlocking,
    translation: Translation,
    method: str,
    report: Report,
) -> Plan:
    assert report.schedule is not None
    trains = train_plans(project, interlocking, translation, report.schedule)
    conflicts = (
        find_conflicts({t.id: t.reservations or () for t in trains}) if method == "none" else []
    )
    objective = tidy(translation.problem.objective(report.schedule))
    bound = None if report.bound is None else min(tidy(report.bound), objective)
    status: Status = "conflicts" if conflicts else "optimal" if report.proved else "feasible"
    plan = Plan(
        status=status,
        method=method,
        objective=objective,
        bound=objective if bound is not None and objective - bound < _SAME_OBJECTIVE else bound,
        trains=trains,
        conflicts=tuple(conflicts),
    )
    for violation in check_plan(project, interlocking, plan):
        if method != "none" or violation.rule != "conflict":
            reason = f"the plan failed Pointwork's own check, which is a bug: {violation.message}"
            return Plan(status="no_plan", method=method, objective=None, reason=reason)
    return plan


def _failure(project: Project, method: str, report: Report, watch: Watch) -> Plan:
    names = [project.trains[i].id for i in report.at_fault] or [t.id for t in project.trains]
    remedy = 'Change an entry time, or set "entry" to "wait".'
    if report.proved:
        reason = f"trains {quoted(names)} cannot all enter at their fixed times. {remedy}"
    elif method == "fifo":
        reason = (
            f"trains {quoted(names)} cannot both enter at their fixed times if the later one "
            f"follows the earlier. Another method may find a plan."
        )
    else:
        reason = _unfinished(watch, names)
    status: Status = "infeasible" if report.proved else "no_plan"
    return Plan(status=status, method=method, objective=None, reason=reason)


def _unfinished(watch: Watch, names: list[str]) -> str:
    if watch.cancelled():
        return f"solving was cancelled before a plan for {quoted(names)} was found."
    if time.monotonic() < watch.deadline:
        return f"the solver stopped before a plan for {quoted(names)} was found."
    return f"time ran out before a plan for {quoted(names)} was found. Raise the time limit."
