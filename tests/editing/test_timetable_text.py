import pytest
from hypothesis import given
from hypothesis import strategies as st

from pointwork import InputError, Stop, Train
from pointwork.editing import pasting, timetable
from pointwork.editing.text.train_columns import COLUMNS, RARE_COLUMNS
from pointwork.editing.values import typed_number
from pointwork.formats.reports.csv_table import pasted_rows, table_text
from pointwork.model.clock import parse_typed_time
from support.generate import random_project
from support.projects import case, project_of, train

MEET = project_of(case("meet"))


@pytest.mark.parametrize(
    ("texts", "seconds"),
    [
        (
            [
                "8:05",
                "08:05",
                "0805",
                "805",
                "8.05",
                "8,05",
                "8h05",
                " 8 05 ",
                "8:05 am",
                "8:05:00",
            ],
            29100,
        ),
        (["8:05 pm", "8:05PM", "805p", "8.05 p.m.", "20:05"], 72300),
        (["080530", "8.05.30"], 29130),
        (["8", "8h", "8 am"], 28800),
        (["12:10 am"], 600),
        (["12:10 pm"], 43800),
        (["25:00:00,5"], 90000.5),
        (["", "8:5", "8.5", "8:65", "13:00 pm", "noon", "8:05 x", ":", "1:02:03:04:05"], None),
    ],
)
def test_times_as_people_type_them(texts, seconds):
    assert [parse_typed_time(text) for text in texts] == [seconds] * len(texts)


def test_numbers_as_people_type_them():
    assert [typed_number(text, "m") for text in ("1 200", "1200,5", "1200.5 m", "0,125")] == [
        1200,
        1200.5,
        1200.5,
        0.125,
    ]
    for text in "1,200", "nan", "1e3", "", "2 km":
        with pytest.raises(InputError):
            typed_number(text, "m")


@given(
    st.integers(0, 10**6),
    st.text(min_size=1, max_size=8).filter(
        lambda name: name == name.strip() and name.isprintable()
    ),
)
def test_copied_rows_paste_back_as_the_same_trains(seed, name):
    data = random_project(seed)
    data["trains"][0]["id"] = f"={name}"
    project = project_of(data)
    rows = [[c.heading for c in COLUMNS], *([c.text(t) for c in COLUMNS] for t in project.trains)]
    text = table_text(rows, "\t")
    assert "\n=" not in text
    assert pasting.paste(project_of(data | {"trains": []}), pasted_rows(text), 0, 0) == project


@pytest.mark.parametrize(
    ("text", "stops"),
    [
        ("midway", [Stop(station="Midway", dwell_s=60)]),
        ("Midway (1,5 min,805)", [Stop(station="Midway", dwell_s=90, departure=29100)]),
        (
            "Midway (2 min, 0803); Hill (45)",
            [
                Stop(station="Midway", dwell_s=120, departure=28980),
                Stop(station="Hill", dwell_s=45),
            ],
        ),
        ("midway 2 min, 8:03", [Stop(station="Midway", dwell_s=120, departure=28980)]),
        ("Midway 8:03", [Stop(station="Midway", dwell_s=60, departure=28980)]),
        ("Midway (60 s); Midway 2 Min", [Stop(station="Midway", dwell_s=s) for s in (60, 120)]),
        ("Midway arr 8:03", [Stop(station="Midway", dwell_s=60, arrival=28980)]),
        ("Midway, Midway", [Stop(station="Midway", dwell_s=60)] * 2),
        ("Midway 2", [Stop(station="Midway 2", dwell_s=60)]),
        ("Midway (30s,8:03)", [Stop(station="Midway", dwell_s=30, departure=28980)]),
        (
            "Midway (Reverse, platform 1 or 2, dep 8:03, arr 0801)",
            [
                Stop(
                    station="Midway",
                    dwell_s=60,
                    arrival=28860,
                    departure=28980,
                    platforms=("1", "2"),
                    reverse=True,
                )
            ],
        ),
    ],
)
def test_stops_as_text(text, stops):
    assert list(timetable.set_cells(MEET, [(0, COLUMNS[-1], text)]).trains[0].stops) == stops


@pytest.mark.parametrize("name", ["Hill Depot", "Hill;Dale"])
def test_odd_station_names_leave_stops_without_brackets_alone(name):
    data = case("meet")
    data["platforms"][0]["station"] = name
    typed = [(0, COLUMNS[-1], "Midway 8:03"), (1, COLUMNS[-1], f"{name} (30 s)")]
    typed += [(2, COLUMNS[-1], "Hill Depot 8:03")] * (";" not in name)
    trains = timetable.set_cells(project_of(data), typed).trains
    stops = [(stop.station, stop.departure) for own in trains for stop in own.stops]
    assert stops == [("Midway", 28980), (name, None), (name, 28980)][: len(typed)]


def test_a_block_without_headings_fills_from_the_cell_and_adds_rows():
    trains = pasting.paste(MEET, [["9:00"], ["9:30"]], 1, 3).trains
    assert [(t.from_, t.entry) for t in trains] == [("W", 0), ("E", 32400), ("E", 34200)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["X", "W", "E", "soon"]], 'row 1, Entry: "soon" is not a time'),
        ([["X", "W", "E", "8:00", "", "0"]], "row 1, Speed: 0.0 is out of range"),
        ([["Train", "Speed (mph)"], ["X", "60"]], "must be in km/h"),
        ([["X", "W", "E", "8:00", *[""] * 6, "T1"]], "wider than the table"),
        ([["Train", "Shunting move"], ["X", "perhaps"]], "neither yes nor no"),
        ([["Train", "Units"], ["X", "1.5"]], "Units: 1.5 is not allowed. Give a whole number"),
        ([["Train", "Stops"], ["X", "Midway (platform 1, 2)"]], "could be read two ways"),
        ([["Train", "Stops"], ["X", "Midway (turns)"]], '"turns" is no part of a stop'),
        ([["Up"]], 'train "Up": this id is used 2 times'),
        ([["Train", "Entry", "Colour"], ["X", "8:00", "red"]], 'no column "Colour"'),
    ],
)
def test_a_bad_row_is_named(rows, words):
    with pytest.raises(InputError, match=words):
        pasting.paste(MEET, rows, 2, 0)


def test_whole_trains_are_added_wherever_the_cursor_is_and_blanks_keep_defaults():
    rows = [["New", "w", "E", "9:00", "", "", ""], ["Down", "E", "W", "9:30", "", "60", ""]]
    trains = pasting.paste(MEET, rows, 0, 4).trains
    assert trains[0] == MEET.trains[0]
    assert [(t.id, t.entry, t.max_speed_kmh, t.length_m) for t in trains[1:]] == [
        ("Down", 34200, 60, 100),
        ("New", 32400, 108, 100),
    ]


@pytest.mark.parametrize(
    "rows", [[["X", "West", "East", "9:00"]], [["X", "West", "E", "900"], ["Y", "E", "W", "910"]]]
)
def test_a_misspelt_place_does_not_make_trains_overwrite_others(rows):
    trains = pasting.paste(MEET, rows, 0, 0).trains
    assert trains[:2] == MEET.trains
    assert [t.id for t in trains[2:]] == [row[0] for row in rows]


def test_blank_rows_are_skipped_but_counted():
    trains = pasting.paste(MEET, pasted_rows("W\tE\t9:00\n\t\t\nE\tW\t9:30\n"), 0, 1).trains
    assert [t.entry for t in trains] == [32400, 34200]
    with pytest.raises(InputError, match=r"^row 4, Entry"):
        pasting.paste(MEET, pasted_rows("\nTrain\tEntry\n\t\nX\t9:O0\n"), 0, 0)


def test_every_slip_is_named_by_its_row_in_the_sheet():
    rows = [["Train", "Entry", "Length"], ["X", "8:4O", "9"], ["Y", "9:00", "1,200"]]
    with pytest.raises(InputError, match=r"^row 2, Entry: .*\nrow 3, Length: [^\n]*$"):
        pasting.paste(MEET, rows, 0, 0)


@pytest.mark.parametrize(
    ("text", "imported"),
    [
        ("Station|S 3|S 5/W|8:10|8:20/Midway|8:12|8:22/E|8:14|8:24", True),
        ("|S 3/W|8:10/E|8:14", True),
        ("Train|W|Midway|E/S 3|8:10|8:12|8:14", True),
        ("Train|From|To|Departure/S 3|W|E|8:10", True),
        ("Train|Station|Time/S 3|W|8:10/S 3|E|8:14", True),
        ("Mondays/Train|From|To|Entry/S 3|W|E|8:10", True),
        ("Train|From|To|Entry/S 3|W|E|8:10", False),
        ("S 3|W|E|8:10", False),
        ("S 3|W|E|8:10/S 5|E|W|8:20", False),
        ("S 3|W|E|8:10/S 5|East|West|8:20", False),
        ("E|8:10/W|8:20", False),
        ("8:10/8:20", False),
        ("", False),
    ],
)
def test_which_pasted_rows_are_imported(text, imported):
    rows = pasted_rows(text.replace("|", "\t").replace("/", "\n"))
    assert pasting.has_another_shape(MEET, rows) == imported


def test_every_field_of_a_train_has_a_column():
    assert sorted(c.field for c in (*COLUMNS, *RARE_COLUMNS)) == sorted(Train.__struct_fields__)


@given(
    st.text('ab1 or,;"()', min_size=1, max_size=8).filter(lambda name: name == name.strip()),
)
def test_every_field_comes_back_from_a_spreadsheet_whatever_the_names(name):
    stop = {"station": "Midway", "dwell_s": 1.5, "arrival": 60, "departure": 90.5}
    stops = [stop | {"platforms": [name, "2"], "reverse": True}, {"station": "Midway"}]
    lists = dict.fromkeys(("via", "from_platforms", "to_platforms", "formed_from"), (name, "1"))
    names = dict.fromkeys(("from_edge", "takes_stock", "gives_stock"), name)
    times = dict.fromkeys(("stand_before_s", "stand_after_s", "turnaround_s", "cancel_penalty"), 0)
    numbers = dict.fromkeys(("units", "time_factor", "braking_loss_s", "restart_loss_s"), 2)
    full = train("T", "Midway", "E", stops=stops, shunting=True) | lists | names | times | numbers
    project = project_of(case("meet") | {"trains": [full, train("Plain", "W", "E")]})
    columns = timetable.columns_for(project.trains)
    rows = [[c.heading for c in columns], *([c.text(t) for c in columns] for t in project.trains)]
    empty = project_of(case("meet") | {"trains": []})
    assert pasting.paste(empty, pasted_rows(table_text(rows, "\t")), 0, 0) == project


def test_a_new_start_drops_what_was_said_about_the_old_one():
    inside = train("T", "Midway", "Midway", from_platforms=["1"], to_platforms=["2"])
    project = project_of(case("meet") | {"trains": [inside]})
    (moved,) = timetable.set_cells(project, [(0, COLUMNS[1], "w")]).trains
    assert (moved.from_, moved.from_platforms, moved.to_platforms) == ("W", (), ("2",))
