"""A row for each train, a row for each call, and the grid."""

import re

import pytest

import pointwork
from pointwork import InputError, Stop, Train
from support.projects import ROOT, case, project_of
from support.timetables import clock, opened, said, trains

PLAIN = {"max_speed_kmh": 120, "length_m": 150}
STOP = Stop(station="Midway", dwell_s=120, arrival=clock(8, 3), departure=clock(8, 5))
UP = Train(id="Up", from_="W", to="E", entry=clock(8, 0), exit=clock(8, 9), stops=(STOP,), **PLAIN)
DOWN = Train(id="Down", from_="E", to="W", entry=clock(8, 1), exit=clock(8, 7), **PLAIN)
CALLS = "Train,Station,Arrival,Departure,Platform\n"

SHAPES = {
    "trains": """Summer timetable, draft 2

        Train,From,To,Entry,Exit,Stops
        Up,W,E,8:00,8:09,"Midway (2 min, arr 8:03, dep 8:05)"
        ,,,,,
        Westbound
        To,From,Train,Exit,Entry
        W,E,Down,8:07,8:01
        # checked, twice
        Total,2""",
    "calls": """Train,Station,Arrival,Departure
        Up,W,,8:00
        Down,E,,8:01
        Up,Midway,8:03,8:05
        Down,W,8:07,
        Up,E,8:09,""",
    "calls named once, and beyond the area": """Zug;Bahnhof;an;ab
        Up;Hamburg;;6:00
        ;W;8:00;8:00
        ;Midway;8:03;8:05
        ;E;8:09;-
        Down
        ;E;;8:01
        ;W;8:07""",
    "numbered calls": """trip_id,arrival_time,departure_time,stop_id,stop_sequence
        Up,8:09,8:09,E,10
        Up,8:00,8:00,W,1
        Up,8:03,8:05,Midway,2
        Down,8:01,8:01,E,1
        Down,8:07,8:07,W,2""",
    "events": """Train,Station,Arr/Dep,Time
        Up,W,dep,8:00
        Up,Midway,arr,8:03
        Up,Midway,dep,8:05
        Up,E,arr,8:09
        Down,E,dep,8:01
        Down,W,arr,8:07""",
    "a stop beside the ends": """Train,From,To,Entry,Exit,Station,Arr,Dep
        Up,W,E,8:00,8:09,Midway,8:03,8:05
        Down,E,W,8:01,8:07,,,""",
    "grid": """Line 1
        km,Station,,Up,Down
        0.0,W,,8:00,8:07
        2.25,Midway,arr,8:03,|
        ,,dep,8:05,|
        4.5,E,,8:09,8:01""",
    "two grids": """;Up
        W;8.00
        Midway;8.03
        Midway;8.05
        E;8.09

        Train;Down
        E ab;8.01
        W an;8.07""",
    "grid with paired columns": """Station,Up,,Down,
        ,arr,dep,arr,dep
        W,,8:00,8:07,
        Midway,8:03,8:05,,
        E,8:09,,,8:01""",
    "turned grid": """Train,W,Midway arr,Midway dep,E
        Up,8:00,8:03,8:05,8:09
        Down,8:07,,,8:01""",
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_same_trains(shape):
    assert trains(SHAPES[shape]) == (UP, DOWN)


def test_what_is_left_out_is_reported():
    assert '"row 6: Westbound", "row 9: # checked twice" and "row 10: Total 2"' in said(
        SHAPES["trains"]
    )
    assert 'left out: "Hamburg"' in said(SHAPES["calls named once, and beyond the area"])
    assert 'read from the end: "Down"' in said(SHAPES["grid"])
    assert 'two calls here are left out: "B"' in said(CALLS + "A,W,,8:00\nA,E,8:09\nB,W,,9:00")


def test_a_place_that_may_be_the_projects_is_pointed_out():
    text = CALLS + "A,W,,8:00\nA,Midway Central Station,8:03\nA,E,8:09"
    assert '(if "Midway" is meant, write it so): "Midway Central Station"' in said(text)


def test_names_that_look_like_headings_are_names():
    text = "Train,Station,Arr/Dep,Time\nN,W,dep,8:00\nN,Halt,dep,8:01\nN,E,arr,8:09"
    assert [(t.id, t.from_, t.to) for t in trains(text)] == [("N", "W", "E")]


def test_calls_that_start_and_end_at_platforms():
    (one,) = trains(CALLS + "A,koln sud,23:50,23:58,Gleis 1\nA,Midway,0:04,,1/2")
    assert (one.from_platforms, one.stand_before_s, one.entry) == (("Süd 1",), 480, clock(23, 58))
    assert (one.to_platforms, one.stand_after_s, one.exit) == (("1", "2"), None, clock(24, 4))


def test_a_grid_has_rows_for_speeds_and_platforms():
    (one,) = trains("Train,4711\nSpeed (km/h),80\nW,8:00\nMidway,8:05\nPlatform,2.0\nE,8:09")
    assert (one.id, one.max_speed_kmh) == ("4711", 80)
    assert one.stops == (Stop(station="Midway", dwell_s=60, departure=29100, platforms=("2",)),)


def test_units_may_have_a_row_of_their_own():
    assert trains("From,To,Entry,Delay\n,,hh:mm,min\nW,E,8:00,2")[0].delay_s == 120


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CALLS + "A,W,,8:00\nA,Midway,7:50\nA,E,8:09", "row 3, Arrival: 7:50:00 is before.*row 2"),
        (CALLS + "A,W,,8:00\nA,Midwya,8:03\nA,E,8:09", 'row 3, Station.*Did you mean "Midway"'),
        (CALLS + "A,W\nA,E,8:09", 'row 2: train "A" has no time at its start'),
        (CALLS + "A,W,,8:00\nA,E,8:09\nA,W,9:00", 'row 3, Station.*pass the border "E"'),
        (CALLS + "A,W,,8:00\nA,,8:09", "row 3, Station: it is empty"),
        (CALLS + ",W,,8:00", "row 2: this call has no train"),
        (CALLS + "A,Oslo,,8:00\nA,Bergen,15:00", "row 2: neither this train nor another"),
        ("Train,Station,Time,Length\nA,W,8:00,90\nA,E,8:09,80", "row 3, Length.*in row 2"),
        ("Train,From,To,Arr,Dep\nA,W,E,8:03,8:05", "row 2, Arr.*add the columns Station and"),
        ("Train,From,To,Entry\nA,W,E,8:00\nA,E,W,9:00", 'row 3: train "A" is in row 2 too'),
        ("Train,From,To,Entry,Speed\nA,W,E,8:00,80,5", "row 2: it has 6 cells under 5 headings"),
        ("Title\nTrain,From,Entry\nA,W,8:00\nB,E,8:10", 'row 2: there is no heading "To"'),
        ("Train,Station,In,Out\nA,W,,8:00\nA,E,8:09,", 'row 1: there is no heading "Departure"'),
        ("A,W,E,8:00\nB,E,W,8:10", "row 1: there are no headings"),
        ("Station,A\nW,8:00\nMidway,7:00\nE,8:09", "row 3, column B, Midway: 7:00:00 is before"),
    ],
)
def test_a_fault_is_named_with_its_row(text, words):
    with pytest.raises(InputError, match=words):
        opened(text)


def test_adding_and_replacing():
    project = project_of(case("meet") | {"orders": [{"first": "Up", "second": "Down"}]})
    text = "Train,From,To,Entry\nNew,W,E,9:00\nUp,W,E,8:00"
    added, replaced = opened(text, project, False), opened(text, project, True)
    assert [(t.id, t.entry) for t in added.project.trains] == [
        ("Up", 28800),
        ("Down", 20),
        ("New", 32400),
    ]
    assert added.project.orders == project.orders
    assert 'Trains replace those of the same name in the project: "Up".' in added.notes
    assert ([t.id for t in replaced.project.trains], replaced.project.orders) == (["New", "Up"], ())
    assert 'the order "Up" before "Down" is removed' in replaced.notes[-1]


def test_the_examples_of_the_manual_are_one_timetable_and_are_dispatched():
    page = (ROOT / "docs" / "timetables.md").read_text(encoding="utf-8")
    meet = project_of(case("meet"))
    examples = re.findall(r"```csv\n(.*?)```", page, re.DOTALL)
    assert [trains(text, meet) for text in examples] == [(UP, DOWN)] * 3
    assert pointwork.solve(opened(examples[0], meet).project, "fifo").status == "feasible"
