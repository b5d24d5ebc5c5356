"""Chooses the cyclic order in which a plan repeats, and finds its minimum cycle time."""

from contextlib import suppress
from typing import NamedTuple

from pointwork.analysis.capacity.compression import Compressed, compress
from pointwork.analysis.capacity.result import Step, rounded
from pointwork.analysis.maxplus.graph import EventGraph
from pointwork.analysis.maxplus.howard import critical_circuit
from pointwork.analysis.maxplus.pattern import patterns
from pointwork.analysis.maxplus.system import Circuit, DeadlockError, System
from pointwork.errors import InputError
from pointwork.model.project import Project
from pointwork.plan.traffic import Traffic


class Cycle(NamedTuple):
    graph: EventGraph
    system: System
    critical: Circuit
    compressed: Compressed


def cycle_of(project: Project, traffic: Traffic, period_s: float | None) -> Cycle:
    """The plan's own order if it repeats without conflict. Else the best that can be run."""
    own_s = project.settings.period_s
    every = patterns(project, traffic)
    most = max(len(pattern.runs) for pattern in every)
    if not most:
        raise InputError("no train runs, so no capacity is used. Add trains.")
    graphs = []
    for pattern in (pattern for pattern in every if len(pattern.runs) == most):
        graphs.append(graph := EventGraph(traffic, pattern, own_s))
        repeat_s = own_s or period_s
        if repeat_s and (system := graph.system(repeat_s, repeat_s)).is_kept():
            return _cycle(graph, system)._replace(system=system._replace(period_s=period_s))
    cycles = []
    for graph in graphs[:3]:
        for interleaved_s in dict.fromkeys((None, own_s or period_s)):
            with suppress(DeadlockError):
                cycles.append(_cycle(graph, graph.system(period_s, interleaved_s)))
    if not cycles:
        raise InputError(
            "no period of this plan can be repeated: its trains would wait for each other in a "
            'circle. Lengthen the period, or run more "periods".'
        )
    return min(cycles, key=lambda cycle: rounded(cycle.critical.mean_s))


def _cycle(graph: EventGraph, system: System) -> Cycle:
    critical = critical_circuit(len(system.events), system.arcs)
    assert critical is not None  # each train follows itself on its own track
    return Cycle(graph, system, critical, compress(graph, system))


def steps_of(system: System, circuit: Circuit) -> tuple[Step, ...]:
    """From its earliest event, with each train's running and dwelling as one step."""
    arcs, events, own = circuit.arcs, system.events, ("running", "dwell")
    first = min(
        range(len(arcs)), key=lambda i: (arcs[i - 1].kind in own, events[arcs[i].source].time_s)
    )
    steps: list[Step] = []
    for arc in arcs[first:] + arcs[:first]:
        a, b, runs = events[arc.source], events[arc.target], arc.kind in own
        before = steps.pop() if runs and steps and steps[-1].kind == "running" else None
        steps.append(
            Step(
                kind="running" if runs else arc.kind,
                from_train=a.train,
                from_node=before.from_node if before else a.node,
                to_train=b.train,
                to_node=b.node,
                place="" if runs else arc.place,
                time_s=round(arc.weight_s + (before.time_s if before else 0.0), 6),
                periods=arc.tokens,
            )
        )
    return tuple(steps)
