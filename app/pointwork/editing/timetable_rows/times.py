"""Times in cells. What a bare number means is settled from the whole file, or not at all."""

import re
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from pointwork.editing.timetable_rows.cells import Cell, Report, Value, text_of
from pointwork.editing.timetable_rows.days import Midnights, day_numbers, split_date
from pointwork.editing.timetable_rows.headings import unit_of
from pointwork.editing.timetable_rows.vocabulary import FACTORS, UNITS
from pointwork.editing.values import folded, typed_time
from pointwork.errors import InputError
from pointwork.model.clock import DAY_S, parse_typed_time

_LATEST_S = 1e8
_NUMBER = re.compile(r"-?([0-9]{1,12}([.,][0-9]{1,30})?|[.,][0-9]{1,30})([eE][-+]?[0-9]{1,2})?")
_PADDED = re.compile(r"0[0-9][0-5][0-9]([0-5][0-9])?")
_PACKED = re.compile(r"[0-4]?[0-9][0-5][0-9]([0-5][0-9])?")
_POINTED = re.compile(r"[0-4]?[0-9]\.[0-5][0-9]")
_SURELY_POINTED = re.compile(r"([2-9]|[0-4][0-9])\.[0-5][0-9]")
_FRACTION = re.compile(r"0\.[0-9]{3,}|1\.[0-9]{5,}")
_DAYS_AFTER = re.compile(r" ?\(?\+ ?([0-9]) ?(?:d|days?)?\)?$")
_DAYS_BEFORE = re.compile(r"^([0-9]{1,3}) days?,? ")
_WITH_UNIT = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?) ?(s|sec|min)")
_DRESSING = re.compile(r"^kl\.? ?| ?(uhr|uur|hrs?)$|(?<=h[0-9]{2}) ?m(in)?$")


class Times:
    def __init__(self, values: Sequence[Value], report: Report) -> None:
        """`values` are all the file's times and dates."""
        self._report, self._midnights = report, Midnights()
        self._days = day_numbers(values, report)
        cells = {v.cell for v in values if v.heading.key != "date" and not _unit(v)}
        numbers = {number for cell in cells if (number := _bare_number(cell))}
        self._padded = any(map(_PADDED.fullmatch, numbers))
        self._pointed = any(map(_SURELY_POINTED.fullmatch, numbers))
        self._fractions = not self._pointed and any(map(_FRACTION.fullmatch, numbers))
        self._seconds = not self._padded and any(
            len(n) == 5 and n.isdigit() and not _PACKED.fullmatch(n) for n in numbers
        )
        self._train = ""

    def next_train(self, name: str) -> None:
        self._train = name
        self._midnights.next_train()

    def read(self, value: Value, date: Value | None = None) -> float:
        """The train's next time. They must be asked for in running order."""
        day_s = None if date is None else self._day_s(date)
        try:
            return self.placed(value.cell, _unit(value), day_s)
        except InputError as error:
            raise value.fault(error) from None

    def placed(self, cell: Cell, unit: str = "", day_s: float | None = None) -> float:
        time_s, has_day = self._written(cell, unit)
        if day_s is not None and not has_day:
            time_s += day_s
        placed_s = time_s if has_day else self._midnights.guess(time_s, day_s)
        if not abs(placed_s) <= _LATEST_S:
            raise InputError("this time is years from the first. Correct it.")
        if placed_s != time_s:
            self._report.assumed("Times after midnight are on the next day", self._train)
        self._midnights.keep(placed_s, placed_s == time_s)
        return placed_s

    def of_day(self, value: Value) -> float:
        try:
            return self._written(value.cell, _unit(value))[0] % DAY_S
        except InputError as error:
            raise value.fault(error) from None

    def _day_s(self, date: Value) -> float:
        if not (day := split_date(date.cell, alone=True)[0]):
            raise date.fault(f'"{date.text}" is not a date. Write it like 2025-12-31.')
        return self._days[day] * DAY_S

    def _written(self, cell: Cell, unit: str) -> tuple[float, bool]:
        """Seconds, and whether the cell leaves no doubt about the day."""
        day, cell, _ = split_date(cell)
        if day and day not in self._days:
            raise InputError(f'"{day}" is a date, which a stop cannot have. Write it like 25:10.')
        days = self._days.get(day)
        if isinstance(cell, timedelta):
            time_s = cell.total_seconds()
        elif number := _bare_number(cell):
            time_s, counted = self._from_number(number, unit, isinstance(cell, float))
            if counted and days is None:
                days = 0
        else:
            text = folded(text_of(cell)[:400]).replace("−", "-")
            if match := _WITH_UNIT.fullmatch(text):
                return float(match[1]) * FACTORS["s"][unit_of(match[2]) or "s"], True
            if match := _DAYS_AFTER.search(text) or _DAYS_BEFORE.search(text):
                days, text = int(match[1]), text[: match.start()] + text[match.end() :]
            text = re.sub(r"(?<=[0-9])u(?=[0-9])", ":", _DRESSING.sub("", text))
            text = re.sub(r"^([0-9]{4}) ?h$", r"\1", text)
            plain_s = parse_typed_time(text)
            time_s = typed_time(text_of(cell)[:100]) if plain_s is None else plain_s
        return time_s + DAY_S * (days or 0), days is not None

    def _from_number(self, number: str, unit: str, numeric: bool) -> tuple[float, bool]:
        """Seconds, and whether they are a count from the first midnight."""
        value = float(number)
        if unit == "d":
            return _from_fraction(number), False
        if unit in FACTORS["s"]:
            if unit == "h" and _POINTED.fullmatch(number):
                self._report.assumed("Under a heading in hours, 8.50 is half past eight")
            return round(value * FACTORS["s"][unit], 6), True
        if unit == "hhmm" and "." not in number:
            return typed_time(number.zfill(4)), False
        if value == 0:
            return 0.0, self._seconds
        if _PADDED.fullmatch(number):
            return typed_time(number), False
        if _FRACTION.fullmatch(number) or (self._fractions and 0 < value < 2):
            self._report.assumed("Times such as 0.375 are fractions of a day")
            return _from_fraction(number), False
        if self._pointed or unit or _SURELY_POINTED.fullmatch(number):
            # A spreadsheet keeps 8.10 as 8.1.
            pointed = f"{value:.2f}" if numeric and round(value, 2) == value else number
            if _POINTED.fullmatch(pointed):
                self._report.assumed("Times such as 8.05 are hours and minutes")
                return typed_time(pointed), False
        if self._padded and _PACKED.fullmatch(number) and len(number) != 5:
            self._report.assumed("As some times are written like 0805, so are those like 1230")
            return typed_time(number), False
        if self._seconds and number.isdigit():
            self._report.assumed("Times such as 29100 are seconds after midnight")
            return value, True
        raise InputError(_two_ways(number))


def _unit(value: Value) -> str:
    """A remark in brackets, such as (local), is none."""
    unit = value.heading.unit
    if unit in UNITS and unit not in (*FACTORS["s"], "hhmm"):
        raise value.fault("a time cannot have this unit. Use (hh:mm), (s) or (min).")
    return unit if unit in UNITS else ""


def _bare_number(cell: Cell) -> str | None:
    """With a decimal point, and no exponent."""
    text = f"{cell:.15g}" if isinstance(cell, float) else cell
    if not isinstance(text, str) or not (match := _NUMBER.fullmatch(text)):
        return None
    text = text.replace(",", ".")
    return f"{Decimal(text):f}" if match[3] or text[0] == "." else text


def _from_fraction(number: str) -> float:
    """The roundest time that would be written with these digits."""
    time_s = float(number) * DAY_S
    slack_s = DAY_S * 0.5 * 10.0 ** -len(number.partition(".")[2]) + 1e-6
    roundest = (round(time_s / step) * step for step in (60.0, 1.0))
    return next((t for t in roundest if abs(t - time_s) <= slack_s), round(time_s, 3))


def _two_ways(number: str) -> str:
    if re.fullmatch("0[0-9]+", number):
        return f'"{number}" is not a time. Write it like 8:05 or 0805.'
    if "." in number:
        doubt, units = "hours and minutes, decimal hours or part of a day", "(h) or (days)"
    else:
        doubt, units = "seconds, minutes or a clock time", "(s), (min) or (hhmm)"
    return f'"{number}" could be {doubt}. Write it like 8:05, or put {units} in the heading.'
