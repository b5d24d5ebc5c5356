"""Narrows a Problem to what can still be chosen at some moment.

Operations are matched by their legs, since their numbers change with each translation.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace

from pointwork.analysis.control.course import Course, HeldUntil, lead_s
from pointwork.dispatch.problem import EPSILON_S, Operation, Problem, Run, Schedule, TrainGraph
from pointwork.dispatch.translation.train_times import Meaning
from pointwork.dispatch.translation.translate import Translation
from pointwork.model.gc_pause import collector_paused

_SAME_S = 1e-5


@dataclass(frozen=True)
class Frozen:
    """Its trains are those of the translation, with fewer operations."""

    problem: Problem
    numbers: list[list[int]]  # by train: the translation's number for each operation
    meanings: list[list[Meaning]]
    committed: list[int]  # by train: how many operations of any path are pinned

    def thawed(self, schedule: Schedule) -> Schedule:
        runs = zip(self.numbers, schedule, strict=True)
        return tuple(Run(tuple(own[i] for i in run.path), run.starts_s) for own, run in runs)

    def narrowed(self, schedule: Schedule) -> Schedule:
        runs = zip(self.numbers, schedule, strict=True)
        return tuple(Run(tuple(map(own.index, run.path)), run.starts_s) for own, run in runs)


def place_of(operation: Operation, meaning: Meaning) -> Hashable:
    """What is the same for operations that differ only in how a train runs, or in its rules."""
    if (leg := meaning.leg) is not None:
        return leg.arcs, leg.after_stop, leg.stop, leg.end, meaning.start, meaning.source
    share = meaning.sink or meaning.leaves
    return operation.cancels, meaning.start, share.platform if share else _resources(operation)


def _resources(operation: Operation) -> frozenset[int]:
    return frozenset(claim.resource for claim in operation.claims)


@collector_paused()
def freeze(
    course: Course, translation: Translation, holds: HeldUntil, now_s: float
) -> Frozen | None:
    """None if some train cannot do in `translation` what it has begun in `course`."""
    problem, trains = translation.problem, range(len(course.project.trains))
    committed = [course.committed(i, now_s) for i in trains]
    kept = [_still_open(course, translation, i, committed[i], holds, now_s) for i in trains]
    if not all(kept):
        return None
    kept += [dict(enumerate(closure.operations)) for closure in problem.trains[len(kept) :]]
    numbers = [sorted(own) for own in kept]
    new = [{old: i for i, old in enumerate(own)} for own in numbers]

    def graph(i: int) -> TrainGraph:
        operations = (
            (o := kept[i][k])._replace(successors=tuple(new[i][j] for j in o.successors))
            for k in numbers[i]
        )
        return replace(problem.trains[i], operations=tuple(operations))

    def among(i: int, operations: frozenset[int]) -> frozenset[int]:
        return frozenset(new[i][k] for k in operations if k in new[i])

    links = (
        x._replace(
            lags_s={new[x.before][k]: t for k, t in x.lags_s.items() if k in new[x.before]},
            operations=among(x.after, x.operations),
        )
        for x in problem.links
    )
    couplings = ({i: among(i, own) for i, own in c.items()} for c in problem.couplings)
    narrow = replace(
        problem,
        trains=tuple(map(graph, range(len(kept)))),
        links=tuple(x for x in links if x.lags_s and x.operations),
        couplings=tuple(c for c in couplings if any(c.values())),
    )
    meanings = [[translation.meanings[i][k] for k in numbers[i]] for i in trains]
    return Frozen(narrow, numbers, meanings, committed)


def _still_open(
    course: Course,
    translation: Translation,
    train: int,
    committed: int,
    holds: HeldUntil,
    now_s: float,
) -> dict[int, Operation]:
    """The operations that are left to a train, with their windows. Empty, if it has no way on."""
    operations, meanings = translation.problem.trains[train].operations, translation.meanings[train]
    before = list(zip(course.operations(train), course.meanings(train), strict=True))
    starts_s = [t - translation.origin_s for t in course.starts_s(train)]
    now_s -= translation.origin_s
    held = {k: t - translation.origin_s for (i, k), t in holds.items() if i == train}
    bound = max([committed, *held])  # it keeps its route as far as a hold

    def left_of(index: int, position: int) -> Operation | None:
        operation, meaning = operations[index], meanings[index]
        if position < bound and place_of(operation, meaning) != place_of(*before[position]):
            return None
        if position + 1 in held and operation.exact:
            return None
        if position >= committed:
            floor_s = max(
                operation.earliest_s, now_s + lead_s(operation), held.get(position, now_s)
            )
            fits = floor_s <= operation.latest_s + EPSILON_S
            return operation._replace(earliest_s=min(floor_s, operation.latest_s)) if fits else None
        start_s = starts_s[position]
        if (
            operation.earliest_s - _SAME_S <= start_s <= operation.latest_s + _SAME_S
            and _resources(operation) == _resources(before[position][0])
            and _runs_alike(meaning, before[position][1], now_s - start_s)
        ):
            return operation._replace(earliest_s=start_s, latest_s=start_s)
        return None

    # Positions count only as far as `bound`, up to which every path has the same length.
    found, positions = {0: operations[0]}, {0: 0}
    for i in range(len(operations)):
        if i in found:
            position = min(positions[i], bound) + 1
            for j in operations[i].successors:
                if j not in positions:
                    positions[j] = position
                    if (own := left_of(j, position)) is not None:
                        found[j] = own
    alive: dict[int, Operation] = {}
    for i in sorted(found, reverse=True):
        onward = tuple(
            j
            for j in found[i].successors
            if j in alive and (positions[i] >= bound or positions[j] == positions[i] + 1)
        )
        if onward or not found[i].successors:
            alive[i] = found[i]._replace(successors=onward)
    if 0 not in alive:
        return {}
    reached = {0}
    for i in sorted(alive):
        reached.update(alive[i].successors if i in reached else ())
    return {i: alive[i] for i in reached}


def _runs_alike(new: Meaning, old: Meaning, elapsed_s: float) -> bool:
    """Whether two ways to run a leg are the same so far. A train may yet brake, or not."""
    if elapsed_s <= 0 or new.run is None or old.run is None or new.run is old.run:
        return elapsed_s < old.running_s or new.halts == old.halts
    if elapsed_s >= min(old.running_s, new.running_s):
        same = (new.halts, new.speeds_kmh) == (old.halts, old.speeds_kmh)
        return same and abs(new.running_s - old.running_s) < _SAME_S
    low_m, high_m = 0.0, old.run.node_m[-1]
    for _ in range(24):
        middle_m = (low_m + high_m) / 2
        passed = old.run.time_to(middle_m) < elapsed_s
        low_m, high_m = (middle_m, high_m) if passed else (low_m, middle_m)
    return all(abs(new.run.time_to(m) - old.run.time_to(m)) < _SAME_S for m in (low_m / 2, low_m))
