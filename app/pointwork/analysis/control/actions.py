"""The changes from one plan to the next, in a dispatcher's words."""

from collections.abc import Iterator
from itertools import combinations
from math import dist
from typing import Literal

from msgspec import Struct

from pointwork.analysis.control.course import HELD
from pointwork.analysis.control.disturbances import span_text
from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Project
from pointwork.plan.plan import Plan, TrainPlan, Wait

# A wait that grows by less is not worth a word.
_LEAST_HOLD_S = 10.0
# A train that is held for the same one at more places than this is simply following it.
_MOST_HOLDS = 2

Kind = Literal["hold", "order", "platform", "route", "connection", "stock", "cancellation"]


class Action(Struct, frozen=True):
    """`at_s` is when it takes effect. The first of `trains` is the one that it is about."""

    kind: Kind
    at_s: float
    trains: tuple[str, ...]
    text: str

    def __str__(self) -> str:
        return self.text


def actions_between(
    project: Project, interlocking: Interlocking, old: Plan, new: Plan, now_s: float
) -> tuple[Action, ...]:
    """In order of time. Both plans list their reservations."""
    changes = _Changes(project, interlocking)
    before = {train.id: train for train in old.trains}
    found = [*changes.orders(old, new), *changes.connections(old, new)]
    for train in new.trains:
        found += changes.of_train(before[train.id], train)
    timely = (Action(a.kind, max(a.at_s, now_s), a.trains, a.text) for a in found)
    return tuple(sorted(timely, key=lambda action: action.at_s))


class _Changes:
    def __init__(self, project: Project, interlocking: Interlocking) -> None:
        self._project, self._interlocking = project, interlocking
        self._platforms = {platform.id: platform for platform in project.platforms}
        points = {node.id: (node.x, node.y) for node in project.nodes}
        self._middles = {
            edge.id: [(a + b) / 2 for a, b in zip(points[edge.from_], points[edge.to], strict=True)]
            for edge in project.edges
        }

    def _near(self, circuit: str, routes: list[set[str]]) -> str:
        """The nearest station on both routes, or else on either."""
        edges = (e for e in self._middles if circuit in self._interlocking.circuits_of([e]))
        if (edge := next(edges, None)) is None:
            return f"on {circuit}"
        platforms = self._platforms.values()
        a, b = ({p.station for p in platforms if own & set(p.edges)} for own in routes)

        def away(name: str) -> float:
            return dist(self._middles[edge], self._middles[self._platforms[name].edges[0]])

        nearest = min(
            (p.id for p in platforms if p.station in (a & b or a | b)), key=away, default=None
        )
        return f"on {edge}" if nearest is None else f"at {self._platforms[nearest].station}"

    def _reserved_s(self, train: TrainPlan, edge: str) -> float:
        circuits = self._interlocking.circuits_of([edge])
        times_s = (r.from_s for r in train.reservations or () if r.circuit in circuits)
        return max(times_s, default=train.entry_s)

    def orders(self, old: Plan, new: Plan) -> Iterator[Action]:
        """One for each pair of trains, where they first come in another order."""
        before, flips = _first_uses(old), dict[tuple[str, str], tuple[float, str]]()
        for circuit, times_s in _first_uses(new).items():
            was = before.get(circuit, {})
            for a, b in combinations(
                sorted(was.keys() & times_s, key=lambda n: (times_s[n], n)), 2
            ):
                if was[a] > was[b]:
                    own = times_s[a], circuit
                    flips[a, b] = min(flips.get((a, b), own), own)
        routes = {train.id: set(train.edges) for train in new.trains}
        for (a, b), (at_s, circuit) in flips.items():
            place = self._near(circuit, [routes[a], routes[b]])
            yield Action("order", at_s, (a, b), f"{a} goes before {b} {place}")

    def connections(self, old: Plan, new: Plan) -> Iterator[Action]:
        missed, trains = set(new.missed_connections or ()), {t.id: t for t in new.trains}
        for i in sorted(missed ^ set(old.missed_connections or ())):
            own = self._project.connections[i]
            receiver, fate = trains[own.to], "broken" if i in missed else "kept after all"
            leaves_s = (w.until_s for w in receiver.waits if w.station == own.station)
            text = f"The connection from {own.from_} to {own.to} at {own.station} is {fate}"
            yield Action("connection", next(leaves_s, receiver.entry_s), (own.to, own.from_), text)

    def of_train(self, old: TrainPlan, new: TrainPlan) -> Iterator[Action]:
        name = new.id
        if old.cancelled or new.cancelled:
            if old.spare and not new.cancelled:
                text = f"{' and '.join(new.formed_from)} goes on alone, as {name}"
                yield Action("stock", new.entry_s, (name, *new.formed_from), text)
            elif old.cancelled != new.cancelled:
                text = f"{name} is cancelled" if new.cancelled else f"{name} runs after all"
                text = f"{name} is not needed" if new.spare else text
                yield Action("cancellation", new.entry_s, (name,), text)
            return
        if set(old.formed_from) != set(new.formed_from):
            left = [other for other in old.formed_from if other not in new.formed_from]
            if set(new.formed_from) < set(old.formed_from):
                text = f"{name} leaves without {' and '.join(left)}"
            else:
                text = f"{name} is formed from {' and '.join(new.formed_from)}"
            yield Action("stock", new.entry_s, (name, *left), text)
        yield from self._tracks(old, new)
        yield from self._holds(old, new)

    def _tracks(self, old: TrainPlan, new: TrainPlan) -> Iterator[Action]:
        name, explained = new.id, set()
        for (was, _), (now, at_s) in zip(_calls(old), _calls(new), strict=True):
            if was and now and was != now:
                explained |= set(self._platforms[now].edges)
                text = f"{name} uses platform {now} in place of {was}"
                station = self._platforms[now].station
                text += "" if station in now else f" at {station}"
                yield Action("platform", at_s, (name,), text)
        known = set(old.edges)
        detours: list[list[str]] = [[]]
        for edge in new.edges:
            if edge in known:
                detours.append([])
            else:
                detours[-1].append(edge)
        for edges in (own for own in detours if own and explained.isdisjoint(own)):
            edge = max(edges, key=lambda e: self._interlocking.network.edges[e].length_m)
            text = f"{name} changes track, to run over {edge}"
            yield Action("route", self._reserved_s(new, edges[0]), (name,), text)

    def _holds(self, old: TrainPlan, new: TrainPlan) -> Iterator[Action]:
        stations = {wait.node: wait.station for wait in new.waits if wait.station}
        longer = [wait for wait in new.waits if not wait.station and _has_grown(wait, old)]
        for wait in longer:
            length_s = wait.until_s - wait.from_s
            series = [
                w for w in longer if w.for_ and (w.for_, w.reason) == (wait.for_, wait.reason)
            ]
            later = series[1:] if len(series) > _MOST_HOLDS else []
            if wait in later:
                continue
            place = stations.get(wait.node) or (f"signal {wait.signal}" if wait.signal else None)
            text = f"Hold {new.id} at {place or wait.node} for {span_text(length_s)}"
            if wait.reason == "connection":
                text += f", for the connection from {wait.for_}"
            elif wait.for_:
                text += f", for {wait.for_}"
            elif wait.reason == "closure":
                text += ", until the track reopens"
            if later:
                total = span_text(sum(w.until_s - w.from_s for w in series))
                text += f", and {len(later)} more times after that: {total} in all"
            yield Action("hold", wait.from_s, (new.id, *filter(None, [wait.for_])), text)


def _has_grown(wait: Wait, old: TrainPlan) -> bool:
    alike = (w for w in old.waits if not w.station and _what(w) == _what(wait))
    return wait.until_s - wait.from_s >= sum(w.until_s - w.from_s for w in alike) + _LEAST_HOLD_S


def _what(wait: Wait) -> tuple[str, bool]:
    return wait.node, wait.reason == HELD


def _calls(train: TrainPlan) -> list[tuple[str | None, float]]:
    stops = [(wait.platform, wait.from_s) for wait in train.waits if wait.station]
    return [(train.from_platform, train.entry_s), *stops, (train.to_platform, train.exit_s)]


def _first_uses(plan: Plan) -> dict[str, dict[str, float]]:
    uses: dict[str, dict[str, float]] = {}
    for train in plan.trains:
        for own in train.reservations or ():
            if own.kind is None:
                uses.setdefault(own.circuit, {}).setdefault(train.id, own.from_s)
    return uses
