"""Builds each train's graph of operations.

Trains of one kind differ in their times alone. They share their claims, and unless a speed limit or
a connection makes the graph depend on the time, their successors and meanings too.
"""

from collections import Counter
from collections.abc import Container, Hashable, Iterator
from contextlib import suppress
from graphlib import TopologicalSorter
from itertools import product
from math import inf
from typing import NamedTuple

from pointwork.dispatch.goal import LATE_S
from pointwork.dispatch.problem import Operation, TrainGraph
from pointwork.dispatch.translation.drafts import RANK_S, Context, Drafts, kind_of
from pointwork.dispatch.translation.train_times import Draft, Meaning, TrainTimes
from pointwork.interlocking.findings.operating import arrival_call
from pointwork.model.project import Connection, Train
from pointwork.running.alone import appears_s, due_times_s

# A train with more operations than this keeps only its faster legs from each waiting point.
MOST_OPERATIONS = 20_000
_CLAIMS_PER_OPERATION = 8  # more than this count as further operations
_LEGS_KEPT = (1024, 64, 8, 2, 1)

_ENTRY = Draft(Operation(0.0, ()), Meaning(), "first", "untimed")


class BuiltTrain(NamedTuple):
    graph: TrainGraph
    meanings: list[Meaning]
    complete: bool


class _Shape(NamedTuple):
    """Drafts in the order of the graph, with their successors."""

    drafts: list[Draft]
    meanings: list[Meaning]
    first: list[Draft]  # with those that lead nowhere
    complete: bool


class _TooManyError(Exception):
    pass


def build_trains(context: Context, skipped: Container[str] = ()) -> Iterator[BuiltTrain]:
    """In the order of the project."""
    trains = [train for train in context.project.trains if train.id not in skipped]
    names = [kind_of(context, train) for train in trains]
    to_come = Counter(names)
    kinds: dict[Train, _Kind] = {}
    for train, name in zip(trains, names, strict=True):
        kind = kinds.pop(name, None) or _Kind(context, name)
        yield kind.build(train)
        to_come[name] -= 1
        if to_come[name]:
            kinds[name] = kind


class _Kind:
    def __init__(self, context: Context, kind: Train) -> None:
        self._context, self._kind = context, kind
        self._drafts: dict[int, Drafts] = {}
        self._timeless: _Shape | None = None

    def build(self, train: Train) -> BuiltTrain:
        context = self._context
        since_s, due_s = appears_s(train, context.dawn_s), due_times_s(context.interlocking, train)
        times = TrainTimes(train, context.project.settings, context.origin_s, since_s, due_s)
        shape = None if train.id in context.feeds else self._timeless
        shape = shape or self._largest_shape(train, times)
        operations = [times.on(draft) for draft in shape.drafts]
        begin_s = min(times.on(draft).earliest_s for draft in shape.first)
        operations[:1] = [o._replace(earliest_s=begin_s, latest_s=begin_s) for o in operations[:1]]
        graph = TrainGraph(
            train.id, tuple(operations), relief=context.uncoupling.is_relief(train.id)
        )
        return BuiltTrain(graph, shape.meanings, shape.complete)

    def _largest_shape(self, train: Train, times: TrainTimes) -> _Shape:
        # On tangled track the routes are cut down anyway, and thousands of legs would help little.
        tangled = not self._context.interlocking.routes(train).complete
        for most_legs in _LEGS_KEPT[2 * tangled : -1]:
            with suppress(_TooManyError):
                return self._shape(train, times, most_legs, MOST_OPERATIONS)
        return self._shape(train, times, _LEGS_KEPT[-1], inf)

    def _shape(self, train: Train, times: TrainTimes, most_legs: int, most: float) -> _Shape:
        drafts = self._drafts.pop(most_legs, None) or Drafts(self._context, self._kind, most_legs)
        choices = _Choices(self._context, train, times)
        after: dict[Hashable, list[Draft]] = {
            "end": drafts.at("end"),
            "first": choices.among(drafts, "first"),
            "entry": [_ENTRY],
        }
        pending, size = [draft.then for draft in after["first"]], len(after["first"])
        while pending:
            if (key := pending.pop()) not in after:
                after[key] = own = choices.among(drafts, key)
                pending += [draft.then for draft in own]
                size += sum(max(len(d.operation.claims) // _CLAIMS_PER_OPERATION, 1) for d in own)
                if size > most:
                    raise _TooManyError
        order = _in_order(after)
        shape = _Shape(order, [d.meaning for d in order], after["first"], drafts.legs.complete)
        self._drafts[most_legs] = drafts
        if not drafts.has_windows and train.id not in self._context.feeds:
            self._timeless = shape
        return shape


def _in_order(after: dict[Hashable, list[Draft]]) -> list[Draft]:
    """Those on a way from the entry to the end, each before its successors, which it now names."""
    # Keys are slow to hash, so they are numbered.
    number = {key: i for i, key in enumerate(after)}
    drafts = [
        [(d, -1 if d.then is None else number[d.then]) for d in own] for own in after.values()
    ]
    needs = {i: [then for _, then in own if then >= 0] for i, own in enumerate(drafts)}
    # Successors first, so that ways which lead nowhere can be dropped.
    alive: dict[int, list[tuple[Draft, int]]] = {}
    for i in TopologicalSorter(needs).static_order():
        alive[i] = [(draft, then) for draft, then in drafts[i] if then < 0 or alive[then]]
    reached = {number["entry"]}
    order: list[tuple[Draft, int]] = []
    successors: dict[int, tuple[int, ...]] = {-1: ()}
    for i in reversed(alive):
        if i in reached:
            successors[i] = tuple(range(len(order), len(order) + len(alive[i])))
            order += alive[i]
            reached.update(then for _, then in alive[i])
    return [
        Draft(Operation._make((o.duration_s, successors[then], *o[2:])), meaning, None, role)
        for (o, meaning, _, role), then in order
    ]


class _Choices:
    """Which drafts a train can use at its times, and the ways to keep or drop its connections."""

    def __init__(self, context: Context, train: Train, times: TrainTimes) -> None:
        self._times = times
        self._fed: dict[int | None, list[tuple[int, Connection]]] = {}
        for i in context.feeds.get(train.id, ()):
            connection = context.project.connections[i]
            call = arrival_call(context.interlocking.network, train, connection.station)
            self._fed.setdefault(call, []).append((i, connection))

    def among(self, drafts: Drafts, key: Hashable) -> list[Draft]:
        own = drafts.at(key)
        if not (self._fed or drafts.has_windows):
            return own
        ways = (way for draft in own for way in self._with_connections(draft))
        return [way for way in ways if (o := self._times.on(way)).earliest_s <= o.latest_s]

    def _with_connections(self, draft: Draft) -> Iterator[Draft]:
        """One draft for each way to keep or drop the connections that this arrival feeds."""
        call = draft.meaning.call
        if call is None or not (fed := self._fed.get(call)):
            yield draft
            return
        choices = [
            (True, False) if (c.penalty, c.threshold_s) != (None, None) else (True,) for _, c in fed
        ]
        for kept in product(*choices):
            operation = draft.operation
            for (_, connection), keep in zip(fed, kept, strict=True):
                if not keep:
                    operation = operation._replace(
                        penalty=operation.penalty + (connection.penalty or 0.0),
                        bias=operation.bias + RANK_S,
                    )
                if not keep and connection.threshold_s is not None:
                    late_s = self._times.due_s[call] + connection.threshold_s + LATE_S
                    operation = operation._replace(
                        earliest_s=max(operation.earliest_s, late_s - draft.meaning.running_s),
                        if_late=True,
                    )
            keeps = frozenset(i for (i, _), keep in zip(fed, kept, strict=True) if keep)
            yield draft._replace(operation=operation, meaning=draft.meaning._replace(keeps=keeps))
