"""What an engine is asked, and what it answers."""

from typing import NamedTuple

from pointwork.dispatch.problem import Problem, Schedule


class Job(NamedTuple):
    problem: Problem
    start: Schedule | None
    solver: str
    seed: int
    deadline: float  # on time.monotonic(), which all processes of a machine share


class Report(NamedTuple):
    """The state of a search. Each report replaces the one before."""

    schedule: Schedule | None = None
    bound: float | None = None
    proved: bool = False  # optimal; or, with no schedule, infeasible
    at_fault: tuple[int, ...] = ()  # trains for which no schedule was found


class SolverUnavailableError(Exception):
    """The chosen solver is not installed, or has no licence."""


class SolverFailedError(Exception):
    """The solver crashed or gave an answer that cannot be right."""
