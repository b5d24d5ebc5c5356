"""Trains as rows of text: what the timetable shows, and what is typed or pasted into it."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from pointwork.editing.trains import DWELL_S, new_train
from pointwork.editing.values import changed, number_text, typed_number, typed_time
from pointwork.errors import InputError
from pointwork.model.clock import format_clock
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project, Stop, Train


class Column(NamedTuple):
    title: str
    field: str
    show: Callable[[Any], str]
    read: Callable[[str, Project], object]
    unit: str = ""

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def text(self, train: Train) -> str:
        return self.show(getattr(train, self.field))


def time_text(time_s: float | None) -> str:
    return "" if time_s is None else format_clock(time_s, 6)


def _known(text: str, names: Iterable[str]) -> str:
    """The name that is meant, where only the letter case differs."""
    alike = [name for name in names if name.casefold() == text.casefold()]
    return text if text in alike or len(set(alike)) != 1 else alike[0]


def _node(text: str, project: Project) -> str:
    return _known(text, (node.id for node in project.nodes))


def _stops_text(stops: tuple[Stop, ...]) -> str:
    def details(stop: Stop) -> str:
        return ", ".join(
            filter(None, [f"{number_text(stop.dwell_s)} s", time_text(stop.departure)])
        )

    return "; ".join(f"{stop.station} ({details(stop)})" for stop in stops)


def _stops(text: str, project: Project) -> tuple[Stop, ...]:
    """`Station (60 s, 8:03:30); Next`, where the dwell and the departure may each be left out."""
    stations = {platform.station for platform in project.platforms}
    stops = []
    while text := text.strip("; "):
        named = max(
            (s for s in stations if re.match(re.escape(s) + r"\s*(\(|;|$)", text)),
            key=len,
            default="",
        )
        match = re.match(r"([^;(]*)(?:\(([^()]*)\))?\s*(?:;|$)", text[len(named) :])
        if match is None or not (station := named or _known(match[1].strip(), stations)):
            raise InputError(f'"{text}" is not a stop. Write it like Midway (60 s, 8:03:30).')
        stop = Stop(station=station, dwell_s=DWELL_S)
        for detail in filter(
            None, map(str.strip, re.split(r",(?![0-9]+ ?(?:s|min)\b)|(?<=[a-z]),", match[2] or ""))
        ):
            if unit := next((u for u in ("min", "s") if detail.endswith(u)), None):
                stop = changed(
                    stop, dwell_s=typed_number(detail, unit) * (60 if unit == "min" else 1)
                )
            elif detail.isdigit() and len(detail) < 3:
                stop = changed(stop, dwell_s=float(detail))
            else:
                stop = changed(stop, departure=typed_time(detail))
        stops.append(stop)
        text = text[len(named) + match.end() :]
    return tuple(stops)


def _number(title: str, field: str, unit: str, default: float | None = None) -> Column:
    def read(text: str, _: Project) -> float:
        return default if default is not None and not text else typed_number(text, unit)

    return Column(title, field, number_text, read, unit)


COLUMNS = (
    Column("Train", "id", str, lambda text, _: text),
    Column("From", "from_", str, _node),
    Column("To", "to", str, _node),
    Column("Entry", "entry", time_text, lambda text, _: typed_time(text)),
    Column("Exit", "exit", time_text, lambda text, _: typed_time(text) if text else None),
    _number("Speed", "max_speed_kmh", "km/h"),
    _number("Length", "length_m", "m"),
    _number("Late by", "delay_s", "s", default=0.0),
    _number("Weight", "weight", "", default=1.0),
    Column("Stops", "stops", _stops_text, _stops),
)


def set_cells(project: Project, cells: Iterable[tuple[int, Column, str]]) -> Project:
    """Each cell is a row, a column and its text. Rows past the end are new trains."""
    trains = list(project.trains)
    for row, column, text in cells:
        while row >= len(trains):
            trains.append(new_train(replace(project, trains=tuple(trains))))
        try:
            trains[row] = changed(trains[row], **{column.field: column.read(text.strip(), project)})
        except InputError as error:
            cause = re.sub(r'^"\w+": ', "", str(error))
            raise InputError(f"row {row + 1}, {column.title}: {cause}") from None
    sound_project(Project(trains=tuple(trains)))
    return replace(project, trains=tuple(trains))


def _column_titled(title: str) -> Column | None:
    def bare(text: str) -> str:
        return re.sub(r"\(.*\)|[^a-z]", "", text.lower())

    return next((c for c in COLUMNS if bare(title) in (bare(c.title), bare(c.field))), None)


def paste(project: Project, rows: Sequence[Sequence[str]], at_row: int, at_column: int) -> Project:
    """Rows under a line of headings go by those, and replace the trains that they name.

    Rows without one fill the table from the given cell.
    """
    columns = [_column_titled(title) for title in rows[0]] if rows else []
    if sum(map(bool, columns)) < 2:
        return set_cells(
            project,
            (
                (at_row + i, column, text)
                for i, row in enumerate(rows)
                for column, text in zip(COLUMNS[at_column:], row, strict=False)
            ),
        )
    for title, column in zip(rows[0], columns, strict=True):
        unit = re.search(r"\((.*)\)", title)
        if column and unit and column.unit not in ("", unit[1].strip().lower()):
            raise InputError(f'the column "{title}" must be in {column.unit}. Convert it.')
        if title and column is None:
            titles = ", ".join(c.title for c in COLUMNS)
            raise InputError(f'there is no column "{title}". The columns are {titles}.')
    row_of = {train.id: i for i, train in enumerate(project.trains)}
    cells, added = [], 0
    for row in rows[1:]:
        given = {column: text for column, text in zip(columns, row, strict=False) if column}
        if (at := row_of.pop(given.get(COLUMNS[0], ""), None)) is None:
            at, added = len(project.trains) + added, added + 1
        cells += [(at, column, text) for column, text in given.items()]
    return set_cells(project, cells)
