"""Solves one group of trains exactly, on either back end."""

import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from math import inf
from typing import NamedTuple

from pointwork.dispatch.engines.exact.formulation import Formulation
from pointwork.dispatch.engines.exact.linear import LinearModel, Solution
from pointwork.dispatch.engines.exact.mip_backend import open_solver, solve_mip
from pointwork.dispatch.engines.merit import proof_gap, solver_noise
from pointwork.dispatch.engines.report import CPSAT, Job, SolverFailedError, SolverUnavailableError
from pointwork.dispatch.engines.timing import Pair, retime
from pointwork.dispatch.problem import Schedule


class Answer(NamedTuple):
    """What the solver has found for a group. The schedule keeps apart only the pairs asked for."""

    schedule: Schedule | None
    bound: float
    proved: bool


def load_solver(solver: str | None) -> None:
    if solver != CPSAT:
        open_solver(solver or "")
        return
    try:
        import pointwork.dispatch.engines.exact.cpsat_backend  # noqa: F401
    except ImportError as error:
        raise SolverUnavailableError(
            'the solver "cpsat" could not be started. Reinstall Pointwork, or use another method.'
        ) from error


def solve_group(
    job: Job, pairs: Iterable[Pair], floors: Sequence[float]
) -> Generator[Answer, None, None]:
    """Answers as they improve, and now and then in between. The last is the best."""
    problem, start = job.problem, job.start
    known, gap = inf if start is None else problem.objective(start), proof_gap(problem)
    answer = Answer(start, sum(floors), proved=known <= sum(floors) + 1e-6)
    yield answer
    if answer.proved:
        return
    formulation = Formulation(problem, pairs, floors, start)
    formulation.model.cutoff = known - gap if job.solver == CPSAT else inf
    seen, circle = None, None
    while True:
        with closing(_solutions(job, formulation.model)) as solutions:
            for values, bound, proved in solutions:
                if proved and values is None and formulation.model.cutoff < inf:
                    bound = known
                if proved and (inf if bound is None else bound) > known + solver_noise(problem):
                    raise SolverFailedError("it denies a schedule that is known to exist")
                schedule = answer.schedule
                if values is not None and values != seen:
                    seen, (found, circle) = values, formulation.read(values)
                    if circle:
                        break
                    # The solver leaves slack anywhere; early times meet fewer of the other trains.
                    timed = retime(problem, found)
                    early = (
                        timed is not None
                        and problem.objective(timed) <= problem.objective(found) + gap
                    )
                    schedule = timed if early else found
                answer = Answer(schedule, max(answer.bound, bound or 0.0), proved)
                yield answer
        if not circle or time.monotonic() > job.deadline:
            return
        formulation.forbid(circle)
        circle = None


def _solutions(job: Job, model: LinearModel) -> Generator[Solution, None, None]:
    if job.shuffle is not None:
        model.shuffle(job.shuffle)
    if job.solver == CPSAT:
        from pointwork.dispatch.engines.exact.cpsat_backend import solve_cpsat

        yield from solve_cpsat(model, job.seed, job.deadline, job.threads)
    else:
        yield solve_mip(model, job.solver or "", job.seed, job.deadline)
