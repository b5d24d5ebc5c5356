import random
import re
from collections import Counter
from itertools import combinations

import pytest
from lxml import etree
from msgspec.structs import replace

import pointwork
from pointwork.bundled import samples
from pointwork.formats.railml2.export.document import railml2_bytes, railml2_notes
from pointwork.formats.reading import read_project
from pointwork.interlocking.derive import derive
from support.generate import random_layout
from support.projects import CASES, EXPECTED, case, layout, project_of, real_file
from support.railml2_text import imported

OWN = [*samples(), *(CASES / f"{name}.json" for name in EXPECTED if name[0] != "_")]
REAL = (
    "railml2/eidsvoll.railml",
    "railml2/finland_track007_km28-47.railml.xml",
    "railml2/nrd_simple_example_rtc_2.4.xml",
    "railml2/nrd_simplest_example_2.4.xml",
    "railml2/twotrack.railml",
    "railml2/weert.railml",
    "railml3/nrd_simple_example_rtc_3.2.xml",
    "railjson/small_infra.json",
    "osm/fi_helsinki.osm.pbf",
)


def only_layout(project):
    """With moves in one order, which has no meaning."""
    nodes = tuple(
        replace(node, moves=node.moves and sorted(map(sorted, node.moves)))
        for node in project.nodes
    )
    rules = dict.fromkeys(("trains", "connections", "orders", "closures", "speed_limits"), ())
    return replace(project, nodes=nodes, rolling_stock=(), **rules)


def assert_returns(project):
    opened = imported(railml2_bytes(project))
    assert only_layout(opened.project) == only_layout(project)
    assert opened.notes == ()


def as_others_read_it(project):
    text = railml2_bytes(project).decode()
    text = re.sub(r"<pw:layout.*</pw:layout>", "", text, flags=re.DOTALL)
    return imported(re.sub(r' pw:\w+="[^"]*"', "", text).encode()).project


def working(project):
    """What the interlocking does, with no ids but those of borders, signals and platforms."""
    info, interlocking = pointwork.info(project), derive(project)
    edges = interlocking.network.edges
    speeds = Counter()
    for edge in project.edges:
        speeds[edge.max_speed_kmh, abs(edge.gradient_permille)] += edge.length_m
    return (
        (info.through_routes, info.block_sections, set(info.border_pairs)),
        sorted(
            round(sum(p.to_m - p.from_m for p in own)) for own in interlocking.circuits.values()
        ),
        {key: round(length_m) for key, length_m in speeds.items() if length_m > 0.5},
        {signal.id for signal in project.signals},
        {(p.id, p.station, sum(edges[e].length_m for e in p.edges)) for p in project.platforms},
    )


def star(legs, moves):
    nodes = {"X": (0, 0)} | {f"N{i}": (100 * (-1) ** i, 30 * i) for i in range(legs)}
    data = layout(nodes, {f"X-N{i}" if i % 3 else f"N{i}-X": 300 for i in range(legs)})
    names = [edge["id"] for edge in data["edges"]]
    data["nodes"][0]["moves"] = [[names[a], names[b]] for a, b in moves]
    return project_of(data)


@pytest.mark.parametrize("path", OWN, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_samples_and_cases(path):
    project = pointwork.load(path)
    assert_returns(project)
    two_way = replace(project, edges=tuple(replace(e, one_way=False) for e in project.edges))
    assert working(as_others_read_it(project)) == working(two_way)


@pytest.mark.parametrize("name", REAL)
def test_imported_files(name):
    assert_returns(read_project(real_file(name)).project)


@pytest.mark.parametrize("seed", range(40))
def test_random_layouts(seed):
    data = random_layout(rng := random.Random(seed))
    for edge in data["edges"]:
        edge["gradient_permille"] = rng.choice([0, -2.5, 12])
    expected = working(project_of(data))
    if expected[1][0] > 5:  # without the extension, circuit borders within 5 m become one
        assert working(as_others_read_it(project_of(data))) == expected
    for edge in data["edges"]:
        edge |= {
            "one_way": rng.random() < 0.2,
            "time_factor": rng.choice([1, 1.1]),
            "length_m": rng.choice([0.001, 2, rng.uniform(1, 900)]),
            "max_speed_kmh": rng.choice([0.5, 999, 33.3]),
            "via": [[rng.uniform(0, 700), rng.choice([1e-7, 40])]] * rng.randint(0, 2),
            "geo": [[rng.uniform(-180, 180), rng.uniform(-90, 90)]] * rng.randint(0, 1),
        }
    for node in data["nodes"]:
        node |= {"kind": rng.choice([None, None, "buffer", "crossing"])}
        node |= {"geo": rng.choice([None, [rng.random(), 50]])}
    for signal in data["signals"]:
        signal |= {"overlap_m": rng.choice([0, 50]), "release_s": rng.choice([None, 0])}
    data["nodes"].append({"id": "alone", "x": 1, "y": 2, "geo": [3, 4]})
    data["settings"]["objective"] = rng.choice(["max_delay", {"total_delay": 2}])
    assert_returns(project_of(data))


def test_any_set_of_moves_is_said_in_standard_elements():
    rng = random.Random(1)
    sets = [
        (legs, moves)
        for legs in (2, 3, 4)
        for size in range(7)
        for moves in combinations(combinations(range(legs), 2), size)
    ]
    sets += [(7, rng.sample(list(combinations(range(7), 2)), size)) for size in range(3, 22, 2)]
    for legs, moves in sets:
        assert_returns(project := star(legs, moves))
        pairs = pointwork.info(as_others_read_it(project)).border_pairs
        assert {(a, b) for a, b in pairs if a < b} == {(f"N{a}", f"N{b}") for a, b in moves}


@pytest.mark.parametrize(
    ("curves", "kind"),
    [([], "simple"), ([(0, 3)], "simpleSwitch"), ([(0, 3), (1, 2)], "doubleSwitch")],
)
def test_crossings_have_their_type(curves, kind):
    root = etree.fromstring(railml2_bytes(star(4, [(0, 1), (2, 3), *curves])))
    assert [e.get("type") for e in root.iter("{*}crossing", "{*}switch")] == [f"{kind}Crossing"]


def test_a_branch_drawn_above_an_eastward_line_goes_left():
    nodes = {"W": (0, 0), "V": (100, 0), "E": (200, 0), "N": (200, -40)}
    data = layout(nodes, {"W-V": 100, "V-E": 100, "V-N": 100})
    (branch,) = etree.fromstring(railml2_bytes(project_of(data))).find(".//{*}switch")
    assert (branch.get("orientation"), branch.get("course")) == ("outgoing", "left")


def test_any_names_give_sound_ids_and_the_attribution_stays():
    names = {"1 <ø>": (0, 0), "1__ø_": (50, 0), " a\n&": (100, 0)}
    data = layout(names, {"1 <ø>-1__ø_": 90, "1__ø_- a\n&": 90}, platforms=[("1", "x")])
    data["platforms"][0]["edges"] = [edge["id"] for edge in data["edges"]][::-1]
    project = replace(project_of(data), name="A/B", attribution="© the mappers")
    assert_returns(project)
    root = etree.fromstring(railml2_bytes(project))
    ids = root.xpath("//@id")
    assert len(set(ids)) == len(ids)
    assert all(re.fullmatch(r"[A-Za-z_][\w.-]*", name, re.ASCII) for name in ids)
    assert set(root.xpath("//@ref | //@ocpRef | //@parentPlatformEdgeRef")) <= set(ids)
    assert as_others_read_it(project).attribution == "© the mappers"


def test_places_are_standard():
    data = layout({"W": (0, 0), "E": (9, 0)}, {"W-E": 1000})
    data["nodes"][0]["geo"], data["nodes"][1]["geo"] = [9, 60], [9.018, 60]
    data["edges"][0]["geo"] = [[9.009, 60.001]]
    back = as_others_read_it(project_of(data))
    assert [node.geo for node in back.nodes] == [(9, 60), (9.018, 60)]
    assert back.edges[0].geo == ((9.009, 60.001),)


def test_an_edit_by_another_program_counts():
    data = layout({"W": (0, 0), "E": (9, 0)}, {"W-E": 1000})
    data["edges"][0]["one_way"] = True
    written = railml2_bytes(project_of(data))
    signal = b'<signal id="S" pos="400" dir="up" type="main"/></track>'
    opened = imported(written.replace(b"</track>", signal))
    assert [(e.length_m, e.one_way) for e in opened.project.edges] == [(400, True), (600, True)]
    assert any("has been edited" in note for note in opened.notes)
    assert imported(etree.tostring(etree.fromstring(written), encoding="utf-16")).notes == ()


def test_what_railml_cannot_hold_is_said():
    data = case("meet")
    data["edges"][0]["one_way"] = True
    trains, one_way = railml2_notes(project_of(data))
    assert trains.endswith("Left out: 2 trains.")
    assert f'One-way working on edge "{data["edges"][0]["id"]}"' in one_way


def test_what_cannot_be_written_is_refused():
    with pytest.raises(pointwork.InputError, match="no track"):
        railml2_bytes(pointwork.Project())
    with pytest.raises(pointwork.InputError, match="control character"):
        railml2_bytes(replace(project_of(case("meet")), name="a\x07"))
