"""Time windows for every operation, as narrow as a known schedule allows."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from pointwork.dispatch.goal import Cost, Goal
from pointwork.dispatch.problem import EPSILON_S, Problem, TrainGraph


def horizon_s(problem: Problem) -> float:
    """No start is later than this when trains run as early as their orders let them.

    A start is then the end of a chain of precedences, which passes each operation at most once.
    """
    operations = [operation for train in problem.trains for operation in train.operations]
    lead_s = max((-c.from_s for o in operations for c in o.claims), default=0.0)
    total_s = max(operation.earliest_s for operation in operations)
    total_s += sum(max(link.lags_s.values()) for link in problem.links)
    for train in problem.trains:
        longest_s = [0.0] * len(train.operations)
        for i, operation in reversed(list(enumerate(train.operations))):
            lag_s = max((c.until_s for c in operation.claims if c.until_s < inf), default=0.0)
            beyond_s = max((longest_s[j] for j in operation.successors), default=0.0)
            longest_s[i] = operation.duration_s + lag_s + max(lead_s, 0.0) + beyond_s
        total_s += longest_s[0]
    return total_s


def narrowed(
    train: TrainGraph, most_delay_s: Callable[[Cost], float], latest_s: float
) -> tuple[TrainGraph, list[int]]:
    """The train with finite windows that hold every run that has no more delay than given.

    Operations left without a window are dropped. Also returns the old number of each one kept.
    """
    operations = train.operations
    late_s = [latest_s] * len(operations)
    early_s = [inf] * len(operations)
    for i, operation in reversed(list(enumerate(operations))):
        limits_s = [cost.due_s + most_delay_s(cost) for cost in operation.costs]
        if operation.successors:
            limits_s.append(max(late_s[j] for j in operation.successors) - operation.duration_s)
        late_s[i] = min(latest_s, operation.latest_s, *limits_s)
        if late_s[i] < operation.earliest_s - EPSILON_S:
            late_s[i] = -inf
    early_s[0] = -inf
    kept = []
    for i, operation in enumerate(operations):
        early_s[i] = max(early_s[i], operation.earliest_s)
        if early_s[i] <= late_s[i] + EPSILON_S:
            kept.append(i)
            for j in operation.successors:
                early_s[j] = min(early_s[j], early_s[i] + operation.duration_s)
    number = {old: new for new, old in enumerate(kept)}
    return replace(
        train,
        operations=tuple(
            operations[i]._replace(
                successors=tuple(number[j] for j in operations[i].successors if j in number),
                earliest_s=early_s[i],
                latest_s=max(early_s[i], late_s[i]),
            )
            for i in kept
        ),
    ), kept


def floors_of(problem: Problem) -> list[float]:
    """The least that each train adds to the objective."""
    goal = problem.goal
    linear = Goal(goal.total_delay, goal.station_delay, penalties=goal.penalties)
    return [floor_of(train, linear, problem.whole) for train in problem.trains]


def floor_of(train: TrainGraph, goal: Goal, whole: bool) -> float:
    """No run costs less in the linear part of the goal. Infinite if its windows allow none."""
    operations = train.operations
    early_s, least = [inf] * len(operations), [inf] * len(operations)
    early_s[0], least[0] = -inf, 0.0
    for i, operation in enumerate(operations):
        start_s = max(early_s[i], operation.earliest_s)
        if start_s > operation.latest_s + EPSILON_S or start_s == inf:
            least[i] = inf
            continue
        least[i] += goal.penalties * operation.penalty
        for cost in operation.costs:
            least[i] += goal.charge(cost, start_s // 1 if whole else start_s)
        end_s, so_far = start_s + operation.duration_s, least[i]
        for j in operation.successors:
            early_s[j], least[j] = min(early_s[j], end_s), min(least[j], so_far)
    return least[-1]
