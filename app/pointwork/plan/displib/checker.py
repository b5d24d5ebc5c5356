"""Checks a DISPLIB solution by the format's specification. It shares no code with the engines.

Trains, operations and events are numbered from 0, as the files do.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from pointwork.model.displib import DisplibProblem, DisplibSolution, Event
from pointwork.plan.checker.check import Violation


class _Release(NamedTuple):
    free_at: int
    train: int
    operation: int


def check_displib(problem: DisplibProblem, solution: DisplibSolution) -> list[Violation]:
    """The rules are trains, chronology, route, bounds, duration, conflict and figures."""
    events = solution.events
    if unknown := list(_unknown_references(problem, events)):
        return unknown  # the solution is of another problem, so the rest would be noise
    violations = list(_chronology(events))
    for train, run in enumerate(runs_of(problem, events)):
        violations += [
            Violation(rule, (str(train),), f"train {train} {text}")
            for rule, text in _run_faults(problem, train, run)
        ]
    violations += _conflicts(problem, events)
    if (objective := displib_objective(problem, events)) != solution.objective_value:
        text = f"objective_value is {solution.objective_value}, but the events cost {objective}."
        violations.append(Violation("figures", (), text))
    return violations


def displib_objective(problem: DisplibProblem, events: Sequence[Event]) -> int:
    return sum(train_costs(problem, events))


def train_costs(problem: DisplibProblem, events: Sequence[Event]) -> list[int]:
    costs = [0] * len(problem.trains)
    starts = {(event.train, event.operation): event.time for event in events}
    for component in problem.objective:
        time = starts.get((component.train, component.operation))
        if time is not None and time >= component.threshold:  # the step includes the threshold
            late = time - component.threshold
            costs[component.train] += component.coeff * late + component.increment
    return costs


def runs_of(problem: DisplibProblem, events: Sequence[Event]) -> list[list[Event]]:
    """The events of each train, which must all exist."""
    runs: list[list[Event]] = [[] for _ in problem.trains]
    for event in events:
        runs[event.train].append(event)
    return runs


def _unknown_references(problem: DisplibProblem, events: Sequence[Event]) -> Iterator[Violation]:
    for i, event in enumerate(events):
        if not 0 <= event.train < len(problem.trains):
            text = f"event {i} names train {event.train}, which is not in the problem."
        elif not 0 <= event.operation < len(problem.trains[event.train]):
            text = f"event {i} names operation {event.operation}, which train {event.train} lacks."
        else:
            continue
        yield Violation("trains", (str(event.train),), text)


def _chronology(events: Sequence[Event]) -> Iterator[Violation]:
    for i, (before, event) in enumerate(pairwise(events), 1):
        if event.time < before.time:
            text = f"event {i} is at time {event.time}, but the one before it is at {before.time}."
            yield Violation("chronology", (str(event.train),), text)


def _run_faults(problem: DisplibProblem, train: int, run: list[Event]) -> Iterator[tuple[str, str]]:
    operations = problem.trains[train]
    if not run:
        yield "trains", "has no events."
        return
    if (first := run[0].operation) != 0:
        yield "route", f"begins with operation {first}, not with its entry, operation 0."
    if (last := run[-1].operation) != len(operations) - 1:
        exit_ = len(operations) - 1
        yield "route", f"ends with operation {last}, not with its exit, operation {exit_}."
    for event in run:
        operation = operations[event.operation]
        if event.time < operation.start_lb:
            bound = f"before its start_lb of {operation.start_lb}"
        elif operation.start_ub is not None and event.time > operation.start_ub:
            bound = f"after its start_ub of {operation.start_ub}"
        else:
            continue
        yield "bounds", f"starts operation {event.operation} at time {event.time}, {bound}."
    for start, end in pairwise(run):
        operation = operations[start.operation]
        if end.operation not in operation.successors:
            step = f"operation {start.operation} to {end.operation}"
            yield "route", f"goes from {step}, which is not one of its successors."
        if end.time - start.time < operation.min_duration:
            span = f"operation {start.operation} from time {start.time} to {end.time}"
            yield "duration", f"runs {span}, but its min_duration is {operation.min_duration}."


def _conflicts(problem: DisplibProblem, events: Sequence[Event]) -> Iterator[Violation]:
    """Goes by the order of the list, so that it settles simultaneous events."""
    running: dict[int, int] = {}
    holders: defaultdict[str, dict[int, int]] = defaultdict(dict)
    # A train is not bound by its own release, so the two latest of different trains are kept.
    releases: defaultdict[str, list[_Release]] = defaultdict(list)
    reported: set[tuple[str, int, int]] = set()
    for event in events:
        train, operations = event.train, problem.trains[event.train]
        if (ended := running.get(train)) is not None:
            for usage in operations[ended].resources:
                holders[usage.resource].pop(train, None)
                _note(
                    releases[usage.resource],
                    _Release(event.time + usage.release_time, train, ended),
                )
        running[train] = event.operation
        for usage in operations[event.operation].resources:
            name = usage.resource
            held = holders[name]
            found = _obstacle(problem, event, held, releases[name])
            held[train] = event.operation
            if found is not None and (name, train, found[0]) not in reported:
                other, why = found
                reported.add((name, train, other))
                taking = f'takes "{name}" at time {event.time} (operation {event.operation})'
                text = f"train {train} {taking}, but train {other} {why}."
                yield Violation("conflict", (str(other), str(train)), text)


def _note(latest: list[_Release], release: _Release) -> None:
    own = max([release, *(r for r in latest if r.train == release.train)])
    latest[:] = sorted([own, *(r for r in latest if r.train != release.train)], reverse=True)[:2]


def _obstacle(
    problem: DisplibProblem, event: Event, held: dict[int, int], latest: list[_Release]
) -> tuple[int, str] | None:
    """Another train that has a resource which `event` takes, and how it has it."""
    for other, operation in held.items():
        if other != event.train:
            if operation == len(problem.trains[other]) - 1:
                return other, f"never releases it, since operation {operation} is its exit"
            return other, f"is still in operation {operation} at that place in the list of events"
    for release in latest:
        if release.train != event.train and event.time < release.free_at:
            return (
                release.train,
                f"releases it at {release.free_at} (operation {release.operation})",
            )
    return None
