"""Exact times for given routes and orders, and the conflicts of a schedule."""

from collections.abc import Iterator
from itertools import accumulate, combinations, pairwise, product
from math import inf
from typing import NamedTuple

from pointwork.dispatch.problem import EPSILON_S, Hold, Operation, Problem, Run, Schedule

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


def may_share(problem: Problem, a: Use, b: Use) -> bool:
    trains = problem.trains
    return a.train == b.train or (
        trains[a.train].name in b.hold.sharers and trains[b.train].name in a.hold.sharers
    )


def clashing_pairs(problem: Problem, schedule: Schedule, gap_s: float = -EPSILON_S) -> set[Pair]:
    """The pairs of trains whose reservations of some resource are less than `gap_s` apart."""
    pairs = set()
    for uses in uses_by_resource(problem, schedule):
        held: list[Use] = []
        for use in sorted(uses, key=lambda use: use.from_s):
            held = [other for other in held if use.from_s - other.until_s < gap_s]
            rivals = (other.train for other in held if not may_share(problem, use, other))
            pairs |= {(min(other, use.train), max(other, use.train)) for other in rivals}
            held.append(use)
    return pairs


def retime(problem: Problem, schedule: Schedule, with_resources: bool = True) -> Schedule | None:
    """The same routes and orders with every start as early as it can be.

    None if the orders deadlock, push a start past its latest time, or break a rule between trains.
    """
    for coupling in problem.couplings:
        if len({not own.isdisjoint(schedule[i].path) for i, own in coupling.items()}) > 1:
            return None
    uses = uses_by_resource(problem, schedule) if with_resources else []
    if problem.precedences and not _keeps_precedences(problem, uses):
        return None
    first = [0, *accumulate(len(run.path) for run in schedule)]
    operations = [
        t.operations[i] for t, run in zip(problem.trains, schedule, strict=True) for i in run.path
    ]

    def precedences() -> Iterator[tuple[int, int, float]]:
        for begin, end in pairwise(first):
            for event in range(begin, end - 1):
                yield event, event + 1, operations[event].duration_s
        for own in uses:
            for a, b in _neighbours(problem, own):
                yield (
                    first[a.train] + a.hold.last,
                    first[b.train] + b.hold.first,
                    a.hold.until_s - b.hold.from_s,
                )
        for link in problem.links:
            befores = [
                (k, link.lags_s[i])
                for k, i in enumerate(schedule[link.before].path)
                if i in link.lags_s
            ]
            afters = [k for k, i in enumerate(schedule[link.after].path) if i in link.operations]
            for (k, lag_s), later in product(befores, afters):
                yield first[link.before] + k, first[link.after] + later, lag_s

    if (starts_s := _earliest(operations, precedences())) is None:
        return None
    spans = zip(schedule, pairwise(first), strict=True)
    timed = tuple(Run(run.path, tuple(starts_s[begin:end])) for run, (begin, end) in spans)
    return (
        None if problem.cap and problem.objective(timed, problem.cap[0]) > problem.cap[1] else timed
    )


def _neighbours(problem: Problem, uses: list[Use]) -> Iterator[tuple[Use, Use]]:
    """Enough pairs to keep a resource's order. Reservations that may overlap count as one."""
    before: list[Use] = []
    current: list[Use] = []
    for use in uses:
        if not all(may_share(problem, use, other) for other in current):
            before, current = current, []
        yield from ((other, use) for other in before if not may_share(problem, use, other))
        current.append(use)


def _keeps_precedences(problem: Problem, uses: list[list[Use]]) -> bool:
    for first, second, resources in problem.precedences:
        for own in uses:
            if resources is None or own[0].hold.resource in resources:
                both = [use for use in own if use.train in (first, second)]
                if any(
                    a.train == second and b.train == first and not may_share(problem, a, b)
                    for a, b in combinations(both, 2)
                ):
                    return False
    return True


def _earliest(
    operations: list[Operation], precedences: Iterator[tuple[int, int, float]]
) -> list[float] | None:
    after: list[list[tuple[int, float]]] = [[] for _ in operations]
    blockers = [0] * len(operations)
    for event, later, lag_s in precedences:
        after[event].append((later, lag_s))
        blockers[later] += 1
    order = [event for event, count in enumerate(blockers) if not count]
    for event in order:
        for later, _ in after[event]:
            blockers[later] -= 1
            if not blockers[later]:
                order.append(later)
    if len(order) < len(operations):
        return None

    starts_s = [operation.earliest_s for operation in operations]
    exact = [event for event in reversed(order) if operations[event].exact]
    # An exact operation hands a wait back to the one before it, which may delay others in turn.
    for _ in range(len(exact) + 1):
        for event in order:
            if starts_s[event] > operations[event].latest_s + EPSILON_S or starts_s[event] == inf:
                return None
            for later, lag_s in after[event]:
                starts_s[later] = max(starts_s[later], starts_s[event] + lag_s)
        settled = True
        for event in exact:
            start_s = starts_s[event + 1] - operations[event].duration_s
            if start_s > starts_s[event] + EPSILON_S:
                starts_s[event], settled = start_s, False
        if settled:
            return starts_s
    return None
