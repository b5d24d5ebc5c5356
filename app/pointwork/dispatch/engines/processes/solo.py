"""Runs the engines of a method one after another, in the caller's process and on one thread."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import cast

from pointwork.dispatch.engines.processes.child import Child
from pointwork.dispatch.engines.processes.team import DEFAULT_SOLVER, Team, line_up
from pointwork.dispatch.engines.report import CPSAT, Job, SolverFailedError

# Not 0, which would have the exact engine look for a start of its own.
_NO_WAIT_S = 1e-9


@dataclass(eq=False)
class _Turn:
    """All that a team needs of a child to weigh its reports."""

    job: Job


class Solo(Team):
    """Nothing here can stop an engine that hangs. That is left to whoever started the process."""

    def start(self, searching: bool = True) -> None:
        job, method = self._job, self._method
        # CBC and CP-SAT cannot share a process.
        repairer = CPSAT if job.solver == DEFAULT_SOLVER else None
        search = job._replace(engine="search", solver=repairer)
        exact, *first = line_up(
            job, CPSAT if self._chooses_solvers() or method == CPSAT else "milp"
        )
        exact = exact._replace(
            threads=1, may_quit=method == "auto", patience_s=_NO_WAIT_S if first else 0.0
        )
        if not searching:
            self._turns = [exact._replace(patience_s=0.0)]
        elif method == "search":
            self._turns = [search]
        else:
            self._turns = [*(own._replace(compiles=False) for own in first), exact]
            self._turns += [search] * (method == "auto")

    def follow(self, give_up: Callable[[], bool]) -> Iterator[bool]:
        for job in () if give_up() else self._turns:
            if job.engine == "exact":
                from pointwork.dispatch.engines.exact.engine import search
            else:
                from pointwork.dispatch.engines.search.engine import search
            turn = cast(Child, _Turn(job))
            try:
                for report in search(job._replace(start=self.report.schedule)):
                    self.offer(report, turn)
                    yield True
                    if give_up():
                        return
            except SolverFailedError as error:
                self._blame(turn, f"failed: {error}")
            # The exact engine breaks the ties of a plan that the search has proved.
            if (self.report.proved and not job.patience_s > _NO_WAIT_S) or (
                time.monotonic() > job.deadline
            ):
                return
