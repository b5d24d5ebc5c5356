"""The operations of a kind of train, before any train's times are put on them."""

from collections.abc import Hashable, Iterator, Mapping
from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.dispatch.problem import Claim, Operation
from pointwork.dispatch.translation.legs import Legs
from pointwork.dispatch.translation.passing import Passing
from pointwork.dispatch.translation.situations import Point, Share, Situation, Situations
from pointwork.dispatch.translation.train_times import Draft, Meaning
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.handovers import Handover, needs_stock
from pointwork.interlocking.uncoupling import MOST_LOOSE_PARTS, Uncoupling
from pointwork.model.project import Project, Train
from pointwork.running.constant_speed import FreeRun, runs_by_start, stopping_losses
from pointwork.running.dynamics import DynamicRun

RANK_S = 1e-3
# A window that ends just before a time ends this much before it.
_JUST_BEFORE_S = 1e-3


class Context(NamedTuple):
    """What all trains of a project have in common. Rules are by the id of their train."""

    project: Project
    interlocking: Interlocking
    origin_s: float
    dawn_s: float
    resources: Mapping[str, int]
    platform_circuits: Mapping[str, set[str]]
    entries_s: Mapping[str, float]
    sources: Mapping[str, list[Share]]
    sinks: Mapping[str, list[Share]]
    feeds: Mapping[str, list[int]]  # the connections, by position
    uncoupling: Uncoupling


def kind_of(context: Context, train: Train) -> Train:
    """Trains of one kind have the same drafts. One that hands over stock is a kind of its own."""
    if train.id in context.sources or train.id in context.sinks:
        return train
    stops = tuple(replace(stop, arrival=None, departure=None) for stop in train.stops)
    return replace(train, id="", entry=0.0, exit=None, delay_s=0.0, weight=1.0, stops=stops)


class _Arrival(NamedTuple):
    """A train at its last platform, with the circuits that it keeps."""

    sink: Share
    kept: tuple[tuple[str, float], ...]


class Drafts:
    """They are found by key: "first", and then whatever a draft names as `then`."""

    def __init__(self, context: Context, kind: Train, most_legs: int) -> None:
        self._context, self._kind = context, kind
        self._interlocking, self._sinks = context.interlocking, context.sinks.get(kind.id, [])
        self.legs = Legs(context.interlocking, kind, most_legs)
        self._situations = Situations(
            context.interlocking,
            kind,
            self.legs,
            self._sinks,
            context.resources,
            context.platform_circuits,
        )
        self._passing = None
        if context.project.settings.dynamics:
            self._passing = Passing(context.interlocking, kind, self.legs)
        self._known: dict[Hashable, list[Draft]] = {}
        self.has_windows = False  # whether a speed limit has touched any so far

    def at(self, key: Hashable) -> list[Draft]:
        if (drafts := self._known.get(key)) is None:
            drafts = self._known[key] = list(self._find(key))
        return drafts

    def _find(self, key: Hashable) -> Iterator[Draft]:
        if isinstance(key, Point):
            for situation in self._situations.at(key):
                yield from self._runs(situation)
        elif isinstance(key, _Arrival):
            if key.sink.handover or self._kind.id not in self._context.uncoupling.reliefs:
                yield self._stand(key)
        elif isinstance(key, Share):
            yield Draft(Operation(0.0, ()), Meaning(leaves=key), "end", "untimed")
        elif key == "first":
            yield from self._first()
        elif key == "out":
            yield Draft(Operation(0.0, ()), Meaning(), "end", "exits")
        else:
            yield Draft(Operation(0.0, ()), Meaning(), None, "untimed")

    def _first(self) -> Iterator[Draft]:
        kind, context = self._kind, self._context
        for k, (start, _) in enumerate(self.legs.routes.starts):
            point = self._situations.first_point(k, start, None)
            body = [context.resources[circuit] for circuit, _, _ in point.trail]
            if start.ahead is None:
                release_s = context.project.settings.release_s
                claims = tuple(Claim(r, 0.0, release_s, True) for r in body)
                operation = Operation(0.0, (), claims, track=-2 - k)
                yield Draft(operation, Meaning(start=start), "out", "stands")
            elif needs_stock(kind):
                for source in context.sources.get(kind.id, ()):
                    if source.platform == start.platform:
                        yield from self._find(self._situations.first_point(k, start, source))
            elif start.behind:
                claims = tuple(Claim(r, 0.0, 0.0, True) for r in body)
                yield Draft(Operation(0.0, (), claims), Meaning(), point, "appears")
            else:
                yield from self._find(point)
        if context.uncoupling.is_relief(kind.id):
            yield Draft(Operation(0.0, (), cancels=True), Meaning(), "end", "cancels")
        elif kind.cancel_penalty is not None:
            operation = Operation(0.0, (), penalty=kind.cancel_penalty, bias=1e6, cancels=True)
            yield Draft(operation, Meaning(), "end", "cancels")

    def _runs(self, situation: Situation) -> Iterator[Draft]:
        leg, point, origin_s = situation.leg, situation.point, self._context.origin_s
        then: Hashable = "out"
        if leg.ends_at is not None:
            then = self._situations.after(situation)
        elif situation.sink is not None:
            then = _Arrival(situation.sink, tuple(self._situations.kept(situation).items()))
        start = self.legs.routes.starts[-1 - point.at][0] if point.at < 0 else None
        dwell_s = 0.0 if leg.stop is None else self._kind.stops[leg.stop].dwell_s
        for from_s, until_s, run, speeds_kmh in self._ways(situation):
            self.has_windows |= until_s < inf or from_s > -inf
            running_s = run.running_s if leg.arcs else 0.0
            halts, exact = situation.halts, self._situations.is_exact(situation)
            if isinstance(run, DynamicRun) and isinstance(then, Point):
                then = then._replace(footing=run.end)
                exact = run.end.speed_kmh > 0
                halts = not exact and leg.stop is None
            operation = Operation(
                duration_s=running_s + dwell_s,
                successors=(),
                claims=self._situations.claims(situation, run),
                earliest_s=from_s - origin_s,
                latest_s=until_s - origin_s - _JUST_BEFORE_S,
                exact=exact or isinstance(then, _Arrival),
                bias=RANK_S * (situation.overlap == "timed"),
                track=leg.number,
            )
            source = point.source if start else None
            meaning = Meaning(
                leg, running_s, halts, start, source, call=leg.stop, speeds_kmh=speeds_kmh, run=run
            )
            yield Draft(operation, meaning, then, "runs")

    def _ways(
        self, situation: Situation
    ) -> Iterator[tuple[float, float, FreeRun, tuple[float, float] | None]]:
        """Each run with its span of starting times; and under the dynamics, its speeds."""
        leg, kind, point = situation.leg, self._kind, situation.point
        if self._passing is not None:
            for way in self._passing.ways(point.at, point.footing, situation.ahead):
                yield way.from_s, way.until_s, way.run, (way.start_kmh, way.most_kmh)
        elif not leg.arcs:
            assert leg.end is not None
            yield -inf, inf, FreeRun(self._interlocking.network, kind, [leg.end.arc]), None
        else:
            losses = stopping_losses(kind, leg.pieces, leg.skip_m, point.restarts, situation.halts)
            for span in runs_by_start(self._interlocking, kind, leg.arcs, leg.skip_m, losses):
                yield *span, None

    def _stand(self, arrival: _Arrival) -> Draft:
        sink = arrival.sink
        stay_s = 0.0 if sink.handover else self._kind.stand_after_s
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

        def taken_s(share: Share) -> float:
            takers = share.handover.takers if share.handover else ()
            return min((self._context.entries_s[name] for name in takers), default=inf)

        # Stock goes to the earliest train that it can, and to none only if there is no such train.
        own_s = taken_s(sink)
        rank = sum(time_s < own_s for time_s in set(map(taken_s, self._sinks)))
        operation = Operation(stay_s or 0.0, (), claims, bias=RANK_S * rank)
        if sink.handover and (join := self._context.uncoupling.joins.get(self._kind.id)):
            operation = self._as_part(operation, sink.handover, join)
        return Draft(operation, Meaning(sink=sink, call=len(self._kind.stops)), sink, "exits")

    def _as_part(self, stand: Operation, handover: Handover, join: Train) -> Operation:
        """The first part that goes pays for those that do not. A tie keeps them together."""
        loose = self._context.uncoupling
        if join.id not in handover.takers:
            return stand._replace(bias=RANK_S * MOST_LOOSE_PARTS)
        left = len(loose.left_behind(join, handover.givers))
        penalty = left * loose.penalties[join.id] * (handover.givers[0] == self._kind.id)
        return stand._replace(penalty=penalty, bias=RANK_S * left, uncouples=left > 0)
