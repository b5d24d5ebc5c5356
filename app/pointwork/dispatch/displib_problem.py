"""Turns a DISPLIB problem into a Problem, and a Schedule into a DISPLIB solution."""

from collections import Counter
from collections.abc import Sequence
from math import inf

from pointwork.dispatch.goal import Cost
from pointwork.dispatch.problem import TICK_S, Claim, Operation, Problem, Schedule, TrainGraph
from pointwork.model.displib import DelayCost, DisplibOperation, DisplibProblem, Event


def translate_displib(displib: DisplibProblem) -> Problem:
    components: list[dict[int, list[DelayCost]]] = [{} for _ in displib.trains]
    for component in displib.objective:
        components[component.train].setdefault(component.operation, []).append(component)
    resources: dict[str, int] = {}
    trains = (
        TrainGraph(str(i), _operations(train, components[i], resources))
        for i, train in enumerate(displib.trains)
    )
    return Problem(tuple(trains), whole=True)


def events_of(schedule: Schedule) -> tuple[Event, ...]:
    starts = sorted((t, i, k) for i, run in enumerate(schedule) for k, t in zip(*run, strict=True))
    return tuple(Event(time=int(t), train=i, operation=k) for t, i, k in starts)


def _operations(
    train: Sequence[DisplibOperation],
    components: dict[int, list[DelayCost]],
    resources: dict[str, int],
) -> tuple[Operation, ...]:
    releases = [_releases(operation, resources) for operation in train]
    costs_ahead = [False] * len(train)
    operations = []
    for i, operation in reversed(list(enumerate(train))):
        following = tuple(dict.fromkeys(operation.successors))
        claims = []
        for resource, release in releases[i].items():
            outlasted = all(
                resource in releases[j] and release <= train[j].min_duration + releases[j][resource]
                for j in following
            )
            until_s = inf if not following else 0.0 if outlasted else release or TICK_S
            claims.append(Claim(resource, 0.0, until_s, bool(following)))
        costs_ahead[i] = any(costs_ahead[j] for j in following)
        costs = _costs(components.get(i, ()), last=not costs_ahead[i])
        costs_ahead[i] |= any(cost.weight for cost in costs)
        operations.append(
            Operation(
                duration_s=operation.min_duration or TICK_S,
                successors=following,
                claims=tuple(claims),
                earliest_s=float(operation.start_lb),
                latest_s=inf if operation.start_ub is None else operation.start_ub + 0.5,
                costs=costs,
                track=i,
            )
        )
    return tuple(reversed(operations))


def _costs(components: Sequence[DelayCost], last: bool) -> tuple[Cost, ...]:
    if not components:
        return ()
    rates, jumps = Counter[int](), Counter[int]()
    for own in components:
        rates[own.threshold] += own.coeff
        jumps[own.threshold] += own.increment
    linear = [
        Cost(t, c, "entry" if k or not last else "exit")
        for k, (t, c) in enumerate((+rates).items())
    ]
    # A jump is due at the threshold itself.
    return (*linear, *(Cost(t - 0.5, 0.0, "entry", jump=d) for t, d in (+jumps).items()))


def _releases(operation: DisplibOperation, resources: dict[str, int]) -> dict[int, int]:
    releases: dict[int, int] = {}
    for usage in operation.resources:
        number = resources.setdefault(usage.resource, len(resources))
        releases[number] = max(releases.get(number, 0), usage.release_time)
    return releases
