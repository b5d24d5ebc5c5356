"""Exact times for given routes and orders, and the conflicts of a schedule."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pointwork.dispatch.problem import EPSILON_S, Hold, Problem, Run, Schedule

Pair = tuple[int, int]


class Use(NamedTuple):
    from_s: float
    until_s: float
    train: int
    hold: Hold


def uses_by_resource(problem: Problem, schedule: Schedule) -> list[list[Use]]:
    """Each resource's reservations, in order of their midpoints: rounding cannot swap those."""
    uses: dict[int, list[Use]] = {}
    for i, (train, run) in enumerate(zip(problem.trains, schedule, strict=True)):
        for hold in train.holds(run.path):
            uses.setdefault(hold.resource, []).append(Use(*hold.span(run), i, hold))
    return [sorted(own, key=lambda use: use.from_s + use.until_s) for own in uses.values()]


def clashing_pairs(problem: Problem, schedule: Schedule, gap_s: float = -EPSILON_S) -> set[Pair]:
    """The pairs of trains whose reservations of some resource are less than `gap_s` apart."""
    pairs = set()
    for uses in uses_by_resource(problem, schedule):
        held: list[Use] = []
        for use in sorted(uses):
            held = [other for other in held if use.from_s - other.until_s < gap_s]
            pairs |= {(min(o.train, use.train), max(o.train, use.train)) for o in held}
            held.append(use)
    return {(a, b) for a, b in pairs if a != b}


def retime(problem: Problem, schedule: Schedule) -> Schedule | None:
    """The same routes and orders with every start as early as it can be.

    None if the orders deadlock or push a start past its latest time.
    """
    first = [0]
    for run in schedule:
        first.append(first[-1] + len(run.path))
    operations = [
        train.operations[i]
        for train, run in zip(problem.trains, schedule, strict=True)
        for i in run.path
    ]

    def precedences() -> Iterator[tuple[int, int, float]]:
        for begin, end in pairwise(first):
            for event in range(begin, end - 1):
                yield event, event + 1, operations[event].duration_s
        for uses in uses_by_resource(problem, schedule):
            for a, b in pairwise(uses):
                if a.train != b.train:
                    lag_s = a.hold.until_s - b.hold.from_s
                    yield first[a.train] + a.hold.last, first[b.train] + b.hold.first, lag_s

    after: list[list[tuple[int, float]]] = [[] for _ in operations]
    blockers = [0] * len(operations)
    for event, later, lag_s in precedences():
        after[event].append((later, lag_s))
        blockers[later] += 1

    starts_s = [operation.earliest_s for operation in operations]
    free = [event for event, count in enumerate(blockers) if not count]
    for event in free:
        if starts_s[event] > operations[event].latest_s + EPSILON_S:
            return None
        for later, lag_s in after[event]:
            starts_s[later] = max(starts_s[later], starts_s[event] + lag_s)
            blockers[later] -= 1
            if not blockers[later]:
                free.append(later)
    if len(free) < len(operations):
        return None
    return tuple(
        Run(run.path, tuple(starts_s[begin:end]))
        for run, (begin, end) in zip(schedule, pairwise(first), strict=True)
    )
