"""Six trains through any layout that has borders."""

from collections import deque
from itertools import cycle, islice

from msgspec.structs import replace

import pointwork
from pointwork.interlocking.derive import derive


def six_trains(project, method="fifo"):
    """Dispatches six trains, asserts that the plan passes the checker, and returns it."""
    project = with_six_trains(project)
    plan = pointwork.solve(project, method)
    assert plan.status in ("optimal", "feasible"), plan.reason
    assert sum(bool(train.edges) for train in plan.trains) == 6
    assert pointwork.check(project, plan) == []
    return plan


def with_six_trains(project):
    """They run close enough to get in each other's way, and both ways where the track allows."""
    journeys = list(islice(_journeys(project), 6))
    assert journeys, "no route joins two borders, or leads from a border to a platform"
    nodes = {node.id for node in project.nodes}
    trains = (
        pointwork.Train(
            id=f"T{i + 1}",
            from_=start,
            to=end,
            entry=45 * i,
            max_speed_kmh=100,
            length_m=150,
            stand_after_s=None if end in nodes else 60,
        )
        for i, (start, end) in enumerate(islice(cycle(journeys), 6))
    )
    return replace(project, trains=tuple(trains))


def _journeys(project):
    """Between borders. A layout with no such route is a terminus: trains end at its stations."""
    interlocking = derive(project)
    network = interlocking.network
    two_way = not any(edge.one_way for edge in project.edges)
    found = {}
    for origin in network.borders:
        exits = [arc.end for arc in _reached(interlocking, origin) if network.is_border(arc.end)]
        for end in exits[-1:]:
            for journey in [(origin, end), (end, origin)][: 1 + two_way]:
                if journey not in found:
                    found[journey] = None
                    yield journey
    for origin in () if found else network.borders:
        platforms = (p for arc in _reached(interlocking, origin) for p in network.platforms_at(arc))
        yield from dict.fromkeys((origin, platform.station) for platform in platforms)


def _reached(interlocking, origin):
    """The arcs on routes from a border, nearest first, by one way to each."""
    network = interlocking.network
    bit = {node: 1 << i for i, node in enumerate(network.switches)}
    passed = dict.fromkeys(filter(network.allows, network.leaving[origin]), 0)
    queue = deque(passed)
    while queue:
        arc = queue.popleft()
        behind = passed[arc] | bit.get(arc.end, 0)
        for following in filter(network.allows, interlocking.onward[arc]):
            if following not in passed and not behind & bit.get(following.end, 0):
                passed[following] = behind
                queue.append(following)
    return list(passed)
