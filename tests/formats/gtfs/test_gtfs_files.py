"""Reading a feed's tables."""

import csv
import io
import zipfile

import pytest

from pointwork.errors import InputError
from pointwork.formats.gtfs import feed
from pointwork.formats.opened import ImportOptions
from pointwork.formats.reading import read_project
from support.commands import command
from support.projects import CASES
from support.small_feed import CALENDAR, LINE, LOCAL, stop_row, tables, zipped

THREE = {"one": LOCAL, "two": "A 9:00, D 9:10", "three": "A 10:00, D 10:10"}


@pytest.fixture
def read(tmp_path):
    return lambda content, **asked: read_project(zipped(tmp_path, content), ImportOptions(**asked))


def ids(opened):
    return [train.id for train in opened.project.trains]


def test_a_feed_is_the_same_however_it_is_packed_and_written(read, tmp_path):
    plain, other = read(tables()).project, {}
    for name, text in tables().items():
        head, *rows = csv.reader(io.StringIO(text))
        csv.writer(out := io.StringIO(), quoting=csv.QUOTE_ALL).writerows(
            row[::-1] for row in [head, *rows[::-1]]
        )
        other[name] = out.getvalue() + "\r\n"
    for encoding in ("utf-8-sig", "utf-16"):
        path = zipped(tmp_path, other, "gtfs/", encoding).rename(tmp_path / f"{encoding}.bin")
        assert read_project(path).project == plain
    with zipfile.ZipFile(path) as archive:
        archive.extractall(tmp_path / "all")
    assert read_project(tmp_path / "all").project == plain
    assert read_project(tmp_path / "all" / "gtfs").project == plain


def test_the_publisher_is_credited_or_else_the_agency(read, tmp_path):
    assert "Valley Rail (https://valley.example)" in read(tables()).project.attribution
    content = tables(feed_info='feed_publisher_name\n"Région, Nord"\n')
    opened = read_project(zipped(tmp_path, content, encoding="cp1252"))
    assert opened.project.attribution == "Timetable data: Région, Nord"


def test_the_day_follows_the_calendar_and_its_exceptions(read):
    trips = "route_id,service_id,trip_id\nr,week,one\nr,end,two\nr,fair,three\n"
    calendar = (
        CALENDAR + "week,1,1,1,1,1,0,0,20250101,99991231\nend,0,0,0,0,0,1,1,20250101,20251231"
    )
    dates = "service_id,date,exception_type\nfair,20250308,1\nweek,20250102,2\nend,20250102,1"
    content = tables(THREE) | {"trips": trips, "calendar": calendar}
    assert ids(read(content)) == ["one"]
    content["calendar_dates"] = dates
    assert read(content).project.name == "Valley Rail, Saturday 2025-03-08"
    assert ids(read(content)) == ["two", "three"]
    assert ids(read(content, day="2025-01-02")) == ["two"]
    assert ids(read(content, day="20300107")) == ids(read(content, day="Monday")) == ["one"]
    assert ids(read(content | {"calendar": None})) == ["two"]


@pytest.mark.parametrize(
    ("asked", "kept"),
    [
        ({}, ["one"]),
        ({"trams": True}, ["one", "two"]),
        ({"routes": ("u1",)}, ["two"]),
        ({"agency": "City"}, ["two"]),
    ],
)
def test_routes_are_chosen_by_type_name_and_agency(read, asked, kept):
    content = tables(THREE) | {
        "agency": "agency_id,agency_name\nv,Valley\nc,City\n",
        "routes": "route_id,route_short_name,route_type,agency_id\n"
        "r,R,106,v\nu,U1,401,c\nb,9,714,c",
        "trips": "route_id,service_id,trip_id\nr,week,one\nu,week,two\nb,week,three\n",
    }
    content["stop_times"] += "three,the rows of buses,are not parsed\n"
    opened = read(content, **asked)
    assert ids(opened) == kept
    assert 'routes that are not on rails are left out: "9".' in opened.notes


def test_a_call_with_a_misspelt_trip_is_reported_but_not_one_of_a_bus(read):
    content = tables(THREE, routes="route_id,route_type\nr,2\nb,3\n")
    content["trips"] = content["trips"].replace("r,week,three", "b,week,three")
    content["stop_times"] = content["stop_times"].replace("one,8:04", "oen,8:04") + ",,,,,\n"
    (note,) = (own for own in read(content).report if "not in trips.txt" in own.text)
    assert note.items == ("oen",)


def test_a_frequency_repeats_a_trip_until_before_its_end(read):
    repeats = "trip_id,start_time,end_time,headway_secs\nlocal,23:30:00,24:30:00,1200\n"
    trains = read(tables(frequencies=repeats)).project.trains
    assert [(t.entry, t.exit) for t in trains] == [(s, s + 720) for s in (84600, 85800, 87000)]


@pytest.mark.parametrize("end", ["24:10", "0:10"])
def test_missing_times_are_interpolated_across_midnight(read, end):
    (train,) = read(tables({"late": f"A 23:58, B -, C -, D {end}"})).project.trains
    assert [stop.arrival for stop in train.stops] == [86520, 86760]
    assert train.exit == 87000


def test_stops_become_stations_by_parent_or_by_name(read):
    rows = [
        f"A,{stop_row('Alder', 0, 0)},",
        f"a1,{stop_row('Upper', 0.3, 0)},A",
        "a2,Lower,,,A",
        f"b1,{stop_row('Birch Eastbound', 4, 0)},",
        f"b2,{stop_row('Birch (WB)', 4.2, 0)},",
        f"c,{stop_row('Birch', 9, 0)},",
    ]
    stops = "stop_id,stop_name,stop_lat,stop_lon,parent_station\n" + "\n".join(rows)
    trips = {"out": "a1 8:00, b1 8:04, c 8:09", "in": "c 9:00, b2 9:05, lost 9:07, a2 9:09"}
    opened = read(tables(trips, stops=stops))
    assert [(t.from_, *(s.station for s in t.stops), t.to) for t in opened.project.trains] == [
        ("Alder", "Birch", "Birch_2"),
        ("Birch_2", "Birch", "Alder"),
    ]
    assert any('"lost"' in note for note in opened.notes)
    assert all(node.geo == pytest.approx((1.04, 1), abs=0.05) for node in opened.project.nodes)


@pytest.mark.parametrize(
    ("travelled", "km"), [(4800, 4.8), (4.8, 4.8), (3, 4.8), (15748, 4.8), (90, 4)]
)
def test_the_unit_of_distances_is_inferred(read, travelled, km):
    opened = read(tables({"t": f"A 8:00 0, B 8:05 {travelled}"}))
    assert f"on {km:.1f} km of line" in opened.report[0].text


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (tables(stop_times=None), [], "no stop_times.txt"),
        (tables(calendar=None), [], "neither calendar.txt"),
        (tables(routes="route_id,route_type\nr,3"), [], "no route on rails"),
        (tables(stops="stop_id,stop_lat\nA,1"), [], 'no column "stop_lon"'),
        (tables(stops="stop_id," * 9000), [], "too long"),
        (tables({"t": "A 8:00, B 8:75"}), [], 'stop_times.txt, line 3: "8:75:00" is not a time'),
        (tables({"t": "A 8:00"}), [], "two stations"),
        (tables(places=LINE | {"B": (0, 20000)}), [], "not on Earth"),
        (tables(), ["--day", "2025-01-04"], "the busiest is 2025-01-01"),
        (tables(), ["--day", "soon"], "not a day"),
        (tables(), ["--route", "Mian"], 'Did you mean "Main"?'),
        (tables(), ["--tracks", "0"], "Choose 1 to 8"),
        (tables(), ["--headway", "nan"], "Choose 30 to 3600"),
        (tables(), ["--around", "A"], "for OpenStreetMap"),
    ],
)
def test_bad_input_is_named(tmp_path, content, options, words):
    status, _, error = command("convert", zipped(tmp_path, content), tmp_path / "o.json", *options)
    assert status == 2
    assert words in error


def test_other_formats_refuse_the_options_of_a_feed(tmp_path):
    status, _, error = command("convert", CASES / "meet.json", tmp_path / "o.json", "--tracks", 0)
    assert (status, "are for GTFS" in error) == (2, True)


def test_a_table_may_not_unpack_beyond_its_limit(read, monkeypatch):
    monkeypatch.setattr(feed, "MOST_STOP_TIMES_BYTES", 100)
    with pytest.raises(InputError, match=r"stop_times\.txt: it unpacks to more than"):
        read(tables())


def test_a_single_line_speed_is_not_given_as_a_range(read):
    (note,) = (own for own in read(tables()).notes if "fastest train needs" in own)
    assert " to " not in note
