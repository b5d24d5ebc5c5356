"""The methods: from a Problem to the best Schedule that one of them finds in the time given."""

from dataclasses import replace
from typing import NamedTuple

from pointwork.dispatch.engines.report import Job, Report, SolverUnavailableError
from pointwork.dispatch.engines.simple import fifo, undispatched
from pointwork.dispatch.engines.team import DEFAULT_SOLVER, Team
from pointwork.dispatch.problem import Problem
from pointwork.dispatch.watch import Watch
from pointwork.errors import InputError

METHODS = ("auto", "milp", "cpsat", "search", "fifo", "none")
SOLVERS = (DEFAULT_SOLVER, "cbc", "gurobi")
DEFAULT_TIME_LIMIT_S = 60.0
LONGEST_TIME_LIMIT_S = 1e7


class Options(NamedTuple):
    method: str
    solver: str
    seed: int


def simple_report(problem: Problem, method: str) -> Report:
    if method == "none":
        return undispatched(replace(problem, precedences=()))
    return fifo(problem)


def find_schedule(problem: Problem, options: Options, watch: Watch, warnings: list[str]) -> Report:
    if options.method in ("none", "fifo"):
        return simple_report(problem, options.method)
    watch.set_aside_time()
    job = Job(problem, None, options.solver, options.seed, watch.deadline)
    with Team(job, options.method) as team:
        if not watch.give_up():
            team.start()
        # While the engines start. It is also the plan that is left if they all fail.
        if not problem.whole:
            if (first := fifo(problem)).proved:
                return first
            team.offer(first)
        watch.tell(team.objective, team.report.bound)
        try:
            for _ in team.follow(watch.give_up):
                watch.tell(team.objective, team.report.bound)
        except SolverUnavailableError as error:
            raise InputError(str(error)) from None
    warnings += team.warnings
    return team.report
