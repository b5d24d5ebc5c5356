"""The constant-speed model: the head runs at the lower of the train's and the edge's limit."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from math import inf

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc, Network
from pointwork.interlocking.routes import Step
from pointwork.model.project import Edge, Train


def speed_m_s(train: Train, edge: Edge) -> float:
    return min(train.max_speed_kmh, edge.max_speed_kmh) / 3.6


def running_s(train: Train, edge: Edge) -> float:
    return edge.length_m / speed_m_s(train, edge)


class FreeRun:
    """A train running along a path without a stand. Past the end it keeps its last speed."""

    def __init__(self, network: Network, train: Train, arcs: Sequence[Arc]) -> None:
        edges = [network.edges[arc.edge] for arc in arcs]
        self._speeds = [speed_m_s(train, edge) for edge in edges]
        self.node_m = [0.0, *accumulate(edge.length_m for edge in edges)]
        self.node_s = [0.0, *accumulate(running_s(train, edge) for edge in edges)]

    def time_to(self, at_m: float) -> float:
        i = min(max(bisect_left(self.node_m, at_m) - 1, 0), len(self._speeds) - 1)
        return self.node_s[i] + (at_m - self.node_m[i]) / self._speeds[i]


def run_alone(
    interlocking: Interlocking, train: Train, entry_s: float
) -> list[tuple[Step, float, float]]:
    """The steps that take a lone train out the soonest, each with its arrival and departure."""
    routes = interlocking.routes(train)
    start_s, before = [inf] * len(routes.steps), [-1] * len(routes.steps)
    for i in routes.first:
        start_s[i] = entry_s
    ends_s = []
    for i, step in enumerate(routes.steps):
        end_s = arrival_s = start_s[i] + running_s(train, interlocking.network.edges[step.arc.edge])
        if step.platform is not None:
            stop = train.stops[step.served - 1]
            end_s = max(end_s + stop.dwell_s, -inf if stop.departure is None else stop.departure)
        ends_s.append((arrival_s, end_s))
        for j in routes.successors[i]:
            if end_s < start_s[j]:
                start_s[j], before[j] = end_s, i
    path = [
        min(
            (i for i, after in enumerate(routes.successors) if not after),
            key=lambda i: ends_s[i][1],
        )
    ]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    return [(routes.steps[i], *ends_s[i]) for i in reversed(path)]


def earliest_exit_s(interlocking: Interlocking, train: Train, entry_s: float) -> float:
    return run_alone(interlocking, train, entry_s)[-1][2]


def due_s(interlocking: Interlocking, train: Train) -> float:
    return earliest_exit_s(interlocking, train, train.entry) if train.exit is None else train.exit
