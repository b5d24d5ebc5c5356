"""Runs the engines of a method side by side, and passes the best schedule and bound among them."""

import pickle
import queue
import time
from collections.abc import Callable, Iterator
from math import inf
from types import TracebackType

from pointwork.dispatch.engines.merit import has_ties_to_break, is_better, solver_noise
from pointwork.dispatch.engines.processes.child import Child, Message
from pointwork.dispatch.engines.processes.spawning import cores
from pointwork.dispatch.engines.report import CPSAT, Job, Report, SolverUnavailableError
from pointwork.errors import InputError

DEFAULT_SOLVER = "highs"

_POLL_S = 0.1
# Up to this size the exact engine finds its own start sooner than a search could load.
_FEW_OPERATIONS = 300
# Above it, the search gets this long to find a start for the exact engine.
_START_SHARE = 0.15
_START_S_PER_OPERATION = 0.003
_MOST_SEARCHES = 8


def line_up(job: Job, method: str) -> list[Job]:
    """One job for each process."""
    size, start_s = job.problem.size, 0.0
    if size > _FEW_OPERATIONS:
        start_s = min(
            _START_SHARE * (job.deadline - time.monotonic()), _START_S_PER_OPERATION * size
        )
    exact, search = job._replace(patience_s=start_s), job._replace(engine="search", solver=CPSAT)
    if method in ("milp", CPSAT):
        exact = exact._replace(solver=job.solver if method == "milp" else CPSAT, threads=cores())
        return [exact, search._replace(solver=None, patience_s=start_s)] if start_s else [exact]
    exacts = []
    if method == "auto":
        exact = exact._replace(may_quit=True)
        if job.solver == DEFAULT_SOLVER:
            exacts.append(exact._replace(solver=CPSAT, threads=max(cores() // 2 - 1, 1)))
        if job.solver != DEFAULT_SOLVER or cores() >= 4:
            exacts.append(exact)
    searches = min(max(cores() - sum(own.threads for own in exacts), 1), _MOST_SEARCHES)
    return [*exacts, *(search._replace(seed=job.seed + i, compiles=not i) for i in range(searches))]


class Team:
    """A context manager: no process outlives it."""

    def __init__(self, job: Job, method: str) -> None:
        self.report = Report(bound=0.0)
        self.objective: float | None = None
        self.warnings: list[str] = []
        self._job, self._method = job, method
        self._inbox: queue.SimpleQueue[tuple[Child, Message]] = queue.SimpleQueue()
        self._children: list[Child] = []
        self._working: list[Child] = []
        self._latest: dict[Child, Report] = {}
        self._failed: set[Child] = set()
        self._parcel = b""
        self._recompiled = False

    def __enter__(self) -> "Team":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for child in self._children:
            child.kill()

    def start(self, searching: bool = True) -> None:
        self._parcel = pickle.dumps(self._job.problem)
        jobs = line_up(self._job, self._method)
        for job in jobs if searching else [jobs[0]._replace(engine="exact", patience_s=0.0)]:
            self._start(job)

    def offer(self, report: Report, source: Child | None = None) -> None:
        """Take in a schedule, and a child's bound or proof, and pass on what is new."""
        problem, before, best = self._job.problem, self.report, self.report.schedule
        if report.schedule is not None and report.schedule != best:
            value = problem.objective(report.schedule)
            if is_better(
                problem,
                report.schedule,
                value,
                best,
                inf if self.objective is None else self.objective,
            ):
                best, self.objective = report.schedule, value
        if source is not None and source not in self._failed:
            self._latest[source] = report
        if self.objective is not None:
            self._drop_false_claims(self.objective)
        reports = self._latest.values()
        proof = next((own for own in reports if own.proved), None)
        at_fault = (proof or report).at_fault or before.at_fault
        bound = max((own.bound or 0.0 for own in reports), default=0.0)
        self.report = Report(best, bound, proof is not None, () if best else at_fault)
        if best is not before.schedule or bound > (before.bound or 0.0):
            for child in self._working:
                if child is not source:
                    child.tell(self.report)

    def follow(self, give_up: Callable[[], bool]) -> Iterator[bool]:
        """Yields whenever `report` may have changed, and every so often, until the work is over."""
        while self._working and not (give_up() and self._inbox.empty()):
            try:
                child, message = self._inbox.get(timeout=_POLL_S)
            except queue.Empty:
                pass
            else:
                if isinstance(message, Report):
                    self.offer(message, child)
                elif isinstance(message, SolverUnavailableError) and not self._chooses_solvers():
                    raise message
                elif message is not None:
                    self._blame(child, f"failed: {message}")
                elif self._retire(child, give_up()):
                    return
            yield True

    def _start(self, job: Job) -> None:
        try:
            child = Child(job, self._parcel, self._inbox)
        except InputError as error:
            self.warnings += [str(error)] * (str(error) not in self.warnings)
            return
        self._children.append(child)
        self._working.append(child)
        if self.report.schedule is not None:
            child.tell(self.report)

    def _chooses_solvers(self) -> bool:
        return self._method == "auto" and self._job.solver == DEFAULT_SOLVER

    def _blame(self, child: Child, what: str) -> None:
        job = child.job
        text = f"the search {what}."
        if job.engine == "exact":
            text = f"the solver {job.solver} {what}." + " Try another solver." * (
                self._method != "auto"
            )
        self._failed.add(child)
        self.warnings += [text] * (text not in self.warnings)

    def _drop_false_claims(self, objective: float) -> None:
        for child, own in list(self._latest.items()):
            denied = own.proved and own.schedule is None
            if denied or (
                objective < (own.bound or 0.0)
                and objective < (own.bound or 0.0) - solver_noise(self._job.problem)
            ):
                self._blame(child, "gave a false bound")
                del self._latest[child]

    def _retire(self, child: Child, too_late: bool) -> bool:
        """Give its core to another engine if that can help. Returns whether the work is over."""
        self._working.remove(child)
        job, proving = child.job, any(own.job.engine == "exact" for own in self._working)
        if self._latest.get(child, Report()).proved and child not in self._failed:
            return job.engine == "exact" or not proving or not has_ties_to_break(job.problem)
        if too_late or time.monotonic() > job.deadline - 1:
            return False
        untried = self._chooses_solvers() and all(
            own.job.solver != DEFAULT_SOLVER for own in self._children
        )
        if (
            job.engine == "search"
            and child.crashed_natively
            and job.compiles
            and not self._recompiled
        ):
            from pointwork.dispatch.engines.search.code_cache import forget_compiled

            self._recompiled = True
            forget_compiled()  # it may be damaged
            self._start(job)
        elif untried and (proving if job.engine == "search" else child in self._failed):
            # Each solver proves some problems much sooner than the other.
            self._start(self._job._replace(may_quit=True))
        elif job.engine == "exact" and self._method == "auto":
            seed = job.seed + len(self._children)
            self._start(
                self._job._replace(engine="search", solver=CPSAT, seed=seed, compiles=False)
            )
        return False
