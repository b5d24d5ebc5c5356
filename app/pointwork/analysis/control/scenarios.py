"""Disturbances for a project that is given none: its own, or seeded random ones."""

import random

from msgspec.structs import replace

from pointwork.analysis.control.disturbances import (
    ClosedTrack,
    Disturbance,
    LateEntry,
    LongDwell,
    SlowRunning,
)
from pointwork.model.project import Project
from pointwork.plan.plan import Plan

_TRAINS_PER_DISTURBANCE = 8
_FEWEST, _MOST = 2, 12
_KINDS, _SHARES = ("entry", "dwell", "slow", "closure"), (4, 3, 1, 1)


def own_disturbances(project: Project) -> tuple[Project, tuple[Disturbance, ...]]:
    """The project without its trains' delays and its closures, and those as disturbances."""
    late = (LateEntry(train=t.id, delay_s=t.delay_s) for t in project.trains if t.delay_s > 0)
    closed = (ClosedTrack(edge=c.edge, from_=c.from_, until=c.until) for c in project.closures)
    trains = tuple(replace(train, delay_s=min(train.delay_s, 0.0)) for train in project.trains)
    return replace(project, trains=trains, closures=()), (*late, *closed)


def random_disturbances(project: Project, plan: Plan, seed: int) -> tuple[Disturbance, ...]:
    """Each strikes a train of the plan, or track that it is about to use."""
    rng, edges = random.Random(seed), {edge.id: edge for edge in project.edges}
    running = [train for train in plan.trains if train.edges]
    count = min(max(len(running) // _TRAINS_PER_DISTURBANCE, _FEWEST), _MOST, len(running))
    found: list[Disturbance] = []
    for train in rng.sample(running, count):
        kind = rng.choices(_KINDS, _SHARES)[0]
        stations = [wait.station for wait in train.waits if wait.station]
        edge = edges[rng.choices(train.edges, [edges[e].length_m for e in train.edges])[0]]
        from_s = round(train.entry_s)
        if kind == "dwell" and stations:
            station, extra_s = rng.choice(stations), rng.randrange(120, 481, 10)
            found.append(LongDwell(train=train.id, station=station, extra_s=extra_s))
        elif kind == "slow":
            kmh, until = (
                max(round(edge.max_speed_kmh / 3), 1),
                from_s + rng.randrange(600, 1801, 60),
            )
            found.append(SlowRunning(edge=edge.id, max_speed_kmh=kmh, from_=from_s, until=until))
        elif kind == "closure":
            until = from_s + rng.randrange(300, 901, 60)
            found.append(ClosedTrack(edge=edge.id, from_=from_s, until=until))
        else:
            found.append(LateEntry(train=train.id, delay_s=rng.randrange(120, 721, 10)))
    return tuple(found)
