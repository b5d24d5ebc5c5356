"""Turns a Schedule back into the railway's terms: edges, waits and reservations."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from math import inf
from typing import Any

from msgspec.structs import replace

from pointwork.dispatch.problem import Hold, Run, Schedule
from pointwork.dispatch.translation.translate import Translation
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.gc_pause import collector_paused
from pointwork.model.project import Project, Train
from pointwork.plan.plan import Passing, Reservation, TrainPlan, Wait, tidy
from pointwork.plan.traffic import Traffic
from pointwork.running.alone import primary_delay_s

_SHORTEST_WAIT_S = 1e-4

Cause = dict[str, Any]  # the fields of a Wait that say why


@collector_paused()
def traffic_of(
    project: Project, interlocking: Interlocking, translation: Translation, schedule: Schedule
) -> tuple[Traffic, tuple[TrainPlan, ...]]:
    """The schedule gives each train's route and waits. Its figures follow from that motion."""
    causes = _Causes(translation, schedule)
    outlines = [
        _outline(train, translation, i, schedule[i], causes)
        for i, train in enumerate(project.trains)
    ]
    traffic = Traffic(project, interlocking, outlines)
    trains, loose = [], uncoupling(project)
    for train, outline in zip(project.trains, outlines, strict=True):
        due_s = traffic.due_s[train.id][-1]
        if outline.cancelled:
            spare = loose.is_relief(train.id)
            trains.append(replace(outline, due_s=tidy(due_s), spare=spare, reservations=()))
            continue
        delay_s = max(0.0, outline.exit_s - due_s)
        primary_s = primary_delay_s(interlocking, train, due_s)
        trains.append(
            replace(
                outline,
                left_behind=loose.left_behind(train, outline.formed_from),
                delay_s=tidy(delay_s),
                due_s=tidy(due_s),
                primary_delay_s=tidy(primary_s),
                secondary_delay_s=tidy(max(0.0, delay_s - primary_s)),
                reservations=tuple(
                    Reservation(
                        circuit=r.circuit,
                        from_s=tidy(r.from_s),
                        until_s=tidy(r.until_s),
                        kind=r.kind,
                    )
                    for r in traffic.finite(train.id)
                ),
            )
        )
    return traffic, tuple(trains)


def _outline(
    train: Train, translation: Translation, number: int, run: Run, causes: "_Causes"
) -> TrainPlan:
    graph, origin_s = translation.problem.trains[number], translation.origin_s
    meanings = [translation.meanings[number][i] for i in run.path]
    first = next((k for k, meaning in enumerate(meanings) if meaning.start is not None), None)
    if first is None:
        return TrainPlan(
            id=train.id,
            edges=(),
            entry_s=train.ready_s,
            exit_s=train.ready_s,
            delay_s=0.0,
            cancelled=True,
        )
    start, source = meanings[first].start, meanings[first].source
    assert start is not None
    starts_s = [origin_s + start_s for start_s in run.starts_s]

    def hold(node: str, free_s: float, position: int, always: bool = False) -> Iterator[Wait]:
        if always or starts_s[position] - free_s > _SHORTEST_WAIT_S:
            leg, wait = meanings[position].leg, _wait(node, free_s, max(starts_s[position], free_s))
            yield replace(wait, signal=leg.signal if leg else None, **causes.of(number, position))

    # A stop's own time and any hold that follows it are separate waits.
    waits = list(hold(start.node, train.ready_s, first))
    passings = []
    if (speeds_kmh := meanings[first].speeds_kmh) and not start.behind:
        passings.append(Passing(node=start.node, speed_kmh=speeds_kmh[0]))
    for position, meaning in enumerate(meanings):
        if (leg := meaning.leg) is None or not leg.arcs:
            continue
        node = leg.arcs[-1].end
        free_s = arrival_s = starts_s[position] + meaning.running_s
        if leg.stop is not None:
            stop = train.stops[leg.stop]
            free_s = max(
                free_s + stop.dwell_s, free_s if stop.departure is None else stop.departure
            )
            waits.append(
                replace(_wait(node, arrival_s, free_s), station=stop.station, platform=leg.platform)
            )
        if meaning.speeds_kmh and 0 < meaning.speeds_kmh[1] < inf and not meaning.halts:
            passings.append(Passing(node=node, speed_kmh=meaning.speeds_kmh[1]))
        waits += hold(node, free_s, position + 1, always=meaning.halts)
    return TrainPlan(
        id=train.id,
        edges=tuple(arc.edge for meaning in meanings if meaning.leg for arc in meaning.leg.arcs),
        entry_s=tidy(starts_s[first]),
        exit_s=tidy(origin_s + graph.exit_s(run)),
        delay_s=0.0,
        start=start.node,
        from_platform=start.platform,
        to_platform=next((m.sink.platform for m in meanings if m.sink), None),
        formed_from=source.handover.givers if source and source.handover else (),
        waits=tuple(waits),
        passings=tuple(passings),
    )


def _wait(node: str, from_s: float, until_s: float) -> Wait:
    return Wait(node=node, from_s=tidy(from_s), until_s=tidy(until_s), for_=None)


class _Causes:
    """A start is held by whatever lets it go just then."""

    def __init__(self, translation: Translation, schedule: Schedule) -> None:
        self._problem = problem = translation.problem
        self._translation, self._schedule = translation, schedule
        self._linked: dict[tuple[int, int], Cause] = {}
        for link in problem.links:
            before, after = schedule[link.before], schedule[link.after]
            ready_s = [t + link.lags_s[i] for i, t in zip(*before, strict=True) if i in link.lags_s]
            for position, (i, start_s) in enumerate(zip(*after, strict=True)):
                if i in link.operations and any(
                    abs(t - start_s) < _SHORTEST_WAIT_S for t in ready_s
                ):
                    self._linked[link.after, position] = {
                        "for_": problem.trains[link.before].name,
                        "reason": link.kind,
                    }

    def of(self, train: int, position: int) -> Cause:
        """A train that may not wait at the next signal is held here for what lies beyond that."""
        operations, (path, starts_s) = self._problem.trains[train].operations, self._schedule[train]
        for k in range(position, len(path)):
            operation = operations[path[k]]
            if cause := self._linked.get((train, k)) or self._in_the_way(train, k):
                return cause
            if abs(starts_s[k] - operation.earliest_s) < _SHORTEST_WAIT_S:
                return {"reason": "timing"}
            if not operation.exact:
                break
        return {}

    @cached_property
    def _holds(self) -> list[dict[int, list[Hold]]]:
        """Each train's, by the position at which they begin."""
        # Trains that share their meanings share their claims too. Closures have none.
        kinds = [*map(id, self._translation.meanings)]
        known: dict[tuple[int, tuple[int, ...]], dict[int, list[Hold]]] = {}
        result = []
        for i, (train, run) in enumerate(zip(self._problem.trains, self._schedule, strict=True)):
            key = kinds[i] if i < len(kinds) else -i, run.path
            if key not in known:
                known[key] = {}
                for hold in train.holds(run.path):
                    known[key].setdefault(hold.first, []).append(hold)
            result.append(known[key])
        return result

    @cached_property
    def _releases(self) -> dict[int, list[tuple[float, int]]]:
        """By resource: when, and by which train, in order of time."""
        releases: dict[int, list[tuple[float, int]]] = {}
        for i, (own, run) in enumerate(zip(self._holds, self._schedule, strict=True)):
            for hold in chain.from_iterable(own.values()):
                until_s = run.starts_s[hold.last] + hold.until_s
                releases.setdefault(hold.resource, []).append((until_s, i))
        return {resource: sorted(own) for resource, own in releases.items()}

    def _in_the_way(self, train: int, position: int) -> Cause | None:
        for hold in self._holds[train].get(position, ()):
            from_s, released = hold.span(self._schedule[train])[0], self._releases[hold.resource]
            near = (
                bisect_left(released, (from_s + d, 0))
                for d in (-_SHORTEST_WAIT_S, _SHORTEST_WAIT_S)
            )
            for _, other in released[slice(*near)]:
                blocker = self._problem.trains[other]
                if other != train and blocker.name not in hold.sharers:
                    who = {"reason": "closure"} if blocker.fixed else {"for_": blocker.name}
                    return who | {"circuit": self._translation.circuits.get(hold.resource)}
        return None
