"""Solves a DISPLIB problem, and checks the solution before anyone sees it."""

from msgspec.structs import replace

from pointwork.dispatch.displib_problem import events_of, translate_displib
from pointwork.dispatch.engines.report import Report
from pointwork.dispatch.methods import Options, find_schedule
from pointwork.dispatch.solving import FAILED_CHECK, unfinished
from pointwork.dispatch.watch import Watch
from pointwork.errors import quoted
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.plan.displib.checker import check_displib, displib_objective
from pointwork.plan.displib.result import DisplibResult


def solve_displib(displib: DisplibProblem, options: Options, watch: Watch) -> DisplibResult:
    warnings: list[str] = []
    report = find_schedule(translate_displib(displib), options, watch, warnings)
    result = DisplibResult(
        status="no_plan", method=options.method, objective=None, warnings=tuple(warnings)
    )
    if report.schedule is None:
        reason = _reason(report, len(displib.trains), options.method, watch)
        return replace(result, status="infeasible" if report.proved else "no_plan", reason=reason)

    events = events_of(report.schedule)
    objective = displib_objective(displib, events)
    solution = DisplibSolution(objective_value=objective, events=events)
    violations = check_displib(displib, solution)
    if violations and options.method != "none":
        reason = f"{FAILED_CHECK}: {violations[0].message}"
        return replace(result, reason=reason)
    bound = None if report.bound is None else min(round(report.bound), objective)
    return replace(
        result,
        status="conflicts" if violations else "optimal" if report.proved else "feasible",
        objective=objective,
        bound=objective if report.proved else bound,
        solution=solution,
    )


def _reason(report: Report, trains: int, method: str, watch: Watch) -> str:
    names = [str(i) for i in report.at_fault or range(trains)]
    if report.proved and len(names) == 1:
        return f"train {quoted(names)} has no path that keeps to its own bounds on starting times."
    if report.proved:
        return f"trains {quoted(names)} cannot all run: they block each other within their bounds."
    if method in ("fifo", "none") and not watch.give_up():
        return (
            f"the method {method} finds no way for {quoted(names)}. Another method may find a plan."
        )
    return unfinished(watch, names)
