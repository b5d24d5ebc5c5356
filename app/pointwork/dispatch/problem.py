"""The Problem: what engines see. Trains are acyclic graphs of operations that claim resources.

An operation starts at a time that the engine chooses, and ends when the next one starts.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

# Times closer than this are equal.
EPSILON_S = 1e-6


class Claim(NamedTuple):
    """Sole use of a resource, from the operation's start plus `from_s`.

    It lasts until `until_s` after the operation's end if `to_end`, else after its start. A claim
    that stops exactly at the end is carried on by the next operation's claim on the same
    resource, as one reservation.
    """

    resource: int
    from_s: float
    until_s: float
    to_end: bool

    @property
    def carries_on(self) -> bool:
        return self.to_end and self.until_s == 0


class Cost(NamedTuple):
    """`weight` for each second that the operation starts after `due_s`."""

    due_s: float
    weight: float


class Operation(NamedTuple):
    duration_s: float  # at least
    successors: tuple[int, ...]  # alternatives, each later in the train's list
    claims: tuple[Claim, ...] = ()  # at most one for a resource
    earliest_s: float = -inf
    latest_s: float = inf
    costs: tuple[Cost, ...] = ()

    def cost(self, start_s: float) -> float:
        return sum(c.weight * (start_s - c.due_s) for c in self.costs if start_s > c.due_s)


class Run(NamedTuple):
    """One train's path through its operations, and when each starts."""

    path: tuple[int, ...]
    starts_s: tuple[float, ...]


Schedule = tuple[Run, ...]


class Hold(NamedTuple):
    """One reservation of a run. Each end is a position in the path plus an offset."""

    resource: int
    first: int
    from_s: float
    last: int
    until_s: float

    def span(self, run: Run) -> tuple[float, float]:
        return run.starts_s[self.first] + self.from_s, run.starts_s[self.last] + self.until_s


@dataclass(frozen=True)
class TrainGraph:
    """Every path leads from the first operation, which has an earliest start, to the last.

    The last operation never ends, so none of its claims is `to_end`.
    """

    name: str
    operations: tuple[Operation, ...]

    @cached_property
    def predecessors(self) -> list[list[int]]:
        before: list[list[int]] = [[] for _ in self.operations]
        for i, operation in enumerate(self.operations):
            for j in operation.successors:
                before[j].append(i)
        return before

    @cached_property
    def least_to_go(self) -> list[tuple[float, float]]:
        """For each operation: the least running time to the exit, and a floor for the exit time."""
        result = [(0.0, self.operations[-1].earliest_s)] * len(self.operations)
        for i in reversed(range(len(result) - 1)):
            operation = self.operations[i]
            run_s = operation.duration_s + min(result[j][0] for j in operation.successors)
            floor_s = min(result[j][1] for j in operation.successors)
            result[i] = run_s, max(floor_s, operation.earliest_s + run_s)
        return result

    def holds(self, path: tuple[int, ...]) -> Iterator[Hold]:
        carried: dict[int, tuple[int, float]] = {}
        for position, index in enumerate(path):
            before, carried = carried, {}
            for claim in self.operations[index].claims:
                start = before.pop(claim.resource, (position, claim.from_s))
                if claim.carries_on:
                    carried[claim.resource] = start
                else:
                    yield Hold(claim.resource, *start, position + claim.to_end, claim.until_s)
            for resource, start in before.items():
                yield Hold(resource, *start, position, 0.0)

    def cost(self, run: Run) -> float:
        return sum(self.operations[i].cost(t) for i, t in zip(*run, strict=True))

    def running_s(self, run: Run) -> float:
        return sum(self.operations[i].duration_s for i in run.path)


@dataclass(frozen=True)
class Problem:
    trains: tuple[TrainGraph, ...]

    def objective(self, schedule: Schedule) -> float:
        return sum(train.cost(run) for train, run in zip(self.trains, schedule, strict=True))

    def only(self, trains: Iterable[int]) -> "Problem":
        return Problem(tuple(self.trains[i] for i in trains))

    def order_of_readiness(self) -> list[int]:
        """Ties keep the order of the file."""
        ready_s = [round(train.operations[0].earliest_s, 6) for train in self.trains]
        return sorted(range(len(ready_s)), key=ready_s.__getitem__)
