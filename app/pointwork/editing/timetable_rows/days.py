"""Which day a time is on. A project has no dates: its hours go past 24."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from pointwork.editing.timetable_rows.cells import Cell, Report, Value
from pointwork.model.clock import DAY_S

_EVENING_S, _DAWN_S = 20 * 3600, 4 * 3600
_DATED = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3(?:\d{4}|\d\d))"
    r"(?:(?:,? |T)(?=\d)(.+?) ?(Z|UTC|[+-]\d\d:?\d\d)?)?",
    re.IGNORECASE,
)


class Midnights:
    """Follows the times of one train after another, and moves those that are past midnight."""

    def __init__(self) -> None:
        self._last_s: float | None = None
        self._evening = False  # a train has started in the evening
        self._plain = False  # the file shows that its small hours are those of the first day

    def next_train(self) -> None:
        self._last_s = None

    def guess(self, time_s: float, day_s: float | None = None) -> float:
        """`day_s` is the start of the row's date, if it has one, and is part of `time_s`."""
        if self._last_s is None:
            after = self._evening and not self._plain and day_s is None and 0 <= time_s < _DAWN_S
            return time_s + DAY_S * after
        if not 0 <= time_s - (day_s or 0) < DAY_S:
            return time_s
        return time_s + DAY_S * max(0, math.ceil((self._last_s - time_s) / DAY_S - 0.5))

    def keep(self, time_s: float, as_written: bool) -> None:
        if self._last_s is None:
            self._evening |= time_s >= _EVENING_S
            self._plain |= as_written and not _DAWN_S <= time_s < DAY_S
        self._last_s = time_s


def split_date(cell: Cell, alone: bool = False) -> tuple[str, Cell, str]:
    """The date, the time and the zone. 8.05.30 is a date only where one may stand `alone`."""
    if isinstance(cell, datetime):
        midnight = datetime.combine(cell, datetime.min.time())
        return cell.date().isoformat(), cell - midnight, ""
    match = _DATED.fullmatch(cell) if isinstance(cell, str) and len(cell) < 50 else None
    if match is None or not (match[4] or alone) or (match[4] or "").isdigit():
        return "", cell, ""
    # Excel's own first days are what it shows for a time that has no date.
    day = "" if re.search("1899|1900", match[1]) else match[1]
    return day, match[4] or timedelta(), (match[5] or "").upper().replace(":", "")


def day_numbers(values: Iterable[Value], report: Report) -> dict[str, int]:
    """For each date among the values, the days since the earliest."""
    dates: dict[str, Value] = {}
    zones: set[str] = set()
    for value in values:
        day, _, zone = split_date(value.cell, value.heading.key == "date")
        if day:
            dates.setdefault(day, value)
        if zone:
            zones.add("+0000" if zone in ("Z", "UTC") else zone)
            if len(zones) > 1:
                raise value.fault("its time zone is not that of the others. Use local times.")
            report.left_out("The time zone is left out, and times are taken as written", zone)
    if not dates:
        return {}
    readings = [{day: _ordinal(day, order) for day in dates} for order in (False, True)]
    sound = [reading for reading in readings if all(reading.values())]
    if not sound:
        day = next(day for day in dates if not readings[0][day])
        raise dates[day].fault(f'"{day}" is not a date. Write it like 2025-12-31.')
    first = min(dates, key=sound[0].__getitem__)
    numbers = [{day: n - reading[first] for day, n in reading.items()} for reading in sound]
    for day, value in dates.items():
        if numbers[0][day] != numbers[-1][day]:
            raise value.fault(
                f'"{day}" and "{first}" could have the day or the month first. '
                "Write dates like 2025-12-31."
            )
    report.assumed(f"Times count from the start of {first}, and the hours of later days go past 24")
    return numbers[0]


def _ordinal(text: str, month_first: bool) -> int:
    """0 if there is no such date."""
    first, second, third = re.split("[-/.]", text)
    if len(first) == 4:
        year, month, day = first, second, third
    else:
        year = third.rjust(3, "0").rjust(4, "2")
        month, day = (first, second) if month_first and "." not in text else (second, first)
    with suppress(ValueError):
        return date(int(year), int(month), int(day)).toordinal()
    return 0
