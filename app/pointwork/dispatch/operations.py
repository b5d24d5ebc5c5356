"""Builds one train's graph of operations."""

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import product
from math import inf
from typing import NamedTuple

from pointwork.dispatch.goal import LATE_S, Cost
from pointwork.dispatch.legs import Leg, Legs
from pointwork.dispatch.problem import Claim, Operation, TrainGraph
from pointwork.dispatch.situations import Point, Share, Situation, Situations
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.operating_findings import arrival_call
from pointwork.interlocking.places import Start
from pointwork.interlocking.stock import Handover, needs_stock
from pointwork.model.project import Project, Train
from pointwork.running.alone import appears_s, due_times_s
from pointwork.running.constant_speed import FreeRun, runs_by_start, stopping_losses

# A train with more operations than this keeps only its faster legs from each waiting point.
MOST_OPERATIONS = 20_000
_LEGS_KEPT = (1024, 64, 8, 2, 1)
# A window that ends just before a time ends this much before it.
_JUST_BEFORE_S = 1e-3
_RANK_S = 1e-3


class Context(NamedTuple):
    """What all trains of a project have in common."""

    project: Project
    interlocking: Interlocking
    origin_s: float
    dawn_s: float
    resources: Mapping[str, int]
    handovers: list[Handover]


class Meaning(NamedTuple):
    """What an operation stands for."""

    leg: Leg | None = None
    running_s: float = 0.0
    halts: bool = False
    start: Start | None = None  # of a first leg, or of a train that only stands
    source: Share | None = None  # of a first leg
    sink: Share | None = None  # of the stand at the last platform
    leaves: Share | None = None  # of the end of that stand
    call: int | None = None  # a stop, or past the last stop the end, is reached after `running_s`
    keeps: frozenset[int] = frozenset()  # the connections that it feeds and does not drop


@dataclass
class BuiltTrain:
    graph: TrainGraph
    meanings: list[Meaning]
    complete: bool


class _TooManyError(Exception):
    pass


def build_train(context: Context, train: Train) -> BuiltTrain:
    for most in _LEGS_KEPT[:-1]:
        with suppress(_TooManyError):
            return _Builder(context, train, most, MOST_OPERATIONS).build()
    return _Builder(context, train, _LEGS_KEPT[-1], inf).build()


@dataclass
class _Step:
    operation: Operation
    meaning: Meaning
    then: Hashable = field(default="end")  # the key of the steps that may follow


class _Builder:
    def __init__(self, context: Context, train: Train, most_legs: int, most: float) -> None:
        self._context, self._train, self._most = context, train, most
        self._interlocking, self._settings = context.interlocking, context.project.settings
        self._legs = Legs(context.interlocking, train, most_legs)
        shares = [Share(h, platform) for h in context.handovers for platform in h.platforms]
        self._sources = [s for s in shares if s.handover and train.id in s.handover.takers]
        self._sinks = [s for s in shares if s.handover and train.id in s.handover.givers]
        self._situations = Situations(
            context.interlocking, train, self._legs, self._sinks, context.resources
        )
        self._ready_s = train.ready_s - context.origin_s
        self._due_s = [
            due_s - context.origin_s for due_s in due_times_s(context.interlocking, train)
        ]
        self._steps: dict[Hashable, list[_Step]] = {
            "end": [_Step(Operation(0.0, ()), Meaning(), None)]
        }

    def build(self) -> BuiltTrain:
        first = list(self._first_steps())
        begin_s = min(step.operation.earliest_s for step in first)
        self._steps["first"] = first
        self._steps["entry"] = [_Step(Operation(0.0, (), (), begin_s, begin_s), Meaning(), "first")]
        pending, size = [step.then for step in first], len(first)
        while pending:
            if (key := pending.pop()) not in self._steps:
                self._steps[key] = steps = list(self._steps_at(key))
                pending += [step.then for step in steps]
                if (size := size + len(steps)) > self._most:
                    raise _TooManyError

        # Successors first, so that ways which lead nowhere can be dropped.
        needs = {
            key: [s.then for s in steps if s.then is not None] for key, steps in self._steps.items()
        }
        alive: dict[Hashable, list[_Step]] = {}
        for key in TopologicalSorter(needs).static_order():
            alive[key] = [
                step for step in self._steps[key] if step.then is None or alive[step.then]
            ]
        reached: set[Hashable] = {"entry"}
        order: list[_Step] = []
        for key in reversed(alive):
            if key in reached:
                order += alive[key]
                reached |= {step.then for step in alive[key]}
        number = {id(step): i for i, step in enumerate(order)}
        after = {key: tuple(number[id(s)] for s in alive[key]) for key in alive if key in reached}
        operations = tuple(s.operation._replace(successors=after.get(s.then, ())) for s in order)
        return BuiltTrain(
            TrainGraph(self._train.id, operations), [s.meaning for s in order], self._legs.complete
        )

    def _first_steps(self) -> Iterator[_Step]:
        train, context = self._train, self._context
        since_s = appears_s(train, context.dawn_s) - context.origin_s
        for k, (start, _) in enumerate(self._legs.routes.starts):
            point = self._situations.first_point(k, start, None)
            body = [context.resources[circuit] for circuit, _, _ in point.trail]
            if start.ahead is None:
                claims = tuple(Claim(r, 0.0, self._settings.release_s, True) for r in body)
                stay_s = max(self._due_s[-1] - self._ready_s, 0.0)
                operation = Operation(
                    stay_s, (), claims, self._ready_s, self._ready_s, track=-2 - k
                )
                yield _Step(operation, Meaning(start=start), "out")
            elif needs_stock(train):
                for source in (s for s in self._sources if s.platform == start.platform):
                    yield from self._steps_at(self._situations.first_point(k, start, source))
            elif start.behind:
                claims = tuple(Claim(r, 0.0, 0.0, True) for r in body)
                yield _Step(Operation(0.0, (), claims, since_s, since_s), Meaning(), point)
            else:
                yield from self._steps_at(point)
        if train.cancel_penalty is not None:
            operation = Operation(
                0.0, (), (), self._ready_s, penalty=train.cancel_penalty, cancels=True
            )
            yield _Step(operation._replace(bias=1e6), Meaning())

    def _steps_at(self, key: Hashable) -> Iterator[_Step]:
        final = (Cost(self._due_s[-1], self._train.weight),)
        if isinstance(key, Point):
            for situation in self._situations.at(key):
                yield from self._leg_steps(situation)
        elif isinstance(key, _Arrival):
            yield from self._stand_steps(key, final)
        elif isinstance(key, Share):
            yield _Step(Operation(0.0, ()), Meaning(leaves=key))
        else:
            yield _Step(Operation(0.0, (), costs=final), Meaning())

    def _leg_steps(self, situation: Situation) -> Iterator[_Step]:
        train, leg, point = self._train, situation.leg, situation.point
        origin_s = self._context.origin_s
        then: Hashable = "out"
        if leg.ends_at is not None:
            then = self._situations.after(situation)
        elif situation.sink is not None:
            then = _Arrival(situation.sink, tuple(self._situations.kept(situation).items()))
        earliest_s, latest_s, costs = self._ready_s, inf, []
        if (
            leg.after_stop is not None
            and (departure := train.stops[leg.after_stop].departure) is not None
        ):
            earliest_s = departure - origin_s
        start = self._legs.routes.starts[-1 - point.at][0] if point.at < 0 else None
        if start is not None and not start.behind:
            latest_s = self._ready_s if self._settings.entry == "fixed" else inf
            weight = train.weight * self._settings.entry_wait_weight
            costs += [Cost(self._ready_s, weight, "entry")] * bool(weight)
        for from_s, until_s, run in self._runs(situation):
            running_s = run.running_s if leg.arcs else 0.0
            stop_costs = (
                []
                if leg.stop is None
                else [Cost(self._due_s[leg.stop] - running_s, train.weight, "stop", running_s)]
            )
            operation = Operation(
                duration_s=running_s + (0.0 if leg.stop is None else train.stops[leg.stop].dwell_s),
                successors=(),
                claims=self._situations.claims(situation, run),
                earliest_s=max(earliest_s, from_s - origin_s),
                latest_s=min(latest_s, until_s - origin_s - _JUST_BEFORE_S),
                costs=(*costs, *stop_costs),
                exact=self._situations.is_exact(situation) or isinstance(then, _Arrival),
                bias=_RANK_S * (situation.overlap == "timed"),
                track=leg.number,
            )
            meaning = Meaning(
                leg,
                running_s,
                situation.halts,
                start,
                point.source if start else None,
                call=leg.stop,
            )
            yield from self._with_connections(_Step(operation, meaning, then))

    def _runs(self, situation: Situation) -> Iterator[tuple[float, float, FreeRun]]:
        leg, train = situation.leg, self._train
        if not leg.arcs:
            assert leg.end is not None
            return iter([(-inf, inf, FreeRun(self._interlocking.network, train, [leg.end.arc]))])
        losses = stopping_losses(
            train, leg.pieces, leg.skip_m, situation.point.restarts, situation.halts
        )
        return runs_by_start(self._interlocking, train, leg.arcs, leg.skip_m, losses)

    def _stand_steps(self, arrival: "_Arrival", final: tuple[Cost, ...]) -> Iterator[_Step]:
        sink, own_s = arrival.sink, self._train.stand_after_s
        stay_s = 0.0 if sink.handover else own_s
        claims = tuple(
            Claim(
                self._context.resources[circuit],
                0.0,
                inf if stay_s is None else release_s,
                True,
                self._situations.sharers(circuit, sink),
            )
            for circuit, release_s in arrival.kept
        )
        # Stock goes to the earliest train that it can, and to none only if there is no such train.
        order = {train.id: train.entry for train in self._context.project.trains}
        times_s = sorted(
            {min(order[name] for name in s.handover.takers) for s in self._sinks if s.handover}
        )
        rank = (
            times_s.index(min(order[name] for name in sink.handover.takers))
            if sink.handover
            else len(times_s)
        )
        operation = Operation(stay_s or 0.0, (), claims, costs=final, bias=_RANK_S * rank)
        meaning = Meaning(sink=sink, call=len(self._train.stops))
        yield from self._with_connections(_Step(operation, meaning, sink))

    def _with_connections(self, step: _Step) -> Iterator[_Step]:
        """One step for each way to keep or drop the connections that this arrival feeds."""
        network, call = self._interlocking.network, step.meaning.call
        fed = [
            (i, connection)
            for i, connection in enumerate(self._context.project.connections)
            if connection.from_ == self._train.id
            and arrival_call(network, self._train, connection.station) == call
        ]
        choices = [
            (True, False) if (c.penalty, c.threshold_s) != (None, None) else (True,) for _, c in fed
        ]
        for kept in product(*choices):
            operation = step.operation
            for (_, connection), keep in zip(fed, kept, strict=True):
                if not keep:
                    operation = operation._replace(
                        penalty=operation.penalty + (connection.penalty or 0.0),
                        bias=operation.bias + _RANK_S,
                    )
                if not keep and connection.threshold_s is not None and call is not None:
                    late_s = (
                        self._due_s[call] + connection.threshold_s + LATE_S - step.meaning.running_s
                    )
                    operation = operation._replace(
                        earliest_s=max(operation.earliest_s, late_s), if_late=True
                    )
            if operation.earliest_s <= operation.latest_s:
                keeps = frozenset(i for (i, _), keep in zip(fed, kept, strict=True) if keep)
                yield _Step(operation, step.meaning._replace(keeps=keeps), step.then)


class _Arrival(NamedTuple):
    """A train at its last platform, with the circuits that it keeps."""

    sink: Share
    kept: tuple[tuple[str, float], ...]
