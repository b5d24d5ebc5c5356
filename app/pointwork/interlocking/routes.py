"""All the routes of a journey as one acyclic graph.

Routes are never listed: their number doubles with every passing loop. A route may visit no node
twice between reversals, which only matters where track runs in a circle or turns back on itself.
There, and only there, a step is copied for each set of switches passed on the way to it.
"""

import heapq
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import count
from math import inf
from typing import NamedTuple

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.network import Arc, Network
from pointwork.interlocking.places import End, Start
from pointwork.interlocking.unfolding import State, Unfolding
from pointwork.model.project import Stop

# Past this many copied steps the slower routes are left out, and the graph says so.
MOST_COPIES = 50_000
_DETOURS_S = (300, 120, 40, 10, 0.01)


class Journey(NamedTuple):
    starts: tuple[Start, ...]
    ends: tuple[End, ...]
    stops: tuple[Stop, ...] = ()
    via: tuple[str, ...] = ()
    length_m: float = 0.0  # matters only where the train reverses


class Step(NamedTuple):
    """One arc of a route."""

    arc: Arc
    served: int  # stops made, by the end of the arc
    platform: str | None  # where the train stops at the end of the arc
    passed: int = 0  # edges of `via`, this one included
    turns: int = 0  # reversals before the arc
    skip_m: float = 0.0  # after a reversal the other end leads, and is this far ahead already
    end: End | None = None


@dataclass(frozen=True, eq=False)
class RouteGraph:
    """Steps in topological order. Each lies on a route; those with no successor end one."""

    steps: list[Step]
    starts: list[tuple[Start, list[int]]]  # with its first steps: none for a train that only stands
    successors: list[list[int]]
    complete: bool

    @property
    def first(self) -> list[int]:
        return [i for _, steps in self.starts for i in steps]

    @cached_property
    def last(self) -> list[int]:
        return [i for i, step in enumerate(self.steps) if step.end]

    @cached_property
    def calls(self) -> list[tuple[int, int]]:
        """Each step that serves a stop, with the number of that stop."""
        return [(i, s.served - 1) for i, s in enumerate(self.steps) if s.platform is not None]


class RouteSearch:
    """Where a journey can lead. A train's speed only decides the order of its routes."""

    def __init__(
        self,
        network: Network,
        onward: Mapping[Arc, list[Arc]],
        journey: Journey,
        approaches: Sequence[Collection[Arc]] = (),
    ) -> None:
        """`approaches` has, for each stop, the arcs that can lead to it. It only saves time."""
        self._network = network
        first, after = _explore(network, onward, journey, approaches)
        self._before = alive = _predecessors(after)
        self._first = {start: [s for s in steps if s in alive] for start, steps in first.items()}
        self._after = {step: [s for s in after[step] if s in alive] for step in alive}
        self._journey = journey
        self._graphs: dict[float, RouteGraph] = {}
        self._tangled = False

    def graph(self, max_speed_kmh: float = inf) -> RouteGraph:
        """All routes; or, where there are too many, those near the fastest."""
        if max_speed_kmh not in self._graphs:
            costs, to_go = self._costs(max_speed_kmh)
            graph = None if self._tangled else self._whole(self._before, costs, to_go)
            if graph is None:
                self._tangled = True
                graph = self._near_fastest(costs, to_go)
            self._graphs[max_speed_kmh] = graph or _pruned(
                *self._unfolded(self._before, costs, to_go)
            )
        return self._graphs[max_speed_kmh]

    def to_every_end(self) -> RouteGraph:
        """Where there are too many routes, the fastest as far as they go."""
        return _pruned(*self._unfolded(self._before, *self._costs(inf)))

    def reachable_ends(self) -> set[End]:
        """On tangled track, this may include an end that is reached only past one node twice."""
        graph = self._whole(self._before, *self._costs(inf), copies=len(self._before) + 1000)
        return {step.end for step in (graph.steps if graph else self._before) if step.end}

    def _costs(self, max_speed_kmh: float) -> tuple[dict[Step, float], dict[Step, float]]:
        """Of each step, and from its start to the nearest end."""
        costs = {step: self._cost(step, max_speed_kmh) for step in self._before}
        return costs, _least_costs([step for step in costs if step.end], self._before, costs)

    def _near_fastest(
        self, costs: Mapping[Step, float], to_go: Mapping[Step, float]
    ) -> RouteGraph | None:
        """Every route on track that a short detour reaches. Such a corridor has few circles."""
        first = [step for steps in self._first.values() for step in steps]
        so_far = _least_costs(first, self._after, costs)
        fastest = min(to_go[step] for step in first)
        for detour_s in _DETOURS_S:
            most = fastest + detour_s / 3.6
            near = {
                step: None for step in so_far if so_far[step] + to_go[step] - costs[step] <= most
            }
            graph = self._whole(near, costs, to_go, len(near))
            if graph and graph.starts:
                return replace(graph, complete=False)
        return None

    def _whole(
        self,
        steps: Collection[Step],
        costs: Mapping[Step, float],
        to_go: Mapping[Step, float],
        copies: int | None = None,
    ) -> RouteGraph | None:
        """None if there are too many routes. Pruning those would take longer than finding them."""
        edges, entries, complete = self._unfolded(steps, costs, to_go, copies)
        return _pruned(edges, entries, complete) if complete else None

    def _unfolded(
        self,
        steps: Collection[Step],
        costs: Mapping[Step, float],
        to_go: Mapping[Step, float],
        copies: int | None = None,
    ) -> tuple[dict[State, list[State]], dict[Start, list[State]], bool]:
        unfolding, after = Unfolding(self._network, self._journey, steps), self._after
        if len(steps) < len(after):
            after = {step: [s for s in after[step] if s in steps] for step in steps}
        entries = {
            start: [unfolding.enter(s) for s in own if s in steps]
            for start, own in self._first.items()
        }
        first = [state for states in entries.values() for state in states]
        most = len(steps) + (MOST_COPIES if copies is None else copies)
        edges, complete = unfolding.unfold(first, after, costs, to_go, most)
        return edges, entries, complete

    def _cost(self, step: Step, max_speed_kmh: float) -> float:
        edge = self._network.edges[step.arc.edge]
        return edge.length_m * edge.time_factor / min(edge.max_speed_kmh, max_speed_kmh)


def _explore(
    network: Network,
    onward: Mapping[Arc, list[Arc]],
    journey: Journey,
    approaches: Sequence[Collection[Arc]],
) -> tuple[dict[Start, list[Step]], dict[Step, list[Step]]]:
    """The first steps from each start, and those after each step, whether or not they lead on."""
    stops, via = journey.stops, journey.via
    ends: dict[Arc, list[End]] = {}
    for end in journey.ends:
        ends.setdefault(end.arc, []).append(end)

    def steps_along(arcs: list[Arc], before: Step) -> Iterator[Step]:
        """`before` gives the counts so far, and the length to skip."""
        _, served, _, passed_before, turns, skip_m, _ = before
        for arc in filter(network.allows, arcs):
            if served < len(approaches) and arc not in approaches[served]:
                continue
            passed = passed_before + (passed_before < len(via) and via[passed_before] == arc.edge)
            step = Step(arc, served, None, passed, turns, skip_m)
            if skip_m and skip_m > network.edges[arc.edge].length_m + SAME_PLACE_M:
                yield step
                continue
            choices = [step]
            if served < len(stops) and (
                platform := network.platform_for(arc, stops[served], journey.length_m)
            ):
                choices.insert(0, Step(arc, served + 1, platform.id, passed, turns, skip_m))
            for choice in choices:
                if choice.served == len(stops) and passed == len(via):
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
    return first, after


def _predecessors(after: Mapping[Step, list[Step]]) -> dict[Step, list[Step]]:
    """Of the steps that can reach an end."""
    before: dict[Step, list[Step]] = {}
    for step, following in after.items():
        for onward in following:
            before.setdefault(onward, []).append(step)
    alive: dict[Step, list[Step]] = {}
    pending = [step for step in after if step.end]
    while pending:
        if (step := pending.pop()) not in alive:
            alive[step] = before.get(step, [])
            pending += alive[step]
    return alive


def _least_costs(
    sources: list[Step], neighbours: Mapping[Step, list[Step]], costs: Mapping[Step, float]
) -> dict[Step, float]:
    """From the nearest source to each step, the two included."""
    least: dict[Step, float] = {}
    numbers = count()
    queue = sorted((costs[step], next(numbers), step) for step in sources)
    while queue:
        cost, _, step = heapq.heappop(queue)
        if step not in least:
            least[step] = cost
            for other in neighbours[step]:
                heapq.heappush(queue, (cost + costs[other], next(numbers), other))
    return least


def _pruned(
    edges: Mapping[State, list[State]], entries: Mapping[Start, list[State]], complete: bool
) -> RouteGraph:
    """Number the states that lead to an end."""
    states = list(edges)
    number = {state: i for i, state in enumerate(states)}  # states are slow to hash
    after = {
        i: [number.setdefault(state, len(number)) for state in own]
        for i, own in enumerate(edges.values())
    }
    alive: dict[int, None] = {}
    for i in TopologicalSorter(after).static_order():  # successors come first
        if i in after and (states[i][0].end or not alive.keys().isdisjoint(after[i])):
            alive[i] = None
    index = {i: position for position, i in enumerate(reversed(alive))}
    starts = (
        (start, [index[i] for s in own if (i := number.get(s, -1)) in index])
        for start, own in entries.items()
    )
    return RouteGraph(
        steps=[states[i][0] for i in index],
        starts=[(start, steps) for start, steps in starts if steps],
        successors=[[index[j] for j in after[i] if j in index] for i in index],
        complete=complete,
    )
