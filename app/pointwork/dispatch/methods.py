"""The methods: from a Problem to the best Schedule that one of them finds in the time given."""

import time
from dataclasses import replace
from itertools import chain
from math import inf
from typing import NamedTuple

from pointwork.dispatch.engines.insertion.fifo import fifo, undispatched
from pointwork.dispatch.engines.processes.solo import Solo
from pointwork.dispatch.engines.processes.team import DEFAULT_SOLVER, Team
from pointwork.dispatch.engines.report import Job, Report, SolverUnavailableError
from pointwork.dispatch.problem import Problem, Schedule
from pointwork.dispatch.watch import GivenUpError, Watch
from pointwork.errors import InputError

METHODS = ("auto", "milp", "cpsat", "search", "fifo", "none")
SOLVERS = (DEFAULT_SOLVER, "cbc", "gurobi")
DEFAULT_TIME_LIMIT_S = 60.0
LONGEST_TIME_LIMIT_S = 1e7

_QUICK_FIFO_OPERATIONS = 3000


class Options(NamedTuple):
    method: str
    solver: str
    seed: int
    in_process: bool = False  # for a caller that is itself a process that may crash or be killed
    shuffle: str | None = None  # the seed of a random order of the model's rows

    def team(self, job: Job) -> Team:
        return (Solo if self.in_process else Team)(job, self.method)


def checked_time_limit(seconds: float, name: str = "the time limit") -> float:
    if not seconds > 0:
        raise InputError(f"{name} is {seconds:g}. Give a number of seconds above 0.")
    return float(min(seconds, LONGEST_TIME_LIMIT_S))


def simple_report(problem: Problem, method: str, watch: Watch) -> Report:
    try:
        if method == "none":
            return undispatched(replace(problem, precedences=()), watch.checkpoint)
        return fifo(problem, watch.checkpoint)
    except GivenUpError:
        return Report()


def find_schedule(
    problem: Problem,
    options: Options,
    watch: Watch,
    warnings: list[str],
    start: Schedule | None = None,
) -> Report:
    """The engines set out from `start`, and return nothing worse."""
    if options.method in ("none", "fifo"):
        return simple_report(problem, options.method, watch)
    watch.set_aside_time(problem.size)
    job = Job(problem, start, options.solver, options.seed, watch.deadline, shuffle=options.shuffle)
    with options.team(job) as team:
        team.offer(Report(start))
        if not watch.give_up():
            team.start()
        # FIFO is the plan that is left if every engine hangs or fails.
        fifo_at = (
            (time.monotonic() + job.deadline) / 2 if problem.size > _QUICK_FIFO_OPERATIONS else -inf
        )
        try:
            for working in chain([True], team.follow(watch.give_up), [False]):
                found = team.report.schedule is not None or team.report.proved
                if not found and fifo_at < (time.monotonic() if working else inf):
                    fifo_at = inf
                    if (first := simple_report(problem, "fifo", watch)).proved:
                        return first
                    team.offer(first)
                watch.tell(team.objective, team.report.bound)
        except SolverUnavailableError as error:
            raise InputError(str(error)) from None
    warnings += team.warnings
    return team.report
