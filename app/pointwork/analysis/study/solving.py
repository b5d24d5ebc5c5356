"""Solves one scenario in this process, and keeps the figures that a study needs."""

import time
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import cast

from pointwork.analysis.study.design import Ending, Outcome, Solved, Study, failed
from pointwork.analysis.study.scenarios import scenario
from pointwork.dispatch.engines.exact.group import load_solver
from pointwork.dispatch.engines.processes.team import DEFAULT_SOLVER
from pointwork.dispatch.engines.report import CPSAT
from pointwork.dispatch.methods import Options
from pointwork.dispatch.solving import FAILED_CHECK, solve_project
from pointwork.dispatch.watch import Watch
from pointwork.model.fingerprint import fingerprint
from pointwork.model.project import Project
from pointwork.plan.plan import Plan


def answering(study: Study) -> Callable[[int], Solved]:
    if {"auto", CPSAT} & set(study.methods):
        load_solver(CPSAT)  # or the first scenario would pay for it from its time limit
    return partial(solve_scenario, study)


def solve_scenario(study: Study, number: int) -> Solved:
    try:
        projects = scenario(study, number)
    except Exception as error:
        return failed(study, number, f"{type(error).__name__}: {error}")
    outcomes = (_outcome(projects[i], method, study.time_limit_s) for i, method in study.arms)
    return Solved(number, tuple(outcomes))


def _outcome(project: Project, method: str, time_limit_s: float) -> Outcome:
    options, started = Options(method, DEFAULT_SOLVER, 0, in_process=True), time.monotonic()
    try:
        plan = solve_project(project, options, Watch(time_limit_s))
    except Exception as error:  # the other methods may still have an answer
        return Outcome(status="failed", note=f"{type(error).__name__}: {error}")
    if plan.reason and plan.reason.startswith(FAILED_CHECK):
        return Outcome(status="failed", note=plan.reason)
    return Outcome(
        status=cast(Ending, plan.status),
        objective=plan.objective,
        bound=plan.bound,
        seconds=round(time.monotonic() - started, 4),
        draw=plan.project or fingerprint(project),
        delays_s={t.id: None if t.cancelled else t.delay_s for t in plan.trains if not t.spare},
        held_s=_held_by_node(plan),
        note=plan.reason or " ".join(plan.warnings),
    )


def _held_by_node(plan: Plan) -> dict[str, float]:
    """A stop's own time does not count. A hold that follows it is a wait of its own."""
    held: defaultdict[str, float] = defaultdict(float)
    for train in plan.trains:
        for wait in train.waits:
            if wait.station is None:
                held[wait.node] += wait.until_s - wait.from_s
    return {node: round(seconds, 3) for node, seconds in held.items() if seconds > 0.005}
