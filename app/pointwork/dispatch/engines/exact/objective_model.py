"""The measures of delay as variables and constraints."""

from collections.abc import Sequence

from pointwork.dispatch.engines.exact.linear import ONE, Linear, LinearModel, total
from pointwork.dispatch.engines.exact.train_model import TrainModel
from pointwork.dispatch.goal import LATE_S, Goal


def goal_expression(model: LinearModel, trains: Sequence[TrainModel], goal: Goal) -> Linear:
    """At least the goal's value, and equal to it where it is minimised."""
    parts = [train.penalty * goal.penalties for train in trains]
    parts += [own.delay * goal.rate(own.cost) for train in trains for own in train.delays]
    jumps = (own for train in trains for own in train.delays if own.cost.jump * goal.penalties)
    parts += [_is_late(model, own.delay) * (own.cost.jump * goal.penalties) for own in jumps]
    arrivals = [[own for own in train.delays if own.cost.kind != "entry"] for train in trains]
    if goal.max_delay:
        parts.append(
            _largest(model, [own.delay for train in arrivals for own in train]) * goal.max_delay
        )
    if goal.max_total_delay:
        sums = [total(own.delay for own in train) for train in arrivals]
        parts.append(_largest(model, sums) * goal.max_total_delay)
    ends: list[tuple[Linear, Linear]] = []
    for train in arrivals:
        counted = [
            own
            for own in train
            if goal.delayed_trains
            or goal.recovery_time
            or (goal.delayed_stops and own.cost.kind == "stop")
        ]
        flags = [_is_late(model, own.delay) for own in counted]
        stops = (flag for flag, own in zip(flags, counted, strict=True) if own.cost.kind == "stop")
        parts.append(total(stops) * goal.delayed_stops)
        if goal.delayed_trains:
            parts.append(_largest(model, flags) * goal.delayed_trains)
        for flag, own in zip(flags, counted, strict=True):
            # Where it is late, its delay and its due time add up to its arrival.
            ends.append((own.delay + own.cost.due_s + own.cost.lead_s + goal.origin_s, flag))
    if goal.recovery_time:
        parts.append(
            _largest(model, [end for end, _ in ends], [flag for _, flag in ends])
            * goal.recovery_time
        )
    return total(parts)


def _is_late(model: LinearModel, delay: Linear) -> Linear:
    model.counts = True
    flag = model.binary(delay.value(model.start) > LATE_S if model.start else None)
    model.require(delay * -1 + LATE_S, ONE - flag)
    return flag


def _largest(
    model: LinearModel, values: list[Linear], conditions: list[Linear] | None = None
) -> Linear:
    """At least zero, and at least each value whose condition holds."""
    pairs = list(zip(values, conditions or [ONE] * len(values), strict=True))
    start = None
    if model.start:
        start = max(
            [0.0, *(v.value(model.start) for v, when in pairs if when.value(model.start) > 0.5)]
        )
    largest = model.continuous(0.0, max([0.0, *map(model.highest, values)]), start)
    for value, when in pairs:
        model.require(largest - value, when)
    return largest
