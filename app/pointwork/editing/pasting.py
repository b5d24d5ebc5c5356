"""Rows from a spreadsheet, pasted into the timetable."""

import re
from collections.abc import Sequence
from itertools import count

from pointwork.editing.text.columns import Column, names_of
from pointwork.editing.text.train_columns import COLUMNS, RARE_COLUMNS
from pointwork.editing.timetable import columns_for, set_cells
from pointwork.editing.timetable_rows.headings import COLUMN_OF, OWN, TIME_KEYS, heading_of
from pointwork.editing.timetable_rows.names import Names
from pointwork.editing.timetable_rows.vocabulary import FACTORS
from pointwork.errors import InputError, suggest
from pointwork.model.project import Project

_LOOKED_AT = 50  # rows
_KEPT_IF_BLANK = ("max_speed_kmh", "length_m")  # no train is without them
_OF_A_CALL = ("station", "arrival", "departure", "time")
_TIME = re.compile(r"[0-9]+:[0-9:]+")


def has_another_shape(project: Project, rows: Sequence[Sequence[str]]) -> bool:
    """Whether they are a timetable that needs importing: a grid, calls, or a table with a title."""
    places, rows = _places(project), [rows[i] for i in _used(rows)[:_LOOKED_AT]]
    for i, row in enumerate(rows):
        titles = [title for title in row if title.casefold() not in places]
        keys = {heading.key for heading in map(heading_of, titles) if heading}
        if len(keys) > 1 and not any(cell[:1].isdigit() for cell in row):
            return i > 0 or not keys.isdisjoint(_OF_A_CALL)
    is_place = Names(project).places.matches
    found = {(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if is_place(cell)}
    in_line = all(i == 0 for i, _ in found) or all(j == 0 for _, j in found)
    is_grid = len(rows) > 1 and max(map(len, rows)) > 1 and (0, 0) not in found
    return is_grid and in_line and len(found) > 1 and not _has_entry(rows[0])


def _used(rows: Sequence[Sequence[str]]) -> list[int]:
    """Empty rows count only in a lone column."""
    lone = all(len(row) == 1 for row in rows)
    return [i for i, row in enumerate(rows) if lone or any(row)]


def _has_entry(row: Sequence[str]) -> bool:
    """Two places, which may be misspelt, and then the row's first time."""
    timed = [bool(_TIME.fullmatch(cell)) for cell in row[:4]]
    return timed == [False, False, False, True] and all(row[1:3])


def _is_train(row: Sequence[str], places: set[str]) -> bool:
    return _has_entry(row) or (len(row) > 2 and {row[1].casefold(), row[2].casefold()} <= places)


def _places(project: Project) -> set[str]:
    return {name.casefold() for name in names_of(project, "place")}


def _column_titled(title: str, places: set[str]) -> Column | None:
    """A word that could be a heading, such as Start, is none if the project has such a place."""
    heading = heading_of(title)
    if heading is None or (heading.rank != OWN and title.casefold() in places):
        return None
    return COLUMN_OF.get(heading.key)


def paste(project: Project, rows: Sequence[Sequence[str]], at_row: int, at_column: int) -> Project:
    """Rows under headings, and whole trains, replace those that they name or else are added.

    Other cells fill the table from the given one.
    """
    places, used = _places(project), _used(rows)
    shown = columns_for(project.trains, project.settings.dynamics)
    first = rows[used[0]] if used else ()
    columns = [_column_titled(title, places) for title in first]
    if sum(map(bool, columns)) > 1:
        _check_headings(first, columns)
        return _by_name(project, columns, rows, used[1:])
    are_trains = any(_is_train(row, places) for row in rows)
    shown = shown if are_trains else shown[at_column:]
    if any(cell for row in rows for cell in row[len(shown) :]):
        raise InputError("these rows are wider than the table. Paste them with their headings.")
    if are_trains:
        return _by_name(project, shown, rows, used)
    return _fill(project, shown, rows, dict(enumerate(used, at_row)))


def _check_headings(titles: Sequence[str], columns: Sequence[Column | None]) -> None:
    for title, column in zip(titles, columns, strict=True):
        heading = heading_of(title)
        if column and heading and heading.unit and column.unit not in ("", heading.unit):
            raise InputError(f'the column "{title}" must be in {column.unit}. Convert it.')
        if column and heading and heading.key in TIME_KEYS and heading.unit in FACTORS["s"]:
            raise InputError(f'the column "{title}" must hold clock times. Convert it.')
        if column and columns.count(column) > 1:
            raise InputError(f'"{title}" and another column both give {column.title}. Drop one.')
        if title and column is None:
            known = [c.title for c in (*COLUMNS, *RARE_COLUMNS)]
            remedy = suggest(title, known, f"The columns are {', '.join(known)}.")
            raise InputError(f'there is no column "{title}". {remedy}')


def _by_name(
    project: Project,
    columns: Sequence[Column | None],
    rows: Sequence[Sequence[str]],
    used: Sequence[int],
) -> Project:
    row_of = {train.id: i for i, train in enumerate(project.trains)}
    new_rows, sources = count(len(project.trains)), {}
    for i in used:
        at = row_of.pop(dict(zip(columns, rows[i], strict=False)).get(COLUMNS[0], ""), None)
        sources[next(new_rows) if at is None else at] = i
    return _fill(project, columns, rows, sources)


def _fill(
    project: Project,
    columns: Sequence[Column | None],
    rows: Sequence[Sequence[str]],
    sources: dict[int, int],
) -> Project:
    """`sources` gives, for a row of the table, the pasted row that goes there."""
    cells = (
        (at, column, text)
        for at, i in sources.items()
        for column, text in zip(columns, rows[i], strict=False)
        if column and (text or column.field not in _KEPT_IF_BLANK)
    )
    return set_cells(project, cells, lambda at: f"row {sources[at] + 1}")
