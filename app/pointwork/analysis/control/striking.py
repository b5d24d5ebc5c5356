"""Puts a disturbance into a course, with no action taken.

What is reserved stays, so a disturbance that comes too late takes effect as soon as it can.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.analysis.control.course import Course, HeldUntil
from pointwork.analysis.control.displacing import appearing_at, elsewhere
from pointwork.analysis.control.disturbances import (
    ClosedTrack,
    Disturbance,
    HeldTrain,
    LateEntry,
    LongDwell,
    SlowRunning,
)
from pointwork.analysis.control.following import Displaced, Postponed, follow
from pointwork.analysis.control.freezing import Frozen, freeze
from pointwork.analysis.control.retranslating import retranslated
from pointwork.dispatch.engines.insertion.descent import insert_all
from pointwork.dispatch.engines.timing import uses_by_resource
from pointwork.dispatch.problem import Schedule
from pointwork.interlocking.derive import derive
from pointwork.model.clock import format_clock
from pointwork.model.gc_pause import collector_paused
from pointwork.model.project import Closure, Project, SpeedLimit, Train
from pointwork.running.alone import with_due_times

_INSERTION_S = 2.0
_MOST_TRIES = 8
_MOST_ROUNDS = 100


class _Way(NamedTuple):
    """One way for a disturbance to take effect."""

    project: Project
    holds: HeldUntil
    note: str = ""


@collector_paused()
def strike(course: Course, event: Disturbance, now_s: float) -> tuple[Course, list[str]]:
    """Also says where the disturbance could not take effect as given."""
    if isinstance(event, ClosedTrack):
        ways = _closing(course, event, now_s)
    elif isinstance(event, SlowRunning):
        ways = _slowing(course, event, now_s)
    else:
        ways = _delaying(course, event, now_s)
    for _, way in zip(range(_MOST_TRIES), ways, strict=False):
        if (found := _obeying(course, way.project, way.holds, now_s)) is not None:
            return found[0], [way.note] * bool(way.note) + found[1]
    return course, [f"{event}: this has no effect, since it comes too late to be obeyed."]


def _obeying(
    course: Course, project: Project, holds: HeldUntil, now_s: float
) -> tuple[Course, list[str]] | None:
    notes: dict[object, str] = {}
    for _ in range(_MOST_ROUNDS):
        interlocking, translation, old = course.interlocking, course.translation, course.project
        if (project.speed_limits, project.settings) != (old.speed_limits, old.settings):
            interlocking = derive(project)
        if project is not old:
            translation = retranslated(course, project, interlocking)
        if (frozen := freeze(course, translation, holds, now_s)) is None:
            found = None
        else:
            found = follow(course, frozen, translation.origin_s, project.settings.entry == "fixed")
        if isinstance(found, Displaced) and frozen is not None:
            found = elsewhere(frozen.problem, found) or found
        if isinstance(found, Displaced):
            trains = list(project.trains)
            for i in found.trains:
                at_s = found.schedule[i].starts_s[1] + translation.origin_s
                trains[i], when = appearing_at(interlocking, trains[i], at_s), format_clock(at_s)
                notes[i] = f"{trains[i].id} is brought in at {when}, once its track is free."
            project = replace(project, trains=tuple(trains))
        elif isinstance(found, Postponed):
            closures = list(project.closures)
            closure, from_s = closures[found.closure], found.from_s + translation.origin_s
            if closure.from_ < now_s:
                return None
            key, text = (closure.edge, closure.until), f"The closure of {closure.edge}"
            if from_s < closure.until:
                closures[found.closure] = replace(closure, from_=from_s)
                notes[key] = f"{text} begins at {format_clock(from_s)}, once the track is clear."
            else:
                del closures[found.closure]
                notes[key] = f"{text} is called off, since the track is not clear before its end."
            project = replace(project, closures=tuple(closures))
        elif found is None and project.settings.entry == "fixed":
            project = replace(project, settings=replace(project.settings, entry="wait"))
            notes["entry"] = "Trains may now be held outside the border: not all can enter on time."
        elif frozen is None or (schedule := found or _any_schedule(frozen)) is None:
            return None
        else:
            after = Course(project, interlocking, translation, frozen.thawed(schedule), holds)
            return after, list(notes.values())
    return None


def _any_schedule(frozen: Frozen) -> Schedule | None:
    """For when the orders cannot be kept, as with a train that can no longer stop."""
    problem = frozen.problem
    return insert_all(problem, problem.order_of_readiness(), time.monotonic() + _INSERTION_S)


def _closing(course: Course, event: ClosedTrack, now_s: float) -> Iterator[_Way]:
    if (from_s := max(event.from_, now_s)) < event.until:
        closure, project = Closure(edge=event.edge, from_=from_s, until=event.until), course.project
        yield _Way(replace(project, closures=(*project.closures, closure)), course.holds)


def _slowing(course: Course, event: SlowRunning, now_s: float) -> Iterator[_Way]:
    """At once, or else behind each train in turn that can no longer slow down."""
    translation, project, first_s = course.translation, course.project, max(event.from_, now_s)
    circuits = course.interlocking.circuits_of([event.edge])
    cleared_s: dict[int, float] = {}
    for uses in uses_by_resource(translation.problem, course.schedule):
        for use in uses if translation.circuits.get(uses[0].hold.resource) in circuits else ():
            until_s = use.until_s + translation.origin_s
            cleared_s[use.train] = max(cleared_s.get(use.train, first_s), until_s)
    for from_s in sorted(t for t in {first_s, *cleared_s.values()} if t < event.until):
        limit = SpeedLimit(
            edge=event.edge, max_speed_kmh=event.max_speed_kmh, from_=from_s, until=event.until
        )
        note = f"The limit on {event.edge} begins at {format_clock(from_s)}, behind a train."
        limited = replace(project, speed_limits=(*project.speed_limits, limit))
        yield _Way(limited, course.holds, note * (from_s > first_s))


def number_of(project: Project, name: str) -> int:
    return next(i for i, train in enumerate(project.trains) if train.id == name)


def next_call(course: Course, event: LongDwell, now_s: float) -> tuple[int, int] | None:
    """The position at which the train next leaves the station, and the number of that stop."""
    i = number_of(course.project, event.train)
    stops, committed = course.project.trains[i].stops, course.committed(i, now_s)
    for position, meaning in enumerate(course.meanings(i)):
        stop = meaning.leg.after_stop if meaning.leg else None
        if position >= committed and stop is not None and stops[stop].station == event.station:
            return position, stop
    return None


def _delaying(
    course: Course, event: LateEntry | LongDwell | HeldTrain, now_s: float
) -> Iterator[_Way]:
    i = number_of(course.project, event.train)
    train, meanings, first = (
        course.project.trains[i],
        course.meanings(i),
        course.committed(i, now_s),
    )
    if isinstance(event, LateEntry):
        seconds = event.delay_s
        start = next((k for k, own in enumerate(meanings) if own.start), 1)
        if start >= first:
            yield _with_train(course, i, replace(train, delay_s=train.delay_s + seconds))
            first = start + 1
    elif isinstance(event, LongDwell):
        seconds = event.extra_s
        if (call := next_call(course, event, now_s)) is not None:
            dwell_s = train.stops[call[1]].dwell_s + seconds
            yield _with_train(course, i, _with_stop(course, train, call[1], dwell_s=dwell_s))
            first = call[0] + 1
    else:
        seconds = event.hold_s
    for position in range(first, len(meanings)):
        if meanings[position].leg is not None:
            way, place = _holding(course, i, position, seconds, now_s)
            note = f"{event}: it is too late for that, so it stands {place} instead."
            yield way if isinstance(event, HeldTrain) else way._replace(note=note)


def _holding(
    course: Course, i: int, position: int, seconds: float, now_s: float
) -> tuple[_Way, str]:
    """The hold counts from when the train could go on, were nothing in its way."""
    train, meaning = course.project.trains[i], course.meanings(i)[position]
    assert meaning.leg is not None
    if meaning.start is not None:
        delay_s = max(train.ready_s, now_s) + seconds - train.entry
        return _with_train(course, i, replace(train, delay_s=delay_s)), "at its start"
    graph, before = course.translation.problem.trains[i], course.schedule[i].path[position - 2]
    last = course.operations(i)[position - 1]
    halting_s = (
        own.duration_s
        for own in (graph.operations[k] for k in graph.operations[before].successors)
        if own.track == last.track and not own.exact and own.earliest_s == last.earliest_s
    )
    free_s = course.starts_s(i)[position - 1] + max([last.duration_s, *halting_s])
    if (stop := meaning.leg.after_stop) is not None:
        due_s = train.stops[stop].departure
        departure = max(free_s, now_s, now_s if due_s is None else due_s) + seconds
        held = _with_stop(course, train, stop, departure=departure)
        return _with_train(course, i, held), f"at {train.stops[stop].station}"
    until_s = max(free_s, now_s, course.holds.get((i, position), now_s)) + seconds
    holds = {**course.holds, (i, position): until_s}
    return _Way(course.project, holds), f"at signal {meaning.leg.signal}"


def _with_stop(course: Course, train: Train, stop: int, **changes: float) -> Train:
    train = with_due_times(course.interlocking, train)
    stops = list(train.stops)
    stops[stop] = replace(stops[stop], **changes)
    return replace(train, stops=tuple(stops))


def _with_train(course: Course, i: int, train: Train) -> _Way:
    trains = course.project.trains
    return _Way(
        replace(course.project, trains=(*trains[:i], train, *trains[i + 1 :])), course.holds
    )
