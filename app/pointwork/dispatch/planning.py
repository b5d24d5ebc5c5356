"""Turns a Schedule back into the railway's terms: edges, waits and reservations."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from typing import Any

from msgspec.structs import replace

from pointwork.dispatch.problem import Run, Schedule
from pointwork.dispatch.translation import Translation
from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Project, Train
from pointwork.plan.plan import TrainPlan, Wait
from pointwork.plan.traffic import Traffic
from pointwork.running.alone import primary_delay_s

_SHORTEST_WAIT_S = 1e-4

Cause = dict[str, Any]  # the fields of a Wait that say why


def tidy(value: float) -> float:
    """Without the noise of float arithmetic, and never -0.0."""
    return round(value, 6) + 0.0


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
    trains = []
    for train, outline in zip(project.trains, outlines, strict=True):
        due_s = traffic.due_s[train.id][-1]
        if outline.cancelled:
            trains.append(replace(outline, due_s=tidy(due_s), reservations=()))
            continue
        delay_s = max(0.0, outline.exit_s - due_s)
        primary_s = primary_delay_s(interlocking, train, due_s)
        trains.append(
            replace(
                outline,
                delay_s=tidy(delay_s),
                due_s=tidy(due_s),
                primary_delay_s=tidy(primary_s),
                secondary_delay_s=tidy(max(0.0, delay_s - primary_s)),
                reservations=tuple(
                    replace(r, from_s=tidy(r.from_s), until_s=tidy(r.until_s))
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
    )


def _wait(node: str, from_s: float, until_s: float) -> Wait:
    return Wait(node=node, from_s=tidy(from_s), until_s=tidy(until_s), for_=None)


class _Causes:
    """A start is held by whatever lets it go just then."""

    def __init__(self, translation: Translation, schedule: Schedule) -> None:
        self._problem = problem = translation.problem
        self._schedule = schedule
        self._known: dict[tuple[int, int], Cause] = {}
        holds = [
            list(train.holds(run.path)) for train, run in zip(problem.trains, schedule, strict=True)
        ]
        releases: dict[int, list[tuple[float, int]]] = {}
        for i, own in enumerate(holds):
            for hold in own:
                insort(releases.setdefault(hold.resource, []), (hold.span(schedule[i])[1], i))
        for i, own in enumerate(holds):
            for hold in reversed(own):
                from_s, released = hold.span(schedule[i])[0], releases[hold.resource]
                near = (
                    bisect_left(released, (from_s + d, 0))
                    for d in (-_SHORTEST_WAIT_S, _SHORTEST_WAIT_S)
                )
                for _, other in released[slice(*near)]:
                    blocker = problem.trains[other]
                    if other != i and blocker.name not in hold.sharers:
                        cause: Cause = (
                            {"reason": "closure"} if blocker.fixed else {"for_": blocker.name}
                        )
                        self._known[i, hold.first] = cause | {
                            "circuit": translation.circuits.get(hold.resource)
                        }
                        break
        for link in problem.links:
            before, after = schedule[link.before], schedule[link.after]
            ready_s = [t + link.lags_s[i] for i, t in zip(*before, strict=True) if i in link.lags_s]
            for position, (i, start_s) in enumerate(zip(*after, strict=True)):
                if i in link.operations and any(
                    abs(t - start_s) < _SHORTEST_WAIT_S for t in ready_s
                ):
                    self._known[link.after, position] = {
                        "for_": problem.trains[link.before].name,
                        "reason": link.kind,
                    }

    def of(self, train: int, position: int) -> Cause:
        """A train that may not wait at the next signal is held here for what lies beyond that."""
        operations, (path, starts_s) = self._problem.trains[train].operations, self._schedule[train]
        for k in range(position, len(path)):
            operation = operations[path[k]]
            if (train, k) in self._known:
                return self._known[train, k]
            if abs(starts_s[k] - operation.earliest_s) < _SHORTEST_WAIT_S:
                return {"reason": "timing"}
            if not operation.exact:
                break
        return {}
