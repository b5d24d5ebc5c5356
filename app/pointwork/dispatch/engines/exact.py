"""The exact engine. It keeps apart only the pairs of trains that are seen to conflict.

Leaving pairs out relaxes the problem, and splits it into groups that are solved one by one. The
groups' optima add up to a bound; where they also fit together without a conflict, that is a proof.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

import networkx as nx

from pointwork.dispatch.engines.descent import TOTAL_DELAY, descend, insert_all, merit
from pointwork.dispatch.engines.formulation import Formulation
from pointwork.dispatch.engines.insertion import best_run, least_cost
from pointwork.dispatch.engines.mip_backend import open_solver, solve_mip
from pointwork.dispatch.engines.occupancy import Occupancy
from pointwork.dispatch.engines.report import Job, Report, SolverFailedError
from pointwork.dispatch.engines.timing import Pair, clashing_pairs, retime
from pointwork.dispatch.goal import Goal
from pointwork.dispatch.problem import Problem, Schedule

# A schedule is optimal when it is this close to the bound, for the lightest train.
_PROOF_GAP_S = 0.005
_TOUCHING_S = 1e-3
_SAME_OBJECTIVE = 1e-4
_DESCENT_SHARE = 0.3
_SMALL_FAULT_SHARE = 0.3
_TIE_BREAK_S = 2.0


class _Answer(NamedTuple):
    """What the solver found for one group of trains."""

    schedule: Schedule | None
    bound: float
    proved: bool


def search(job: Job) -> Iterator[Report]:
    open_solver(job.solver)
    last = Report()
    for last in _Search(job).reports():
        yield last
    if last.proved and last.schedule is None:
        yield from _narrow_fault(job, last.at_fault)
    elif last.proved and last.schedule is not None and job.problem.goal[:7] != TOTAL_DELAY[:7]:
        yield from _break_ties(job, last.schedule, last)


def _break_ties(job: Job, best: Schedule, proof: Report) -> Iterator[Report]:
    """Among the optimal schedules, look for the one with the least total delay."""
    cap = job.problem.goal, job.problem.objective(best) + _SAME_OBJECTIVE
    tied = replace(job.problem, goal=TOTAL_DELAY, cap=cap)
    for report in _Search(job._replace(problem=tied, start=best)).reports():
        yield proof._replace(schedule=report.schedule)


class _Search:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._problem = problem = job.problem
        self._best = job.start
        linear = Goal(
            problem.goal.total_delay, problem.goal.station_delay, penalties=problem.goal.penalties
        )
        self._floors = [least_cost(train, linear) for train in problem.trains]
        self._bound = sum(self._floors)
        self._answers: dict[tuple[tuple[int, ...], frozenset[Pair]], _Answer] = {}
        self._gap = 1e-6 + _PROOF_GAP_S * min(filter(None, _weights(problem)), default=0.0)

    def reports(self) -> Iterator[Report]:
        problem, guide = self._problem, self._problem.goal.linear_guide()
        if inf in self._floors:
            yield Report(proved=True, at_fault=(self._floors.index(inf),))
            return
        fastest = tuple(filter(None, (best_run(t, Occupancy(), guide) for t in problem.trains)))
        yield from self._rebuild(problem.order_of_readiness(), fastest)

        yield self._report()
        if self._best is None and (fault := _small_fault(self._job)):
            yield Report(proved=True, at_fault=fault)
            return
        pairs = clashing_pairs(problem, fastest) | problem.tied_pairs()
        while not self._is_proved() and time.monotonic() < self._job.deadline:
            if self._best is not None:
                pairs |= clashing_pairs(problem, self._best, _TOUCHING_S)
            runs, bound, all_proved = list(fastest), sum(self._floors), True
            groups = self._groups(pairs, fastest)
            for done, group in enumerate(groups):
                share_s = (self._job.deadline - time.monotonic()) / (len(groups) - done)
                answer = self._solve_group(group, pairs, time.monotonic() + share_s)
                if answer.schedule is None and answer.proved:
                    yield Report(proved=True, at_fault=tuple(group))
                    return
                bound += answer.bound - sum(self._floors[i] for i in group)
                all_proved &= answer.proved
                for i, run in zip(group, answer.schedule or (), strict=False):
                    runs[i] = run
            self._bound = max(self._bound, bound)
            relaxed = tuple(runs)
            yield from self._offer(retime(problem, relaxed), fastest)
            new = clashing_pairs(problem, relaxed, -_TOUCHING_S) - pairs
            if new and not self._is_proved():
                order = sorted(range(len(runs)), key=lambda i: problem.trains[i].exit_s(runs[i]))
                yield from self._rebuild(order, fastest)
            elif all_proved and not self._is_proved():
                involved = problem.only(i for group in groups for i in group)
                self._gap = solver_noise(involved)  # it has searched everything
                if not self._is_proved():
                    raise SolverFailedError("its optimum does not hold in exact arithmetic")
            pairs |= new
            yield self._report(tuple(sorted({i for pair in pairs for i in pair})))

    def _groups(self, pairs: set[Pair], fastest: Schedule) -> list[list[int]]:
        """The trains that `pairs` connect, smallest group first; or all, if the goal ties them."""
        problem = self._problem
        if problem.cap or not problem.goal.adds_up:
            return [list(range(len(fastest)))]
        graph = nx.Graph(list(pairs))
        # A train that meets nobody needs the solver only if its own best run is in doubt.
        doubtful = (
            i
            for i, run in enumerate(fastest)
            if problem.only([i]).objective((run,)) > self._floors[i] + 1e-6
        )
        graph.add_nodes_from(doubtful)
        return sorted(
            map(sorted, nx.connected_components(graph)), key=lambda group: (len(group), group)
        )

    def _solve_group(self, group: list[int], pairs: set[Pair], deadline: float) -> _Answer:
        number = {train: i for i, train in enumerate(group)}
        inside = frozenset(pair for pair in pairs if pair[0] in number)
        if (key := (tuple(group), inside)) in self._answers:
            return self._answers[key]
        problem, floors = self._problem.only(group), [self._floors[i] for i in group]
        start = None if self._best is None else retime(problem, tuple(self._best[i] for i in group))
        known = inf if start is None else problem.objective(start)
        if known <= sum(floors) + 1e-6:
            return _Answer(start, sum(floors), proved=True)

        formulation = Formulation(
            problem, [(number[a], number[b]) for a, b in inside], floors, start
        )
        values, bound, proved = solve_mip(
            formulation.model, self._job.solver, self._job.seed, deadline
        )
        if proved and (inf if bound is None else bound) > known + solver_noise(problem):
            raise SolverFailedError("it denies a schedule that is known to exist")
        schedule = start if values is None else formulation.schedule(values)
        if schedule is not None and bound is not None:
            # The solver leaves slack anywhere; early times meet fewer trains of other groups.
            timed = retime(problem, schedule)
            if (
                timed is not None
                and problem.objective(timed) <= problem.objective(schedule) + self._gap
            ):
                schedule = timed
        answer = _Answer(schedule, max(sum(floors), bound or 0.0), proved)
        if proved:
            self._answers[key] = answer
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


def _small_fault(job: Job) -> tuple[int, ...]:
    """A few trains that rules tie together, and that have no schedule even by themselves.

    Most clashes are of this kind, and a proof for all the trains at once can take very long.
    """
    problem = job.problem
    tied = problem.tied_pairs()
    families = (tuple(sorted(own)) for own in nx.connected_components(nx.Graph(list(tied))))
    deadline = time.monotonic() + _SMALL_FAULT_SHARE * (job.deadline - time.monotonic())
    for group in sorted({*tied, *families}, key=lambda group: (len(group), group)):
        if len(group) < len(problem.trains) and time.monotonic() < deadline:
            part = job._replace(problem=problem.only(group), start=None, deadline=deadline)
            if fault := _proved_fault(part):
                return tuple(group[i] for i in fault)
    return ()


def _proved_fault(job: Job) -> tuple[int, ...]:
    """Empty if there is a schedule, or no time to tell."""
    settled = (r for r in _Search(job).reports() if r.schedule is not None or r.proved)
    return next((report.at_fault for report in settled), ())


def _narrow_fault(job: Job, group: tuple[int, ...]) -> Iterator[Report]:
    """Drop each train without which the others still have no schedule."""
    for train in group:
        rest = [i for i in group if i != train]
        if train not in group or not rest:
            continue
        if fault := _proved_fault(job._replace(problem=job.problem.only(rest))):
            group = tuple(rest[i] for i in fault)
            yield Report(proved=True, at_fault=group)


def _weights(problem: Problem) -> list[float]:
    """What a second of each train's delay can add to the objective."""
    goal = problem.goal
    shared = goal.max_delay + goal.max_total_delay + goal.recovery_time
    return [
        shared + max((goal.rate(c) for o in t.operations for c in o.costs), default=0.0)
        for t in problem.trains
    ]


def solver_noise(problem: Problem) -> float:
    """What a solver's tolerances may add to the objective."""
    return 1e-4 + _PROOF_GAP_S * sum(_weights(problem))
