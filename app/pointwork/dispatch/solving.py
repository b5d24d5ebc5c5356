"""Solves a project: translates it, runs a method, and checks the plan before anyone sees it."""

import time
from contextlib import suppress
from functools import partial

from msgspec.structs import replace

from pointwork.dispatch.clash import clash_reason, fifo_reason
from pointwork.dispatch.engines.report import Job, Report, SolverUnavailableError
from pointwork.dispatch.methods import Options, find_schedule, simple_report
from pointwork.dispatch.problem import Problem
from pointwork.dispatch.to_plan import traffic_of
from pointwork.dispatch.translation.translate import Translation, translate
from pointwork.dispatch.watch import GivenUpError, Watch
from pointwork.errors import InputError, quoted
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.findings.gathering import findings, refuse_errors
from pointwork.model.fingerprint import fingerprint
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.plan.checker.check import check_plan
from pointwork.plan.plan import Plan, Status, tidy
from pointwork.plan.traffic import objective_of
from pointwork.running.findings import all_findings

FAILED_CHECK = "the plan failed Pointwork's own check, which is a bug"

_SAME_OBJECTIVE = 0.005


def solve_project(project: Project, options: Options, watch: Watch) -> Plan:
    interlocking, method = derive(project), options.method
    try:
        found = all_findings(project, interlocking, watch.checkpoint)
        refuse_errors(found)
        project = unrolled(project)
        translation = translate(project, interlocking, watch.checkpoint)
    except GivenUpError:
        return _no_plan(method, unfinished(watch, [train.id for train in project.trains]))

    warnings = [
        finding.message for finding in found if finding.kind in ("train", "order", "settings")
    ]
    if translation.restricted:
        names = quoted(translation.restricted)
        warnings.append(f"only the faster routes of {names} were considered: there are too many.")
    report = find_schedule(translation.problem, options, watch, warnings)

    if report.schedule is None:
        plan = _failure(project, translation, options, report, watch)
    else:
        plan = checked_plan(project, interlocking, translation, method, report, method == "none")
    return replace(plan, project=fingerprint(project), warnings=tuple(warnings))


def checked_plan(
    project: Project,
    interlocking: Interlocking,
    translation: Translation,
    method: str,
    report: Report,
    may_conflict: bool = False,
) -> Plan:
    assert report.schedule is not None
    traffic, trains = traffic_of(project, interlocking, translation, report.schedule)
    conflicts = traffic.conflicts(1e-5) if may_conflict else []
    measures = traffic.measures()
    objective, bound, proved = tidy(objective_of(project, measures)), report.bound, report.proved
    if translation.restricted:  # what was proved holds for these routes only
        proved = bound is not None and objective == 0
        bound = 0.0 if proved else None
    status: Status = "conflicts" if conflicts else "optimal" if proved else "feasible"
    plan = Plan(
        status=status,
        method=method,
        objective=objective,
        bound=objective
        if bound is not None and abs(objective - bound) < _SAME_OBJECTIVE
        else bound and tidy(bound),
        measures={name: tidy(value) for name, value in measures.items()},
        missed_connections=tuple(traffic.missed()),
        trains=trains,
        conflicts=tuple(
            replace(c, from_s=tidy(c.from_s), until_s=tidy(c.until_s)) for c in conflicts
        ),
    )
    for violation in check_plan(project, interlocking, plan):
        if not may_conflict or violation.rule not in ("conflict", "order"):
            return _no_plan(method, f"{FAILED_CHECK}: {violation.message}")
    return plan


def _no_plan(method: str, reason: str, status: Status = "no_plan") -> Plan:
    return Plan(status=status, method=method, objective=None, reason=reason)


def _failure(
    project: Project, translation: Translation, options: Options, report: Report, watch: Watch
) -> Plan:
    method, at_fault = options.method, report.at_fault or range(len(project.trains))
    if report.proved and not translation.restricted:
        reason = clash_reason(project, at_fault, partial(_is_infeasible, options, watch))
        if watch.give_up():
            reason += " There was no time to narrow this down."
        return _no_plan(method, reason, "infeasible")
    names = [translation.problem.trains[i].name for i in at_fault if i < len(project.trains)]
    if report.proved:
        return _no_plan(method, f"trains {quoted(names)} cannot all run on the routes considered.")
    if method not in ("fifo", "none") or watch.give_up():
        return _no_plan(method, unfinished(watch, names))

    def fails(part: Project) -> bool:
        problem = _problem_of(part, watch)
        return (
            problem is not None
            and simple_report(problem, method, watch).schedule is None
            and not watch.give_up()
        )

    return _no_plan(method, fifo_reason(project, at_fault, method, fails))


def _problem_of(part: Project, watch: Watch) -> Problem | None:
    """None if time is up, or if what was left out of the project has spoiled it."""
    try:
        watch.checkpoint()
        interlocking = derive(part)
        refuse_errors(list(findings(part, interlocking, watch.checkpoint)))
        return translate(part, interlocking, watch.checkpoint).problem
    except (GivenUpError, InputError):
        return None


def _is_infeasible(options: Options, watch: Watch, part: Project) -> bool:
    """Only what is proved counts, so a rule that cannot be judged in time stays named."""
    if (problem := _problem_of(part, watch)) is None:
        return False
    if (quick := simple_report(problem, "fifo", watch)).schedule is not None or quick.proved:
        return quick.schedule is None
    job = Job(problem, None, options.solver, options.seed, watch.deadline)
    with suppress(SolverUnavailableError), options.team(job) as team:
        team.start(searching=False)
        for _ in team.follow(watch.give_up):
            if team.report.schedule is not None or team.report.proved:
                return team.report.schedule is None
    return False


def unfinished(watch: Watch, names: list[str]) -> str:
    if watch.cancelled():
        return f"solving was cancelled before a plan for {quoted(names)} was found."
    if time.monotonic() < watch.deadline:
        return f"the solver stopped before a plan for {quoted(names)} was found."
    return f"time ran out before a plan for {quoted(names)} was found. Raise the time limit."
