"""Finds when each train can be at its points, and from that which trains can affect each other."""

from collections.abc import Iterator, Sequence
from math import ceil, inf
from typing import NamedTuple

from pointwork.analysis.energy.journey import CLOCK, Event, Journey
from pointwork.analysis.energy.rules import Rule
from pointwork.running.physics import drive

_ROUNDING_S = 0.5
# The most that one MILP takes.
MOST_TRAINS, _MOST_LEGS = 24, 300


class Window(NamedTuple):
    """For leaving each point."""

    earliest_s: list[float]
    latest_s: list[float]


def least_times_s(journey: Journey) -> list[float]:
    """From leaving each point to leaving the next, however fast it passes the signals."""
    result, start_m_s = [], journey.legs[0].start_m_s if journey.legs else 0.0
    for leg, dwell_s in zip(journey.legs, journey.dwells_s[1:], strict=True):
        end_m_s = 0.0 if leg.must_stand else inf
        driven = drive(journey.vehicle, leg.sections, start_m_s, end_m_s)
        result.append(max(driven.time_s[-1] - _ROUNDING_S, 0.0) + dwell_s)
        start_m_s = end_m_s
    return result


def window_of(journey: Journey, least_s: Sequence[float], deadlines: Sequence[Rule]) -> Window:
    flat_s = journey.flat_out.departures_s
    earliest_s = [min(journey.train.ready_s, flat_s[0]) if journey.may_wait else flat_s[0]]
    for point, step_s in enumerate(least_s, 1):
        stop = journey.stops.get(point)
        stated_s = -inf if stop is None or stop.departure is None else stop.departure
        earliest_s.append(min(max(earliest_s[-1] + step_s, stated_s), flat_s[point]))
    # The last deadline is for the end. A stop at the very end may keep it there for longer.
    end_s = deadlines[-1].after.plus_s + journey.dwells_s[-1] * journey.motion.ends_inside
    latest_s = [max(end_s, flat_s[-1])]
    arrivals_s = {rule.before.point: rule.after.plus_s for rule in deadlines if rule.before.past_m}
    for point in reversed(range(len(least_s))):
        leaves_s = min(latest_s[-1], arrivals_s.get(point, inf) + journey.dwells_s[point + 1])
        latest_s.append(max(leaves_s - least_s[point], flat_s[point]))
    if not journey.may_wait:
        latest_s[-1] = flat_s[0]
    return Window(earliest_s, latest_s[::-1])


def shortfall_s(rule: Rule, windows: dict[int, Window]) -> float:
    """The most by which the rule could be broken."""

    def bound_s(event: Event, late: bool) -> float:
        if event.train == CLOCK:
            return event.plus_s
        return event.plus_s + windows[event.train][late][event.point + (late and event.past_m > 0)]

    return bound_s(rule.before, True) - bound_s(rule.after, False)


def batches(journeys: Sequence[Journey], rules: Sequence[Rule]) -> Iterator[list[int]]:
    """Trains that no rule joins are solved apart. A large group is solved from its last trains on.

    A train that has been slowed down leaves more room to those ahead of it, and those still drive
    flat out, which leaves the most room to it.
    """
    groups = {journey.number: [journey.number] for journey in journeys if journey.legs}
    for rule in rules:
        one, other = groups.get(rule.before.train), groups.get(rule.after.train)
        if one is not None and other is not None and one is not other:
            one, other = sorted((one, other), key=len)
            other += one
            groups.update(dict.fromkeys(one, other))
    for group in {id(own): own for own in groups.values()}.values():
        group.sort(key=lambda i: -journeys[i].motion.exit_s)
        legs = sum(len(journeys[i].legs) for i in group)
        size = ceil(len(group) / ceil(max(len(group) / MOST_TRAINS, legs / _MOST_LEGS)))
        yield from (group[i : i + size] for i in range(0, len(group), size))
