"""How a train runs with the railway to itself, which tells when it is due."""

from math import inf
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.places import Start, changes_platform
from pointwork.interlocking.routes import Step
from pointwork.model.platform_pins import any_platform
from pointwork.model.project import Project, Train
from pointwork.running.constant_speed import speed_m_s


class LoneRun(NamedTuple):
    start: Start
    steps: list[tuple[Step, float, float]]  # those that end soonest, with arrival and departure
    exit_s: float
    arrivals_s: list[float]  # the earliest at each stop, by any route


def step_s(interlocking: Interlocking, train: Train, step: Step) -> float:
    network = interlocking.network
    length_m = max(network.edges[step.arc.edge].length_m - step.skip_m, 0.0)
    return length_m / speed_m_s(network, train, step.arc.edge)


def run_alone(interlocking: Interlocking, train: Train, entry_s: float) -> LoneRun:
    """With no closure and no temporary speed limit."""
    routes = interlocking.routes(train)
    if not routes.steps:
        return LoneRun(routes.starts[0][0], [], max(entry_s, train.exit or entry_s), [])
    start_s, before = [inf] * len(routes.steps), [-1] * len(routes.steps)
    for i in routes.first:
        start_s[i] = entry_s
    ends_s, arrivals_s = [], [inf] * len(train.stops)
    for i, step in enumerate(routes.steps):
        end_s = arrival_s = start_s[i] + step_s(interlocking, train, step)
        if step.platform is not None:
            stop = train.stops[step.served - 1]
            arrivals_s[step.served - 1] = min(arrivals_s[step.served - 1], arrival_s)
            end_s = max(end_s + stop.dwell_s, -inf if stop.departure is None else stop.departure)
        ends_s.append((arrival_s, end_s))
        for j in routes.successors[i]:
            if end_s < start_s[j]:
                start_s[j], before[j] = end_s, i
    path = [min((i for i, step in enumerate(routes.steps) if step.end), key=lambda i: ends_s[i][1])]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    start = next(start for start, first in routes.starts if path[-1] in first)
    steps = [(routes.steps[i], *ends_s[i]) for i in reversed(path)]
    return LoneRun(start, steps, steps[-1][2], arrivals_s)


def unpinned(interlocking: Interlocking, train: Train) -> Train:
    """The train as the timetable knows it: a pin may delay it, but does not move its due times."""
    free = any_platform(replace(train, via=()))
    if changes_platform(train):
        free = replace(free, from_platforms=train.from_platforms, to_platforms=train.to_platforms)
    return free if interlocking.routes(free).starts else train


def due_times_s(interlocking: Interlocking, train: Train) -> list[float]:
    """When it is due at each stop, and last at its end."""
    lone = run_alone(interlocking, unpinned(interlocking, train), train.entry)
    stated_s = [*(stop.arrival for stop in train.stops), train.exit]
    lone_s = [*lone.arrivals_s, lone.exit_s]
    return [own if given is None else given for given, own in zip(stated_s, lone_s, strict=True)]


def primary_delay_s(interlocking: Interlocking, train: Train, due_s: float) -> float:
    return max(0.0, run_alone(interlocking, train, train.ready_s).exit_s - due_s)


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
