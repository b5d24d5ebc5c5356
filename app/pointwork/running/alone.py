"""How a train runs with the railway to itself, which tells when it is due."""

import dataclasses
from itertools import pairwise
from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.places import Start, changes_platform
from pointwork.interlocking.routes import Step
from pointwork.model.platform_pins import any_platform
from pointwork.model.project import Project, Train
from pointwork.running.constant_speed import pace_of, speed_m_s
from pointwork.running.driver import Driver

_Timed = list[tuple[Step, float, float]]  # with arrival and departure


class LoneRun(NamedTuple):
    start: Start
    steps: _Timed  # those that end soonest
    exit_s: float
    arrivals_s: list[float]  # the earliest at each stop, by any route


class _Times(NamedTuple):
    """For each step of a train's routes, by the fastest way there."""

    arrivals_s: list[float]
    departures_s: list[float]
    before: list[int]


def step_times_s(interlocking: Interlocking, train: Train) -> list[float]:
    """The running time of each step of the train's routes."""
    network, routes = interlocking.network, interlocking.routes(train)

    def step_s(step: Step) -> float:
        length_m = max(network.edges[step.arc.edge].length_m - step.skip_m, 0.0)
        return length_m / speed_m_s(network, train, step.arc.edge)

    key = "step times", routes, pace_of(train)
    return interlocking.remembered(key, lambda: list(map(step_s, routes.steps)))


def _fastest(interlocking: Interlocking, train: Train, entry_s: float) -> _Times:
    routes = interlocking.routes(train)
    start_s = [inf] * len(routes.steps)
    for i in routes.first:
        start_s[i] = entry_s
    arrivals_s, departures_s, before = times = _Times([], [], [-1] * len(routes.steps))
    for i, step_s in enumerate(step_times_s(interlocking, train)):
        end_s = start_s[i] + step_s
        arrivals_s.append(end_s)
        end_s = _departure_s(train, routes.steps[i], end_s)
        departures_s.append(end_s)
        for j in routes.successors[i]:
            if end_s < start_s[j]:
                start_s[j], before[j] = end_s, i
    return times


def run_alone(interlocking: Interlocking, train: Train, entry_s: float) -> LoneRun:
    """With no closure and no temporary speed limit."""
    routes = interlocking.routes(train)
    *calls_s, exit_s = _calls_s(interlocking, train, entry_s)
    if not routes.steps:
        return LoneRun(routes.starts[0][0], [], exit_s, [])
    start, steps = _fastest_path(interlocking, train, entry_s)
    if interlocking.network.settings.dynamics:
        steps, _ = _driven(interlocking, train, entry_s)
    return LoneRun(start, steps, exit_s, calls_s)


def _fastest_path(interlocking: Interlocking, train: Train, entry_s: float) -> tuple[Start, _Timed]:
    """At constant speeds."""
    routes = interlocking.routes(train)
    arrivals_s, departures_s, before = _fastest(interlocking, train, entry_s)
    path = [min(routes.last, key=departures_s.__getitem__)]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    start = next(start for start, first in routes.starts if path[-1] in first)
    return start, [(routes.steps[i], arrivals_s[i], departures_s[i]) for i in reversed(path)]


def _driven(interlocking: Interlocking, train: Train, entry_s: float) -> tuple[_Timed, list[str]]:
    """The same path under the dynamics, and what keeps the train from running it."""
    start, timed = _fastest_path(interlocking, train, entry_s)
    steps, first = [step for step, _, _ in timed], len(start.behind)
    arcs = [*start.behind, *(step.arc for step in steps)]
    stands = {first + i for i, step in enumerate(steps, 1) if step.platform is not None}
    stands |= {len(arcs)} if steps[-1].end and steps[-1].end.platform else set()
    faced = (i for i, step in enumerate(steps, first) if step.skip_m <= SAME_PLACE_M)
    signals = {i for i in faced if interlocking.network.signal_into(arcs[i])}
    points = sorted({first, len(arcs), *stands, *signals})
    driver = Driver(unlimited(interlocking), train, arcs, points, stands)
    result, time_s = [], entry_s
    for a, b in pairwise(points):
        run = driver.run(a, b, steps[a - first].skip_m, time_s)
        result += [
            (steps[i - first], time_s + t, time_s + t) for i, t in enumerate(run.node_s[1:], a)
        ]
        step, arrival_s, _ = result[-1]
        time_s = _departure_s(train, step, arrival_s)
        result[-1] = step, arrival_s, time_s
    return result, driver.faults


def unlimited(interlocking: Interlocking) -> Interlocking:
    if not interlocking.limits:
        return interlocking
    return interlocking.remembered(
        "unlimited", lambda: dataclasses.replace(interlocking, limits={})
    )


def _departure_s(train: Train, step: Step, arrival_s: float) -> float:
    if step.platform is None:
        return arrival_s
    stop = train.stops[step.served - 1]
    return max(arrival_s + stop.dwell_s, -inf if stop.departure is None else stop.departure)


def stall_of(interlocking: Interlocking, train: Train) -> str | None:
    """Why the train cannot run its fastest route under the dynamics, if it cannot."""
    faults = (
        _driven(interlocking, train, train.entry)[1] if interlocking.routes(train).steps else []
    )
    return faults[0] if faults else None


def _calls_s(interlocking: Interlocking, train: Train, entry_s: float) -> list[float]:
    """The earliest arrival at each stop, and last the earliest exit."""

    def find() -> list[float]:
        routes = interlocking.routes(train)
        if not routes.steps:
            return [max(entry_s, train.exit or entry_s)]
        if interlocking.network.settings.dynamics:
            steps, _ = _driven(interlocking, train, entry_s)
            return [*(at_s for step, at_s, _ in steps if step.platform is not None), steps[-1][2]]
        times, calls_s = _fastest(interlocking, train, entry_s), [inf] * len(train.stops)
        for i, stop in routes.calls:
            calls_s[stop] = min(calls_s[stop], times.arrivals_s[i])
        return [*calls_s, min(times.departures_s[i] for i in routes.last)]

    return interlocking.remembered(("calls", train, entry_s), find)


def unpinned(interlocking: Interlocking, train: Train) -> Train:
    """The train as the timetable knows it: a pin may delay it, but does not move its due times."""
    free = any_platform(replace(train, via=()))
    if changes_platform(train):
        free = replace(free, from_platforms=train.from_platforms, to_platforms=train.to_platforms)
    return free if interlocking.routes(free).starts else train


def due_times_s(interlocking: Interlocking, train: Train) -> list[float]:
    """When it is due at each stop, and last at its end."""
    lone_s = _calls_s(interlocking, unpinned(interlocking, train), train.entry)
    stated_s = [*(stop.arrival for stop in train.stops), train.exit]
    return [own if given is None else given for given, own in zip(stated_s, lone_s, strict=True)]


def with_due_times(interlocking: Interlocking, train: Train) -> Train:
    """They are written out, so that they do not move with its entry or its stops."""
    *arrivals_s, exit_s = due_times_s(interlocking, train)
    stops = (replace(own, arrival=t) for own, t in zip(train.stops, arrivals_s, strict=True))
    return replace(train, stops=tuple(stops), exit=exit_s)


def primary_delay_s(interlocking: Interlocking, train: Train, due_s: float) -> float:
    return max(0.0, _calls_s(interlocking, train, train.ready_s)[-1] - due_s)


def dawn_s(project: Project) -> float:
    """When the trains that are there from the start are there: before anything else is reserved."""
    formations_s = [project.settings.formation_s, *(s.formation_s or 0.0 for s in project.signals)]
    firsts_s = (min(t.ready_s, t.entry) - (t.stand_before_s or 0.0) for t in project.trains)
    return min(firsts_s, default=0.0) - max(formations_s)


def appears_s(train: Train, dawn: float) -> float:
    """When a train that starts inside the area, from stock of its own, is first there."""
    return (
        dawn
        if train.stand_before_s is None
        else min(train.entry, train.ready_s) - train.stand_before_s
    )
