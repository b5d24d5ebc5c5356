"""Rows from a spreadsheet, pasted into the timetable."""

from collections.abc import Sequence

from pointwork.editing.text.columns import Column, names_of
from pointwork.editing.text.train_columns import COLUMNS, RARE_COLUMNS
from pointwork.editing.timetable import columns_for, set_cells
from pointwork.editing.timetable_rows.headings import COLUMN_OF, OWN, TIME_KEYS, heading_of
from pointwork.editing.timetable_rows.names import Names
from pointwork.editing.timetable_rows.vocabulary import FACTORS
from pointwork.errors import InputError
from pointwork.model.project import Project

_LOOKED_AT = 50  # rows
_OF_A_CALL = ("station", "arrival", "departure", "time")


def has_another_shape(project: Project, rows: Sequence[Sequence[str]]) -> bool:
    """Whether they are a timetable that needs importing: a grid, calls, or a table with a title."""
    places, rows = _places(project), rows[:_LOOKED_AT]
    for i, row in enumerate(rows):
        titles = [title for title in row if title.casefold() not in places]
        keys = {heading.key for heading in map(heading_of, titles) if heading}
        if len(keys) > 1 and not any(cell[:1].isdigit() for cell in row):
            return i > 0 or not keys.isdisjoint(_OF_A_CALL)
    is_place = Names(project).places.matches
    found = {(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if is_place(cell)}
    in_line = all(i == 0 for i, _ in found) or all(j == 0 for _, j in found)
    is_grid = len(rows) > 1 and max(map(len, rows)) > 1 and (0, 0) not in found
    return is_grid and in_line and len(found) > 1


def _places(project: Project) -> set[str]:
    return {name.casefold() for name in names_of(project, "place")}


def _column_titled(title: str, places: set[str]) -> Column | None:
    """A word that could be a heading, such as Start, is none if the project has such a place."""
    heading = heading_of(title)
    if heading is None or (heading.rank != OWN and title.casefold() in places):
        return None
    return COLUMN_OF.get(heading.key)


def paste(project: Project, rows: Sequence[Sequence[str]], at_row: int, at_column: int) -> Project:
    """Rows under a line of headings go by those, and replace the trains that they name.

    Rows without one fill the table from the given cell.
    """
    places = _places(project)
    columns = [_column_titled(title, places) for title in rows[0]] if rows else []
    if sum(map(bool, columns)) < 2:
        shown = columns_for(project.trains, project.settings.dynamics)
        if any(cell for row in rows for cell in row[max(len(shown) - at_column, 0) :]):
            raise InputError("these rows are wider than the table. Paste them with their headings.")
        return set_cells(
            project,
            (
                (at_row + i, column, text)
                for i, row in enumerate(rows)
                for column, text in zip(shown[at_column:], row, strict=False)
            ),
        )
    for title, column in zip(rows[0], columns, strict=True):
        heading = heading_of(title)
        if column and heading and heading.unit and column.unit not in ("", heading.unit):
            raise InputError(f'the column "{title}" must be in {column.unit}. Convert it.')
        if column and heading and heading.key in TIME_KEYS and heading.unit in FACTORS["s"]:
            raise InputError(f'the column "{title}" must hold clock times. Convert it.')
        if column and columns.count(column) > 1:
            raise InputError(f'"{title}" and another column both give {column.title}. Drop one.')
        if title and column is None:
            titles = ", ".join(c.title for c in (*COLUMNS, *RARE_COLUMNS))
            raise InputError(f'there is no column "{title}". The columns are {titles}.')
    row_of = {train.id: i for i, train in enumerate(project.trains)}
    cells, added = [], 0
    for row in rows[1:]:
        given = {column: text for column, text in zip(columns, row, strict=False) if column}
        if (at := row_of.pop(given.get(COLUMNS[0], ""), None)) is None:
            at, added = len(project.trains) + added, added + 1
        cells += [(at, column, text) for column, text in given.items()]
    return set_cells(project, cells)
