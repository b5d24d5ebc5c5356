"""Quick schedules by insertion: a start for the exact engine, and the tie-break after it."""

import random
import time
from collections.abc import Iterator, Sequence

from pointwork.dispatch.engines.insertion.best_run import best_run
from pointwork.dispatch.engines.insertion.occupancy import Occupancy
from pointwork.dispatch.engines.insertion.placing import Placing, without
from pointwork.dispatch.engines.merit import TOTAL_DELAY, merit
from pointwork.dispatch.problem import Problem, Run, Schedule, TrainGraph


def _insert(placing: Placing, order: Sequence[int], deadline: float) -> int | None:
    guide = placing.problem.goal.linear_guide()

    def choose(i: int) -> Run | None:
        return placing.best(i, lambda train: best_run(train, placing.occupancy, guide))

    return placing.fill(order, choose, deadline)


def insert_all(problem: Problem, order: Sequence[int], deadline: float) -> Schedule | None:
    """As a last resort every train that may be cancelled is, for `descend` to put back."""
    schedule = _insert_all(problem, order, {}, deadline)
    runs = {i: run for i, train in enumerate(problem.trains) if (run := _cancellation(train))}
    return _insert_all(problem, order, runs, deadline) if schedule is None and runs else schedule


def _cancellation(train: TrainGraph) -> Run | None:
    running = [k for k in train.operations[0].successors if not train.operations[k].cancels]
    if train.relief or len(running) == len(train.operations[0].successors):
        return None
    return best_run(without(train, running), Occupancy(), TOTAL_DELAY)


def _insert_all(
    problem: Problem, order: Sequence[int], given: dict[int, Run], deadline: float
) -> Schedule | None:
    """Insert the trains one by one. A train that finds no room goes first in the next attempt."""
    order = list(order)
    tried: set[tuple[int, ...]] = set()
    while (
        tuple(order) not in tried and len(tried) <= 2 * len(order) and time.monotonic() < deadline
    ):
        tried.add(tuple(order))
        placing = Placing(problem)
        for i, run in given.items():
            placing.put(i, run)
        order.sort(key=lambda i: not problem.trains[i].fixed)
        if (stuck := _insert(placing, order, deadline)) is None:
            return placing.finish()
        if len(tried) == 1:  # one that stays for good may shut out all that come after it
            order.sort(key=lambda i: problem.trains[i].stays_for_good)
        order.remove(stuck)
        order.insert(0, stuck)
    return None


def descend(
    problem: Problem, schedule: Schedule, fastest: Schedule, seed: int, deadline: float
) -> Iterator[Schedule]:
    """Better and better schedules, by taking out one or two trains and inserting them again."""
    rng = random.Random(seed)
    best, placing = merit(problem, schedule), Placing(problem, schedule)
    improved = True
    while improved:
        improved = False
        for move in _moves(problem, schedule, fastest, rng):
            if time.monotonic() > deadline:
                return
            for i in move:
                placing.take_out(i)
            changed = _insert(placing, move, deadline) is None and placing.schedule() != schedule
            candidate = placing.finish() if changed else None
            if candidate is not None and (value := merit(problem, candidate)) < best:
                schedule, best, improved = candidate, value, True
                placing = Placing(problem, schedule)
                yield schedule
                continue
            for i in move:
                if i in placing.runs:
                    placing.take_out(i)
                placing.put(i, schedule[i])


def _moves(
    problem: Problem, schedule: Schedule, fastest: Schedule, rng: random.Random
) -> list[tuple[int, ...]]:
    """Each hindered train by itself, then ahead of each train that is about at the same time.

    A train that hands over its stock also moves together with its partners.
    """
    hindered = [i for i, run in enumerate(schedule) if run != fastest[i]]
    pairs = [
        (a, b)
        for a in hindered
        for b, other in enumerate(schedule)
        if a != b
        and not problem.trains[b].fixed
        and other.starts_s[0] < schedule[a].starts_s[-1]
        and schedule[a].starts_s[0] < other.starts_s[-1]
    ]
    rng.shuffle(pairs)
    moves = [*((a,) for a in hindered), *pairs]
    partners: dict[int, list[int]] = {}
    for coupling in problem.couplings:
        for i, own in coupling.items():
            partners.setdefault(i, []).extend(
                coupling if not own.isdisjoint(schedule[i].path) else ()
            )
    families = (
        tuple(dict.fromkeys(k for i in move for k in partners.get(i) or [i])) for move in moves
    )
    return list(dict.fromkeys([*moves, *families]))
