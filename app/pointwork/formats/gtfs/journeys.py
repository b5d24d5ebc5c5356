"""Trips made sound: calls at stations, each with a time, and one journey for each departure."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from pointwork.formats.gtfs.stations import Station
from pointwork.formats.gtfs.trips import Call, Trip
from pointwork.formats.notes import Notes
from pointwork.formats.sphere import on_earth_m
from pointwork.formats.unique_ids import UniqueIds
from pointwork.model.clock import DAY_S, format_clock

_UNITS_M = {"feet": 0.3048, "metres": 1.0, "kilometres": 1000.0, "miles": 1609.344}


class Halt(NamedTuple):
    station: Station
    arrival: float
    departure: float
    measured_m: float | None  # from the halt before, if the feed says


class Journey(NamedTuple):
    name: str
    halts: list[Halt]
    urban: bool


def journeys_of(
    trips: Sequence[Trip], stations: Mapping[str, Station], notes: Notes
) -> list[Journey]:
    uses = Counter(trip.short_name for trip in trips)
    names, journeys = UniqueIds(), []
    for trip in trips:
        name = (trip.short_name if uses[trip.short_name] == 1 else "") or trip.id or "Train"
        if not (halts := _halts(trip.calls, stations, name, notes)):
            continue
        starts = sorted({start for repeat in trip.repeats for start in repeat})
        if starts:
            notes.assumed("trips with a frequency leave at exactly that interval", name)
        else:
            journeys.append(Journey(names.claim(name), halts, trip.route.urban))
        for start in starts:
            by_s = start - halts[0].departure
            moved = [
                h._replace(arrival=h.arrival + by_s, departure=h.departure + by_s) for h in halts
            ]
            own = names.claim(f"{name} {format_clock(start)}")
            journeys.append(Journey(own, moved, trip.route.urban))
    return sorted(journeys, key=lambda journey: journey.halts[0].departure)


def _halts(
    listed: Sequence[Call], stations: Mapping[str, Station], name: str, notes: Notes
) -> list[Halt]:
    calls: list[Call] = []
    for call in (call for call in listed if call.stop in stations):
        if not calls or stations[calls[-1].stop] != stations[call.stop]:
            calls.append(call)
            continue
        notes.repaired("successive calls at one station are one stop", name)
        if call.departure is not None:
            first = call if calls[-1].arrival is None else calls[-1]
            calls[-1] = first._replace(departure=call.departure)
    timed = [i for i, call in enumerate(calls) if call.arrival is not None]
    if len(timed) < 2:
        notes.left_out("trips with times at fewer than two stations are left out", name)
        return []
    if timed[-1] - timed[0] + 1 < len(calls):
        notes.left_out("calls before a trip's first time or after its last are left out", name)
        calls = calls[timed[0] : timed[-1] + 1]
    own = [stations[call.stop] for call in calls]
    direct_m = [on_earth_m(a.place, b.place) for a, b in pairwise(own)]
    measured_m = _measured(calls, direct_m, notes)
    steps_m = (max(m or d, 1.0) for m, d in zip(measured_m, direct_m, strict=True))
    times = _times(calls, [0.0, *accumulate(steps_m)], name, notes)
    return [Halt(s, *t, m) for s, t, m in zip(own, times, [None, *measured_m], strict=True)]


def _measured(calls: list[Call], direct_m: list[float], notes: Notes) -> list[float | None]:
    """The unit is the smallest in which the trip is no shorter than the crow flies."""
    steps = [
        0.0 if a.travelled is None or b.travelled is None else b.travelled - a.travelled
        for a, b in pairwise(calls)
    ]
    total = sum(step for step in steps if step > 0)
    total_m = sum(m for step, m in zip(steps, direct_m, strict=True) if step > 0)
    for unit, unit_m in _UNITS_M.items():
        if 0 < 0.95 * total_m <= total * unit_m <= 3 * total_m:
            notes.assumed(f"shape_dist_traveled is taken to be in {unit}")
            return [
                step * unit_m if 0.8 * m < step * unit_m < 10 * m else None
                for step, m in zip(steps, direct_m, strict=True)
            ]
    if total:
        notes.left_out("shape_dist_traveled is left out where it fits no unit of length")
    return [None] * len(steps)


def _times(
    calls: list[Call], at_m: list[float], name: str, notes: Notes
) -> list[tuple[float, float]]:
    known: dict[int, tuple[float, float]] = {}
    last = 0.0
    for i, call in enumerate(calls):
        if call.arrival is not None and call.departure is not None:
            arrival = _not_before(call.arrival, last, name, notes)
            last = _not_before(call.departure, arrival, name, notes)
            known[i] = arrival, last
    for a, b in pairwise(list(known)):
        for i in range(a + 1, b):
            notes.assumed("missing times are interpolated by distance", name)
            share = (at_m[i] - at_m[a]) / (at_m[b] - at_m[a])
            time = round(known[a][1] + share * (known[b][0] - known[a][1]))
            known[i] = time, time
    return [known[i] for i in range(len(calls))]


def _not_before(time: float, last: float, name: str, notes: Notes) -> float:
    if time < last - DAY_S / 2:
        notes.repaired("times that start again at midnight are counted on past 24:00", name)
        time += DAY_S
    if time < last:
        notes.repaired("a time before the one that it follows is moved up to it", name)
    return max(time, last)
