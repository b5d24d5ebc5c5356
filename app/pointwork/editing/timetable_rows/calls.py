"""Makes a train's start, stops and end from the list of its calls."""

from itertools import pairwise
from typing import Any, NamedTuple

from pointwork.editing.timetable_rows.cells import Listing, Record, Value
from pointwork.editing.timetable_rows.fields import DEFAULT_DWELL, Fields, missing
from pointwork.editing.timetable_rows.headings import event_of
from pointwork.editing.trains import DWELL_S
from pointwork.editing.values import changed, time_text
from pointwork.errors import InputError
from pointwork.model.clock import DAY_S
from pointwork.model.project import Stop

_TIMES = ("arrival", "time", "departure")


class _Call(NamedTuple):
    place: str
    record: Record
    arrival: float | None
    departure: float | None


def journey(listing: Listing, fields: Fields) -> dict[str, Any] | None:
    """Those fields of the train. None if it has fewer than two calls in the project's area."""
    records = [_marked(record) for record in listing.calls or ()]
    if listing.either_way and _runs_upwards(records, fields):
        fields.report.assumed(
            "Trains whose times run backwards are read from the end", fields.train
        )
        records.reverse()
    if any("sequence" in record for record in records):
        records.sort(key=lambda record: _position(record, fields))
    placed = _with_ends(_inside(records, fields), listing.fields, fields)
    if len(placed) < 2:
        return None
    first, *between, last = _timed(_joined(placed) if len(placed) > 2 else placed, fields)
    entry = first.arrival if first.departure is None else first.departure
    if entry is None:
        raise InputError(
            f'{first.record["station"].where}: train "{fields.train}" has no time at its start, '
            f'"{first.place}". Give its Departure there, or its Entry.'
        )
    found = {
        "from_": first.place,
        "to": last.place,
        "entry": entry,
        "exit": last.departure if last.arrival is None else last.arrival,
        "stops": tuple(stop for call in between if (stop := _stop(call, fields))),
    }
    for call, platforms, stand in (
        (first, "from_platforms", "stand_before_s"),
        (last, "to_platforms", "stand_after_s"),
    ):
        if call.place not in fields.names.borders:
            found |= {platforms: _platforms(call, fields), stand: _standing_s(call, fields)}
        elif "platform" in call.record or _standing_s(call, fields):
            fields.report.left_out("A platform or a wait at a border is left out", fields.train)
    return found


def _marked(record: Record) -> Record:
    """Another column may say whether the time is an arrival or a departure."""
    if "station" not in record:
        raise missing(next(iter(record.values())).where, "Station")
    if "event" in record and "time" in record:
        if (event := event_of(record["event"].cell)) is None:
            raise record["event"].fault(f'"{record["event"].cell}" is neither arr nor dep.')
        return {event if key == "time" else key: value for key, value in record.items()}
    return record


def _position(record: Record, fields: Fields) -> float:
    if "sequence" not in record:
        raise missing(record["station"].where, "Sequence")
    return fields.quantities.read(record["sequence"], "")


def _runs_upwards(records: list[Record], fields: Fields) -> bool:
    """Only if every step from one place to the next goes back, so that a slip is not taken so."""
    times = [
        (record["station"].cell, fields.times.of_day(record[key]))
        for record in records
        for key in _TIMES
        if key in record
    ]
    steps = [(b - a) % DAY_S for (here, a), (there, b) in pairwise(times) if here != there]
    return any(steps) and all(step > DAY_S / 2 for step in steps if step)


def _inside(records: list[Record], fields: Fields) -> list[tuple[str, Record]]:
    inside = []
    for record in records:
        station = record["station"]
        if fields.names.places.is_foreign(station.text):
            text = "Calls at places outside the project are left out"
            if namesake := fields.names.places.namesake(station.text):
                text += f' (if "{namesake}" is meant, write it so)'
            fields.report.left_out(text, station.text)
        else:
            inside.append((fields.place(station), record))
    return inside


def _with_ends(
    placed: list[tuple[str, Record]], own: Record, fields: Fields
) -> list[tuple[str, Record]]:
    """From, To, Entry and Exit may stand beside the calls."""
    for end, (place, time, event) in enumerate(
        [("from_", "entry", "departure"), ("to", "exit", "arrival")]
    ):
        times = {event: own[time]} if time in own else {}
        if place in own and not times and fields.names.places.is_foreign(own[place].text):
            fields.report.left_out("Ends outside the project are left out", own[place].text)
        elif place in own:
            name = fields.place(own[place])
            if len(placed) < 1 + end or placed[-end][0] != name:
                dated = own if "date" in own or not placed else placed[-end][1]
                date = {"date": dated["date"]} if "date" in dated else {}
                placed.insert(end * len(placed), (name, {"station": own[place]} | date))
        if placed:
            placed[-end][1].update(times)
    return placed


def _joined(placed: list[tuple[str, Record]]) -> list[tuple[str, Record]]:
    """An arrival and a departure may each have a row."""
    joined: list[tuple[str, Record]] = []
    for place, record in placed:
        if joined and joined[-1][0] == place:
            keys = [[key for key in _TIMES if key in r] for r in (joined[-1][1], record)]
            if len(keys[0]) == len(keys[1]) == 1 and (keys[0] != keys[1] or keys[0] == ["time"]):
                times = [joined[-1][1][keys[0][0]], record[keys[1][0]]]
                if keys[0] == ["departure"] or keys[1] == ["arrival"]:
                    times.reverse()
                both = record | joined[-1][1] | {"arrival": times[0], "departure": times[1]}
                joined[-1] = place, {key: value for key, value in both.items() if key != "time"}
                continue
            raise record["station"].fault(f'"{place}" is the call before it too. Remove one.')
        joined.append((place, record))
    return joined if len(joined) > 1 else placed


def _timed(placed: list[tuple[str, Record]], fields: Fields) -> list[_Call]:
    calls = []
    before: tuple[float, Value] | None = None
    for place, record in placed:
        times = {}
        for key in (key for key in _TIMES if key in record):
            times[key] = fields.times.read(record[key], record.get("date"))
            if before and times[key] < before[0]:
                raise record[key].fault(
                    f"{time_text(times[key])} is before {time_text(before[0])} in "
                    f'{before[1].where}. Correct it, or list the calls of "{fields.train}" in '
                    "running order."
                )
            before = times[key], record[key]
        departure = times.get("departure", times.get("time"))
        calls.append(_Call(place, record, times.get("arrival"), departure))
    return calls


def _platforms(call: _Call, fields: Fields) -> tuple[str, ...]:
    value = call.record.get("platform")
    return () if value is None else fields.platforms(value, call.place)


def _standing_s(call: _Call, fields: Fields) -> float | None:
    if "dwell" in call.record:
        return fields.quantities.read(call.record["dwell"], "s")
    if call.arrival is None or call.departure is None:
        return None
    return round(call.departure - call.arrival, 6)


def _stop(call: _Call, fields: Fields) -> Stop | None:
    station = call.record["station"]
    if call.place not in fields.names.stations.names:
        if call.place in fields.names.borders:
            raise station.fault(
                f'train "{fields.train}" would pass the border "{call.place}" on its way. '
                "Give each run its own name."
            )
        fields.report.left_out("Times at points that are no station are left out", call.place)
        return None
    dwell_s = _standing_s(call, fields)
    if dwell_s is None:
        fields.report.assumed(DEFAULT_DWELL, fields.train)
    elif "dwell" not in call.record:
        fields.report.assumed("A stop lasts at least as long as from its arrival to its departure")
    stop = Stop(
        station=call.place,
        dwell_s=DWELL_S if dwell_s is None else dwell_s,
        arrival=call.arrival,
        departure=call.departure,
        platforms=_platforms(call, fields),
        reverse="reverse" in call.record and fields.flag(call.record["reverse"]),
    )
    try:
        return changed(stop)
    except InputError as error:
        raise call.record.get("dwell", station).fault(str(error).partition(": ")[2]) from None
