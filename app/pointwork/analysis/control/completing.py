"""From new runs for some trains to a schedule of all, which changes no more than it must."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from pointwork.dispatch.engines.insertion.best_run import best_run
from pointwork.dispatch.engines.insertion.placing import Placing, without
from pointwork.dispatch.problem import EPSILON_S, Problem, Run, Schedule, TrainGraph


def completions(problem: Problem, kept: Schedule, runs: dict[int, Run]) -> Iterator[Schedule]:
    """First with only the trains in the way of `runs` placed anew, and then with all others."""
    clear = _untouched(problem, kept, runs)
    for given in [runs | clear, runs] if clear else [runs]:
        placing = Placing(problem)
        for i, run in given.items():
            placing.put(i, run)
        order = sorted(range(len(kept)), key=lambda i: kept[i].starts_s[1])
        stuck = placing.fill(order, partial(_best, placing, route=None))
        if stuck is None and (whole := placing.finish()) is not None:
            yield whole


def _untouched(problem: Problem, kept: Schedule, runs: dict[int, Run]) -> dict[int, Run]:
    """The other trains that clash with no new run, and are tied to no train that moves."""
    moved, taken = {i for i, run in runs.items() if run != kept[i]}, defaultdict(list)
    for i in moved:
        for hold in problem.trains[i].holds(runs[i].path):
            taken[hold.resource].append(hold.span(runs[i]))

    def clashes(i: int) -> bool:
        spans = ((h.resource, *h.span(kept[i])) for h in problem.trains[i].holds(kept[i].path))
        return any(
            min(until_s, other[1]) - max(from_s, other[0]) > EPSILON_S
            for resource, from_s, until_s in spans
            for other in taken.get(resource, ())
        )

    clear = {i for i in range(len(kept)) if i not in runs and not clashes(i)}
    moved |= set(range(len(kept))) - runs.keys() - clear
    ties = [own for a, b in problem.tied_pairs() for own in ((a, b), (b, a))]
    while more := {b for a, b in ties if a in moved} & clear:
        moved |= more
        clear -= more
    return {i: kept[i] for i in sorted(clear)}


def _on_route(train: TrainGraph, run: Run) -> TrainGraph:
    tracks = {train.operations[k].track for k in run.path} | {-1}
    return without(train, [k for k, o in enumerate(train.operations) if o.track not in tracks])


def _best(placing: Placing, i: int, route: Run | None) -> Run | None:
    guide = placing.problem.goal.linear_guide()

    def find(train: TrainGraph) -> Run | None:
        return best_run(_on_route(train, route) if route else train, placing.occupancy, guide)

    return placing.best(i, find)


def with_fewest_changes(problem: Problem, kept: Schedule, schedule: Schedule) -> Schedule:
    """Each train goes back to its former route if that costs nothing."""
    placing, value = Placing(problem, schedule), problem.objective(schedule)
    for i, train in enumerate(problem.trains):
        old, new = ([train.operations[k].track for k in own[i].path] for own in (kept, schedule))
        if old == new or placing.is_tied(i):
            continue
        placing.take_out(i)
        placing.put(i, _best(placing, i, kept[i]) or schedule[i])
        if placing.runs[i] == schedule[i]:
            continue
        if (tried := placing.finish()) is not None and problem.objective(tried) <= value + 1e-6:
            schedule = tried
        for k, run in enumerate(schedule):
            if placing.runs[k] != run:
                placing.take_out(k)
        for k, run in enumerate(schedule):
            if k not in placing.runs:
                placing.put(k, run)
    return schedule
