"""OSRD's own files, against measured counts and the routes that they list."""

import json
from functools import cache

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.editing.track.borders import open_outer_buffers, outer_buffers
from pointwork.formats.reading import read_project
from pointwork.interlocking.derive import derive
from support.imported import buffers, joints, measured, noted
from support.projects import real_file
from support.six_trains import six_trains

WITH_ENDS = ["nested_switches", "small_infra", "tiny_infra"]


@cache
def opened(name):
    return read_project(real_file(f"railjson/{name}.json"))


def source(name):
    return json.loads(real_file(f"railjson/{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", ["circle_infra", *WITH_ENDS])
def test_counts_are_as_measured(name):
    row, file, document = measured(f"railjson/{name}.json"), opened(name), source(name)
    info = pointwork.info(file.project)
    noted(file, "read", f"{row['tracks']:g} track sections")
    assert info.switches == row["switches"] + row["crossings"]
    assert info.length_km == pytest.approx(row["km"], abs=0.0051)
    assert (len(buffers(file.project)), info.borders, info.problems) == (row["buffers"], (), ())
    assert len(joints(file.project) & {d["id"] for d in document["detectors"]}) == row["detectors"]
    # The table's "main" counts the signals that start a route (Nf). The automatic block signals
    # between them stop trains too, so here they are main signals.
    automatic = noted(file, "assumed", "Automatic block") if row["main"] < row["signals"] else []
    assert info.signals == row["signals"] == row["main"] + len(automatic)
    # The files have no platforms. One is made for each part of an operational point.
    assert row["platforms"] == 0
    assert info.platforms == sum(len(point["parts"]) for point in document["operational_points"])


def as_the_file_runs(document, route):
    """The switches of a route and its end, each with its distance, from the file alone."""
    lengths_m = {track["id"]: track["length"] for track in document["track_sections"]}
    points = {point["id"]: point for point in document["detectors"] + document["buffer_stops"]}
    ports = {
        (end["track"], end["endpoint"]): (switch, port)
        for switch in document["switches"]
        for port, end in switch["ports"].items()
    }
    entry, goal = points[route["entry_point"]["id"]], points[route["exit_point"]["id"]]
    track, at_m, run_m, passed = entry["track"], entry["position"], 0, []
    up = route["entry_point_direction"] == "START_TO_STOP"
    while track != goal["track"]:
        run_m += lengths_m[track] - at_m if up else at_m
        switch, port = ports[track, "END" if up else "BEGIN"]
        group = route["switches_directions"][switch["id"]]
        if group == "STATIC":
            onward = port.translate(str.maketrans("AB", "BA"))
        else:
            (onward,) = set(group.split("_")) - {port}
        if switch["switch_type"] != "link":
            passed.append((switch["id"], run_m))
        track, up = switch["ports"][onward]["track"], switch["ports"][onward]["endpoint"] == "BEGIN"
        at_m = 0 if up else lengths_m[track]
    return [*passed, (goal["id"], run_m + abs(goal["position"] - at_m))]


def can_follow(interlocking, origin, expected):
    """Whether the derived moves pass just these switches, at these distances."""
    network = interlocking.network
    ways = [(arc, 0, 0) for arc in network.leaving[origin]]
    while ways:
        arc, run_m, done = ways.pop()
        run_m += network.edges[arc.edge].length_m
        if (arc.end, round(run_m, 3)) == expected[done]:
            done += 1
        elif network.is_switch(arc.end):
            continue
        if done == len(expected):
            return True
        ways += [(following, run_m, done) for following in interlocking.onward[arc]]
    return False


@pytest.mark.parametrize(
    ("name", "count"), [("small_infra", 70), ("tiny_infra", 8), ("nested_switches", 6)]
)
def test_every_listed_route_is_possible(name, count):
    document, interlocking = source(name), derive(opened(name).project)
    assert len(document["routes"]) == count
    for route in document["routes"]:
        expected = as_the_file_runs(document, route)
        assert can_follow(interlocking, route["entry_point"]["id"], expected), route["id"]


def test_a_crossing_offers_no_turn():
    interlocking = derive(opened("small_infra").project)
    network = interlocking.network
    choices = {
        name: {len(interlocking.onward[leg.reverse()]) for leg in network.leaving[name]}
        for name in ("PD0", "PD1", "PH0")
    }
    assert choices == {"PD0": {1}, "PD1": {1}, "PH0": {2}}


@pytest.mark.parametrize("name", WITH_ENDS)
def test_six_trains_once_the_ends_are_open(name):
    project = opened(name).project
    assert sorted(outer_buffers(project)) == buffers(project)  # these files have no sidings
    six_trains(open_outer_buffers(project))


def test_the_circle_has_no_end_where_a_train_could_enter():
    project = opened("circle_infra").project
    assert outer_buffers(project) == []
    assert open_outer_buffers(project) == project
    assert sorted(edge.length_m for edge in project.edges) == [200, 200, 400]


def test_trains_stop_at_the_stations():
    stations = "West_station", "Mid_West_station", "Mid_East_station", "North_East_station"
    stops = tuple(pointwork.Stop(station=name, dwell_s=60) for name in stations)
    train = pointwork.Train(
        id="T", from_="buffer_stop.0", to="buffer_stop.5", entry=0, max_speed_kmh=160, length_m=400
    )
    project = open_outer_buffers(opened("small_infra").project)
    project = replace(project, trains=(replace(train, stops=stops),))
    plan = pointwork.solve(project, "fifo")
    assert [wait.station for wait in plan.trains[0].waits] == list(stations)
    assert (pointwork.check(project, plan), list(plan.warnings)) == ([], [])


def test_rolling_stock_is_refused():
    with pytest.raises(pointwork.InputError, match="RailJSON rolling stock"):
        opened("fast_rolling_stock")
