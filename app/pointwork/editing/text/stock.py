"""The figures of a type of rolling stock, as they are typed and pasted."""

import re
from collections.abc import Iterable, Sequence

from pointwork.editing.text.columns import Column, number_column
from pointwork.editing.values import exact_number_text, typed_number
from pointwork.errors import InputError
from pointwork.model.project import MOST_EFFORT_POINTS

Effort = tuple[tuple[float, float], ...]

EFFORT_HEADER = ("Speed (km/h)", "Effort (kN)")
STOCK_COLUMNS: tuple[Column, ...] = (
    number_column("Mass", "mass_t", "t", tip="Of the whole train, with its load"),
    number_column("Rotating mass", "rotating_mass_factor",
                  tip="The factor by which wheels and motors add to its inertia"),
    number_column("Davis A", "davis_a_n", "N", tip="The resistance is A + B v + C v², v in m/s"),
    number_column("Davis B", "davis_b_ns_m", "N·s/m", 0.0, tip="Times the speed in m/s"),
    number_column("Davis C", "davis_c_ns2_m2", "N·s²/m²", 0.0, tip="Times its square"),
    number_column("Braking", "braking_m_s2", "m/s²", tip="Its deceleration, on any gradient"),
    number_column("Top speed", "max_speed_kmh", "km/h", empty="as the train",
                  tip="A train keeps to the lower of this and its own"),
)  # fmt: skip

_TOP_KMH, _TOP_KN = 2000, 100_000
_KMH_IN = {r"\bm/s\b": 3.6, r"\bmph\b": 1.609344}
_KN_IN = {r"\bN\b": 0.001}


def effort_rows(effort: Effort) -> list[list[str]]:
    return [[exact_number_text(value) for value in point] for point in sorted(effort)]


def typed_effort(
    rows: Iterable[Sequence[str]], per_speed: float = 1.0, per_force: float = 1.0
) -> Effort:
    """In order of speed. Empty rows are skipped."""
    points: dict[float, float] = {}
    for number, row in enumerate(rows, 1):
        if not (cells := [cell for cell in row if cell.strip()]):
            continue
        try:
            if len(cells) != 2:
                raise InputError("it needs two numbers, a speed and an effort.")
            kmh = round(typed_number(cells[0], "km/h") * per_speed, 9) + 0.0
            kn = round(typed_number(cells[1], "kN") * per_force, 9) + 0.0
            if not 0 <= kmh <= _TOP_KMH:
                raise InputError(f"the speed must be from 0 to {_TOP_KMH} km/h.")
            if not 0 <= kn <= _TOP_KN:
                raise InputError(f"the effort must be from 0 to {_TOP_KN} kN. Is it in N?")
            if points.setdefault(kmh, kn) != kn:
                raise InputError(f"{kmh:g} km/h has an effort already. Give each speed one.")
        except InputError as error:
            raise InputError(f"tractive effort, row {number}: {error}") from None
    if not 0 < len(points) <= MOST_EFFORT_POINTS:
        raise InputError(f"the tractive effort needs from 1 to {MOST_EFFORT_POINTS:,} rows.")
    return tuple(sorted(points.items()))


def pasted_effort(text: str) -> Effort:
    """Two columns. A line of headings may give the speeds in m/s or mph, and the efforts in N."""
    lines = text.strip().splitlines()
    heading = lines.pop(0) if lines and not re.search(r"\d", lines[0]) else ""
    per_speed, per_force = (
        next((factor for unit, factor in units.items() if re.search(unit, heading)), 1.0)
        for units in (_KMH_IN, _KN_IN)
    )
    return typed_effort(map(_cells, lines), per_speed, per_force)


def _cells(line: str) -> list[str]:
    """A comma parts the columns only where nothing else does: it may be a decimal one."""
    line = line.strip()
    mark = next((mark for mark in ("\t", ";", ", ", " ") if mark in line), ",")
    return line.split(mark)
