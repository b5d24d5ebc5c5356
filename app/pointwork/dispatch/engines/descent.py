"""Quick schedules by insertion: a start for the exact engine, and the tie-break after it."""

import random
import time
from collections.abc import Iterator, Sequence

from pointwork.dispatch.engines.insertion import Occupancy, best_run
from pointwork.dispatch.engines.timing import retime
from pointwork.dispatch.problem import Problem, Run, Schedule

Merit = tuple[float, float, float]


def merit(problem: Problem, schedule: Schedule) -> Merit:
    """Lower is better: the objective, then early exits, then fast routes."""
    running_s = sum(t.running_s(run) for t, run in zip(problem.trains, schedule, strict=True))
    exits_s = sum(run.starts_s[-1] for run in schedule)
    return round(problem.objective(schedule), 4), round(exits_s, 4), round(running_s, 4)


def insert_all(problem: Problem, order: Sequence[int], deadline: float) -> Schedule | None:
    """Insert the trains one by one. A train that finds no room goes first in the next attempt."""
    order = list(order)
    for _ in range(2 * len(order) + 1):
        occupancy = Occupancy()
        runs: dict[int, Run] = {}
        for i in order:
            if time.monotonic() > deadline:
                return None
            if (run := best_run(problem.trains[i], occupancy)) is None:
                order.remove(i)
                order.insert(0, i)
                break
            occupancy.add(problem.trains[i], runs.setdefault(i, run))
        else:
            return retime(problem, tuple(runs[i] for i in range(len(runs))))
    return None


def descend(
    problem: Problem, schedule: Schedule, fastest: Schedule, seed: int, deadline: float
) -> Iterator[Schedule]:
    """Better and better schedules, by taking out one or two trains and inserting them again."""
    rng = random.Random(seed)
    best = merit(problem, schedule)
    occupancy = _occupancy(problem, schedule)
    improved = True
    while improved:
        improved = False
        for move in _moves(schedule, fastest, rng):
            if time.monotonic() > deadline:
                return
            changed = _reinsert(problem, schedule, occupancy, move)
            candidate = retime(problem, changed) if changed and changed != schedule else None
            if candidate is not None and (value := merit(problem, candidate)) < best:
                schedule, best, improved = candidate, value, True
                occupancy = _occupancy(problem, schedule)
                yield schedule


def _occupancy(problem: Problem, schedule: Schedule) -> Occupancy:
    occupancy = Occupancy()
    for train, run in zip(problem.trains, schedule, strict=True):
        occupancy.add(train, run)
    return occupancy


def _moves(schedule: Schedule, fastest: Schedule, rng: random.Random) -> list[tuple[int, ...]]:
    """Each hindered train by itself, then ahead of each train that is about at the same time."""
    hindered = [i for i, run in enumerate(schedule) if run != fastest[i]]
    pairs = [
        (a, b)
        for a in hindered
        for b, other in enumerate(schedule)
        if a != b
        and other.starts_s[0] < schedule[a].starts_s[-1]
        and schedule[a].starts_s[0] < other.starts_s[-1]
    ]
    rng.shuffle(pairs)
    return [*((a,) for a in hindered), *pairs]


def _reinsert(
    problem: Problem, schedule: Schedule, occupancy: Occupancy, move: tuple[int, ...]
) -> Schedule | None:
    """The schedule with the trains of `move` inserted anew. Leaves `occupancy` as it was."""
    for i in move:
        occupancy.remove(problem.trains[i], schedule[i])
    placed: dict[int, Run] = {}
    for i in move:
        if (run := best_run(problem.trains[i], occupancy)) is None:
            break
        occupancy.add(problem.trains[i], placed.setdefault(i, run))
    for i, run in placed.items():
        occupancy.remove(problem.trains[i], run)
    for i in move:
        occupancy.add(problem.trains[i], schedule[i])
    if len(placed) < len(move):
        return None
    return tuple(placed.get(i, run) for i, run in enumerate(schedule))
