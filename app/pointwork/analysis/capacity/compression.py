"""Timetable compression as in UIC 406: whole stairs of reservations are pushed together."""

from typing import NamedTuple

from pointwork.analysis.capacity.result import Headway, rounded
from pointwork.analysis.maxplus.earliest import earliest
from pointwork.analysis.maxplus.graph import EventGraph
from pointwork.analysis.maxplus.system import ROUNDED_S, Arc, Circuit, System


class Compressed(NamedTuple):
    cycle_s: float
    shifts_s: dict[str, float]  # what is added to each train's times


def compress(graph: EventGraph, system: System) -> Compressed:
    """Trains keep their order and their own times. Connections do not count."""
    names, events = list(graph.runs), system.events
    number = {name: i for i, name in enumerate(names)}
    tightest: dict[tuple[int, int, int], Arc] = {}
    for arc in system.arcs:
        a, b = events[arc.source], events[arc.target]
        key = number[a.train], number[b.train], arc.tokens
        weight_s = arc.weight_s + a.time_s - b.time_s
        if -ROUNDED_S < (slack_s := system.slack_s(arc)) < 0:
            weight_s += slack_s  # or two trains that touch twice could be placed nowhere
        if arc.kind == "connection" or (a.train == b.train and not arc.tokens):
            continue
        if key not in tightest or weight_s > tightest[key].weight_s:
            tightest[key] = Arc(key[0], key[1], weight_s, arc.tokens)
    first_s = min(events[run.start].time_s for run in graph.runs.values())
    from_s = [first_s - events[run.start].time_s for run in graph.runs.values()]
    arcs, cycle_s = list(tightest.values()), 0.0
    # Each chain that does not fit raises the cycle to its own length.
    while isinstance(found := earliest(from_s, arcs, cycle_s), Circuit):
        cycle_s = found.mean_s
    return Compressed(cycle_s, dict(zip(names, found, strict=True)))


def min_headways(graph: EventGraph, system: System) -> tuple[Headway, ...]:
    """For the trains that follow one another somewhere, over all the circuits that they share."""
    events = system.events
    spans: dict[str, dict[str, tuple[float, float]]] = {name: {} for name in graph.runs}
    for name, run in graph.runs.items():
        start_s = events[run.start].time_s
        for use in run.uses():
            from_s, until_s = graph.span_s(use)
            earlier_s = spans[name].get(use.circuit, (from_s - start_s,))[0]
            spans[name][use.circuit] = earlier_s, until_s - start_s
    headways = (arc for arc in system.arcs if arc.kind == "headway")
    pairs = {(events[arc.source].train, events[arc.target].train) for arc in headways}
    found = []
    for first, second in sorted(
        pairs, key=lambda pair: [(events[graph.runs[n].start].time_s, n) for n in pair]
    ):
        ahead, behind = spans[first], spans[second]
        gaps_s = {c: until_s - behind[c][0] for c, (_, until_s) in ahead.items() if c in behind}
        if gaps_s:
            circuit = max(gaps_s, key=lambda c: rounded(gaps_s[c]))
            found.append(
                Headway(
                    first=first, second=second, headway_s=rounded(gaps_s[circuit]), circuit=circuit
                )
            )
    return tuple(found)
