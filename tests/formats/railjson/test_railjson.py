"""RailJSON, on small files of our own."""

import json

import pytest

import pointwork
from pointwork.editing.track.borders import open_outer_buffers
from pointwork.formats.reading import read_project
from support.imported import buffers, gradients, joints, noted, platform_places, signal_places
from support.six_trains import six_trains


@pytest.fixture
def read(tmp_path):
    def read(document):
        (tmp_path / "infra.json").write_text(json.dumps(document), encoding="utf-8")
        return read_project(tmp_path / "infra.json")

    return read


def end(word):
    """ "a1" is the end of track a, and "a0" its begin."""
    return {"track": word[:-1], "endpoint": "END" if word[-1] == "1" else "BEGIN"}


def switch(name, kind, **ports):
    return {"id": name, "switch_type": kind, "ports": {key: end(w) for key, w in ports.items()}}


def at(name, track, position, **more):
    return {"id": name, "track": track, "position": position, **more}


def signal(name, track, position, direction="START_TO_STOP", **settings):
    return at(name, track, position, direction=direction, logical_signals=[{"settings": settings}])


def speed(name, limit, track, begin, end, **more):
    ranges = [{"track": track, "begin": begin, "end": end, "applicable_directions": "BOTH"}]
    return {"id": name, "speed_limit": limit, "track_ranges": ranges, **more}


def infra(tracks, **more):
    sections = [{"id": name, "length": 1000} for name in tracks]
    return {"version": "3.4.12", "track_sections": sections, **more}


def line():
    """Tracks a and b meet end to end, so b runs backwards. Then the line forks into c and d."""
    document = infra(
        "abcd",
        switches=[
            switch("L", "link", A="a1", B="b1"),
            switch("P", "point_switch", A="b0", B1="c0", B2="d0"),
        ],
        buffer_stops=[at("W", "a", 0), at("C", "c", 1000), at("D", "d", 1000)],
        detectors=[at("d1", "b", 180)],
        signals=[
            signal("home", "b", 200, "STOP_TO_START", Nf="true"),
            signal("block", "a", 300, Nf="false"),
            signal("distant", "a", 100, Nf="false", distant="true"),
        ],
        speed_sections=[
            speed("all", 25, "a", 0, 1000, speed_limit_by_tag={"freight": 20}),
            speed("slow", 10, "a", 500, 600),
            speed("route", 5, "a", 0, 1000, on_routes=["r"]),
        ],
        operational_points=[
            {"id": "1", "name": "Halt", "parts": [{"track": "a", "position": 900}]},
            {
                "id": "2",
                "extensions": {"identifier": {"name": "Fork"}},
                "parts": [{"track": "b", "position": 190}, {"track": "c", "position": 10}],
            },
        ],
    )
    document["track_sections"][1]["slopes"] = [{"gradient": 7, "begin": 900, "end": 1000}]
    return document


def test_a_line(read):
    opened = read(line())
    project, info = opened.project, pointwork.info(opened.project)
    assert (opened.imported_from, info.switches, info.length_km) == ("RailJSON", 1, 4)
    assert (buffers(project), info.borders, info.problems) == (["C", "D", "W"], (), ())
    assert signal_places(project, "W") == {"block": (300, True), "home": (1800, True)}
    assert joints(project) == {"at_block", "at_home", "d1"}
    assert gradients(project, "W") == [(1000, 1100, -7)]
    metres_at = dict.fromkeys((36, 90, 160), 0)
    for edge in project.edges:
        metres_at[edge.max_speed_kmh] += edge.length_m
    assert metres_at == {36: 100, 90: 900, 160: 3000}
    assert noted(opened, "left out", "Distant") == ["distant"]
    assert noted(opened, "left out", "certain routes") == ["route"]
    assert noted(opened, "left out", "kinds of train") == ["all"]
    six_trains(open_outer_buffers(project))


def test_platforms_run_over_links_and_keep_clear_of_signals_and_switches(read):
    assert platform_places(read(line()).project, "W") == {
        "a": ("Halt", 700, 1100),
        "b": ("Fork", 1400, 1800),
        "c": ("Fork", 2050, 2450),
    }


@pytest.mark.parametrize("key", ["extended_switch_types", "switch_types"])
@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("crossing", "ac bd"),
        ("single_slip_switch", "ac bd ad"),
        ("double_slip_switch", "ac bd ad bc"),
        ("three_way", "ab ac ad"),
    ],
)
def test_moves_come_from_the_type(read, key, kind, expected):
    groups = {port: [{"src": "A1", "dst": port}] for port in ("A2", "B1", "B2")}
    document = infra("abcd", switches=[switch("X", kind, A1="a1", A2="b1", B1="c0", B2="d0")])
    info = pointwork.info(read(document | {key: [{"id": "three_way", "groups": groups}]}).project)
    assert {a[0] + b[0] for a, b in info.border_pairs if a < b} == set(expected.split())


def test_earlier_versions_list_their_links_apart(read):
    document = line()
    del document["switches"][0]
    links = [{"id": "L", "src": end("a1"), "dst": end("b1")}]
    older = document | {"version": "3.2.0", "track_section_links": links}
    assert read(older).project == read(line()).project


def test_coordinates_are_kept(read):
    document = infra("a", detectors=[at("d", "a", 250)])
    document["track_sections"][0]["geo"] = {"coordinates": [[2, 48, 30], [2, 48.01, 31]]}
    opened = read(document)
    assert opened.geographic
    assert sorted(n.geo for n in opened.project.nodes) == [(2, 48), (2, 48.0025), (2, 48.01)]


def test_buffer_stops_inside_tracks(read):
    document = infra(
        "abc",
        switches=[switch("L", "link", A="a1", B="b0"), switch("M", "link", A="b1", B="c0")],
        buffer_stops=[at("W", "a", 30), at("X", "b", 400), at("E", "c", 900)],
        signals=[signal("lost", "a", 10, Nf="true"), signal("S", "a", 530, Nf="true")],
    )
    opened = read(document)
    project = opened.project
    assert buffers(project) == ["E", "W", "X", "X_back"]
    assert sorted(edge.length_m for edge in project.edges) == [500, 870, 1500]
    assert signal_places(project, "W") == {"S": (500, True)}
    assert noted(opened, "left out", "The track behind") == ["W", "E"]
    assert noted(opened, "left out", "stands behind") == ["lost"]


def test_a_ring_with_no_switch_is_kept(read):
    links = [switch("L", "link", A="a1", B="b1"), switch("M", "link", A="b0", B="a0")]
    info = pointwork.info(read(infra("ab", switches=links)).project)
    assert (info.length_km, info.switches, info.borders, info.problems) == (2, 0, (), ())


def test_a_missing_track_is_reported(read):
    document = line()
    del document["track_sections"][3]
    opened = read(document)
    assert pointwork.info(opened.project).switches == 0
    assert noted(opened, "repaired", 'no track section "d"') == ["P"]
    assert noted(opened, "left out", 'no track section "d"') == ["D"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": "2.2.0"}, "this is RailJSON 2.2.0, and Pointwork reads RailJSON 3"),
        ({"track_sections": []}, "has no tracks"),
        ({"track_sections": [{"id": "a", "length": "1 km"}]}, 'track section "a", "length"'),
        ({"track_sections": [{"id": "a", "length": 1}] * 2}, 'section "a": this id is used 2'),
        ({"switches": [switch("P", "pointswitch")]}, 'switch "P": .* mean "point_switch"'),
        ({"switches": [switch("L", "link", A="a1", C="b0")]}, 'switch "L": .* port "C"'),
        ({"switches": [switch("L", "link", A="a1", B="a1")]}, 'section "a": its END is a port'),
        ({"switches": [switch("L", "link") | {"ports": {"A": {}}}]}, 'port "A": "track" is miss'),
        ({"signals": [signal("S", "a", 1, "UP")]}, 'signal "S", "direction": "UP" is not allowed'),
    ],
)
def test_faults_are_named(read, change, message):
    with pytest.raises(pointwork.InputError, match=message):
        read(line() | change)


def test_rolling_stock_is_refused_by_name(read):
    with pytest.raises(pointwork.InputError, match="RailJSON rolling stock, not infrastructure"):
        read({"railjson_version": "3.2", "effort_curves": {}})
