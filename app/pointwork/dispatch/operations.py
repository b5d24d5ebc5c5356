"""Turns a Project into a Problem.

An operation is one leg. What it claims also depends on the circuits still under the train and on
the legs already reserved ahead, so a leg gets one operation for each such situation.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from graphlib import TopologicalSorter
from math import inf
from typing import NamedTuple

from pointwork.dispatch.legs import OUTSIDE, Leg, Legs
from pointwork.dispatch.problem import Claim, Cost, Operation, Problem, TrainGraph
from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Project, Settings, Train
from pointwork.running.constant_speed import due_s

# A train with more operations than this keeps only its faster legs from each waiting point.
MOST_OPERATIONS = 20_000
_LEGS_KEPT = (1024, 64, 8, 2, 1)

# The circuits under a train, each with the distance to run before the tail has left it.
Trail = tuple[tuple[str, float], ...]


@dataclass(frozen=True)
class Translation:
    """A Problem, and what its numbers mean in the Project."""

    problem: Problem
    origin_s: float  # the Problem counts time from here
    circuits: list[str]
    legs: list[list[Leg | None]]  # by train and operation; None outside the area
    restricted: list[str]  # trains that have more routes than the Problem holds


class _Situation(NamedTuple):
    trail: Trail
    ahead: tuple[Leg, ...]  # the leg to run, then those reserved beyond it
    already: int  # how many of them were reserved before


def translate(
    project: Project, interlocking: Interlocking, between_trains: Callable[[], None] = lambda: None
) -> Translation:
    """`between_trains` may raise, to give up."""
    origin_s = min((train.ready_s for train in project.trains), default=0.0)
    resources = {circuit: i for i, circuit in enumerate(interlocking.circuits)}
    graphs, legs_by_train, restricted = [], [], []
    for train in project.trains:
        between_trains()
        for most in _LEGS_KEPT:
            legs = Legs(interlocking, train, most)
            after = _situations(legs, train, project.settings, MOST_OPERATIONS if most > 1 else inf)
            if after is not None:
                break
        assert after is not None
        order = [s for s in TopologicalSorter(after).static_order() if s is not None][::-1]
        index = {situation: i for i, situation in enumerate(order, 1)}

        ready_s = train.ready_s - origin_s
        entering = tuple(index[s] for s in after[None] if s is not None)
        operations = [Operation(0.0, entering, earliest_s=ready_s, latest_s=ready_s)]
        for situation in order:
            leg = situation.ahead[0]
            departure_s = leg.after_stop.departure if leg.after_stop else None
            operations.append(
                Operation(
                    duration_s=leg.running_s + (leg.stop.dwell_s if leg.stop else 0.0),
                    successors=tuple(index[s] for s in after[situation] if s) or (len(order) + 1,),
                    claims=_claims(situation, train, project.settings, resources),
                    earliest_s=ready_s if departure_s is None else departure_s - origin_s,
                )
            )
        for i in entering:
            operations[i] = _as_entry(operations[i], train, project.settings)
        late = Cost(due_s(interlocking, train) - origin_s, train.weight)
        operations.append(Operation(0.0, (), costs=(late,)))

        graphs.append(TrainGraph(train.id, tuple(operations)))
        legs_by_train.append([None, *(situation.ahead[0] for situation in order), None])
        if not legs.complete:
            restricted.append(train.id)
    return Translation(Problem(tuple(graphs)), origin_s, list(resources), legs_by_train, restricted)


def _as_entry(operation: Operation, train: Train, settings: Settings) -> Operation:
    if settings.entry == "fixed":
        return operation._replace(latest_s=operation.earliest_s)
    weight = train.weight * settings.entry_wait_weight
    return operation._replace(costs=(Cost(operation.earliest_s, weight),) if weight else ())


def _situations(
    legs: Legs, train: Train, settings: Settings, most: float
) -> dict[_Situation | None, list[_Situation | None]] | None:
    """What may follow each situation, from None outside; or None if there are over `most`."""

    def extensions(reserved: tuple[Leg, ...], point: int) -> Iterator[tuple[Leg, ...]]:
        pending = [reserved]
        while pending:
            ahead = pending.pop()
            end = ahead[-1].ends_at if ahead else point
            if end is None or sum(leg.ends_at_signal for leg in ahead) >= settings.aspects - 1:
                yield ahead
            else:
                pending += [(*ahead, leg) for leg in reversed(legs.leaving(end))]

    after: dict[_Situation | None, list[_Situation | None]] = {}
    choices: dict[tuple[Trail, tuple[Leg, ...], int], list[_Situation | None]] = {}
    pending: list[_Situation | None] = [None]
    while pending:
        situation = pending.pop()
        if situation is None:
            key: tuple[Trail, tuple[Leg, ...], int] = (), (), OUTSIDE
        elif (leg := situation.ahead[0]).ends_at is None:
            after[situation] = []
            continue
        else:
            key = _trail_after(situation, train), situation.ahead[1:], leg.ends_at
        if key not in choices:
            trail, reserved, point = key
            choices[key] = []
            for ahead in extensions(reserved, point):
                choices[key].append(_Situation(trail, ahead, len(reserved)))
                pending.append(choices[key][-1])
                if len(after) + len(pending) > most:
                    return None
        after[situation] = choices[key]
    return after


def _clearing(situation: _Situation, train: Train) -> dict[str, float]:
    """For each circuit behind the train or on its leg: how far the head runs until it is clear."""
    on_leg = {piece.circuit: piece.to_m + train.length_m for piece in situation.ahead[0].pieces}
    return dict(situation.trail) | on_leg


def _trail_after(situation: _Situation, train: Train) -> Trail:
    length_m = situation.ahead[0].length_m
    return tuple(
        (circuit, round(clear_m - length_m, 8))
        for circuit, clear_m in _clearing(situation, train).items()
        if clear_m > length_m + SAME_PLACE_M
    )


def _claims(
    situation: _Situation, train: Train, settings: Settings, resources: dict[str, int]
) -> tuple[Claim, ...]:
    leg = situation.ahead[0]
    new = {
        piece.circuit for fresh in situation.ahead[situation.already :] for piece in fresh.pieces
    }
    ends: dict[str, tuple[float, bool]] = {}
    for circuit, clear_m in _clearing(situation, train).items():
        beyond_m = clear_m - leg.length_m
        if beyond_m <= SAME_PLACE_M:
            ends[circuit] = leg.run.time_to(clear_m) + settings.release_s, False
        elif leg.ends_at is None:
            past_exit_s = leg.run.time_to(leg.run.node_m[-1] + beyond_m) - leg.run.node_s[-1]
            ends[circuit] = past_exit_s + settings.release_s, True
        else:
            ends[circuit] = 0.0, True
    for later in situation.ahead[1:]:
        ends |= {piece.circuit: (0.0, True) for piece in later.pieces}
    return tuple(
        Claim(resources[circuit], -settings.formation_s if circuit in new else 0.0, *end)
        for circuit, end in ends.items()
    )
