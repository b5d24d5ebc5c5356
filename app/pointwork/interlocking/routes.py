"""All the routes of a journey as one acyclic graph.

Routes are never listed: their number doubles with every passing loop. A route may visit no node
twice between reversals, which only matters where track runs in a circle or turns back on itself.
There, and only there, a step is copied for each set of switches passed on the way to it.
"""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import count
from typing import NamedTuple

import networkx as nx

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.network import Arc, Network
from pointwork.interlocking.places import End, Start
from pointwork.model.project import Stop

# Past this many copied steps the slower routes are left out, and the graph says so.
MOST_COPIES = 50_000


class Journey(NamedTuple):
    starts: tuple[Start, ...]
    ends: tuple[End, ...]
    stops: tuple[Stop, ...] = ()
    via: tuple[str, ...] = ()
    length_m: float = 0.0  # matters only where the train reverses
    max_speed_kmh: float = float("inf")


class Step(NamedTuple):
    """One arc of a route."""

    arc: Arc
    served: int  # stops made, by the end of the arc
    platform: str | None  # where the train stops at the end of the arc
    passed: int = 0  # edges of `via`, this one included
    turns: int = 0  # reversals before the arc
    skip_m: float = 0.0  # after a reversal the other end leads, and is this far ahead already
    end: End | None = None


@dataclass(frozen=True)
class RouteGraph:
    """Steps in topological order. Each lies on a route; those with no successor end one."""

    steps: list[Step]
    starts: list[tuple[Start, list[int]]]  # with its first steps: none for a train that only stands
    successors: list[list[int]]
    complete: bool

    @property
    def first(self) -> list[int]:
        return [i for _, steps in self.starts for i in steps]


_State = tuple[Step, int]  # a step, and a bit for each node passed that could come again


def search_routes(
    network: Network, onward: Mapping[Arc, list[Arc]], journey: Journey
) -> RouteGraph:
    stops, via = journey.stops, journey.via
    ends: dict[Arc, list[End]] = {}
    for end in journey.ends:
        ends.setdefault(end.arc, []).append(end)

    def steps_along(arcs: list[Arc], before: Step) -> Iterator[Step]:
        """`before` gives the counts so far, and the length to skip."""
        for arc in filter(network.allows, arcs):
            passed = before.passed + (via[before.passed : before.passed + 1] == (arc.edge,))
            step = Step(arc, before.served, None, passed, before.turns, before.skip_m)
            choices = [step]
            beyond_skip = before.skip_m <= network.edges[arc.edge].length_m + SAME_PLACE_M
            for stop in stops[before.served : before.served + 1] if beyond_skip else ():
                if platform := network.platform_for(arc, stop, journey.length_m):
                    choices.insert(0, step._replace(served=step.served + 1, platform=platform.id))
            for choice in choices:
                if beyond_skip and (choice.served, passed) == (len(stops), len(via)):
                    plain = choice.platform is None
                    for end in ends.get(arc, ()):
                        if plain or not (end.platform or stops[-1].reverse):
                            yield choice._replace(end=end)
                yield choice

    def following(step: Step) -> list[Step]:
        if step.end is not None:
            return []
        if step.platform is not None and stops[step.served - 1].reverse:
            turned = step._replace(turns=step.turns + 1, skip_m=journey.length_m)
            return list(steps_along([step.arc.reverse()], turned))
        if step.skip_m:
            step = step._replace(skip_m=max(step.skip_m - network.edges[step.arc.edge].length_m, 0))
        return list(steps_along(onward[step.arc], step))

    def cost(step: Step) -> float:
        edge = network.edges[step.arc.edge]
        return edge.length_m * edge.time_factor / min(edge.max_speed_kmh, journey.max_speed_kmh)

    first = {
        s: list(steps_along([s.ahead], Step(s.ahead, 0, None))) for s in journey.starts if s.ahead
    }
    after: dict[Step, list[Step]] = {}
    pending = [step for steps in first.values() for step in steps]
    while pending:
        step = pending.pop()
        if step not in after:
            after[step] = following(step)
            pending += after[step]
    costs = {step: cost(step) for step in after}
    to_go = _costs_to_go(after, costs, [step for step in after if step.end])
    unfolding = _Unfolding(network, journey, to_go)
    entries = {
        start: [unfolding.enter(s) for s in steps if s in to_go] for start, steps in first.items()
    }
    edges, complete = unfolding.unfold(
        [s for states in entries.values() for s in states], after, costs
    )
    return _pruned(edges, entries, complete)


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


class _Unfolding:
    """Copies steps as needed to keep a route from visiting a node twice between reversals."""

    def __init__(self, network: Network, journey: Journey, to_go: Mapping[Step, float]) -> None:
        self._to_go = to_go
        # A joint can come again without a switch doing so only where a run sets out from it.
        origins = {start.node for start in journey.starts} | {
            s.arc.start for s in to_go if s.skip_m
        }
        ways = nx.DiGraph(((s.arc.start, s.turns), (s.arc.end, s.turns)) for s in to_go)
        self._circle: dict[tuple[str, int], int] = {}
        self._bit: dict[tuple[str, int], int] = {}
        for number, circle in enumerate(nx.strongly_connected_components(ways)):
            self._circle |= dict.fromkeys(circle, number)
            watched = (
                place for place in circle if network.is_switch(place[0]) or place[0] in origins
            )
            self._bit |= {place: 1 << i for i, place in enumerate(watched)}

    def enter(self, step: Step, passed: int = 0) -> _State:
        here, there = (step.arc.start, step.turns), (step.arc.end, step.turns)
        stays = self._circle[here] == self._circle[there]
        return step, (passed | self._bit.get(here, 0) if stays else 0)

    def unfold(
        self, first: list[_State], after: Mapping[Step, list[Step]], costs: Mapping[Step, float]
    ) -> tuple[dict[_State, list[_State]], bool]:
        """The successors of each state, fastest routes first, and whether all were reached."""
        to_go = self._to_go
        edges: dict[_State, list[_State]] = {}
        newest_first = count(0, -1)  # among equally fast routes, finish one before starting another
        queue = [(to_go[state[0]], next(newest_first), 0.0, state) for state in first]
        heapq.heapify(queue)
        while queue:
            _, _, spent, state = heapq.heappop(queue)
            if state in edges:
                continue
            if len(edges) >= len(to_go) + MOST_COPIES:
                return edges, False
            step, passed = state
            spent += costs[step]
            edges[state] = []
            for onward in after[step]:
                if onward not in to_go:
                    continue
                following = self.enter(onward, passed if onward.turns == step.turns else 0)
                if not following[1] & self._bit.get((onward.arc.end, onward.turns), 0):
                    edges[state].append(following)
                    estimate = round(spent + to_go[onward], 6)
                    heapq.heappush(queue, (estimate, next(newest_first), spent, following))
        return edges, True


def _pruned(
    edges: Mapping[_State, list[_State]], entries: Mapping[Start, list[_State]], complete: bool
) -> RouteGraph:
    """Number the states that lead to an end."""
    alive: dict[_State, None] = {}
    for state in TopologicalSorter(edges).static_order():  # successors come first
        if state in edges and (state[0].end or any(s in alive for s in edges[state])):
            alive[state] = None
    index = {state: i for i, state in enumerate(reversed(alive))}
    starts = (
        (start, [index[s] for s in states if s in index]) for start, states in entries.items()
    )
    return RouteGraph(
        steps=[step for step, _ in index],
        starts=[(start, steps) for start, steps in starts if steps],
        successors=[[index[s] for s in edges[state] if s in index] for state in index],
        complete=complete,
    )
