"""Finds the tables of a sheet that have a row for each train, or for each call."""

import re
from collections.abc import Iterator, Set
from datetime import timedelta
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
    listed,
    row_name,
)
from pointwork.editing.timetable_rows.headings import (
    COLUMN_OF,
    TIME_KEYS,
    Heading,
    heading_of,
    unit_of,
)
from pointwork.editing.timetable_rows.vocabulary import TIMES_BESIDE_PLACES
from pointwork.errors import InputError, quoted

NO_TRAIN = "Rows that are no train or call are left out"
_PLACES_AND_TIMES = TIME_KEYS | {"from_", "to", "station"}
_REMARK = re.compile(r"#|//|(totals?|sum|summe|gesamt|totaal|totalt)\b", re.IGNORECASE)
_TIME = re.compile(r"-?\d+(:\d\d.*|[.,h]\d\d)|0\d{3}")
_NEEDED: dict[str, dict[str, Set[str]]] = {
    "train": {"From": {"from_"}, "To": {"to"}, "Entry": {"entry", "departure", "time"}},
    "call": {"Train": {"id"}, "Station": {"station"}, "Departure": TIME_KEYS - {"exit"}},
}


class Sheet(NamedTuple):
    name: str  # empty where it is the only one
    rows: list[Row]
    separated: bool  # it was text, where a stray separator shifts the cells after it


def _headings(cells: list[Cell]) -> dict[int, Heading]:
    found = {i: heading for i, cell in enumerate(cells) if (heading := heading_of(cell))}
    for i, heading in found.items():
        key = TIMES_BESIDE_PLACES.get(heading.text.lower())
        if key and any(h.key == heading.key and h.rank < heading.rank for h in found.values()):
            found[i] = heading._replace(key=key)
    return found


def _missing(cells: list[Cell], shape: str) -> list[str]:
    keys = {heading.key for heading in _headings(cells).values()}
    return [title for title, choices in _NEEDED[shape].items() if keys.isdisjoint(choices)]


def _shape(cells: list[Cell]) -> str | None:
    if sum(heading_of(cell) is not None for cell in cells) < 3:
        return None
    # Names can look like headings, as where train "N" leaves "Halt", but their row has a time.
    if any(isinstance(c, timedelta) or _TIME.fullmatch(str(c)) for c in cells):
        return None
    return next((shape for shape in ("call", "train") if not _missing(cells, shape)), None)


def no_table(sheets: list[Sheet]) -> InputError:
    """Names the row that is most like headings, and what it lacks."""
    remedy = (
        "A timetable needs the headings From, To and Entry, with a row for each train; "
        "or Train, Station and Departure, with a row for each call."
    )
    rows = [(row_name(s.name, number), cells) for s in sheets for number, cells in s.rows[:100]]
    if not rows:
        return InputError("the file is empty.")
    where, cells = max(rows, key=lambda row: len({h.key for h in _headings(row[1]).values()}))
    if len(_headings(cells)) < 2:
        return InputError(f"{rows[0][0]}: there are no headings here or below. {remedy}")
    missing = min((_missing(cells, shape) for shape in _NEEDED), key=len)
    return InputError(f"{where}: there is no heading {quoted(missing, 'or')}. {remedy}")


def table_listings(sheet: Sheet, report: Report) -> list[Listing] | None:
    """None if the sheet has no row of headings. Each such row starts a table."""
    starts = [i for i, (_, cells) in enumerate(sheet.rows) if _shape(cells)]
    if not starts:
        return None
    for _, cells in sheet.rows[: starts[0]]:
        report.read("Above the headings", excerpt(cells))
    listings: list[Listing] = []
    by_train: dict[Cell, Listing] = {}
    train: Value | None = None
    for start, end in zip(starts, [*starts[1:], len(sheet.rows)], strict=True):
        if end == start + 1:
            continue
        table = _Table(sheet, sheet.rows[start], sheet.rows[start + 1 : end], report)
        report.read(f"There is a row for each {table.shape}")
        for where, record in table.records():
            if table.shape == "train":
                listings += [Listing(where, record)] * bool(record.keys() & _PLACES_AND_TIMES)
                continue
            if "id" not in record and train:
                report.assumed("A call with no train belongs to the train above", train.text)
            if (train := record.pop("id", train)) is None:
                raise InputError(f"{where}: this call has no train. Fill in its name.")
            if record.keys() & _PLACES_AND_TIMES:
                if train.text not in by_train:
                    by_train[train.text] = Listing(where, {"id": train}, [])
                    listings.append(by_train[train.text])
                _add_call(by_train[train.text], record)
    return listings


def _add_call(listing: Listing, record: Record) -> None:
    """What is true of the whole train may stand in any of its rows."""
    for key in [key for key in record if key in COLUMN_OF]:
        value = record.pop(key)
        first = listing.fields.setdefault(key, value)
        if str(first.cell).casefold() != str(value.cell).casefold():
            raise value.fault(
                f'"{value.cell}" differs from "{first.cell}" in {first.where}. Make them agree.'
            )
    if record.keys() - {"date", "sequence"} and listing.calls is not None:
        listing.calls.append(record)
    elif "date" in record:
        listing.fields.setdefault("date", record["date"])


class _Table:
    def __init__(self, sheet: Sheet, head: Row, rows: list[Row], report: Report) -> None:
        self._sheet, self._rows, self._report = sheet, rows, report
        self._where, self._titles = row_name(sheet.name, head[0]), head[1]
        self.shape = _shape(self._titles)
        headings = _headings(self._titles)
        below = {i: c for i, c in enumerate(rows[0][1]) if c not in ("", cell_at(head[1], i))}
        if below and all(isinstance(c, str) and unit_of(c) for c in below.values()):
            self._rows = rows[1:]
            for i in below.keys() & headings.keys():
                headings[i] = headings[i]._replace(unit=unit_of(str(below[i])) or "")
        self._filled = {i for _, cells in self._rows for i, c in enumerate(cells) if c != ""}
        self._columns = self._fitted(self._chosen(headings))
        used = {i for i, _ in self._columns.values()}
        for i in sorted(self._filled - used):
            title = str(cell_at(self._titles, i)) or f"column {column_name(i)}"
            if i not in headings:
                report.left_out("Unknown columns are left out", title)
            elif headings[i].key in COLUMN_OF or headings[i].key in self._columns:
                report.left_out("Columns that another one replaces are left out", title)
            else:
                report.left_out(
                    "Columns about a call need a Station column, and are left out", title
                )

    def _chosen(self, headings: dict[int, Heading]) -> dict[str, tuple[int, Heading]]:
        """Of the columns that mean the same, the one with the clearest heading."""
        columns: dict[str, tuple[int, Heading]] = {}
        for i in sorted(headings, key=lambda i: (i not in self._filled, headings[i].rank)):
            heading = headings[i]
            j, first = columns.setdefault(heading.key, (i, heading))
            if j == i or first.rank != heading.rank or i not in self._filled:
                continue
            # A train may well have both a number and a name.
            if (heading.key != "id" or heading.text == first.text) and any(
                cell_at(cells, i) != cell_at(cells, j) for _, cells in self._rows
            ):
                raise InputError(
                    f'{self._where}: "{first.text}" in column {column_name(j)} and '
                    f'"{heading.text}" in column {column_name(i)} mean the same. Rename one.'
                )
        return columns

    def _fitted(self, columns: dict[str, tuple[int, Heading]]) -> dict[str, tuple[int, Heading]]:
        """Where a train has one row, it departs from its start and arrives at its end."""
        if self.shape == "call":
            return {key: column for key, column in columns.items() if key != "stops"}
        if "entry" not in columns:
            columns["entry"] = columns.pop("departure" if "departure" in columns else "time")
        if "arrival" in columns and not columns.keys() & {"exit", "departure"}:
            columns["exit"] = columns.pop("arrival")
        return {key: c for key, c in columns.items() if key in COLUMN_OF or key == "date"}

    def records(self) -> Iterator[tuple[str, Record]]:
        width = len(self._titles)
        ragged = self._sheet.separated and any(len(cells) == width for _, cells in self._rows[:-1])
        for number, cells in self._rows:
            where = row_name(self._sheet.name, number)
            record = {
                key: Value(cells[i], heading, where)
                for key, (i, heading) in self._columns.items()
                if i < len(cells) and not is_blank(cells[i])
            }
            if _is_remark(cells, record):
                # Alone in its row, a name may head the calls below it.
                if self.shape == "call" and list(record) == ["id"]:
                    yield where, record
                self._report.left_out(NO_TRAIN, f"{listed(where)}: {excerpt(cells)}")
                continue
            if self._sheet.separated and any(cell != "" for cell in cells[width:]):
                raise InputError(
                    f"{where}: it has {len(cells)} cells under {width} headings. Put a cell that "
                    "holds the separator, such as a decimal comma, in double quotes."
                )
            if ragged and len(cells) > width:
                self._report.assumed(
                    "Rows with an extra, empty cell are taken not to be shifted", listed(where)
                )
            yield where, record


def _is_remark(cells: list[Cell], record: Record) -> bool:
    """A subtitle, a footnote or a sum. A merged cell repeats its text along the row."""
    filled = [cell for cell in cells if cell != ""]
    if not record.keys() & _PLACES_AND_TIMES:
        return True
    if len(set(filled)) == 1 and (len(filled) > 2 or "station" not in record):
        return True
    times = [str(record[key].cell) for key in record.keys() & TIME_KEYS]
    whole = any(re.match(r"-?\d", time) for time in times) and record.keys() & {"to", "station"}
    return not whole and _REMARK.match(str(filled[0])) is not None
