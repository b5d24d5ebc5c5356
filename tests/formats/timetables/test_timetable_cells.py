"""Headings, times, numbers and names, however they are spelt."""

import pytest
from msgspec.structs import replace

from pointwork import InputError
from pointwork.editing import pasting
from support.timetables import LINE, clock, opened, said, trains


def entries(*times, heading="Entry"):
    rows = (f"T{i};W;E;{time}" for i, time in enumerate(times))
    return "\n".join([f"Train;From;To;{heading}", *rows])


def column(heading, *cells):
    rows = (f"T{i};W;E;8:00;{cell}" for i, cell in enumerate(cells))
    return "\n".join([f"Train;From;To;Entry;{heading}", *rows])


@pytest.mark.parametrize(
    "text",
    [
        *("8:05", "08:05:00", "8.05", "8,05", "8h05", "8 h 05", "8u05", "0805", "080500", "0805h"),
        *("8:05 AM", "8:05\u202fa.m.", "8:05 Uhr", "kl. 08.05", "0.336805556", "0,3368", "29100"),
        *("3.36805556E-01", "2025-03-01 08:05", "2025-03-01T08:05:00+01:00", "1.3.2025 8:05"),
        *("3/1/25 8:05 AM", "1899-12-30 08:05:00", "0 days 08:05:00", "485 min", "08.05.00"),
    ],
)
def test_five_past_eight(text):
    assert trains(entries(text))[0].entry == clock(8, 5)


@pytest.mark.parametrize(
    ("heading", "times", "seconds"),
    [
        ("Entry", ["8:05 PM", "12:10 am +1", "25:10"], [72300, 87000, 90600]),
        ("Entry", ["0805", "1230"], [29100, 45000]),
        ("Entry", ["0.375", "0.5"], [32400, 43200]),
        ("Entry", ["0.35", "8.05"], [2100, 29100]),
        ("Entry (hhmm)", ["5", "1230"], [300, 45000]),
        ("entry_s", ["80000", "1230"], [80000, 1230]),
        ("Entry [min]", ["1,5"], [90]),
        ("Entry", ["23:50", "0:10", "1:10"], [85800, 87000, 90600]),
        ("Entry", ["0:20", "23:50", "0:10"], [1200, 85800, 600]),
        ("Entry", ["1.1.2026 0:10", "31.12.2025 23:50"], [87000, 85800]),
        ("Entry", ["12/31/2025 23:50", "1/1/2026 0:10"], [85800, 87000]),
    ],
)
def test_a_time_is_read_in_the_light_of_the_others(heading, times, seconds):
    assert [train.entry for train in trains(entries(*times, heading=heading))] == seconds


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (entries("0805", "1230"), "so are those like 1230"),
        (entries("29100"), "seconds after midnight"),
        (entries("0.375"), "fractions of a day"),
        (entries("23:50", "0:10"), 'on the next day: "T1"'),
        (entries("8:00"), 'Trains with no speed get 120 km/h: "T0"'),
        (entries("8:00"), 'Trains with no length get 150 m: "T0"'),
        (column("Delay", "5"), 'Numbers with no unit are in s: "Delay"'),
        (column("Colour", "red"), 'Unknown columns are left out: "Colour"'),
        (column("Weight (t)", "400"), 'Unknown columns are left out: "Weight (t)"'),
        (column("Exit", "7:00"), "run backwards"),
        (column("Stops", "Midway"), "at least 60 s"),
    ],
)
def test_no_guess_is_silent(text, words):
    assert words in said(text)


def test_a_train_runs_past_midnight():
    text = "Train;From;To;Entry;Exit;Stops\nN;W;E;23:55;0:10;Midway (arr 23:59, dep 0:01)"
    (night,) = trains(text)
    stop = night.stops[0]
    assert (stop.arrival, stop.departure, night.exit) == (
        clock(23, 59),
        clock(24, 1),
        clock(24, 10),
    )


def test_a_date_column_gives_the_day():
    text = "Date,Train,From,To,Entry,Exit\n2025-05-02,B,W,E,23:50,0:10\n2025-05-01,A,W,E,1:00,"
    assert [(t.entry, t.exit) for t in trains(text)] == [
        (clock(47, 50), clock(48, 10)),
        (3600, None),
    ]


@pytest.mark.parametrize(
    ("heading", "cells", "field", "value"),
    [
        ("V max [km/h]", ["80,5"], "max_speed_kmh", 80.5),
        ("maxSpeedKmh", ["80 km/h"], "max_speed_kmh", 80),
        ("Speed (mph)", ["100"], "max_speed_kmh", 160.9344),
        ("speed in m/s", ["20"], "max_speed_kmh", 72),
        ("LÄNGE", ["1\xa0200"], "length_m", 1200),
        ("Length", ["1.200", "80,5"], "length_m", 1200),
        ("Length", ["1,200.5"], "length_m", 1200.5),
        ("Length", ["1.2E+02"], "length_m", 120),
        ("Length", ["0,2 km"], "length_m", 200),
        ("Verspätung (min)", ["1,5"], "delay_s", 90),
        ("Late by", ["0:01:30"], "delay_s", 90),
        ("Late by (mm:ss)", ["1:30"], "delay_s", 90),
        ("Late by", ["-"], "delay_s", 0),
        ("Weight", ["1.125"], "weight", 1.125),
        ("Shunting", ["WAHR"], "shunting", True),
    ],
)
def test_numbers_and_units(heading, cells, field, value):
    assert getattr(trains(column(heading, *cells))[0], field) == value


@pytest.mark.parametrize(
    "headings",
    [
        "TRAIN NO.;ORIGIN;DESTINATION;DEPARTURE TIME;ARRIVAL TIME",
        "id;from;to;start;end",
        "Zugnummer;Von;Nach;Abfahrt (hh:mm);Ankunft",
        "N° de train;Origine;Destination;Heure de départ;Arrivée",
        "Trein;Van;Naar;Vertrek;Aankomst",
        "Tog;Fra;Til;Avgang;Ankomst",
    ],
)
def test_headings_in_other_words(headings):
    (one,) = trains(f"{headings}\n007;w;KOELN-SUED;8:00;8:10")
    assert (one.id, one.from_, one.to, one.entry, one.exit) == (
        "007",
        "W",
        "Köln Süd",
        28800,
        29400,
    )


def test_pasting_knows_the_same_headings():
    rows = [["Zug", "Von", "Nach", "Länge [m]"], ["X", "E", "W", "80"]]
    (one,) = pasting.paste(LINE, rows, 0, 0).trains
    assert (one.id, one.from_, one.length_m) == ("X", "E", 80)
    with pytest.raises(InputError, match="must be in s"):
        pasting.paste(LINE, [["Train", "delay_min"], ["X", "5"]], 0, 0)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (entries("8:00", "1230"), r'row 3, Entry: "1230" could be seconds.*\(hhmm\)'),
        (entries("8.5"), 'row 2, Entry: "8.5" could be hours and minutes, decimal hours'),
        (entries("0.35"), "or part of a day"),
        (entries("8:65", "soon"), '(?s)row 2, Entry: "8:65" is not a time.*row 3, Entry: "soon"'),
        (entries(""), "row 2, Entry: it is empty"),
        (entries("1/2/2025 8:00", "2/2/2025 8:00"), "row 3.*the day or the month first"),
        (entries("2025-02-30 8:00"), "row 2.*is not a date"),
        (entries("2025-03-30T01:00+01:00", "2025-03-30T04:00+02:00"), "row 3.*time zone"),
        (entries(*["x"] * 50), "row 12 and those after it are not checked"),
        (column("Length", "1,200"), "row 2, Length.*two ways"),
        (column("Length", "1.200"), "row 2, Length.*two ways"),
        (column("Late by", "1:30"), "or minutes and seconds"),
        (column("Speed (knots)", "9"), '"knots" is not a unit'),
        (column("Speed", "0"), "row 2, Speed: 0.0 is out of range"),
        (column("Stops", "Midwya"), 'row 2, Stops: .* Did you mean "Midway"'),
        (column("Stops", "Midway (platform 9)"), 'called "9". Use "1" or "2"'),
        (column("Formed from", "Z"), 'there is no train "Z"'),
        (column("Entry", "9:00"), 'row 1: "Entry" in column D and "Entry" in column E'),
        ("Train,From,To,Entry\nA,Kolm Sud,E,8:00", 'row 2, From: .* Did you mean "Köln Süd"'),
    ],
)
def test_doubt_names_the_row_and_the_cause(text, words):
    with pytest.raises(InputError, match=words):
        opened(text)


def test_a_name_that_fits_two_places_is_not_guessed():
    first, second, third = LINE.platforms
    twins = replace(LINE, platforms=(first, replace(second, station="MIDWAY"), third))
    with pytest.raises(InputError, match='"midway" could be "Midway" or "MIDWAY"'):
        opened(column("Stops", "midway"), twins)
