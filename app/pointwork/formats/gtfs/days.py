"""Which services run on which day."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date

from pointwork.errors import InputError
from pointwork.formats.gtfs.feed import Feed
from pointwork.formats.gtfs.values import day_of, number
from pointwork.formats.notes import Notes

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Calendar:
    """Days are ordinals. `trips` counts those of each service."""

    def __init__(self, feed: Feed, trips: Mapping[str, int]) -> None:
        self._trips = trips
        self._weekly: dict[str, tuple[int, int, list[bool]]] = {}
        self._exceptions: dict[tuple[str, int], bool] = {}
        if feed.has("calendar.txt"):
            columns = f"service_id start_date end_date {' '.join(WEEKDAYS)}"
            with feed.rows("calendar.txt", columns, only=trips) as rows:
                for service, start, end, *flags in rows:
                    runs = [number(f or "0", d) == 1 for f, d in zip(flags, WEEKDAYS, strict=True)]
                    self._weekly[service] = day_of(start).toordinal(), day_of(end).toordinal(), runs
        if feed.has("calendar_dates.txt"):
            columns = "service_id date exception_type"
            with feed.rows("calendar_dates.txt", columns, only=trips) as rows:
                for service, day, kind in rows:
                    added = number(kind, "exception_type") == 1
                    self._exceptions[service, day_of(day).toordinal()] = added

    def services_on(self, day: date) -> set[str]:
        n = day.toordinal()
        return {s for s in self._trips if self._exceptions.get((s, n), self._usually(s, n))}

    def choose(self, wanted: str | None, notes: Notes) -> date:
        """The date, or the busiest of such weekdays, or the busiest day. Ties go to the first."""
        counts = self._counts()
        if not counts:
            raise InputError(
                "neither calendar.txt nor calendar_dates.txt gives a day to any rail trip. "
                "Download the whole feed again."
            )
        known = self._weekly.keys() | {service for service, _ in self._exceptions}
        if unknown := [service for service in self._trips if service not in known]:
            notes.left_out("trips of services that are in no calendar are left out", *unknown)
        busiest = max(counts, key=counts.__getitem__)
        if wanted is None:
            notes.assumed(f"the day is the first with the most trips, {named(busiest)}")
            return busiest
        word = wanted.strip().lower()
        if word.isalpha():
            weekdays = [i for i, name in enumerate(WEEKDAYS) if name.startswith(word)]
            if len(weekdays) != 1:
                raise InputError(f'"{wanted}" is not a day. Write it as 2025-01-31 or Monday.')
            days = [day for day in counts if day.weekday() in weekdays]
        else:
            days = [day for day in [day_of(word)] if self.services_on(day)]
        if not days:
            raise InputError(
                f'no rail trip runs on "{wanted}". Choose another day: the first is '
                f"{min(counts)}, and the busiest is {busiest}."
            )
        return max(days, key=lambda day: counts.get(day, 0))

    def _usually(self, service: str, day: int) -> bool:
        start, end, runs = self._weekly.get(service, (1, 0, []))
        return start <= day <= end and runs[(day - 1) % 7]

    def _counts(self) -> dict[date, int]:
        """The trips on each day that may differ from a week before. A calendar may span ages."""
        steps: defaultdict[int, int] = defaultdict(int)
        for service, (start, end, runs) in self._weekly.items():
            for first in range(start, min(start + 7, end + 1)):
                if runs[(first - 1) % 7]:
                    steps[first] += self._trips[service]
                    steps[first + ((end - first) // 7 + 1) * 7] -= self._trips[service]
        for (service, day), runs_then in self._exceptions.items():
            change = (runs_then - self._usually(service, day)) * self._trips[service]
            steps[day] += change
            steps[day + 7] -= change
        level: Counter[int] = Counter()
        counts = {}
        for day in sorted(steps):
            level[day % 7] += steps[day]
            if level[day % 7] > 0:
                counts[date.fromordinal(day)] = level[day % 7]
        return counts


def named(day: date) -> str:
    return f"{WEEKDAYS[day.weekday()].title()} {day}"
