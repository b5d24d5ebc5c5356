"""The Problem: what engines see. Trains are acyclic graphs of operations that claim resources.

An operation starts at a time that the engine chooses, and ends when the next one starts.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from typing import NamedTuple

from pointwork.dispatch.goal import Cost, Goal

# Times closer than this are equal.
EPSILON_S = 1e-6
# What stands for "no time, but afterwards" in a Problem that counts whole seconds.
TICK_S = 2.0**-16


class Claim(NamedTuple):
    """Sole use of a resource, from the operation's start plus `from_s`.

    It lasts until `until_s`, which may be infinite, after the operation's end if `to_end`, else
    after its start. A claim that stops exactly at the end is carried on by the next operation's
    claim on the same resource, as one reservation. Two trains that name each other as `sharers`
    do not conflict.
    """

    resource: int
    from_s: float
    until_s: float
    to_end: bool
    sharers: frozenset[str] = frozenset()

    @property
    def carries_on(self) -> bool:
        return self.to_end and self.until_s == 0


class Operation(NamedTuple):
    duration_s: float  # at least; or, if `exact`, exactly
    successors: tuple[int, ...]  # alternatives, each later in the train's list
    claims: tuple[Claim, ...] = ()  # at most one for a resource
    earliest_s: float = -inf
    latest_s: float = inf
    costs: tuple[Cost, ...] = ()
    penalty: float = 0.0
    exact: bool = False
    bias: float = 0.0  # among equal schedules, this counts like running time
    track: int = -1  # operations that differ only in their rules have the same track
    cancels: bool = False
    if_late: bool = False  # it drops a connection, and `earliest_s` says when it may
    uncouples: bool = False  # with this handover, a join leaves without some of its parts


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
    sharers: frozenset[str]

    def span(self, run: Run) -> tuple[float, float]:
        return run.starts_s[self.first] + self.from_s, run.starts_s[self.last] + self.until_s


@dataclass(frozen=True)
class TrainGraph:
    """Every path leads from the first operation, which has an earliest start, to the last.

    The last operation never ends, so none of its claims is `to_end`.
    """

    name: str
    operations: tuple[Operation, ...]
    fixed: bool = False  # a closure: it has no choices, and FIFO need not follow it
    relief: bool = False  # it runs only with a part that a join has left behind

    @cached_property
    def predecessors(self) -> list[list[int]]:
        before: list[list[int]] = [[] for _ in self.operations]
        for i, operation in enumerate(self.operations):
            for j in operation.successors:
                before[j].append(i)
        return before

    @cached_property
    def least_to_go(self) -> list[tuple[float, float, Cost | None]]:
        """For each operation: the least time to the train's exit, a floor for that, and its cost.

        The cost is None where some path on from there has none.
        """
        result: list[tuple[float, float, Cost | None]] = [(0.0, -inf, None)] * len(self.operations)
        for i, operation in reversed(list(enumerate(self.operations))):
            final = next((cost for cost in operation.costs if cost.kind == "exit"), None)
            if final is not None or not operation.successors:
                result[i] = 0.0, operation.earliest_s, final
                continue
            onward = [result[j] for j in operation.successors]
            run_s = operation.duration_s + min(own[0] for own in onward)
            floor_s = max(min(own[1] for own in onward), operation.earliest_s + run_s)
            result[i] = (
                run_s,
                floor_s,
                onward[0][2] if len({own[2] for own in onward}) == 1 else None,
            )
        return result

    def holds(self, path: tuple[int, ...]) -> Iterator[Hold]:
        carried: dict[int, tuple[int, float, frozenset[str]]] = {}
        for position, index in enumerate(path):
            before, carried = carried, {}
            for resource, from_s, until_s, to_end, sharers in self.operations[index].claims:
                first, from_s, shared = before.pop(resource, (position, from_s, sharers))
                if to_end and until_s == 0:
                    carried[resource] = first, from_s, shared | sharers
                else:
                    yield Hold(
                        resource, first, from_s, position + to_end, until_s, shared | sharers
                    )
            for resource, (first, from_s, shared) in before.items():
                yield Hold(resource, first, from_s, position, 0.0, shared)

    def timed_costs(self, run: Run) -> list[tuple[Cost, float]]:
        return [(c, t) for i, t in zip(*run, strict=True) for c in self.operations[i].costs]

    def penalty(self, run: Run) -> float:
        return sum(self.operations[i].penalty for i in run.path)

    def exit_s(self, run: Run) -> float:
        return next(
            (t for cost, t in self.timed_costs(run) if cost.kind == "exit"), run.starts_s[-1]
        )

    def effort_s(self, run: Run) -> float:
        return sum(self.operations[i].duration_s + self.operations[i].bias for i in run.path)

    @property
    def ready_s(self) -> float:
        first = self.operations[0]
        waits = () if first.claims else first.successors
        return max(
            first.earliest_s, min((self.operations[i].earliest_s for i in waits), default=-inf)
        )

    @property
    def stays_for_good(self) -> bool:
        """Whether it may end on track that it never gives up."""
        return any(c.until_s == inf for o in self.operations for c in o.claims)

    def rounded(self) -> "TrainGraph":
        """With every time rounded down to a whole second."""

        def whole(time_s: float) -> float:
            return time_s // 1 if abs(time_s) < inf else time_s

        operations = (
            o._replace(
                duration_s=whole(o.duration_s),
                claims=tuple(c._replace(until_s=whole(c.until_s)) for c in o.claims),
                earliest_s=whole(o.earliest_s),
                latest_s=whole(o.latest_s),
                costs=tuple(c._replace(due_s=whole(c.due_s)) for c in o.costs),
            )
            for o in self.operations
        )
        return replace(self, operations=tuple(operations))

    def with_operations(self, changes: Mapping[int, Operation]) -> "TrainGraph":
        return replace(
            self, operations=tuple(changes.get(i, o) for i, o in enumerate(self.operations))
        )


class Link(NamedTuple):
    """If both are run: one of `operations` starts no sooner than one of `lags_s` plus its lag."""

    before: int
    lags_s: Mapping[int, float]
    after: int
    operations: frozenset[int]
    kind: str  # "connection", "turnaround"; or "stay": `after` holds its platform for `before`


class Precedence(NamedTuple):
    """Train `first` goes before `second` on these resources, or with None on all."""

    first: int
    second: int
    resources: frozenset[int] | None


# Of several trains, either each runs one of its operations here, or none does.
Coupling = Mapping[int, frozenset[int]]


@dataclass(frozen=True)
class Problem:
    trains: tuple[TrainGraph, ...]
    links: tuple[Link, ...] = ()
    couplings: tuple[Coupling, ...] = ()
    precedences: tuple[Precedence, ...] = ()
    goal: Goal = Goal()  # noqa: RUF009 - immutable
    cap: tuple[Goal, float] | None = None  # another goal, which must not pass a value
    # Only whole seconds count. Fractions, made of ticks, give the order of simultaneous events.
    whole: bool = False

    def objective(self, schedule: Schedule, goal: Goal | None = None) -> float:
        if self.whole:
            schedule = tuple(Run(path, tuple(t // 1 for t in starts)) for path, starts in schedule)
        runs = zip(self.trains, schedule, strict=True)
        return (goal or self.goal).value((t.timed_costs(run), t.penalty(run)) for t, run in runs)

    @property
    def size(self) -> int:
        return sum(len(train.operations) for train in self.trains)

    @cached_property
    def rounded(self) -> "Problem":
        """Without ticks: a relaxation, in which simultaneous events have no order."""
        return replace(self, trains=tuple(t.rounded() for t in self.trains)) if self.whole else self

    def only(self, trains: Iterable[int]) -> "Problem":
        """A relaxation: rules that involve other trains are dropped."""
        new = {old: i for i, old in enumerate(trains)}
        couplings = ({new[t]: ops for t, ops in c.items() if t in new} for c in self.couplings)
        return replace(
            self,
            trains=tuple(self.trains[i] for i in new),
            links=tuple(
                x._replace(before=new[x.before], after=new[x.after])
                for x in self.links
                if x.before in new and x.after in new
            ),
            couplings=tuple(coupling for coupling in couplings if len(coupling) > 1),
            precedences=tuple(
                x._replace(first=new[x.first], second=new[x.second])
                for x in self.precedences
                if x.first in new and x.second in new
            ),
        )

    def tied_pairs(self) -> set[tuple[int, int]]:
        """The pairs of trains that some rule ties together."""
        pairs = [(x.before, x.after) for x in self.links] + [
            (x.first, x.second) for x in self.precedences
        ]
        pairs += [
            (a, b) for coupling in self.couplings for a in coupling for b in coupling if a < b
        ]
        return {(min(pair), max(pair)) for pair in pairs}

    def order_of_readiness(self) -> list[int]:
        """Closures come first. Ties keep the order of the file."""
        keys = [(not t.fixed, round(t.ready_s, 6)) for t in self.trains]
        return sorted(range(len(keys)), key=keys.__getitem__)
