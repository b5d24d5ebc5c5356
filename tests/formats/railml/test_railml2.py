from itertools import combinations
from pathlib import Path

import pytest
from msgspec.structs import replace
from shapely import LineString

import pointwork
from pointwork.formats.reading import read_project
from pointwork.interlocking.derive import derive
from pointwork.interlocking.network import Arc, Network
from support.commands import command
from support.projects import real_file

HALT = (Path(__file__).parent / "halt.railml").read_text(encoding="utf-8")


@pytest.fixture
def read(tmp_path):
    def read(text=HALT, encoding="utf-8"):
        (tmp_path / "file").write_bytes(text.encode(encoding))
        return read_project(tmp_path / "file")

    return read


def crossings_without_a_node(project):
    network = Network(project)
    lines = [LineString(network.polyline(Arc(e.id, e.from_, e.to))) for e in project.edges]
    return sum(a.crosses(b) or a.overlaps(b) for a, b in combinations(lines, 2))


def test_counts_and_ids(read):
    info = pointwork.info(read().project)
    assert (info.name, info.switches, info.signals, info.platforms) == ("Bjørkli", 3, 4, 1)
    assert (info.length_km, info.borders, info.through_routes) == (3, ("south", "north"), 4)
    assert info.problems == ()


def test_detectors_alone_bound_the_circuits(read):
    circuits = derive(read().project).circuits.values()
    lengths = sorted(sum(piece.to_m - piece.from_m for piece in pieces) for pieces in circuits)
    # V1 has 200 + 150 + 120 m. No detector parts V2 from V3: 100 + 200 + 150 m and the spur.
    assert lengths == [400, 400, 470, 550, 550, 630]


def test_signals_face_their_direction_and_platforms_keep_their_length(read):
    project = read().project
    edges = {edge.id: edge for edge in project.edges}
    towards = {
        s.id: ({edges[s.edge].from_, edges[s.edge].to} - {s.node}).pop() for s in project.signals
    }
    assert towards == {"A": "V1", "B": "V2", "L": "V2", "M": "V1"}
    (platform,) = project.platforms
    assert (platform.station, sum(edges[e].length_m for e in platform.edges)) == ("Bjørkli", 300)


def test_what_is_assumed_or_left_out_is_said(read):
    opened = read()
    notes = "\n".join(opened.notes)
    assert 'default speed of 80 km/h: "main" and "spur"' in notes
    assert 'left out: "a"' in notes
    assert sum(e.length_m for e in opened.project.edges if e.max_speed_kmh == 40) == 820


def test_tracks_without_coordinates_are_drawn_apart(read):
    assert crossings_without_a_node(read().project) == 0


def test_a_readable_schematic_is_used_as_it_is(read):
    places = {
        "b0": (0, 0),
        "V1": (60, 0),
        "V2": (140, 0),
        "e0": (200, 0),
        "b1": (140, 0),
        "V3": (130, 10),
    }
    places |= {"M": (70, 10), "e1": (60, 0), "b2": (130, 10), "e2": (170, 10)}
    vis = "".join(
        f'<trackElementVis ref="{k}"><position x="{x}" y="{y}"/></trackElementVis>'
        for k, (x, y) in places.items()
    )
    project = read(
        HALT.replace("</railml>", f"<visualization>{vis}</visualization></railml>")
    ).project
    drawn = {node.id: (node.x, node.y) for node in project.nodes}
    assert (drawn["north"], drawn["V3"], drawn["d1"]) == ((200, 0), (130, -10), (40, 0))


@pytest.mark.parametrize(("kind", "routes"), [("simpleCrossing", 4), ("doubleSwitchCrossing", 8)])
def test_a_crossing_and_a_double_slip(read, kind, routes):
    def track(name, begin, end, inside=""):
        return (
            f'<track id="{name}"><trackTopology><trackBegin pos="0">{begin}</trackBegin>'
            f'<trackEnd pos="200">{end}</trackEnd>{inside}</trackTopology></track>'
        )

    crossing = (
        f'<connections><crossing id="X" pos="100" type="{kind}">'
        '<connection id="1" ref="2" orientation="incoming" course="left"/>'
        '<connection id="3" ref="4" orientation="outgoing" course="left"/></crossing></connections>'
    )
    tracks = (
        track("a", '<openEnd id="W"/>', '<openEnd id="E"/>', crossing)
        + track("b", '<openEnd id="SW"/>', '<connection id="2" ref="1"/>')
        + track("c", '<connection id="4" ref="3"/>', '<openEnd id="NE"/>')
    )
    info = pointwork.info(read(f"<railml><tracks>{tracks}</tracks></railml>").project)
    assert info.through_routes == routes
    assert ("SW", "NE") in info.border_pairs
    assert ("SW", "W") not in info.border_pairs


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("\n  " + HALT, "utf-8"),
        (HALT, "utf-8-sig"),
        (HALT.replace("utf-8", "ISO-8859-1"), "latin-1"),
        (HALT.replace("utf-8", "utf-16"), "utf-16"),
        (HALT.replace(' version="2.2" xmlns="http://www.railml.org/schemas/2013"', ""), "utf-8"),
    ],
    ids=["blank space", "mark", "latin-1", "utf-16", "no namespace"],
)
def test_ways_of_saving_read_the_same(read, text, encoding):
    assert read(text, encoding) == read()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HALT[:900], "the XML is broken"),
        (HALT.replace('"V1" pos="600"', '"V1" pos="far"'), 'switch "V1": "pos" is "far"'),
        (
            HALT.replace("<railml ", '<!DOCTYPE railml [<!ENTITY a "b">]><railml '),
            "declares entities",
        ),
        ("<svg/>", "this XML is <svg>"),
        ("<railml/>", "no tracks"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_files_are_refused_by_cause(read, text, words):
    with pytest.raises(pointwork.InputError, match=words):
        read(text)


def test_a_dangling_connection_is_named(read):
    opened = read(
        HALT.replace('"c5" ref="c6"', '"c5" ref="x"').replace('"c6" ref="c5"', '"c6" ref="y"')
    )
    assert pointwork.info(opened.project).switches == 2
    assert any("c5 -> x" in note for note in opened.notes)


def test_eidsvoll_is_converted_and_dispatched(tmp_path):
    outcome = command("convert", real_file("railml2/eidsvoll.railml"), tmp_path / "eidsvoll.json")
    assert "gives no speeds" in outcome.err
    project = pointwork.load(tmp_path / "eidsvoll.json")
    assert crossings_without_a_node(project) == 0
    pairs = pointwork.info(project).border_pairs
    assert {frozenset(pair) - {"dovrebanen"} for pair in pairs} == {
        frozenset(["gardermobanen"]),
        frozenset(["hovedbanen"]),
    }
    trains = [
        pointwork.Train(id=f"T{i}", from_=a, to=b, entry=45 * i, max_speed_kmh=100, length_m=150)
        for i, (a, b) in enumerate((pairs * 2)[:6])
    ]
    project = replace(project, trains=tuple(trains))
    plan = pointwork.solve(project)
    assert plan.status == "optimal"
    assert plan.objective < pointwork.solve(project, "fifo").objective


def test_a_switch_may_stand_at_the_very_end_of_its_track(read):
    info = pointwork.info(read(HALT.replace('"V3" pos="60"', '"V3" pos="0"')).project)
    assert (info.switches, info.through_routes, round(info.length_km, 3)) == (3, 4, 3)


def test_repeated_connection_ids_are_paired_in_file_order(read):
    opened = read(HALT.replace('"c5"', '"c1"').replace('"c6"', '"c2"'))
    assert opened.project == read().project
    assert any(
        'repeated id are paired in file order: "c1" and "c2"' in note for note in opened.notes
    )
