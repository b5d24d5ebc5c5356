"""The best run for one train through the time that other trains leave free."""

import heapq
from itertools import count
from math import inf
from typing import NamedTuple

from pointwork.dispatch.engines.insertion.occupancy import Occupancy
from pointwork.dispatch.goal import Goal
from pointwork.dispatch.problem import EPSILON_S, Run, TrainGraph


class _Label(NamedTuple):
    """One way to start an operation."""

    operation: int
    start_s: float
    end_by_s: float
    later_s: float
    cost: float
    effort_s: float
    exit_s: float | None  # once it is behind the train
    parent: "_Label | None"

    def covers(self, other: "_Label") -> bool:
        return (
            self.start_s <= other.start_s + EPSILON_S
            and self.end_by_s >= other.end_by_s
            and self.cost <= other.cost + EPSILON_S
            and self.effort_s <= other.effort_s + EPSILON_S
            and (self.exit_s or 0.0) <= (other.exit_s or 0.0) + EPSILON_S
        )


def best_run(train: TrainGraph, occupancy: Occupancy, goal: Goal) -> Run | None:
    """The run of least cost; among those the earliest out, then the one on the fastest route."""
    last = _search(train, occupancy, goal)
    if last is None:
        return None
    path, starts_s = [last.operation], [last.start_s]
    while (last := last.parent) is not None:
        operation = train.operations[last.operation]
        path.append(last.operation)
        starts_s.append(starts_s[-1] - operation.duration_s if operation.exact else last.start_s)
    return Run(tuple(reversed(path)), tuple(reversed(starts_s)))


def least_cost(train: TrainGraph, goal: Goal) -> float:
    """No run of the train costs less in the linear part of the goal."""
    last = _search(train, Occupancy(), goal)
    return inf if last is None else last.cost


def _search(train: TrainGraph, occupancy: Occupancy, goal: Goal) -> _Label | None:
    """A* over the free time windows of each operation.

    Costs are taken at each earliest start, though an exact operation may later be put back.
    """
    operations = train.operations
    queue: list[tuple[float, float, float, int, _Label]] = []
    newest_first = count(0, -1)

    def push(parent: _Label | None, index: int, not_before_s: float) -> None:
        operation = operations[index]
        start_s, start_by_s, end_by_s, later_s = occupancy.fit(
            train.name, operation, max(not_before_s, operation.earliest_s)
        )
        latest_s = min(operation.latest_s, parent.end_by_s if parent else inf)
        if start_s > latest_s + EPSILON_S or start_s == inf:
            return
        if operation.exact:
            end_by_s = min(end_by_s, min(start_by_s, latest_s) + operation.duration_s)
        cost, effort_s, exit_s = (
            (parent.cost, parent.effort_s, parent.exit_s) if parent else (0.0, 0.0, None)
        )
        cost += goal.penalties * operation.penalty
        exit_s = inf if operation.cancels else exit_s
        for own in operation.costs:
            cost += goal.charge(own, start_s)
            exit_s = start_s if own.kind == "exit" else exit_s
        effort_s += operation.bias + (operations[parent.operation].duration_s if parent else 0.0)
        to_go_s, floor_s, final = train.least_to_go[index]
        out_s, at_least = exit_s, cost
        if out_s is None:
            out_s = max(start_s + to_go_s, floor_s)
            at_least += goal.rate(final) * max(out_s - final.due_s, 0.0) if final else 0.0
        label = _Label(index, start_s, end_by_s, later_s, cost, effort_s, exit_s, parent)
        rank = (
            round(at_least, 6),
            round(out_s, 6),
            round(effort_s + (to_go_s if exit_s is None else 0), 6),
        )
        heapq.heappush(queue, (*rank, next(newest_first), label))

    push(None, 0, -inf)
    settled: list[list[_Label]] = [[] for _ in operations]
    while queue:
        label = heapq.heappop(queue)[-1]
        operation = operations[label.operation]
        if not operation.successors:
            return label
        if label.later_s < inf:
            push(label.parent, label.operation, label.later_s)
        if any(other.covers(label) for other in settled[label.operation]):
            continue
        settled[label.operation].append(label)
        for following in reversed(operation.successors):
            push(label, following, label.start_s + operation.duration_s)
    return None
