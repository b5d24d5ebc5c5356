"""Puts the trains of a file's sheets into a project."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count, pairwise
from typing import Any

from msgspec.structs import replace

from pointwork.editing.timetable_rows.calls import journey
from pointwork.editing.timetable_rows.cells import Listing, Report, Row, is_blank, listed, tidy
from pointwork.editing.timetable_rows.fields import Fields, missing
from pointwork.editing.timetable_rows.grid import grid_listings
from pointwork.editing.timetable_rows.headings import COLUMN_OF, heading_of
from pointwork.editing.timetable_rows.names import Index, Names, verbatim
from pointwork.editing.timetable_rows.tables import Sheet, no_table, table_listings
from pointwork.editing.trains import PLAIN_TRAIN, without_trains
from pointwork.editing.values import changed, number_text, time_text
from pointwork.errors import InputError, counted, quoted
from pointwork.model.project import Connection, Order, Project, Train

_MOST_FAULTS = 10
_OF_THE_JOURNEY = {"id", "from_", "to", "entry", "exit", "stops", "date"}
_PLATFORMS_AT = {"from_platforms": "from_", "to_platforms": "to"}


def with_timetable(
    project: Project, sheets: Mapping[str, list[Row]], replacing: bool, report: Report
) -> Project:
    """The file's trains replace all the project's, or only those of the same name."""
    names = Names(project)
    if not names.places.names:
        raise InputError("the project has no borders or stations yet. Open or draw a layout first.")
    listings = _listings(sheets, names, report)
    kept = {} if replacing else {train.id: train for train in project.trains}
    ids = list(_ids(listings, set(kept), report))
    fields = Fields(names, Index("train", [*ids, *kept]), listings, report)
    trains = _trains(ids, listings, fields)
    stops = sum(len(train.stops) for train in trains.values())
    report.read(f"The file has {counted(len(trains), 'train')} and {counted(stops, 'stop')}")
    if same := [name for name in trains if name in kept]:
        report.assumed("Trains replace those of the same name in the project", *same)
    trains = kept | trains
    rest = without_trains(project, {train.id for train in project.trains} - trains.keys())
    lost: set[Connection | Order] = {*project.connections, *project.orders}
    lost.difference_update(rest.connections, rest.orders)
    for name in sorted(rule.name for rule in lost):
        report.left_out(f"As its train is gone, {name} is removed")
    return replace(rest, trains=tuple(trains.values()))


def _listings(sheets: Mapping[str, list[Row]], names: Names, report: Report) -> list[Listing]:
    filled = []
    for name, rows in sheets.items():
        tidied = ((n, [tidy(c) if isinstance(c, str) else c for c in cells]) for n, cells in rows)
        if rows := [(n, cells) for n, cells in tidied if not all(map(is_blank, cells))]:
            filled.append(Sheet(name if len(sheets) > 1 else "", rows, separated=not name))
    listings: list[Listing] = []
    without = []
    for sheet in filled:
        found = table_listings(sheet, report)
        if found is None and (found := grid_listings(sheet, names.places, report)) is None:
            without.append(sheet.name)
        listings += found or ()
    if len(without) == len(filled):
        raise no_table(filled)
    if without:
        report.left_out("Sheets with no timetable are left out", *without)
    if not listings:
        report.assumed("The timetable is meant to be empty, as it has headings but no trains")
    return listings


def _ids(listings: list[Listing], taken: set[str], report: Report) -> Iterator[str]:
    given = [listing.fields["id"].text for listing in listings if "id" in listing.fields]
    taken = taken | set(given)
    free = (name for number in count(1) if (name := f"T{number}") not in taken)
    for listing in listings:
        if value := listing.fields.get("id"):
            yield verbatim(value.text) or value.text
        else:
            name = next(free)
            report.assumed("Trains with no name are given one", f"{name} ({listed(listing.where)})")
            yield name


def _trains(ids: list[str], listings: list[Listing], fields: Fields) -> dict[str, Train]:
    trains: dict[str, Train] = {}
    rows: dict[str, str] = {}
    faults: list[str] = []
    for name, listing in zip(ids, listings, strict=True):
        if len(faults) == _MOST_FAULTS:
            faults.append(f"{listing.where} and those after it are not checked yet.")
            break
        try:
            train = _train(name, listing, fields)
        except InputError as error:
            faults.append(str(error))
            continue
        if train is None:
            fields.report.left_out("Trains with fewer than two calls here are left out", name)
        elif name not in trains:
            trains[name], rows[name] = train, listing.where
        elif train == trains[name]:
            fields.report.repaired("Trains that are listed twice are taken once", name)
        else:
            faults.append(f'{listing.where}: train "{name}" is in {rows[name]} too. Rename one.')
    if faults:
        raise InputError("\n".join(faults))
    if listings and not trains:
        raise InputError(
            f"{listings[0].where}: neither this train nor another calls at two places of the "
            f"project. Those are {quoted(fields.names.places.names)}."
        )
    return trains


def _train(name: str, listing: Listing, fields: Fields) -> Train | None:
    fields.next_train(name)
    found = _row_journey(listing, fields) if listing.calls is None else journey(listing, fields)
    if found is None:
        return None
    for key, value in listing.fields.items():
        if key in _PLATFORMS_AT:
            found[key] = fields.platforms(value, found[_PLATFORMS_AT[key]])
        elif key not in _OF_THE_JOURNEY and (field := fields.other(key, value)) is not None:
            found[key] = field
    for key in "max_speed_kmh", "length_m":
        if key not in found:
            column, default = COLUMN_OF[key], number_text(getattr(PLAIN_TRAIN, key))
            text = f"Trains with no {column.title.lower()} get {default} {column.unit}"
            fields.report.assumed(text, name)
    try:
        return changed(PLAIN_TRAIN, id=name, **found)
    except InputError as error:
        key, _, cause = str(error).partition(": ")
        with suppress(KeyError):
            raise listing.fields[key.strip('"')].fault(cause) from None
        raise InputError(f"{listing.where}: {error}") from None


def _row_journey(listing: Listing, fields: Fields) -> dict[str, Any]:
    own, date = listing.fields, listing.fields.get("date")
    for key in "from_", "to", "entry":
        if key not in own:
            raise missing(listing.where, COLUMN_OF[key].title)
    ends = {"from_": fields.place(own["from_"]), "to": fields.place(own["to"])}
    entry = fields.times.read(own["entry"], date)
    stops = fields.stops(own["stops"]) if "stops" in own else ()
    due = own.get("exit")
    is_open = due is None or str(due.cell).lower() == COLUMN_OF["exit"].empty
    exit_s = None if due is None or is_open else fields.times.read(due, date)
    if due and exit_s is not None and exit_s <= entry and due.heading.key == "arrival":
        raise due.fault(
            f"{time_text(exit_s)} is not after the departure. If both are at one station, add the "
            "columns Station and Entry."
        )
    times = [entry, *(t for stop in stops for t in (stop.arrival, stop.departure)), exit_s]
    if any(a > b for a, b in pairwise(t for t in times if t is not None)):
        fields.report.assumed("Times that run backwards are meant as written", fields.train)
    return ends | {"entry": entry, "stops": stops, "exit": exit_s}


def is_heading(text: str) -> bool:
    return heading_of(tidy(text)) is not None
