"""Keeps routes from visiting a node twice, on track that runs in a circle."""

from __future__ import annotations

import heapq
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import count
from typing import TYPE_CHECKING

from pointwork.interlocking.network import Network

if TYPE_CHECKING:
    from pointwork.interlocking.routes import Journey, Step

_Place = tuple[str, int]  # a node, and the reversals before it
State = tuple["Step", int]  # a step, and a bit for each node passed that could come again


def _circles(ways: Collection[tuple[_Place, _Place]]) -> list[set[_Place]]:
    """The strongly connected sets of places, or none if no way leads back."""
    sorter: TopologicalSorter[_Place] = TopologicalSorter()
    for here, there in ways:
        sorter.add(there, here)
    try:
        sorter.prepare()
    except CycleError:
        import networkx as nx  # slow to import, and most layouts have no circle

        return list(nx.strongly_connected_components(nx.DiGraph(list(ways))))
    return []


class Unfolding:
    """Copies steps as needed to keep a route from visiting a node twice between reversals."""

    def __init__(self, network: Network, journey: Journey, steps: Collection[Step]) -> None:
        # A joint can come again without a switch doing so only where a run sets out from it.
        origins = {start.node for start in journey.starts} | {
            s.arc.start for s in steps if s.skip_m
        }
        circles = _circles({((s.arc.start, s.turns), (s.arc.end, s.turns)) for s in steps})
        self._circle: dict[_Place, int] = {}
        self._bit: dict[_Place, int] = {}
        for number, circle in enumerate(circles):
            self._circle |= dict.fromkeys(circle, number)
            watched = (
                place for place in circle if network.is_switch(place[0]) or place[0] in origins
            )
            self._bit |= {place: 1 << i for i, place in enumerate(watched)}

    def enter(self, step: Step, passed: int = 0) -> State:
        if not self._circle:
            return step, 0
        here, there = (step.arc.start, step.turns), (step.arc.end, step.turns)
        stays = self._circle[here] == self._circle[there]
        return step, (passed | self._bit.get(here, 0) if stays else 0)

    def unfold(
        self,
        first: list[State],
        after: Mapping[Step, list[Step]],
        costs: Mapping[Step, float],
        to_go: Mapping[Step, float],
        most: int,
    ) -> tuple[dict[State, list[State]], bool]:
        """The successors of each state, fastest routes first, and whether all were reached."""
        edges: dict[State, list[State]] = {}
        newest_first = count(0, -1)  # among equally fast routes, finish one before starting another
        queue = [(to_go[state[0]], next(newest_first), 0.0, state) for state in first]
        heapq.heapify(queue)
        while queue:
            _, _, spent, state = heapq.heappop(queue)
            if state in edges:
                continue
            if len(edges) >= most:
                return edges, False
            step, passed = state
            spent += costs[step]
            edges[state] = []
            for onward in after[step]:
                following = self.enter(onward, passed if onward.turns == step.turns else 0)
                if not following[1] & self._bit.get((onward.arc.end, onward.turns), 0):
                    edges[state].append(following)
                    estimate = round(spent + to_go[onward], 6)
                    heapq.heappush(queue, (estimate, next(newest_first), spent, following))
        return edges, True
