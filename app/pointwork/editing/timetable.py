"""Trains as rows of text: what the timetable shows, and what is typed into it."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache

from msgspec.structs import replace

from pointwork.editing.naming import follow_trains
from pointwork.editing.text.columns import Column
from pointwork.editing.text.train_columns import COLUMNS, RARE_COLUMNS, STOCK_TYPE
from pointwork.editing.trains import PLAIN_TRAIN, train_after
from pointwork.editing.values import changed
from pointwork.errors import InputError
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project, Train

_MOST_FAULTS = 10
# These say more about a train's start or end, and mean nothing at another.
_DEPENDENT = {"from_platforms": "from_", "from_edge": "from_", "to_platforms": "to"}


def in_use(column: Column, trains: Iterable[Train]) -> bool:
    plain = getattr(PLAIN_TRAIN, column.field)
    return any(getattr(train, column.field) != plain for train in trains)


def columns_for(trains: Sequence[Train], dynamics: bool = False) -> tuple[Column, ...]:
    """The usual columns, and every other that one of the trains or the dynamics need."""
    rare = (c for c in RARE_COLUMNS if in_use(c, trains) or (dynamics and c is STOCK_TYPE))
    return *COLUMNS, *rare


def set_cells(
    project: Project,
    cells: Iterable[tuple[int, Column, str]],
    row_name: Callable[[int], str] = lambda row: f"row {row + 1}",
) -> Project:
    """Each cell is a row, a column and its text. Rows past the end are new trains."""
    faults: list[str] = []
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
            faults.append(f"{row_name(row)}, {column.title}: {cause}")
            if len(faults) == _MOST_FAULTS:
                break
        taken[trains[row].id] += 1
        taken[name] -= 1
        if not taken[name]:
            del taken[name]
        given.add((row, column.field))
    if faults:
        raise InputError("\n".join(faults))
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
