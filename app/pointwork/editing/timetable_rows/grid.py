"""The grid of a printed timetable: places down the side and a column for each train, or turned."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import zip_longest
from typing import NamedTuple

from pointwork.editing.timetable_rows.cells import (
    Cell,
    Listing,
    Record,
    Report,
    Row,
    Value,
    cell_at,
    column_name,
    excerpt,
    is_blank,
    row_name,
)
from pointwork.editing.timetable_rows.headings import (
    COLUMN_OF,
    LAST_RESORT,
    Heading,
    event_of,
    heading_of,
)
from pointwork.editing.timetable_rows.names import Index
from pointwork.editing.timetable_rows.tables import NO_TRAIN, Sheet
from pointwork.errors import InputError

_SIDE = 3  # the places are in one of the first columns
_MOST_CELLS = 3_000_000
_CLOCK = re.compile(r"\d[:.,hu]\d\d")
_NO_TRAINS = ("km", "miles", "distance", "notes", "remarks")

Where = Callable[[int, int], str]  # from a row's number and a column


class _Line(NamedTuple):
    number: int
    cells: list[Cell]
    place: str
    heading: Heading | None  # for a line of speeds, platforms or the like
    event: str | None


class _Block(NamedTuple):
    head: Row
    lines: list[_Line]
    events: dict[int, str]  # where a train has a column each for arrivals and departures


def grid_listings(sheet: Sheet, places: Index, report: Report) -> list[Listing] | None:
    """None unless known places line one side, and something names the trains along the other."""

    def where(number: int, column: int) -> str:
        return f"{row_name(sheet.name, number)}, column {column_name(column)}"

    if len(sheet.rows) * max(len(cells) for _, cells in sheet.rows) > _MOST_CELLS:
        return None
    if listings := _Grid(sheet.rows, where, places).listings(report):
        report.read("There is a row for each place, and a column for each train")
        return listings
    columns = zip_longest(*(cells for _, cells in sheet.rows), fillvalue="")
    turned: list[Row] = [(i, list(cells)) for i, cells in enumerate(columns)]
    grid = _Grid(turned, lambda column, i: where(sheet.rows[i][0], column), places)
    if listings := grid.listings(report):
        report.read("There is a column for each place, and a row for each train")
    return listings or None


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell, timedelta | datetime) or bool(_CLOCK.search(str(cell)[:40]))


def _may_be_time(cell: Cell) -> bool:
    return not isinstance(cell, str) or _is_clock(cell) or cell.isdecimal()


class _Grid:
    def __init__(self, rows: list[Row], where: Where, places: Index) -> None:
        self._rows, self._where, self._places = rows, where, places
        known = [
            {
                p
                for _, cells in rows[:2000]
                if places.matches(p := self._label(cell_at(cells, c))[0])
            }
            for c in range(_SIDE)
        ]
        self._side = max(range(_SIDE), key=lambda c: len(known[c]))
        self._is_grid = len(known[self._side]) > 1
        self._spare: list[str] = []

    def listings(self, report: Report) -> list[Listing]:
        blocks = self._blocks() if self._is_grid else []
        listings = [listing for block in blocks for listing in self._trains(block)]
        if listings and self._spare:
            report.left_out(NO_TRAIN.replace("Rows", "Parts of the grid"), *self._spare)
        return listings

    def _label(self, cell: Cell) -> tuple[str, str | None]:
        """The place and the event of a label such as "Midway arr" or "Midway (dep)"."""
        text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
        if not self._places.matches(text):
            place, _, last = text.rpartition(" ")
            if (place or len(last) > 1) and (event := event_of(last.strip("()"))):
                return place, event
        return text, None

    def _blocks(self) -> list[_Block]:
        """Each row of train names starts one, as where the other direction follows below."""
        blocks: list[_Block] = []
        side, named, last_number = self._side, False, 0
        above = ""  # the last place of this block
        for number, cells in self._rows:
            after_gap, last_number = number > last_number + 1, number
            rest = {i: c for i, c in enumerate(cells) if i > side and not is_blank(c)}
            label, event = self._label(cell_at(cells, side))
            known = bool(self._places.matches(label))
            heading = None if known else heading_of(label or cell_at(cells, 0))
            events = {i: e for i, cell in rest.items() if (e := event_of(cell))}
            timed = any(map(_is_clock, rest.values()))
            empty = not above
            if heading and heading.key in ("id", "station"):
                is_head = bool(rest) and (heading.key == "id" or not (named and empty))
            else:
                fits = not (named and empty) and (empty or after_gap)
                is_head = fits and bool(rest) and not (label or event or events or timed)
            if blocks and empty and len(events) > 1 and not timed:
                blocks[-1].events.update(events)
            elif is_head and not timed:
                if blocks and empty:
                    self._spare.append(excerpt(blocks.pop().head[1]))
                blocks.append(_Block((number, cells), [], {}))
                above, named = "", heading is not None and heading.key == "id"
            elif not blocks and known and timed:
                return []
            elif blocks and heading and (heading.key in COLUMN_OF or heading.key == "platform"):
                blocks[-1].lines.append(_Line(number, cells, "", heading, None))
            elif blocks and (known or (any(map(_may_be_time, rest.values())) and not heading)):
                above = label or above
                event = event or next((e for i, e in events.items() if i <= side + 2), None)
                event = event or (event_of(cells[side - 1]) if side else None)
                blocks[-1].lines.append(_Line(number, cells, above, None, event))
            elif any(cell != "" for cell in cells):
                self._spare.append(excerpt(cells))
        return blocks

    def _trains(self, block: _Block) -> list[Listing]:
        number, names = block.head
        titles = [heading_of(cell) for cell in names]
        ids = {h.text for h in titles if h and h.key == "id" and h.rank < LAST_RESORT}
        if ids and any(h and h.key == "station" for h in titles) and not block.events:
            return []  # a table of calls whose other headings are unknown
        filled = {
            i
            for line in block.lines
            for i, cell in enumerate(line.cells)
            if line.place and i > self._side and not is_blank(cell) and not event_of(cell)
        }
        trains: list[list[int]] = []
        for i in sorted(filled):
            name, title = cell_at(names, i), heading_of(cell_at(names, i))
            if (title and title.rank < LAST_RESORT) or str(name).lower() in _NO_TRAINS:
                self._spare.append(str(name))
            elif i in block.events and trains and name in ("", names[trains[-1][0]]):
                trains[-1].append(i)
            elif name == "":
                raise InputError(f"{self._where(number, i)}: these times have no train. Name it.")
            else:
                trains.append([i])
        return [self._train(block, columns) for columns in trains]

    def _train(self, block: _Block, columns: list[int]) -> Listing:
        number, names = block.head
        start = self._where(number, columns[0])
        fields = {"id": Value(names[columns[0]], Heading("Train", "id"), start)}
        calls: list[Record] = []
        called = False
        for line in block.lines:
            called &= line.heading is not None
            for i in columns:
                if is_blank(cell := cell_at(line.cells, i)):
                    continue
                where = self._where(line.number, i)
                if line.heading is None:
                    key = line.event or block.events.get(i, "time")
                    place = Value(line.place, Heading("Station", "station"), where)
                    calls.append(
                        {"station": place, key: Value(cell, Heading(line.place, key), where)}
                    )
                    called = True
                elif line.heading.key != "platform":
                    fields[line.heading.key] = Value(cell, line.heading, where)
                elif called:
                    calls[-1]["platform"] = Value(cell, line.heading, where)
                else:
                    raise InputError(f"{where}: this platform follows no time. Remove it.")
        if "stops" in fields:
            self._spare.append(fields.pop("stops").heading.text)
        return Listing(start, fields, calls, either_way=True)
