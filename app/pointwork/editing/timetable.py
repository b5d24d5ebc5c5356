"""Trains as rows of text: what the timetable shows, and what is typed or pasted into it."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from msgspec.structs import replace

from pointwork.editing.naming import follow_trains
from pointwork.editing.text.columns import Column, names_of
from pointwork.editing.text.train_columns import COLUMNS, RARE_COLUMNS, STOCK_TYPE
from pointwork.editing.timetable_rows.headings import COLUMN_OF, OWN, TIME_KEYS, heading_of
from pointwork.editing.timetable_rows.vocabulary import FACTORS
from pointwork.editing.trains import PLAIN_TRAIN, train_after
from pointwork.editing.values import changed
from pointwork.errors import InputError
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project, Train

# These say more about a train's start or end, and mean nothing at another.
_DEPENDENT = {"from_platforms": "from_", "from_edge": "from_", "to_platforms": "to"}


def in_use(column: Column, trains: Iterable[Train]) -> bool:
    plain = getattr(PLAIN_TRAIN, column.field)
    return any(getattr(train, column.field) != plain for train in trains)


def columns_for(trains: Sequence[Train], dynamics: bool = False) -> tuple[Column, ...]:
    """The usual columns, and every other that one of the trains or the dynamics need."""
    rare = (c for c in RARE_COLUMNS if in_use(c, trains) or (dynamics and c is STOCK_TYPE))
    return *COLUMNS, *rare


def set_cells(project: Project, cells: Iterable[tuple[int, Column, str]]) -> Project:
    """Each cell is a row, a column and its text. Rows past the end are new trains."""
    trains, given = list(project.trains), set()
    taken = Counter(train.id for train in trains)  # ids may repeat while rows are half set
    # Reading a name goes through all the project's, and columns mostly repeat a few.
    read = cache(lambda column, text: column.read(text, project))
    for row, column, text in cells:
        while row >= len(trains):
            trains.append(train_after(trains[-1] if trains else None, taken))
            taken[trains[-1].id] += 1
        name = trains[row].id
        try:
            trains[row] = changed(trains[row], **{column.field: read(column, text.strip())})
        except InputError as error:
            cause = re.sub(r'^"\w+": ', "", str(error))
            raise InputError(f"row {row + 1}, {column.title}: {cause}") from None
        taken[trains[row].id] += 1
        taken[name] -= 1
        if not taken[name]:
            del taken[name]
        given.add((row, column.field))
    for row, old in enumerate(project.trains):
        for field, place in _DEPENDENT.items():
            if getattr(old, place) != getattr(trains[row], place) and (row, field) not in given:
                trains[row] = replace(trains[row], **{field: getattr(PLAIN_TRAIN, field)})
    sound_project(Project(trains=tuple(trains)))
    # Names that only change rows, as when sorted rows are pasted back, are not renamed.
    before, after = {t.id for t in project.trains}, {t.id for t in trains}
    pairs = ((old.id, new.id) for old, new in zip(project.trains, trains, strict=False))
    renamed = {old: new for old, new in pairs if old not in after and new not in before}
    return follow_trains(replace(project, trains=tuple(trains)), renamed)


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
    places = {name.casefold() for name in names_of(project, "place")}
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
