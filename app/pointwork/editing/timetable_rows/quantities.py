"""Numbers and durations in cells, in the unit of their heading or in their own."""

import re
from collections.abc import Iterable
from datetime import timedelta

from pointwork.editing.timetable_rows.cells import Report, Value
from pointwork.editing.timetable_rows.headings import unit_of
from pointwork.editing.timetable_rows.vocabulary import FACTORS
from pointwork.editing.values import folded, typed_number
from pointwork.errors import InputError, quoted
from pointwork.model.clock import parse_clock

_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[+-]?[0-9]{1,3}([.,])[0-9]{3}(?:\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
_PARTS = re.compile(r"([-+0-9.,]+)(e[-+]?[0-9]{1,3})?([a-z/]*)\.?")


class Quantities:
    def __init__(self, values: Iterable[Value], report: Report) -> None:
        """`values` are all the file's numbers, which may show its decimal mark."""
        self._report = report
        marks = {
            match[1]
            for text in {value.cell for value in values if isinstance(value.cell, str)}
            if (match := re.fullmatch(r"-?[0-9]+([.,])[0-9]+", text))
            and not _TWO_WAYS.fullmatch(text)
        }
        self._decimal_mark = marks.pop() if len(marks) == 1 else None

    def read(self, value: Value, unit: str) -> float:
        """In `unit`, which is one of the model's, or none."""
        cell, given = value.cell, value.heading.unit
        if unit == "s" and isinstance(cell, timedelta):
            if given == "mmss" and cell >= timedelta(hours=1):
                raise value.fault(f"the cell holds {cell}, in hours. Write it like 0:01:30.")
            return cell.total_seconds()
        if unit == "s" and isinstance(cell, str) and ":" in cell:
            return value.parsed(lambda text: _duration(text, given))
        if isinstance(cell, float):
            number, own = cell, ""
        else:
            number, own = value.parsed(lambda text: self._number(text, unit, given))
        factors = FACTORS.get(unit, {})
        if not (given := own or given):
            if unit and number:
                self._report.assumed(f"Numbers with no unit are in {unit}", value.heading.text)
            return number
        if given not in factors:
            remedy = f"Use {quoted(factors, 'or')}." if factors else "It takes a plain number."
            raise value.fault(f'"{given}" is not a unit for this column. {remedy}')
        if given == unit:
            return number
        self._report.read(f"Converted from {given} to {unit}", value.heading.text)
        return round(number * factors[given], 9)

    def _number(self, text: str, unit: str, given: str) -> tuple[float, str]:
        parts = _PARTS.fullmatch(re.sub("[ '\u2019]", "", folded(text)).replace("−", "-"))
        if parts is None or (parts[3] and not unit_of(parts[3])):
            raise InputError(f'"{text[:100]}" is not a number. Write it like 120 or 1.5.')
        digits, exponent, own = parts[1], parts[2] or "", parts[3] and (unit_of(parts[3]) or "")
        if match := _TWO_WAYS.fullmatch(digits):
            # Thousands are likely only of metres and seconds.
            small = match[1] == "." and (own or given or unit) not in ("m", "s", "ft", "yd")
            if exponent or match[1] == self._decimal_mark or (small and not self._decimal_mark):
                digits += "0"
            elif self._decimal_mark:
                digits = digits.replace(match[1], "")
                self._report.assumed(f'As decimals follow a "{self._decimal_mark}", a "{match[1]}" '
                                     "marks thousands", text)  # fmt: skip
            else:
                whole = digits.replace(match[1], "")
                raise InputError(f'"{text}" could be read two ways. Write {whole} or {digits}0.')
        elif (match := _GROUPED.fullmatch(digits)) and len(re.findall("[.,]", digits)) > 1:
            digits = digits.replace(match[1], "")
        typed_number(digits)
        return float(digits.replace(",", ".") + exponent), own


def _duration(text: str, unit: str) -> float:
    clock = text.removeprefix("-").replace(",", ".")
    in_minutes = clock.count(":") == 1 and unit in ("mmss", "min")
    if (time_s := parse_clock(clock)) is None:
        raise InputError(f'"{text}" is not a duration. Write it like 90 s, 2 min or 0:01:30.')
    if clock.count(":") == 1 and time_s and not in_minutes and unit not in ("hhmm", "h"):
        raise InputError(
            f'"{text}" could be hours and minutes, or minutes and seconds. Write it like 0:01:30, '
            "or put (mm:ss) or (hh:mm) in the heading."
        )
    return time_s / (60 if in_minutes else 1) * (-1 if text.startswith("-") else 1)
