"""The methods that make no choices: every train as if alone, and first in, first out."""

from math import inf

from pointwork.dispatch.engines.insertion import Occupancy, best_run
from pointwork.dispatch.engines.report import Report
from pointwork.dispatch.problem import EPSILON_S, Problem, Run, Schedule, TrainGraph


def alone(problem: Problem) -> Report:
    """Each train's best run on an empty railway. Its objective bounds that of every schedule."""
    runs = []
    for i, train in enumerate(problem.trains):
        if (run := best_run(train, Occupancy())) is None:
            return Report(proved=True, at_fault=(i,))
        runs.append(run)
    return Report(tuple(runs), problem.objective(tuple(runs)))


def fifo(problem: Problem, fastest: Schedule) -> Report:
    """On the routes of `fastest`, each train follows all that were ready before it."""
    released: dict[int, tuple[float, int]] = {}
    runs = list(fastest)
    for i in problem.order_of_readiness():
        train, path = problem.trains[i], fastest[i].path
        holds = list(train.holds(path))
        behind = [(-inf, i)] * len(path)
        for hold in holds:
            if hold.resource in released:
                until_s, other = released[hold.resource]
                behind[hold.first] = max(behind[hold.first], (until_s - hold.from_s, other))
        starts_s = []
        free_s = -inf
        for index, (clear_s, other) in zip(path, behind, strict=True):
            operation = train.operations[index]
            starts_s.append(max(free_s, operation.earliest_s, clear_s))
            if starts_s[-1] > operation.latest_s + EPSILON_S:
                at_fault = tuple(sorted({i, other}))
                cornered = other != i and _cornered(train, problem.trains[other])
                return Report(proved=cornered, at_fault=at_fault)
            free_s = starts_s[-1] + operation.duration_s
        runs[i] = Run(path, tuple(starts_s))
        for hold in holds:
            release = hold.span(runs[i])[1], i
            released[hold.resource] = max(released.get(hold.resource, release), release)
    return Report(tuple(runs))


def _cornered(a: TrainGraph, b: TrainGraph) -> bool:
    """Whether two trains conflict however they set out, so that no method can find a schedule."""

    def certain_spans(train: TrainGraph) -> list[dict[int, tuple[float, float]]]:
        return [
            {
                c.resource: (
                    o.latest_s + c.from_s,
                    o.earliest_s + c.to_end * o.duration_s + c.until_s,
                )
                for c in o.claims
            }
            for o in (train.operations[i] for i in train.operations[0].successors)
        ]

    theirs = certain_spans(b)
    return all(
        any(min(p[r][1], q[r][1]) - max(p[r][0], q[r][0]) > EPSILON_S for r in p.keys() & q.keys())
        for p in certain_spans(a)
        for q in theirs
    )
