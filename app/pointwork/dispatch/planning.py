"""Turns a Schedule back into the railway's terms: edges, waits and reservations."""

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from pointwork.dispatch.legs import Leg
from pointwork.dispatch.operations import Translation
from pointwork.dispatch.problem import Run, Schedule
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Network
from pointwork.model.project import Project, Train
from pointwork.plan.plan import Reservation, TrainPlan, Wait
from pointwork.plan.reservations import joined
from pointwork.running.constant_speed import due_s, earliest_exit_s

_SHORTEST_WAIT_S = 1e-4


def tidy(value: float) -> float:
    """Without the noise of float arithmetic, and never -0.0."""
    return round(value, 6) + 0.0


def train_plans(
    project: Project, interlocking: Interlocking, translation: Translation, schedule: Schedule
) -> tuple[TrainPlan, ...]:
    origin_s = translation.origin_s
    runs = [Run(run.path, tuple(origin_s + t for t in run.starts_s)) for run in schedule]
    holds = [
        list(graph.holds(run.path))
        for graph, run in zip(translation.problem.trains, runs, strict=True)
    ]
    releases: dict[int, list[tuple[float, str]]] = {}
    for train, run, own in zip(project.trains, runs, holds, strict=True):
        for hold in own:
            insort(releases.setdefault(hold.resource, []), (hold.span(run)[1], train.id))

    plans = []
    for train, run, own, all_legs in zip(
        project.trains, runs, holds, translation.legs, strict=True
    ):
        # A train is held for whoever releases a circuit just as it reserves it.
        held_by = {}
        for hold in reversed(own):
            from_s, released = hold.span(run)[0], releases[hold.resource]
            until_s, other = released[bisect_left(released, (from_s - _SHORTEST_WAIT_S, ""))]
            if until_s < from_s + _SHORTEST_WAIT_S and other != train.id:
                held_by[hold.first] = other, translation.circuits[hold.resource]
        legs = [leg for i in run.path if (leg := all_legs[i]) is not None]
        due = due_s(interlocking, train)
        delay_s = max(0.0, run.starts_s[-1] - due)
        primary_s = max(0.0, earliest_exit_s(interlocking, train, train.ready_s) - due)
        plans.append(
            TrainPlan(
                id=train.id,
                edges=tuple(arc.edge for leg in legs for arc in leg.arcs),
                entry_s=tidy(run.starts_s[1]),
                exit_s=tidy(run.starts_s[-1]),
                delay_s=tidy(delay_s),
                due_s=tidy(due),
                primary_delay_s=tidy(primary_s),
                secondary_delay_s=tidy(max(0.0, delay_s - primary_s)),
                waits=tuple(_waits(interlocking.network, train, legs, run, held_by)),
                reservations=joined(
                    Reservation(
                        circuit=translation.circuits[hold.resource],
                        from_s=tidy(hold.span(run)[0]),
                        until_s=tidy(hold.span(run)[1]),
                    )
                    for hold in own
                ),
            )
        )
    return tuple(plans)


def _waits(
    network: Network,
    train: Train,
    legs: Sequence[Leg],
    run: Run,
    held_by: dict[int, tuple[str, str]],
) -> Iterator[Wait]:
    """A stop's own time and any hold that follows it are separate waits."""

    def hold(node: str, free_s: float, position: int) -> Iterator[Wait]:
        if run.starts_s[position] - free_s > _SHORTEST_WAIT_S:
            other, circuit = held_by.get(position, (None, None))
            wait = _wait(node, free_s, run.starts_s[position])
            ahead = legs[position - 1].arcs if position <= len(legs) else ()
            signal = network.signal_into(ahead[0]) if ahead else None
            yield replace(wait, for_=other, signal=signal, circuit=circuit)

    yield from hold(train.from_, train.ready_s, 1)
    for position, leg in enumerate(legs, 1):
        if not leg.arcs:
            continue
        node = leg.arcs[-1].end
        free_s = arrival_s = run.starts_s[position] + leg.running_s
        if leg.stop is not None:
            free_s += leg.stop.dwell_s
            if leg.stop.departure is not None:
                free_s = max(free_s, leg.stop.departure)
            wait = _wait(node, arrival_s, free_s)
            yield replace(wait, station=leg.stop.station, platform=leg.platform)
        yield from hold(node, free_s, position + 1)


def _wait(node: str, from_s: float, until_s: float) -> Wait:
    return Wait(node=node, from_s=tidy(from_s), until_s=tidy(until_s), for_=None)
