import math
import random
from itertools import combinations, pairwise, product

import pytest
import shapely
from msgspec.structs import replace

from pointwork.formats.reading import read_file
from pointwork.interlocking.derive import derive
from pointwork.model.project import Project
from pointwork.schematic import make_schematic
from pointwork.schematic.simplex import HARD, Gap, solve
from support.generate import random_layout
from support.projects import case, layout, project_of, real_file
from support.schematics import (
    assert_same_railway,
    crossings,
    lines,
    moved,
    on_a_curve,
    random_station,
    random_tangle,
)


def laid_out(project, **more):
    result = make_schematic(project, **more)
    assert_same_railway(project, result)
    return result


def heights(project):
    return {node.id: node.y for node in project.nodes}


def nowhere(project):
    return moved(project, lambda x, y: (0.0, 0.0))


def flyovers(project):
    drawn = [shapely.LineString(line) for line in lines(project).values()]
    pairs = shapely.STRtree(drawn).query(drawn, "crosses").T
    return sum(shapely.get_num_geometries(drawn[a] & drawn[b]) for a, b in pairs if a < b)


def level_pieces(project, edge):
    return [(a, b) for a, b in pairwise(lines(project)[edge]) if a[1] == b[1]]


@pytest.mark.parametrize("seed", range(25))
def test_a_station_on_a_curve_is_straightened_with_its_tracks_in_order(seed):
    station = random_station(seed)
    result = laid_out(moved(station, on_a_curve))
    assert crossings(result) == 0
    at = {node.id: node for node in result.nodes}
    along = [edge for edge in station.edges if edge.from_[:2] == edge.to[:2]]
    [eastwards] = {at[edge.to].x > at[edge.from_].x for edge in along}
    for edge in set(station.edges) - set(along):
        upper, lower = sorted((edge.from_, edge.to))
        assert at[upper].y == at[lower].y or (at[upper].y < at[lower].y) == eastwards


@pytest.mark.parametrize("seed", range(15))
def test_a_station_with_no_coordinates_or_scrambled_ones_gets_no_false_crossing(seed):
    station, rng = random_station(seed), random.Random(seed)
    assert crossings(laid_out(nowhere(station))) == 0
    crossings(laid_out(moved(station, lambda x, y: (rng.uniform(0, 900), rng.uniform(0, 900)))))


def test_any_graph_is_drawn_on_the_grid_without_overlaps():
    for seed in range(60):
        crossings(laid_out(random_tangle(seed)))


def test_drawn_layouts_keep_their_routes():
    for seed in range(30):
        project = project_of(random_layout(random.Random(seed)))
        old, new = derive(project), derive(laid_out(project))
        for border in old.network.borders:
            arcs = ({step.arc for step in own.routes_from(border).steps} for own in (old, new))
            assert next(arcs) == next(arcs)


@pytest.mark.parametrize("name", ["station", "junction", "diamond", "meet", "crossover_crossing"])
def test_cases_keep_their_trains_and_come_out_the_same_each_time(name):
    project = project_of(case(name))
    result = laid_out(project)
    assert crossings(result) == flyovers(project)
    assert make_schematic(project_of(case(name))) == result


def test_a_yard_has_a_straight_main_line_and_a_ladder():
    nodes = {"W": (-300, 0), "s0": (0, 0), "E": (900, 0)}
    edges = {"W-s0": 3000, "s0-E": 3000}
    for i in range(1, 5):
        nodes |= {f"s{i}": (50 * i, 10 * i), f"b{i}": (700, 10 * i)}
        edges |= {f"s{i - 1}-s{i}": 40, f"s{i}-b{i}": 500}
    result = laid_out(project_of(layout(nodes, edges)))
    at = {node.id: (node.x, node.y) for node in result.nodes}
    assert at["W"][1] == at["s0"][1] == at["E"][1]
    for i in range(1, 4):
        assert at[f"s{i}"] == (at["s0"][0] + 80 * i, at["s0"][1] + 80 * i)
        assert at[f"b{i}"][1] == at[f"s{i}"][1]
    assert at["s0"][0] - at["W"][0] < 2 * (at["b1"][0] - at["s1"][0])  # six times as long


def test_a_scissors_crossover_is_an_x_between_neighbouring_tracks():
    nodes = {"X": (150, 20)}
    edges = {"a1-X": 30, "X-b2": 30, "b1-X": 30, "X-a2": 30}
    for track, y in ("a", 0), ("b", 40):
        nodes |= {f"{track}{i}": (100 * i, y) for i in range(4)}
        edges |= {f"{track}{i}-{track}{i + 1}": (500, 60, 500)[i] for i in range(3)}
    result = laid_out(project_of(layout(nodes, edges)))
    at = {node.id: (node.x, node.y) for node in result.nodes}
    x, y = at["X"]
    corners = [(x + dx, y + dy) for dy in (-40, 40) for dx in (-40, 40)]
    assert [at[name] for name in ("a1", "a2", "b1", "b2")] == corners


def test_a_flyover_stays_and_an_unconnected_track_keeps_its_side():
    nodes = {"W": (0, 0), "P": (200, 0), "E": (900, 0), "F": (700, 200)}
    nodes |= {"A": (0, 40), "B": (900, 40), "C": (0, -40), "D": (900, -40)}
    edges = dict.fromkeys(["W-P", "P-E", "P-F", "A-B", "C-D"], 600)
    result = laid_out(project_of(layout(nodes, edges)))
    y = heights(result)
    assert crossings(result) == 1
    assert y["D"] < y["E"] < y["B"] < y["F"]


TRIANGLE = (
    {"W": (-100, 0), "A": (0, 0), "B": (400, 0), "E": (500, 0), "C": (200, 200), "S": (200, 300)},
    ["W-A", "A-B", "B-E", "A-C", "B-C", "C-S"],
)
BALLOON = (
    {"W": (0, 0), "P": (100, 0), "A": (300, -80), "B": (300, 80)},
    ["W-P", "P-A", "A-B", "B-P"],
)
RING = {"A": (0, 0), "B": (100, 0), "C": (50, 80)}, ["A-B", "B-C", "C-A"]


@pytest.mark.parametrize(("shape", "turns"), [(TRIANGLE, 1), (BALLOON, 1), (RING, 2)])
@pytest.mark.parametrize("prepared", [lambda project: project, nowhere])
def test_triangles_and_loops_turn_back_as_seldom_as_they_can(shape, turns, prepared):
    result = laid_out(prepared(project_of(layout(shape[0], dict.fromkeys(shape[1], 400)))))
    assert crossings(result) == 0
    ways = {}
    for line in lines(result).values():
        for a, b in pairwise(line):
            ways.setdefault(a, []).append(b[0] > a[0])
            ways.setdefault(b, []).append(a[0] > b[0])
    assert sum(len(own) > 1 and len(set(own)) == 1 for own in ways.values()) == turns


@pytest.mark.parametrize(("hand", "sign"), [("left", -1), ("right", 1)])
def test_hands_say_where_a_branch_goes(hand, sign):
    nodes = {"W": (0, 0), "P": (100, 0), "E": (300, 0), "B": (300, 40)}
    project = nowhere(project_of(layout(nodes, dict.fromkeys(["W-P", "P-E", "P-B"], 300))))
    y = heights(laid_out(project, hands={("P", "P-B"): hand}))
    assert y["W"] == y["E"] == y["B"] - 80 * sign


def test_hands_that_need_a_flyover_get_one():
    tracks = {"a": (0, 1, 4, 8, 9), "b": (0, 2, 3, 6, 7, 9), "c": (0, 4, 5, 6, 9)}
    nodes = {f"{t}{x}": (100 * x, 40 * y) for y, t in enumerate(tracks) for x in tracks[t]}
    edges = [f"{t}{a}-{t}{b}" for t in tracks for a, b in pairwise(tracks[t])]
    # What leaves to the right also arrives on the right, as seen from the switch that it joins.
    branches = {"a1-b2": "right", "b3-c4": "right", "a4-c5": "right", "b7-a8": "left"}
    nodes["b6"] = (650, 40)
    branches["c6-b6"] = "left"
    project = project_of(layout(nodes, dict.fromkeys([*edges, *branches], 200)))
    hands = {(node, edge): hand for edge, hand in branches.items() for node in edge.split("-")}
    result = laid_out(nowhere(project), hands=hands)
    y = heights(result)
    assert crossings(result) == 1
    assert y["a0"] == y["a9"] < y["b0"] == y["b9"] < y["c0"] == y["c9"]


@pytest.mark.parametrize("trailing", ["left", "right"])
def test_a_loop_is_a_loop_whichever_way_its_trailing_switch_is_seen(trailing):
    nodes = {"W": (0, 0), "P": (100, 0), "L": (200, 40), "Q": (300, 0), "E": (400, 0)}
    edges = dict.fromkeys(["W-P", "P-Q", "P-L", "L-Q", "Q-E"], 300)
    hands = {("P", "P-L"): "right", ("Q", "L-Q"): trailing}
    y = heights(laid_out(nowhere(project_of(layout(nodes, edges))), hands=hands))
    assert y["W"] == y["E"] == y["L"] - 80


def test_a_node_with_many_legs_has_steeper_ones_that_do_not_overlap():
    nodes = {"T": (0, 0)} | {
        f"n{i}": (100 * math.cos(i * math.tau / 11), 100 * math.sin(i * math.tau / 11))
        for i in range(11)
    }
    project = project_of(layout(nodes, {f"T-n{i}": 50 for i in range(11)}))
    for own in project, nowhere(project):
        drawn = map(shapely.LineString, lines(laid_out(own)).values())
        assert {(a & b).geom_type for a, b in combinations(drawn, 2)} == {"Point"}


def test_lengths_stop_following_the_drawing_and_an_empty_project_stays_empty():
    project = project_of(case("meet"))
    edges = tuple(replace(edge, length_as_drawn=True) for edge in project.edges)
    assert laid_out(replace(project, edges=edges)) == make_schematic(project)
    assert make_schematic(Project()) == Project()


def test_progress_rises_to_one_and_may_cancel():
    shares = []
    make_schematic(random_station(1), shares.append)
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel(share):
        if share > 0.4:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        make_schematic(project_of(case("junction")), cancel)


def test_the_simplex_finds_the_cheapest_places():
    for seed in range(30):
        rng = random.Random(seed)
        gaps = [
            Gap(*rng.sample(range(4), 2), rng.randint(-2, 2), rng.randint(1, 9)) for _ in "1234567"
        ]
        gaps.append(Gap(0, 1, 1, HARD))

        def cost(at, gaps=gaps):
            return sum(g.weight * max(g.steps - at[g.after] + at[g.before], 0) for g in gaps)

        best = min(cost((0, *at)) for at in product(range(-6, 7), repeat=3))
        assert cost(solve(4, gaps, lambda: None).places) == best


def test_weert_has_no_crossing_and_straight_main_lines():
    project = read_file(real_file("railml2/weert.railml")).project
    assert crossings(project) == 0
    borders = [node for node in project.nodes if node.id in derive(project).network.borders]
    assert sorted(sum(a.y == b.y for b in borders) for a in borders) == [1, 2, 2, 2, 2]


def test_neuss_has_only_its_own_flyovers():
    project = read_file(real_file("osm/de_neuss.osm.pbf")).project
    assert crossings(laid_out(project)) == flyovers(project)


def test_the_platforms_of_helsinki_are_level_and_in_the_order_of_the_map():
    project = read_file(real_file("osm/fi_helsinki.osm.pbf")).project
    result = laid_out(project)
    assert crossings(result) == flyovers(project)
    assert all(level_pieces(result, edge) for own in result.platforms for edge in own.edges)
    buffers = sorted((n for n in result.nodes if n.kind == "buffer"), key=lambda node: node.y)
    longitudes = [node.geo[0] for node in buffers]
    assert len({node.y for node in buffers}) == len(buffers) == 19
    # The side platforms end further north, so only those that end abreast are compared.
    for group in longitudes[:3], longitudes[3:11], longitudes[11:]:
        assert group in (sorted(group), sorted(group, reverse=True))


RAILML_2 = """<railml version="2.4"><infrastructure id="i"><tracks>
<track id="main"><trackTopology>
  <trackBegin id="b1" pos="0"><openEnd id="W"/></trackBegin>
  <trackEnd id="e1" pos="900"><openEnd id="E"/></trackEnd>
  <connections><switch id="P" pos="300">
    <connection id="c1" ref="c2" orientation="outgoing" course="{hand}"/>
  </switch></connections></trackTopology></track>
<track id="siding"><trackTopology>
  <trackBegin id="b2" pos="0"><connection id="c2" ref="c1"/></trackBegin>
  <trackEnd id="e2" pos="300"><bufferStop id="B"/></trackEnd></trackTopology></track>
</tracks></infrastructure></railml>"""
RAILML_3 = """<railML version="3.2"><infrastructure id="i"><topology>
<netElements>
  <netElement id="toe" length="300"/><netElement id="main" length="600"/>
  <netElement id="siding" length="300"/>
</netElements><netRelations>
  <netRelation id="on" navigability="Both" positionOnA="1" positionOnB="0">
    <elementA ref="toe"/><elementB ref="main"/></netRelation>
  <netRelation id="off" navigability="Both" positionOnA="1" positionOnB="0">
    <elementA ref="toe"/><elementB ref="siding"/></netRelation>
</netRelations></topology><functionalInfrastructure>
<bufferStops><bufferStop id="B">
  <spotLocation id="l1" netElementRef="siding" intrinsicCoord="1"/></bufferStop></bufferStops>
<switchesIS><switchIS id="P" continueCourse="{other}" branchCourse="{hand}">
  <spotLocation id="l2" netElementRef="toe" intrinsicCoord="1"/>
  <{hand}Branch netRelationRef="off"/><{other}Branch netRelationRef="on"/>
</switchIS></switchesIS></functionalInfrastructure></infrastructure></railML>"""


@pytest.mark.parametrize("text", [RAILML_2, RAILML_3], ids=["2", "3"])
@pytest.mark.parametrize(("hand", "other", "y"), [("left", "right", -80), ("right", "left", 80)])
def test_railml_with_no_coordinates_has_its_branch_where_the_file_says(
    tmp_path, text, hand, other, y
):
    (path := tmp_path / "siding.xml").write_text(
        text.format(hand=hand, other=other), encoding="utf-8"
    )
    at = heights(read_file(path).project)
    assert at.pop("B") - at["P"] == y
    assert len(set(at.values())) == 1
