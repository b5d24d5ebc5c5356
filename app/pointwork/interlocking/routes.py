"""All the routes of a journey as one acyclic graph.

Routes are never listed: their number doubles with every passing loop. A route may visit no node
twice, which only matters where track runs in a circle or turns back on itself. There, and only
there, a step is copied for each set of switches passed on the way to it.
"""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import count
from typing import NamedTuple

import networkx as nx

from pointwork.interlocking.network import Arc, Network

# Past this many copied steps the slower routes are left out, and the graph says so.
MOST_COPIES = 50_000


class Journey(NamedTuple):
    origin: str
    destination: str | None  # None: any border
    stations: tuple[str, ...] = ()
    max_speed_kmh: float = float("inf")


class Step(NamedTuple):
    """One arc of a route."""

    arc: Arc
    served: int  # stops made, by the end of the arc
    platform: str | None  # where the train stops at the end of the arc


@dataclass(frozen=True)
class RouteGraph:
    """Steps in topological order. Each lies on a route; those with no successor end one."""

    steps: list[Step]
    first: list[int]
    successors: list[list[int]]
    complete: bool


_State = tuple[Step, int]  # a step, and a bit for each switch passed that could come again


def search_routes(
    network: Network, onward: Mapping[Arc, list[Arc]], journey: Journey
) -> RouteGraph:
    def steps_along(arcs: list[Arc], served: int) -> Iterator[Step]:
        for arc in arcs:
            if served < len(journey.stations):
                platform = network.platform_at(arc, journey.stations[served])
                if platform is not None:
                    yield Step(arc, served + 1, platform.id)
            yield Step(arc, served, None)

    def arrives(step: Step) -> bool:
        end = step.arc.end
        wanted = network.is_border(end) and journey.destination in (None, end)
        return wanted and step.served == len(journey.stations)

    def cost(step: Step) -> float:
        edge = network.edges[step.arc.edge]
        return edge.length_m / min(edge.max_speed_kmh, journey.max_speed_kmh)

    first = list(steps_along(network.leaving[journey.origin], 0))
    after: dict[Step, list[Step]] = {}
    pending = first.copy()
    while pending:
        step = pending.pop()
        if step not in after:
            after[step] = list(steps_along(onward[step.arc], step.served))
            pending += after[step]
    costs = {step: cost(step) for step in after}
    to_go = _costs_to_go(after, costs, [step for step in after if arrives(step)])
    edges, complete = _unfold(network, first, after, costs, to_go)
    return _pruned(edges, [(step, 0) for step in first], complete, set(filter(arrives, after)))


def _costs_to_go(
    after: Mapping[Step, list[Step]], costs: Mapping[Step, float], last: list[Step]
) -> dict[Step, float]:
    """The least cost from the start of each step to the exit, for steps that can reach it."""
    if not last:
        return {}
    backwards: nx.DiGraph[Step] = nx.DiGraph()
    backwards.add_nodes_from(last)
    backwards.add_edges_from((b, a) for a, following in after.items() for b in following)
    beyond = nx.multi_source_dijkstra_path_length(backwards, last, weight=lambda b, a, _: costs[b])
    return {step: cost + costs[step] for step, cost in beyond.items()}


def _unfold(
    network: Network,
    first: list[Step],
    after: Mapping[Step, list[Step]],
    costs: Mapping[Step, float],
    to_go: Mapping[Step, float],
) -> tuple[dict[_State, list[_State]], bool]:
    """The successors of each state, fastest routes first, and whether all were reached."""
    circles = nx.strongly_connected_components(nx.DiGraph((s.arc.start, s.arc.end) for s in to_go))
    circle_of: dict[str, int] = {}
    bit: dict[str, int] = {}
    for number, circle in enumerate(circles):
        circle_of |= dict.fromkeys(circle, number)
        bit |= {node: 1 << i for i, node in enumerate(filter(network.is_switch, circle))}

    edges: dict[_State, list[_State]] = {}
    newest_first = count(0, -1)  # among equally fast routes, finish one before starting another
    queue = [(to_go[s], next(newest_first), 0.0, (s, 0)) for s in first if s in to_go]
    heapq.heapify(queue)
    while queue:
        _, _, spent, state = heapq.heappop(queue)
        if state in edges:
            continue
        if len(edges) >= len(to_go) + MOST_COPIES:
            return edges, False
        step, passed = state
        here = step.arc.end
        passed |= bit.get(here, 0)
        spent += costs[step]
        edges[state] = []
        for following in after[step]:
            if following not in to_go:
                continue
            there = following.arc.end
            kept = passed if circle_of[there] == circle_of[here] else 0
            if not kept & bit.get(there, 0):
                edges[state].append((following, kept))
                estimate = round(spent + to_go[following], 6)
                heapq.heappush(queue, (estimate, next(newest_first), spent, (following, kept)))
    return edges, True


def _pruned(
    edges: Mapping[_State, list[_State]], first: list[_State], complete: bool, last: set[Step]
) -> RouteGraph:
    """Number the states that lead to the exit."""
    alive: dict[_State, None] = {}
    for state in TopologicalSorter(edges).static_order():  # successors come first
        if state in edges and (state[0] in last or any(s in alive for s in edges[state])):
            alive[state] = None
    index = {state: i for i, state in enumerate(reversed(alive))}
    return RouteGraph(
        steps=[step for step, _ in index],
        first=[index[state] for state in first if state in index],
        successors=[[index[s] for s in edges[state] if s in index] for state in index],
        complete=complete,
    )
