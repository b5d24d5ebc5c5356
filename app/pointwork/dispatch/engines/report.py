"""What an engine is asked, and what it answers."""

from collections.abc import Callable
from typing import NamedTuple

from pointwork.dispatch.problem import Problem, Schedule

CPSAT = "cpsat"


class Job(NamedTuple):
    problem: Problem
    start: Schedule | None
    solver: str | None  # CPSAT or a MILP solver; the search can do without
    seed: int
    deadline: float  # on time.monotonic(), which all processes of a machine share
    engine: str = "exact"  # or "search"
    threads: int = 1
    patience_s: float = 0.0  # how long the exact engine waits for the search's schedules
    compiles: bool = True  # whether the search compiles itself, or leaves that to another
    may_quit: bool = False  # whether it leaves a problem that is too large to the search
    shuffle: str | None = None  # the seed of a random order of the model's rows


class Report(NamedTuple):
    """The state of a search. Each report replaces the one before."""

    schedule: Schedule | None = None
    bound: float | None = None
    proved: bool = False  # optimal; or, with no schedule, infeasible
    at_fault: tuple[int, ...] = ()  # trains for which no schedule was found


# The best that all engines have found so far.
News = Callable[[], Report]


class SolverUnavailableError(Exception):
    """The chosen solver is not installed, or has no licence."""


class SolverFailedError(Exception):
    """The solver crashed or gave an answer that cannot be right."""


def as_solver_error(error: Exception) -> Exception:
    """What a child sends for the error that it is handling. A note keeps the traceback."""
    if isinstance(error, SolverUnavailableError | SolverFailedError):
        return error
    import traceback

    failure = SolverFailedError(f"{type(error).__name__}: {error}")
    failure.add_note(traceback.format_exc())
    return failure
