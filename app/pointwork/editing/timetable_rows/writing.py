"""A project's trains as rows that read back exactly."""

import re
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from pointwork.editing.text.columns import Column, names_text
from pointwork.editing.text.stops import stop_text
from pointwork.editing.timetable import columns_for
from pointwork.editing.timetable_rows.days import Midnights
from pointwork.editing.timetable_rows.names import Index, Names, spelt
from pointwork.editing.values import exact_number_text, exact_time_text
from pointwork.model.project import Project, Stop, Train

Written = str | Decimal | timedelta


def timetable_rows(project: Project) -> list[list[Written]]:
    """The headings, and then a row for each train."""
    columns, writer = columns_for(project.trains), _Writer(project)
    headings: list[Written] = [column.heading for column in columns]
    return [headings, *(writer.row(train, columns) for train in project.trains)]


class _Writer:
    def __init__(self, project: Project) -> None:
        self._names, self._midnights = Names(project), Midnights()
        self._indexes = {
            "place": self._names.places,
            "edge": self._names.edges,
            "stock": self._names.stock,
            "train": Index("train", (train.id for train in project.trains)),
        }

    def row(self, train: Train, columns: tuple[Column, ...]) -> list[Written]:
        # Times are written in the order in which they will be read.
        self._midnights.next_train()
        timed = {
            "entry": self._time_cell(train.entry),
            "stops": "; ".join(map(self._stop, train.stops)),
            "exit": "" if train.exit is None else self._time_cell(train.exit),
        }
        return [timed[c.field] if c.field in timed else self._cell(train, c) for c in columns]

    def _time(self, time_s: float) -> str:
        """With +0 where it would otherwise be taken for a time after midnight."""
        moved = self._midnights.guess(time_s) != time_s
        self._midnights.keep(time_s, as_written=True)
        return exact_time_text(time_s) + " +0" * moved

    def _time_cell(self, time_s: float) -> Written:
        text = self._time(time_s)
        return timedelta(seconds=time_s) if re.fullmatch("[0-9:]+", text) else text

    def _stop(self, stop: Stop) -> str:
        platforms = tuple(map(self._names.platforms(stop.station).spelt, stop.platforms))
        named = replace(stop, station=self._names.stations.spelt(stop.station), platforms=platforms)
        return stop_text(named, '"();', exact_number_text, self._time)

    def _cell(self, train: Train, column: Column) -> Written:
        value = getattr(train, column.field)
        index = self._indexes.get(column.names)
        if isinstance(value, str):
            return index.spelt(value) if index else spelt(value, value)
        if isinstance(value, tuple):
            place = train.from_ if column.field == "from_platforms" else train.to
            return names_text(map((index or self._names.platforms(place)).spelt, value))
        if value is None or isinstance(value, bool):
            return column.text(train)
        text = exact_number_text(value)
        # 1.125 could be taken for a number with a mark for thousands.
        return Decimal(text + "0" * bool(re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text)))
