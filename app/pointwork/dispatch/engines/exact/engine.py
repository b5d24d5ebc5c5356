"""The exact engine. It keeps apart only the pairs of trains that are seen to conflict.

Leaving pairs out relaxes the problem, and splits it into groups that are solved one by one. The
groups' optima add up to a bound; where they also fit together without a conflict, that is a proof.
"""

import time
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace
from math import ceil, inf

from pointwork.dispatch.engines.exact.graphs import groups_of
from pointwork.dispatch.engines.exact.group import Answer, load_solver, solve_group
from pointwork.dispatch.engines.insertion.best_run import best_run, least_cost
from pointwork.dispatch.engines.insertion.descent import descend, insert_all
from pointwork.dispatch.engines.insertion.occupancy import Occupancy
from pointwork.dispatch.engines.merit import (
    TOTAL_DELAY,
    has_ties_to_break,
    merit,
    proof_gap,
    solver_noise,
)
from pointwork.dispatch.engines.report import Job, News, Report, SolverFailedError
from pointwork.dispatch.engines.timing import Pair, clashing_pairs, retime
from pointwork.dispatch.goal import Goal
from pointwork.dispatch.problem import EPSILON_S, Schedule

_TOUCHING_S = 1e-3
_SAME_OBJECTIVE = 1e-4
_DESCENT_SHARE = 0.3
_SMALL_FAULT_SHARE = 0.3
_TIE_BREAK_S = 2.0
_POLL_S = 0.01
# A group of more operations is too large to prove, so the search can use the core better.
_HOPELESS_OPERATIONS = 2500


def search(job: Job, news: News = Report) -> Iterator[Report]:
    load_solver(job.solver)
    last = Report()
    for last in _Prover(job, news).reports():
        yield last
    if last.proved and last.schedule is None:
        yield from _narrow_fault(job, last.at_fault)
    elif last.proved and last.schedule is not None and has_ties_to_break(job.problem):
        yield from _break_ties(job, last.schedule, last)


def _break_ties(job: Job, best: Schedule, proof: Report) -> Iterator[Report]:
    """Among the optimal schedules, look for the one with the least total delay."""
    cap = job.problem.goal, job.problem.objective(best) + _SAME_OBJECTIVE
    tied = replace(job.problem, goal=TOTAL_DELAY, cap=cap)
    for report in _Prover(job._replace(problem=tied, start=best, patience_s=0.0)).reports():
        yield proof._replace(schedule=report.schedule)


class _Prover:
    def __init__(self, job: Job, news: News = Report) -> None:
        self._job, self._news = job, news
        self._problem = problem = job.problem
        self._best = job.start
        self._heard: Schedule | None = None
        self._polished: Schedule | None = None
        self._fastest: Schedule = ()
        self._floors: list[float] = []
        self._bound = 0.0
        self._answers: dict[tuple[tuple[int, ...], frozenset[Pair]], Answer] = {}
        self._gap = proof_gap(problem)
        self._descends = not job.patience_s

    def reports(self) -> Iterator[Report]:
        problem, goal = self._problem, self._problem.goal
        waited = time.monotonic() + self._job.patience_s
        while not self._descends and time.monotonic() < waited and not self._news().proved:
            time.sleep(_POLL_S)
        linear = Goal(goal.total_delay, goal.station_delay, penalties=goal.penalties)
        self._floors = [least_cost(train, linear) for train in problem.rounded.trains]
        if inf in self._floors:
            yield Report(proved=True, at_fault=(self._floors.index(inf),))
            return
        self._bound = sum(self._floors)
        guide = goal.linear_guide()
        self._fastest = tuple(
            filter(None, (best_run(t, Occupancy(), guide) for t in problem.trains))
        )
        self._listen()
        yield from self._rebuild(problem.order_of_readiness())

        yield self._report()
        if self._best is None and (fault := _small_fault(self._job)):
            yield Report(proved=True, at_fault=fault)
            return
        yield from self._prove()
        if self._best is not None and self._is_proved() and not problem.whole:
            yield from self._polish(self._best)
            yield self._report()

    def _prove(self) -> Iterator[Report]:
        problem = self._problem
        overlap_s = EPSILON_S if problem.whole else _TOUCHING_S
        pairs = clashing_pairs(problem, self._fastest) | problem.tied_pairs()
        while not self._is_proved() and time.monotonic() < self._job.deadline:
            self._listen()
            if self._best is not None:
                pairs |= clashing_pairs(problem, self._best, _TOUCHING_S)
            runs, bound, all_proved = list(self._fastest), sum(self._floors), True
            groups = self._groups(pairs)
            for done, group in enumerate(groups):
                if (
                    self._job.may_quit
                    and self._best
                    and problem.only(group).size > _HOPELESS_OPERATIONS
                ):
                    return
                # Small groups come first, and leave most of their share to the others.
                share_s = (self._job.deadline - time.monotonic()) / min(len(groups) - done, 3)
                bound -= sum(self._floors[i] for i in group)
                answer = yield from self._solve_group(
                    group, pairs, time.monotonic() + share_s, bound
                )
                if answer.schedule is None and answer.proved:
                    yield Report(proved=True, at_fault=tuple(group))
                    return
                bound += answer.bound
                all_proved &= answer.proved
                for i, run in zip(group, answer.schedule or (), strict=False):
                    runs[i] = run
                if self._is_proved() and not answer.proved:
                    return
            self._bound = max(self._bound, bound)
            relaxed = tuple(runs)
            yield from self._offer(retime(problem, relaxed))
            new = clashing_pairs(problem, relaxed, -overlap_s) - pairs
            if new and not self._is_proved():
                yield from self._rebuild(
                    sorted(range(len(runs)), key=lambda i: problem.trains[i].exit_s(runs[i]))
                )
            elif all_proved and not self._is_proved():
                involved = problem.only(i for group in groups for i in group)
                self._gap = solver_noise(involved)  # it has searched everything
                if not self._is_proved():
                    raise SolverFailedError("its optimum does not hold in exact arithmetic")
            pairs |= new
            yield self._report(tuple(sorted({i for pair in pairs for i in pair})))

    def _groups(self, pairs: set[Pair]) -> list[list[int]]:
        """The trains that `pairs` connect, smallest group first; or all, if the goal ties them."""
        problem = self._problem
        if problem.cap or not problem.goal.adds_up:
            return [list(range(len(problem.trains)))]
        # A train that meets nobody needs the solver only if its own best run is in doubt.
        doubtful = (
            i
            for i, run in enumerate(self._fastest)
            if problem.only([i]).objective((run,)) > self._floors[i] + 1e-6
        )
        return groups_of(pairs, doubtful)

    def _solve_group(
        self, group: list[int], pairs: set[Pair], deadline: float, others: float
    ) -> Generator[Report, None, Answer]:
        """`others` bounds the rest of the trains. It starts again on news of a better plan."""
        number = {train: i for i, train in enumerate(group)}
        inside = frozenset(pair for pair in pairs if pair[0] in number)
        if (key := (tuple(group), inside)) in self._answers:
            return self._answers[key]
        problem, floors = self._problem.only(group), [self._floors[i] for i in group]

        def own_part() -> Schedule | None:
            return self._best and retime(problem, tuple(self._best[i] for i in group))

        def value(schedule: Schedule | None) -> float:
            return inf if schedule is None else problem.objective(schedule)

        while True:
            job = self._job._replace(problem=problem, start=own_part(), deadline=deadline)
            offered = job.start
            with closing(
                solve_group(job, [(number[a], number[b]) for a, b in inside], floors)
            ) as answers:
                for answer in answers:
                    if answer.proved:
                        self._answers[key] = answer
                        return answer
                    if answer.schedule is not offered and answer.schedule is not None:
                        offered = answer.schedule
                        runs = dict(zip(group, offered, strict=True))
                        merged = tuple(
                            runs.get(i, run) for i, run in enumerate(self._best or self._fastest)
                        )
                        yield from self._keep(retime(self._problem, merged))
                    if others + answer.bound > self._bound + self._gap:
                        self._bound = others + answer.bound
                        yield self._report()
                    heard = self._listen()
                    if self._is_proved():
                        return answer
                    if heard and value(own_part()) < value(answer.schedule) - self._gap:
                        break
                else:
                    return answer

    def _listen(self) -> bool:
        """Take over what other engines have found. Returns whether there is a better schedule."""
        news, best = self._news(), self._best
        self._bound = max(self._bound, news.bound or 0.0)
        if news.schedule is not None and news.schedule is not self._heard:
            self._heard = news.schedule
            if best is None or merit(self._problem, news.schedule) < merit(self._problem, best):
                self._best = news.schedule
        return self._best is not best

    def _rebuild(self, order: list[int]) -> Iterator[Report]:
        if self._descends or self._best is None:
            yield from self._offer(insert_all(self._problem, order, self._descent_deadline()))

    def _offer(self, schedule: Schedule | None) -> Iterator[Report]:
        yield from self._keep(schedule)
        if schedule is not None and self._descends:
            yield from self._polish(schedule)

    def _polish(self, schedule: Schedule) -> Iterator[Report]:
        if schedule != self._polished:
            self._polished = schedule
            for better in descend(
                self._problem, schedule, self._fastest, self._job.seed, self._descent_deadline()
            ):
                self._polished = better
                yield from self._keep(better)

    def _keep(self, schedule: Schedule | None) -> Iterator[Report]:
        problem, best = self._problem, self._best
        if schedule is not None and (
            best is None or merit(problem, schedule) <= merit(problem, best)
        ):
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
        bound = ceil(self._bound - 0.5) if self._problem.whole else self._bound
        return Report(self._best, bound, self._is_proved(), () if self._best else unresolved)


def _small_fault(job: Job) -> tuple[int, ...]:
    """A few trains that rules tie together, and that have no schedule even by themselves.

    Most clashes are of this kind, and a proof for all the trains at once can take very long.
    """
    problem = job.problem
    tied = problem.tied_pairs()
    families = map(tuple, groups_of(tied))
    deadline = time.monotonic() + _SMALL_FAULT_SHARE * (job.deadline - time.monotonic())
    for group in sorted({*tied, *families}, key=lambda group: (len(group), group)):
        if len(group) < len(problem.trains) and time.monotonic() < deadline:
            part = job._replace(problem=problem.only(group), start=None, deadline=deadline)
            if fault := _proved_fault(part):
                return tuple(group[i] for i in fault)
    return ()


def _proved_fault(job: Job) -> tuple[int, ...]:
    """Empty if there is a schedule, or no time to tell."""
    reports = _Prover(job._replace(patience_s=0.0)).reports()
    settled = (r for r in reports if r.schedule is not None or r.proved)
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
