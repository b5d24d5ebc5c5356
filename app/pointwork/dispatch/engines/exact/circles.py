"""Orders simultaneous events, where changing places takes no time and a solver's times tie."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from pointwork.dispatch.engines.exact.linear import ONE, Linear
from pointwork.dispatch.engines.exact.train_model import TrainModel
from pointwork.dispatch.engines.exact.visits import Visit
from pointwork.dispatch.problem import TICK_S, Run

_Event = tuple[int, int]  # a train, and a position in its path


class Order(NamedTuple):
    """Visit `p` of train `a` comes before visit `q` of train `b` if `chosen` is 1."""

    a: int
    p: Visit
    b: int
    q: Visit
    chosen: Linear


def untie(
    trains: Sequence[TrainModel],
    runs: Sequence[Run],
    orders: Iterable[Order],
    values: Sequence[float],
) -> tuple[list[Run], list[Linear]]:
    """The runs with ticks between events of one second; or the choices that close a circle."""
    import networkx as nx

    times_s = [[round(t) for t in run.starts_s] for run in runs]
    positions = [{i: k for k, i in enumerate(run.path)} for run in runs]
    graph: nx.DiGraph[_Event] = nx.DiGraph()
    for t, own in enumerate(times_s):
        graph.add_edges_from(
            ((t, k), (t, k + 1)) for k, (x, y) in enumerate(pairwise(own)) if x == y
        )
    for a, p, b, q, chosen in orders:
        if chosen.value(values) > 0.5:
            firsts = [positions[b][i] for i in q.claims if i in positions[b]]
            lasts = [positions[a][i] + c.to_end for i, c in p.claims.items() if i in positions[a]]
            if firsts and lasts and times_s[a][max(lasts)] >= times_s[b][min(firsts)]:
                graph.add_edge((a, max(lasts)), (b, min(firsts)), chosen=chosen)
    if not nx.is_directed_acyclic_graph(graph):
        circle = nx.find_cycle(graph)
        chosen_orders = [
            graph.edges[edge]["chosen"] for edge in circle if "chosen" in graph.edges[edge]
        ]
        return [], [*chosen_orders, *_steps(trains, runs, (edge[0] for edge in circle))]
    ticks = {
        event: n for n, events in enumerate(nx.topological_generations(graph)) for event in events
    }
    return [
        Run(run.path, tuple(x + TICK_S * ticks.get((t, k), 0) for k, x in enumerate(times_s[t])))
        for t, run in enumerate(runs)
    ], []


def _steps(
    trains: Sequence[TrainModel], runs: Sequence[Run], events: Iterable[_Event]
) -> list[Linear]:
    """The choices by which the trains come to each of these events."""
    choices = []
    for t, k in events:
        train, path = trains[t], runs[t].path
        choices.append(train.any_of([path[k]]))
        if k:
            choices.append(train.any_of([path[k - 1]]))
            detours = (i for i in train.graph.operations[path[k - 1]].successors if i < path[k])
            choices += [ONE - train.any_of([i]) for i in detours]
    return choices
