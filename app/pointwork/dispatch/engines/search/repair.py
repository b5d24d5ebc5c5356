"""Exact repair: frees a few trains in a window of time or of track, and solves for them."""

import random
from dataclasses import replace
from itertools import pairwise
from math import inf

from pointwork.dispatch.engines.exact.group import solve_group
from pointwork.dispatch.engines.report import Job
from pointwork.dispatch.engines.timing import retime
from pointwork.dispatch.engines.windows import floors_of
from pointwork.dispatch.problem import Problem, Run, Schedule, TrainGraph

# A window spans this many operations of the train at its centre, on either side.
_REACH = 8

_Window = dict[int, tuple[int, int]]  # by train, the first and last free position in its path


def repair(job: Job, width: int, rng: random.Random) -> tuple[Schedule | None, bool]:
    """A better schedule than `job.start`, if any; and whether the solver finished in time."""
    problem, schedule = job.problem, job.start
    assert schedule is not None
    centre, position = _held_up(problem, schedule, rng)
    run = schedule[centre]
    first, last = max(position - _REACH, 0), min(position + _REACH, len(run.path) - 1)
    if rng.random() < 0.5:
        window = _in_time(problem, schedule, run.starts_s[first], run.starts_s[last])
    else:
        operations = problem.trains[centre].operations[run.path[first] : run.path[last] + 1]
        window = _in_space(problem, schedule, {c.resource for o in operations for c in o.claims})
    free = _nearest(problem, schedule, window | {centre: (first, last)}, centre, position, width)

    spare_s = run.starts_s[last] - run.starts_s[first]
    from_s = min(schedule[i].starts_s[own[0]] for i, own in free.items()) - spare_s
    until_s = max(schedule[i].starts_s[-1] for i in free) + 2 * spare_s
    tied = {i for pair in problem.tied_pairs() if not free.keys().isdisjoint(pair) for i in pair}
    near = [
        i
        for i, other in enumerate(schedule)
        if i in free or i in tied or _is_about(problem.trains[i], other, from_s, until_s)
    ]
    trains = tuple(_confined(problem.trains[i], schedule[i], free.get(i), spare_s) for i in near)
    part = replace(problem.only(near), trains=trains)
    pairs = [
        (a, b) for b in range(len(near)) for a in range(b) if near[a] in free or near[b] in free
    ]
    start = tuple(schedule[i] for i in near)
    *_, answer = solve_group(
        job._replace(problem=part, start=start, threads=1),
        pairs,
        floors_of(part),
    )
    if answer.schedule is None or answer.schedule is start:
        return None, answer.proved
    runs = dict(zip(near, answer.schedule, strict=True))
    better = retime(problem, tuple(runs.get(i, own) for i, own in enumerate(schedule)))
    return better, answer.proved


def _held_up(problem: Problem, schedule: Schedule, rng: random.Random) -> tuple[int, int]:
    """A train and a position in its path, the likelier the longer it waits there."""
    places, waits_s = [], []
    for i, (train, run) in enumerate(zip(problem.trains, schedule, strict=True)):
        for k, ((before, since_s), (own, start_s)) in enumerate(pairwise(zip(*run, strict=True))):
            ready_s = max(
                since_s + train.operations[before].duration_s, train.operations[own].earliest_s
            )
            places.append((i, k + 1))
            waits_s.append(max(start_s - ready_s, 0.0) + 1e-3)
    return rng.choices(places, waits_s)[0] if places else (0, 0)


def _in_time(problem: Problem, schedule: Schedule, from_s: float, until_s: float) -> _Window:
    inside = ([k for k, t in enumerate(run.starts_s) if from_s <= t <= until_s] for run in schedule)
    return {i: (own[0], own[-1]) for i, own in enumerate(inside) if own}


def _in_space(problem: Problem, schedule: Schedule, resources: set[int]) -> _Window:
    inside = (
        [
            k
            for k, j in enumerate(run.path)
            if any(c.resource in resources for c in train.operations[j].claims)
        ]
        for train, run in zip(problem.trains, schedule, strict=True)
    )
    return {i: (own[0], own[-1]) for i, own in enumerate(inside) if own}


def _nearest(
    problem: Problem, schedule: Schedule, window: _Window, centre: int, position: int, width: int
) -> _Window:
    """The `width` trains that use the centre's track closest to it in time, and their partners."""

    def uses(i: int) -> dict[int, float]:
        (first, last), run, operations = window[i], schedule[i], problem.trains[i].operations
        return {
            c.resource: run.starts_s[k]
            for k in range(first, last + 1)
            for c in operations[run.path[k]].claims
        }

    theirs = uses(centre)

    def distance_s(i: int) -> float:
        return min((abs(t - theirs[r]) for r, t in uses(i).items() if r in theirs), default=inf)

    chosen = sorted((i for i in window if not problem.trains[i].fixed), key=distance_s)[:width]
    partners = {
        k
        for coupling in problem.couplings
        if not coupling.keys().isdisjoint(chosen)
        for k in coupling
    }
    whole_runs = {i: (0, len(schedule[i].path) - 1) for i in sorted(partners)[: 2 * width]}
    return {i: window[i] for i in [centre, *chosen]} | whole_runs


def _is_about(train: TrainGraph, run: Run, from_s: float, until_s: float) -> bool:
    spans = (hold.span(run) for hold in train.holds(run.path))
    return any(begin_s <= until_s and from_s <= end_s for begin_s, end_s in spans)


def _confined(
    train: TrainGraph, run: Run, free: tuple[int, int] | None, spare_s: float
) -> TrainGraph:
    """The train keeps its path and times before its window, and its path after it."""
    end = len(run.path) - 1
    first, last = (
        (end + 1, end + 1) if free is None else (max(free[0] - 1, 0), min(free[1] + 1, end))
    )
    changes = {}
    for k, (i, start_s) in enumerate(zip(*run, strict=True)):
        operation = train.operations[i]
        if k < first:
            changes[i] = operation._replace(earliest_s=start_s, latest_s=start_s)
        elif k >= last:
            changes[i] = operation._replace(latest_s=min(operation.latest_s, start_s + spare_s))
        if not first <= k < last:
            changes[i] = changes[i]._replace(successors=run.path[k + 1 : k + 2])
    return train.with_operations(changes)
