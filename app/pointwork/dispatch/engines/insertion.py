"""The best run for one train through the time that other trains leave free."""

import heapq
from bisect import bisect_left, bisect_right, insort
from itertools import count
from math import inf
from typing import NamedTuple

from pointwork.dispatch.problem import EPSILON_S, Operation, Run, TrainGraph


class Occupancy:
    """The reservations of the trains placed so far, which do not conflict."""

    def __init__(self) -> None:
        self._spans: dict[int, list[tuple[float, float]]] = {}  # (until, from), sorted

    def add(self, train: TrainGraph, run: Run) -> None:
        for hold in train.holds(run.path):
            insort(self._spans.setdefault(hold.resource, []), hold.span(run)[::-1])

    def remove(self, train: TrainGraph, run: Run) -> None:
        for hold in train.holds(run.path):
            spans = self._spans[hold.resource]
            del spans[bisect_left(spans, hold.span(run)[::-1])]

    def fit(self, operation: Operation, start_s: float) -> tuple[float, float, float]:
        """The first start from `start_s` on, its latest end, and where to look for a later fit."""
        while True:
            tried_s, end_by_s, later_s = start_s, inf, inf
            for resource, from_s, until_s, to_end in operation.claims:
                spans = self._spans.get(resource)
                if not spans:
                    continue
                i = bisect_right(spans, (start_s + from_s + EPSILON_S, inf))
                if i == len(spans):
                    continue
                released_s, taken_s = spans[i]
                if start_s + until_s + to_end * operation.duration_s > taken_s + EPSILON_S:
                    start_s = released_s - from_s
                elif to_end and taken_s - until_s < end_by_s:
                    end_by_s, later_s = taken_s - until_s, released_s - from_s
            if start_s == tried_s:
                return start_s, end_by_s, later_s


class _Label(NamedTuple):
    """One way to start an operation."""

    operation: int
    start_s: float
    end_by_s: float
    later_s: float
    cost: float
    running_s: float
    parent: "_Label | None"

    def covers(self, other: "_Label") -> bool:
        return (
            self.start_s <= other.start_s + EPSILON_S
            and self.end_by_s >= other.end_by_s
            and self.cost <= other.cost + EPSILON_S
            and self.running_s <= other.running_s + EPSILON_S
        )


def best_run(train: TrainGraph, occupancy: Occupancy) -> Run | None:
    """The run of least cost; among those the earliest out, then the one on the fastest route.

    An A* search over the free time windows of each operation.
    """
    operations = train.operations
    last = len(operations) - 1
    queue: list[tuple[float, float, float, int, _Label]] = []
    newest_first = count(0, -1)

    def push(parent: _Label | None, index: int, not_before_s: float) -> None:
        operation = operations[index]
        start_s, end_by_s, later_s = occupancy.fit(
            operation, max(not_before_s, operation.earliest_s)
        )
        if start_s > min(operation.latest_s, parent.end_by_s if parent else inf) + EPSILON_S:
            return
        cost = (parent.cost if parent else 0.0) + operation.cost(start_s)
        running_s = parent.running_s + operations[parent.operation].duration_s if parent else 0.0
        to_go_s, floor_s = train.least_to_go[index]
        exit_s = max(start_s + to_go_s, floor_s)
        at_least = cost + (operations[last].cost(exit_s) if index != last else 0.0)
        label = _Label(index, start_s, end_by_s, later_s, cost, running_s, parent)
        rank = round(at_least, 6), round(exit_s, 6), round(running_s + to_go_s, 6)
        heapq.heappush(queue, (*rank, next(newest_first), label))

    push(None, 0, -inf)
    settled: list[list[_Label]] = [[] for _ in operations]
    while queue:
        label = heapq.heappop(queue)[-1]
        if label.operation == last:
            return _run_to(label)
        if label.later_s < inf:
            push(label.parent, label.operation, label.later_s)
        if any(other.covers(label) for other in settled[label.operation]):
            continue
        settled[label.operation].append(label)
        operation = operations[label.operation]
        for following in reversed(operation.successors):
            push(label, following, label.start_s + operation.duration_s)
    return None


def _run_to(last: _Label) -> Run:
    labels = [last]
    while labels[-1].parent is not None:
        labels.append(labels[-1].parent)
    labels.reverse()
    return Run(tuple(x.operation for x in labels), tuple(x.start_s for x in labels))
