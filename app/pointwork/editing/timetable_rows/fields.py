"""Reads each field of a train from its cell, by the timetable's columns."""

import re
from collections.abc import Sequence

from pointwork.editing.text.columns import split_names
from pointwork.editing.text.stops import StopReader
from pointwork.editing.timetable_rows.cells import Listing, Report, Value
from pointwork.editing.timetable_rows.headings import COLUMN_OF, TIME_KEYS
from pointwork.editing.timetable_rows.names import Index, Names, verbatim
from pointwork.editing.timetable_rows.quantities import Quantities
from pointwork.editing.timetable_rows.times import Times
from pointwork.editing.timetable_rows.vocabulary import NO, YES
from pointwork.editing.trains import DWELL_S
from pointwork.editing.values import folded, number_text
from pointwork.errors import InputError
from pointwork.model.project import Project, Stop

DEFAULT_DWELL = f"A stop with no dwell lasts at least {number_text(DWELL_S)} s"
_NUMBERS = {key for key, column in COLUMN_OF.items() if column.show is number_text} | {"dwell"}


class Fields:
    def __init__(
        self, names: Names, trains: Index, listings: Sequence[Listing], report: Report
    ) -> None:
        self.names, self.report, self._trains = names, report, trains
        records = [r for listing in listings for r in (listing.fields, *(listing.calls or ()))]
        times = [v for r in records for key, v in r.items() if key in TIME_KEYS or key == "date"]
        self.times = Times(times, report)
        self.quantities = Quantities(
            (v for r in records for key, v in r.items() if key in _NUMBERS), report
        )
        self.train = ""
        self._stops = StopReader(
            names.stations.names,
            lambda text: names.stations.find(text, report),
            lambda text, station: names.platform(text, station, report),
            self.times.placed,
            lambda: report.assumed(DEFAULT_DWELL, self.train),
        )

    def next_train(self, name: str) -> None:
        self.train = name
        self.times.next_train(name)

    def place(self, value: Value) -> str:
        return value.parsed(lambda text: self.names.places.find(text, self.report))

    def stops(self, value: Value) -> tuple[Stop, ...]:
        def read(text: str) -> tuple[Stop, ...]:
            if not self.names.stations.matches(text):
                if text.lower() == COLUMN_OF["stops"].empty:
                    return ()
                if not re.search(r'[(;"]', text):
                    text = re.sub("[,|]", ";", text)
            return self._stops.read(text)

        return value.parsed(read)

    def platforms(self, value: Value, place: str) -> tuple[str, ...]:
        def read(text: str) -> tuple[str, ...]:
            index = self.names.platforms(place)
            if text.lower() == "any" and not index.matches(text):
                return ()
            if '"' not in text and text not in index.names:
                parts = (part.strip() for part in text.split(","))
                text = ",".join(
                    p if p in index.names else re.sub(" or |[/;]", ",", p) for p in parts
                )
            return tuple(self.names.platform(n, place, self.report) for n in split_names(text))

        return value.parsed(read)

    def flag(self, value: Value) -> bool:
        def read(text: str) -> bool:
            word = folded(text)
            return word in YES or (
                word not in NO and bool(COLUMN_OF["shunting"].read(text, Project()))
            )

        return value.parsed(read)

    def other(self, key: str, value: Value) -> object | None:
        """Any field but the places, platforms and times. None leaves it at its default."""
        column = COLUMN_OF[key]
        if key == "shunting":
            return self.flag(value)
        if column.names == "pool":
            return verbatim(value.text) or value.text
        if column.names == "stock":
            return self._stock(value)
        index = {"edge": self.names.edges, "train": self._trains}.get(column.names)
        word = str(value.cell)
        if word.lower() == column.empty and not (index and index.matches(word)):
            return None
        if index is None:
            number = self.quantities.read(value, column.unit)
            return int(number) if key == "units" and number.is_integer() else number
        if key == "from_edge":
            return value.parsed(lambda text: index.find(text, self.report))
        return value.parsed(
            lambda text: tuple(index.find(n, self.report) for n in split_names(text))
        )

    def _stock(self, value: Value) -> str | None:
        """Timetables from elsewhere name classes of their own, which must not stop the import."""
        if verbatim(value.text) or self.names.stock.matches(value.text):
            return value.parsed(lambda text: self.names.stock.find(text, self.report))
        self.report.left_out("Rolling stock that the project lacks is left out", value.text)
        return None


def missing(where: str, title: str) -> InputError:
    return InputError(f"{where}, {title}: it is empty. Fill it in.")
