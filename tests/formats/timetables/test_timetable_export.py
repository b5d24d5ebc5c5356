"""An exported timetable imports to the same trains, and is safe to open."""

import csv
import io
from datetime import timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from pointwork import InputError, Stop, Train
from pointwork.timetable_files import import_timetable, is_timetable, timetable_bytes
from support.projects import case, project_of, train

MEET = project_of(case("meet"))
AWKWARD = [
    *("=1+1", "+x", "-", "@a", "'=a", '="7"', "007", "1e3", "#N/A", "# 1", "Total", "a;=b", "8:05"),
    *(
        " a",
        "a  b",
        "a\nb",
        "a\xa0b",
        "\0",
        "_x0041_",
        '"a"',
        "a, b",
        "a; b",
        "A (B)",
        "a|b",
        "1/2",
    ),
    *(
        "w",
        "midway",
        "Train",
        "From",
        "or",
        "1 or 2",
        "any",
        "none",
        "free",
        "km",
        "nan",
        "e\u0301",
    ),
]
NAMES = (
    st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=5) | st.text("a ,;\"'(\\=", min_size=1)
)


def numbers(low, high):
    usual = [n for n in (0, 1, 1.125, 60.5, 600, 29100, 86000, 90600) if low <= n <= high]
    return st.sampled_from(usual).map(float) | st.floats(low, high)


@st.composite
def projects(draw):
    """Some names are the layout's, and others lead nowhere."""
    own = draw(st.lists(NAMES, min_size=2, max_size=2, unique=True))
    name = st.sampled_from([*own, "W", "E", "Midway", "1", "W-A"]) | NAMES
    names = st.lists(name, max_size=2).map(tuple)
    time, duration = numbers(-1e8, 1e8), numbers(0, 1e7)
    of_stop = {
        "station": name,
        "dwell_s": duration,
        "platforms": names,
        "reverse": st.booleans(),
    } | dict.fromkeys(("arrival", "departure"), st.none() | time)
    of_train = {
        **dict.fromkeys(("id", "from_", "to"), name),
        **dict.fromkeys(("via", "from_platforms", "to_platforms", "formed_from"), names),
        **dict.fromkeys(("from_edge", "takes_stock", "gives_stock"), st.none() | name),
        **dict.fromkeys(("stand_before_s", "stand_after_s", "turnaround_s"), st.none() | duration),
        **dict.fromkeys(("braking_loss_s", "restart_loss_s"), duration),
        "entry": time,
        "exit": st.none() | time,
        "max_speed_kmh": numbers(0.1, 2000),
        "length_m": numbers(0.001, 1e7),
        "delay_s": numbers(-1e7, 1e7),
        "weight": numbers(0, 1e6),
        "stops": st.lists(st.builds(Stop, **of_stop), max_size=2).map(tuple),
        "rolling_stock": st.none() | name | st.sampled_from(["regional", "freight", "Freight"]),
        "units": st.integers(1, 99),
        "shunting": st.booleans(),
        "time_factor": numbers(0.1, 100),
        "uncoupled_penalty": st.none() | numbers(0, 1e9),
        "cancel_penalty": st.none() | numbers(0, 1e9),
    }
    assert set(of_stop) == set(Stop.__struct_fields__)
    assert set(of_train) == set(Train.__struct_fields__)
    trains = draw(st.lists(st.builds(Train, **of_train), max_size=3, unique_by=lambda t: t.id))
    platforms = (replace(p, id=n, station=own[0]) for p, n in zip(MEET.platforms, own, strict=True))
    return replace(
        MEET,
        platforms=(*MEET.platforms, *(p for p in platforms if p.id not in ("1", "2"))),
        trains=tuple(trains),
        attribution=draw(st.just("") | NAMES),
    )


@settings(max_examples=25, deadline=None)
@given(projects())
def test_every_field_comes_back_exactly(project):
    for suffix in ".csv", ".xlsx":
        data = timetable_bytes(project, suffix)
        assert is_timetable(data)
        assert import_timetable(replace(project, trains=()), data, True).project == project


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_ordinary_export_needs_no_remark(suffix):
    project = replace(project_of(case("past_midnight")), attribution="© Mappers, ODbL")
    opened = import_timetable(project, timetable_bytes(project, suffix), True)
    assert (opened.project, opened.notes) == (project, ())


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_each_awkward_name_comes_back(suffix):
    def named(name):
        stop = Stop(station=name, platforms=(name, "1"), arrival=0.1 + 0.2, departure=-1e-9)
        lists = dict.fromkeys(("via", "from_platforms", "to_platforms", "formed_from"), (name,))
        names = dict.fromkeys(("id", "from_", "from_edge", "gives_stock"), name)
        return replace(MEET.trains[0], entry=86000.0, exit=5.0, stops=(stop,), **lists, **names)

    own = tuple(replace(MEET.platforms[0], id=name, station=name) for name in AWKWARD)
    for platforms in MEET.platforms, own:
        project = replace(MEET, platforms=platforms, trains=tuple(map(named, AWKWARD)))
        assert import_timetable(project, timetable_bytes(project, suffix), True).project == project


def test_what_other_programs_see():
    stops = [{"station": "Midway", "dwell_s": 30, "departure": "25:12"}]
    trains = [train("=A1", "W", "E", "25:10", delay_s=-5, stops=stops)]
    project = replace(project_of(case("meet") | {"trains": trains}), attribution="© Mappers")
    text = timetable_bytes(project, ".csv").decode("utf-8-sig")
    title, headings, row = csv.reader(io.StringIO(text))
    assert title == ["Source: © Mappers"]
    assert headings[:6] == ["Train", "From", "To", "Entry", "Exit", "Speed (km/h)"]
    assert row == [
        "'=A1",
        "W",
        "E",
        "25:10:00",
        "",
        "72",
        "100",
        "-5",
        "1",
        "Midway (30 s, 25:12:00)",
    ]
    sheet = openpyxl.load_workbook(io.BytesIO(timetable_bytes(project, ".XLSX"))).active
    assert (sheet["A1"].value, sheet["A3"].value) == ("Source: © Mappers", "=A1")
    assert (sheet["D3"].value, sheet["F3"].value) == (timedelta(hours=25, minutes=10), 72)
    assert all(cell.data_type != "f" for cells in sheet for cell in cells)


def test_what_cannot_be_written_is_refused():
    with pytest.raises(InputError, match=r"Use \.csv or \.xlsx"):
        timetable_bytes(MEET, ".ods")
    long = replace(MEET.trains[0], via=("W-A",) * 9000)
    with pytest.raises(InputError, match='train "Up" has too much text'):
        timetable_bytes(replace(MEET, trains=(long,)), ".xlsx")
