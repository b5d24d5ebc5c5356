"""The forms that import a map or a GTFS feed again, with other options."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from pointwork.editing.values import typed_number
from pointwork.errors import InputError
from pointwork.formats.gtfs.days import WEEKDAYS
from pointwork.formats.gtfs.reading import HEADWAY_S, check_options
from pointwork.formats.opened import ImportOptions
from pointwork.gui.widgets.form_dialog import FormDialog, Offer

_NETWORKS = {"Railways only": False, "Trams and metros too": True}


def _with_trams(networks: str) -> bool:
    if networks not in _NETWORKS:
        raise InputError("choose which networks to read from the list.")
    return _NETWORKS[networks]


def _form(
    parent: QWidget, name: str, rows: dict[str, tuple[str, Offer]], take: Callable[..., None]
) -> FormDialog:
    rows = rows | {"&Networks": (next(iter(_NETWORKS)), Offer(list(_NETWORKS)))}
    fields = {label: text for label, (text, _) in rows.items()}
    offers = {label: offer for label, (_, offer) in rows.items()}
    return FormDialog(parent, f"Import {name} Again", fields, take, offers)


def map_form(
    parent: QWidget, name: str, stations: list[str], read: Callable[[ImportOptions], object]
) -> FormDialog:
    def take(station: str, radius: str, box: str, networks: str) -> None:
        corners = [typed_number(word.strip(",;")) for word in box.replace(";", " ").split()]
        if len(corners) not in (0, 4):
            raise InputError("give the box as four numbers: west, south, east and north.")
        options = ImportOptions(
            (corners[0], corners[1], corners[2], corners[3]) if corners else None,
            station or None,
            typed_number(radius, "m"),
            _with_trams(networks),
        )
        read(options)

    rows = {
        "Around &station": ("", Offer(stations, "everything")),
        "&Radius (m)": (f"{ImportOptions().radius_m:g}", Offer()),
        "Or a &box": ("", Offer(empty="west south east north, in degrees")),
    }
    return _form(parent, name, rows, take)


def feed_form(
    parent: QWidget,
    name: str,
    routes: list[str],
    agencies: list[str],
    read: Callable[[ImportOptions], object],
) -> FormDialog:
    def take(day: str, tracks: str, headway: str, kept: str, agency: str, networks: str) -> None:
        if tracks and not (tracks.isdecimal() and len(tracks) < 4):
            raise InputError("give the tracks as a whole number.")
        words = [kept] if kept in routes else [word.strip() for word in kept.split(",")]
        options = ImportOptions(
            trams=_with_trams(networks),
            day=day or None,
            tracks=int(tracks) if tracks else None,
            headway_s=typed_number(headway, "s"),
            routes=tuple(filter(None, words)),
            agency=agency or None,
        )
        check_options(options)
        read(options)

    rows = {
        "&Day": ("", Offer([day.title() for day in WEEKDAYS], "the busiest; or 2025-01-31")),
        "&Tracks": ("", Offer(["1", "2", "3", "4"], "two, and more to overtake")),
        "&Headway (s)": (f"{HEADWAY_S:g}", Offer()),
        "R&outes": ("", Offer(routes, "all; or some, with commas")),
        "&Agency": ("", Offer(agencies, "all")),
    }
    return _form(parent, name, rows, take)
