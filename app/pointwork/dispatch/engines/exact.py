"""The exact engine. It keeps apart only the pairs of trains that are seen to conflict.

Leaving pairs out relaxes the problem, and splits it into groups that are solved one by one. The
groups' optima add up to a bound; where they also fit together without a conflict, that is a proof.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from pointwork.dispatch.engines.descent import descend, insert_all, merit
from pointwork.dispatch.engines.formulation import Formulation
from pointwork.dispatch.engines.mip_backend import open_solver, solve_mip
from pointwork.dispatch.engines.report import Job, Report, SolverFailedError
from pointwork.dispatch.engines.simple import alone
from pointwork.dispatch.engines.timing import Pair, clashing_pairs, retime
from pointwork.dispatch.problem import Problem, Schedule

# A schedule is optimal when it is this close to the bound, for the lightest train.
_PROOF_GAP_S = 0.005
_TOUCHING_S = 1e-3
_DESCENT_SHARE = 0.3
_TIE_BREAK_S = 2.0


class _Answer(NamedTuple):
    """What the solver found for one group of trains."""

    schedule: Schedule | None
    bound: float
    proved: bool


def search(job: Job) -> Iterator[Report]:
    open_solver(job.solver)
    for report in _Search(job).reports():
        yield report
        if report.proved and report.schedule is None:
            yield from _narrow_fault(job, report.at_fault)


class _Search:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._problem = job.problem
        self._best = job.start
        self._bound = 0.0
        self._answers: dict[frozenset[Pair], _Answer] = {}
        self._gap = 1e-6 + _PROOF_GAP_S * min(filter(None, _weights(job.problem)), default=0.0)

    def reports(self) -> Iterator[Report]:
        problem = self._problem
        solo = alone(problem)
        if (fastest := solo.schedule) is None:
            yield solo
            return
        self._bound = problem.objective(fastest)
        yield from self._rebuild(problem.order_of_readiness(), fastest)

        yield self._report()
        pairs = clashing_pairs(problem, fastest)
        while not self._is_proved() and time.monotonic() < self._job.deadline:
            if self._best is not None:
                pairs |= clashing_pairs(problem, self._best, _TOUCHING_S)
            runs, bound, all_proved = list(fastest), problem.objective(fastest), True
            groups = _groups(pairs)
            for done, group in enumerate(groups):
                share_s = (self._job.deadline - time.monotonic()) / (len(groups) - done)
                answer = self._solve_group(group, pairs, fastest, time.monotonic() + share_s)
                if answer.schedule is None and answer.proved:
                    yield Report(proved=True, at_fault=tuple(group))
                    return
                bound += answer.bound - problem.only(group).objective(_only(fastest, group))
                all_proved &= answer.proved
                for i, run in zip(group, answer.schedule or (), strict=False):
                    runs[i] = run
            self._bound = max(self._bound, bound)
            relaxed = tuple(runs)
            yield from self._offer(retime(problem, relaxed), fastest)
            new = clashing_pairs(problem, relaxed, -_TOUCHING_S) - pairs
            if new and not self._is_proved():
                order = sorted(range(len(runs)), key=lambda i: runs[i].starts_s[-1])
                yield from self._rebuild(order, fastest)
            elif all_proved and not self._is_proved():
                involved = problem.only({i for pair in pairs for i in pair})
                self._gap = _solver_noise(involved)  # it has searched everything
                if not self._is_proved():
                    raise SolverFailedError("its optimum does not hold in exact arithmetic")
            pairs |= new
            yield self._report(tuple(sorted({i for pair in pairs for i in pair})))

    def _solve_group(
        self, group: list[int], pairs: set[Pair], fastest: Schedule, deadline: float
    ) -> _Answer:
        number = {train: i for i, train in enumerate(group)}
        inside = frozenset(pair for pair in pairs if pair[0] in number)
        if inside in self._answers:
            return self._answers[inside]
        problem, fastest = self._problem.only(group), _only(fastest, group)
        start = None if self._best is None else retime(problem, _only(self._best, group))
        least = problem.objective(fastest)
        if start is not None and problem.objective(start) <= least + 1e-6:
            return _Answer(start, least, proved=True)

        formulation = Formulation(
            problem, [(number[a], number[b]) for a, b in inside], fastest, start
        )
        values, bound, proved = solve_mip(
            formulation.model, self._job.solver, self._job.seed, deadline
        )
        if (
            start is not None
            and proved
            and (bound is None or bound > problem.objective(start) + _solver_noise(problem))
        ):
            raise SolverFailedError("it denies a schedule that is known to exist")
        schedule = start if values is None else formulation.schedule(values)
        if schedule is not None:
            # The solver leaves slack anywhere; early times meet fewer trains of other groups.
            timed = retime(problem, schedule)
            if (
                timed is not None
                and problem.objective(timed) <= problem.objective(schedule) + self._gap
            ):
                schedule = timed
        answer = _Answer(schedule, max(least, bound or least), proved)
        if proved:
            self._answers[inside] = answer
        return answer

    def _rebuild(self, order: list[int], fastest: Schedule) -> Iterator[Report]:
        yield from self._offer(insert_all(self._problem, order, self._descent_deadline()), fastest)

    def _offer(self, schedule: Schedule | None, fastest: Schedule) -> Iterator[Report]:
        """Improve a schedule locally, and keep it if it is the best so far."""
        if schedule is None:
            return
        yield from self._keep(schedule)
        for better in descend(
            self._problem, schedule, fastest, self._job.seed, self._descent_deadline()
        ):
            yield from self._keep(better)

    def _keep(self, schedule: Schedule) -> Iterator[Report]:
        problem = self._problem
        if self._best is None or merit(problem, schedule) <= merit(problem, self._best):
            self._best = schedule
            yield self._report()

    def _descent_deadline(self) -> float:
        now = time.monotonic()
        left_s = self._job.deadline - now
        return now + (min(left_s, _TIE_BREAK_S) if self._is_proved() else left_s * _DESCENT_SHARE)

    def _is_proved(self) -> bool:
        best = self._best
        return best is not None and self._problem.objective(best) <= self._bound + self._gap

    def _report(self, unresolved: tuple[int, ...] = ()) -> Report:
        return Report(self._best, self._bound, self._is_proved(), () if self._best else unresolved)


def _narrow_fault(job: Job, group: tuple[int, ...]) -> Iterator[Report]:
    """Drop each train without which the others still have no schedule."""
    for train in group:
        rest = [i for i in group if i != train]
        if train not in group or len(rest) < 2:
            continue
        for report in _Search(job._replace(problem=job.problem.only(rest))).reports():
            if report.schedule is not None:
                break
            if report.proved:
                group = tuple(rest[i] for i in report.at_fault)
                yield Report(proved=True, at_fault=group)


def _weights(problem: Problem) -> list[float]:
    return [
        max((c.weight for o in t.operations for c in o.costs), default=0.0) for t in problem.trains
    ]


def _solver_noise(problem: Problem) -> float:
    """What a solver's tolerances may add to the objective."""
    return 1e-6 + _PROOF_GAP_S * sum(_weights(problem))


def _groups(pairs: set[Pair]) -> list[list[int]]:
    """The trains that `pairs` connect, smallest group first."""
    groups = map(sorted, nx.connected_components(nx.Graph(list(pairs))))
    return sorted(groups, key=lambda group: (len(group), group))


def _only(schedule: Schedule, trains: list[int]) -> Schedule:
    return tuple(schedule[i] for i in trains)
