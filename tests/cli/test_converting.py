"""`convert` and the Python functions for other programs' files."""

import json

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook

import pointwork
from pointwork.editing.track.draft import Draft
from pointwork.editing.values import set_direction, set_gradient
from pointwork.interlocking import routes
from pointwork.model.edges import gradient_from
from support.commands import command, written
from support.projects import CASES, case, layout, project_of, real_file, train
from support.six_trains import six_trains
from support.small_map import small_map

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_a_map_gets_a_report_and_offers(tmp_path):
    outcome = command("convert", small_map(tmp_path), tmp_path / "out.json")
    assert outcome.status == 0
    for words in "note: read: ", "note: assumed: ", "Add --place-signals.", "Add --schematic.":
        assert words in outcome.err
    assert "OpenStreetMap contributors" in pointwork.load(tmp_path / "out.json").attribution


def test_a_map_and_a_timetable_become_a_project_that_is_solved(tmp_path):
    source, out = small_map(tmp_path), tmp_path / "out.json"
    west, east = pointwork.info(pointwork.load(source)).borders
    (times := tmp_path / "t.csv").write_text(
        f"Train;From;To;Entry\nA;{west};{east};8:00\nB;{east};{west};8:00\n"
    )
    outcome = command(
        "convert", source, out, "--place-signals", "--schematic", "--timetable", times
    )
    assert (outcome.status, "hint" in outcome.err) == (0, False)
    assert len({node.y for node in pointwork.load(out).nodes}) == 2
    assert command("solve", out, "--json").json["status"] == "optimal"
    assert command("solve", source, "--timetable", times, "--method", "fifo").status == 0
    assert command("convert", times, tmp_path / "b.json", "--layout", out).status == 0
    assert pointwork.load(tmp_path / "b.json") == pointwork.load(out)
    assert "this is a timetable, which needs a layout" in command("solve", times).err


def test_a_map_is_cropped(tmp_path):
    source, out = small_map(tmp_path), tmp_path / "out.json"
    assert command("convert", source, out, "--box", 0.03, -1, 0.04, 1).status == 0
    assert pointwork.info(pointwork.load(out)).length_km == pytest.approx(1.113, abs=0.002)
    assert pointwork.load(source, box=(0.03, -1, 0.04, 1)) == pointwork.load(out)
    assert "Midway" in command("convert", source, out, "--around", "Midwey").err


@pytest.mark.parametrize(
    ("target", "options", "words"),
    [
        ("a.txt", [], "end the name with .json"),
        ("a.json", ["--trams"], "are for OpenStreetMap"),
        ("a.json", ["--radius", 5], "Add --around"),
        ("a.geojson", [], "geographic"),
    ],
)
def test_what_makes_no_sense_is_refused(target, options, words, tmp_path):
    outcome = command("convert", CASES / "meet.json", tmp_path / target, *options)
    assert (outcome.status, words in outcome.err, list(tmp_path.iterdir())) == (2, True, [])


def test_an_export_does_not_overwrite_its_source(tmp_path):
    pointwork.export(project_of(case("meet")), path := tmp_path / "a.railml")
    before = path.read_bytes()
    assert (command("convert", path, path).status, path.read_bytes()) == (2, before)


def test_outer_buffer_stops_are_offered_as_borders(tmp_path):
    data = case("meet") | {"trains": []}
    data["nodes"] = [n | {"kind": "buffer"} if n["id"] in "WE" else n for n in data["nodes"]]
    pointwork.export(project_of(data), source := tmp_path / "closed.railml")
    assert "Add --open-ends." in command("convert", source, tmp_path / "a.json").err
    assert command("convert", source, tmp_path / "a.json", "--open-ends").status == 0
    assert set(pointwork.info(pointwork.load(tmp_path / "a.json")).borders) == {"W", "E"}


@pytest.mark.parametrize(
    "suffix", ["railml", "graphml", "geojson", "csv", "xlsx", "results.csv", "results.xlsx"]
)
def test_every_export_carries_the_attribution(suffix, tmp_path):
    project = pointwork.load(small_map(tmp_path))
    west, east = pointwork.info(project).borders
    one = pointwork.Train(id="A", from_=west, to=east, entry=0, max_speed_kmh=80, length_m=100)
    pointwork.save(replace(project, trains=(one,)), source := tmp_path / "p.json")
    out = tmp_path / f"out.{suffix}"
    line = (
        ("report", source, "--method", "fifo", "-o", out)
        if "results" in suffix
        else ("convert", source, out)
    )
    assert command(*line).status == 0
    text = (
        str([list(s.values) for s in load_workbook(out)])
        if "xlsx" in suffix
        else out.read_text("utf-8")
    )
    assert "OpenStreetMap contributors" in text


def sloping():
    data = layout({"W": (0, 0), "E": (100, 0)}, {"W-E": 1000})
    data["nodes"][0]["geo"], data["nodes"][1]["geo"] = [0, 0], [0.004, 0]
    data["edges"][0] |= {"gradient_permille": 8, "geo": [[0.001, 0], [0.003, 0]]}
    return project_of(data)


def test_a_split_carries_the_gradient_and_the_course_along():
    draft = Draft(sloping())
    node = draft.node_along("W-E", 0.5)
    assert draft.nodes[node].geo == (0.002, 0)
    assert [(e.gradient_permille, e.geo) for e in draft.edges.values()] == [
        (8, ((0.001, 0),)),
        (8, ((0.003, 0),)),
    ]
    assert draft.needs(node) is None
    steeper = Draft(set_gradient(draft.finish(), {"W-E"}, 9))
    assert steeper.needs(node) == "the gradient changes there"


def test_an_edge_that_is_turned_round_still_climbs_the_same_way():
    (edge,) = set_direction(sloping(), {"W-E"}, rightwards=False).edges
    assert (edge.from_, gradient_from(edge, "W"), edge.geo[0]) == ("E", 8, (0.003, 0))


def test_tangled_track_keeps_the_routes_near_the_fastest(tmp_path, monkeypatch):
    """A loop of 40 s more is kept; a circle, which would have to be unfolded, is not."""
    nodes = {
        "W": (0, 0),
        "P": (100, 0),
        "L": (150, 20),
        "Q": (200, 0),
        "R": (300, 0),
        "E": (500, 0),
    }
    nodes |= {"S": (400, -100), "T": (0, -100), "O": (50, 0)}
    edges = {"W-O": 500, "O-P": 500, "P-Q": 1000, "P-L": 900, "L-Q": 900, "Q-R": 500, "R-E": 500}
    edges |= {"R-S": 9000, "S-T": 9000, "T-O": 9000}
    data = layout(nodes, edges, trains=[train("A", "W", "E")])
    next(n for n in data["nodes"] if n["id"] == "O")["moves"] = [["W-O", "O-P"], ["T-O", "O-P"]]
    data["speed_limits"] = [{"edge": "P-Q", "max_speed_kmh": 1, "from": 0, "until": 9000}]
    monkeypatch.setattr(routes, "MOST_COPIES", -5)
    plan = command("solve", written(tmp_path, data), "--json").json
    assert (plan["objective"], "P-L" in plan["trains"][0]["edges"]) == (40, True)
    assert (plan["status"], "faster routes" in json.dumps(plan["warnings"])) == ("feasible", True)


def test_a_train_is_routed_across_cologne():
    project = pointwork.load(real_file("osm/de_cologne_railway.osm.pbf"))
    lengths_m = {edge.id: edge.length_m for edge in project.edges}
    assert max(sum(map(lengths_m.get, own.edges)) for own in six_trains(project).trains) > 30_000
