"""The trips of one day, as the feed lists them."""

from collections import Counter
from collections.abc import Container, Mapping
from datetime import date
from typing import NamedTuple

from pointwork.errors import InputError
from pointwork.formats.gtfs.days import Calendar
from pointwork.formats.gtfs.feed import Feed
from pointwork.formats.gtfs.routes import Route
from pointwork.formats.gtfs.values import number, seconds
from pointwork.formats.notes import Notes

MOST_CALLS = 500_000
_TOO_MANY = f"the day has more than {MOST_CALLS:,} calls. Keep only some routes, or one agency."


class Call(NamedTuple):
    stop: str
    arrival: float | None
    departure: float | None
    travelled: float | None  # in the feed's own unit


class Trip(NamedTuple):
    id: str
    short_name: str
    route: Route
    calls: list[Call]
    repeats: list[range]  # its departures, if it runs at a frequency


class _Wanted:
    """Sifts rows by their trip, and notes those of a trip that the feed does not have."""

    def __init__(self, trips: Container[str], known: Container[str], notes: Notes) -> None:
        self._trips, self._known, self._notes, self._strays = trips, known, notes, 0

    def __contains__(self, key: object) -> bool:
        if key and key not in self._known and self._strays < MOST_CALLS:
            self._strays += 1
            self._notes.left_out("calls of a trip that is not in trips.txt are left out", str(key))
        return key in self._trips


def trips_of_day(
    feed: Feed, routes: Mapping[str, Route], wanted: str | None, notes: Notes
) -> tuple[date, list[Trip]]:
    listed: dict[str, tuple[str, Trip]] = {}
    known = set()
    with feed.rows("trips.txt", "route_id trip_id service_id", "trip_short_name") as rows:
        for route, key, service, short_name in rows:
            known.add(key)
            if route not in routes:
                continue
            if key in listed:
                notes.left_out("a trip that is listed again is read once", key)
            listed.setdefault(key, (service, Trip(key, short_name, routes[route], [], [])))
    if not listed:
        raise InputError("trips.txt has no trip of these rail routes. Choose other routes.")
    _add_repeats(feed, {key: trip for key, (_, trip) in listed.items()})
    counts: Counter[str] = Counter()
    for service, trip in listed.values():
        counts[service] += _runs(trip)
    calendar = Calendar(feed, counts)
    day = calendar.choose(wanted, notes)
    services = calendar.services_on(day)
    trips = {key: trip for key, (service, trip) in listed.items() if service in services}
    if others := len(listed) - len(trips):
        notes.left_out(
            f"trips of other days are left out, also where they run past midnight: {others}"
        )
    _add_calls(feed, trips, known, notes)
    if sum(len(trip.calls) * _runs(trip) for trip in trips.values()) > MOST_CALLS:
        raise InputError(_TOO_MANY)
    return day, list(trips.values())


def _runs(trip: Trip) -> int:
    return sum(map(len, trip.repeats)) or 1


def _add_repeats(feed: Feed, trips: Mapping[str, Trip]) -> None:
    if not feed.has("frequencies.txt"):
        return
    columns = "trip_id start_time end_time headway_secs"
    with feed.rows("frequencies.txt", columns, only=trips) as rows:
        for key, start, end, headway in rows:
            if (step_s := round(number(headway, "headway_secs"))) < 1:
                raise InputError(f'headway_secs is "{headway}". Write a number above 0.')
            if seconds(end) < seconds(start):
                raise InputError("end_time is before start_time. Write 1:00 at night as 25:00:00.")
            trips[key].repeats.append(range(seconds(start), seconds(end), step_s))


def _add_calls(feed: Feed, trips: Mapping[str, Trip], known: Container[str], notes: Notes) -> None:
    calls: dict[str, list[tuple[float, Call]]] = {key: [] for key in trips}
    needed = "trip_id stop_id stop_sequence arrival_time departure_time"
    wanted = _Wanted(trips, known, notes)
    with feed.rows("stop_times.txt", needed, "shape_dist_traveled", wanted) as rows:
        for count, (key, stop, sequence, arrival, departure, travelled) in enumerate(rows):
            if count == MOST_CALLS:
                raise InputError(_TOO_MANY)
            call = Call(
                stop,
                seconds(arrival or departure) if arrival or departure else None,
                seconds(departure or arrival) if arrival or departure else None,
                number(travelled, "shape_dist_traveled") if travelled else None,
            )
            calls[key].append((number(sequence, "stop_sequence"), call))
    for key, own in calls.items():
        in_order = dict(sorted(own, key=lambda item: item[0]))
        if len(in_order) < len(own):
            notes.left_out("of calls with the same stop_sequence, only the last is read", key)
        trips[key].calls.extend(in_order.values())
