"""Moves, ends, signals, speeds and cropping, on small maps."""

import math

import pytest

import pointwork
from pointwork.errors import InputError
from pointwork.formats.opened import ImportOptions
from pointwork.formats.osm import read_osm
from support.maps import Map, ends, length_m, place, reported, station

MAIN = "railway=signal railway:signal:main=AT-V2:hauptsignal ref=S"
W, E, SW, NE, SE, MIDDLE = (-900, 0), (900, 0), (-900, -100), (900, 100), (900, -100), (0, 0)


def journeys(drawn):
    """Pairs of the points at which a route enters and leaves, each pair once."""
    project = drawn.opened().project
    points = {place(*point): point for point in drawn.ids}
    at = {node.id: points[node.geo] for node in ends(project)[0]}
    return {tuple(sorted((at[a], at[b]))) for a, b in pointwork.info(project).border_pairs}


def star(tags, *lines):
    drawn = Map()
    for line in lines:
        drawn.rail(*line)
    drawn.node(MIDDLE, tags)
    return drawn


@pytest.mark.parametrize("tags", ["", "railway=switch"])
@pytest.mark.parametrize("branches", [[NE], [NE, SE]])
def test_no_train_reverses_through_a_switch(tags, branches):
    drawn = star(tags, (W, MIDDLE, E), *((branch, MIDDLE) for branch in branches))
    assert journeys(drawn) == {(W, leg) for leg in (E, *branches)}
    assert bool(reported(drawn.opened(), "Untagged nodes")) == (not tags)


@pytest.mark.parametrize(
    ("tags", "slips"),
    [
        ("railway=railway_crossing", set()),
        ("railway=switch railway:switch=double_slip", {(W, NE), (SW, E)}),
        ("railway=switch", {(W, NE), (SW, E)}),
        ("", {(W, NE), (SW, E)}),
        ("railway=switch railway:switch=single_slip railway:turnout_side=left", {(W, NE)}),
        ("railway=switch railway:switch=single_slip railway:turnout_side=right", {(SW, E)}),
    ],
)
def test_crossings_and_slips(tags, slips):
    assert journeys(star(tags, (W, MIDDLE, E), (SW, MIDDLE, NE))) == {(W, E), (SW, NE)} | slips


def test_a_single_slip_follows_a_way_that_turns_through_it():
    drawn = star("railway:switch=single_slip", (SW, MIDDLE, E), (W, MIDDLE), (MIDDLE, NE))
    assert journeys(drawn) == {(W, E), (SW, NE), (SW, E)}


@pytest.mark.parametrize("x", [0, 300, 900])
def test_a_steep_untagged_crossing_has_no_slips(x):
    drawn = star("", (W, MIDDLE, E), ((-x, -200), MIDDLE, (x, 200)))
    assert journeys(drawn) == {(W, E), ((-x, -200), (x, 200))}


def test_a_switch_without_its_toe_joins_nothing():
    assert journeys(star("railway=switch", (E, MIDDLE, NE))) == {(MIDDLE, E), (MIDDLE, NE)}


def test_a_balloon_loop_is_kept_and_a_bare_ring_is_reported():
    drawn = star("", (W, MIDDLE, NE, (1200, 0), SE, MIDDLE))
    drawn.rail((0, 500), (100, 500), (100, 600), (0, 600), (0, 500))
    opened = drawn.opened()
    loop_m = 2 * (math.hypot(900, 100) + math.hypot(300, 100))
    assert length_m(opened.project) == pytest.approx(900 + loop_m, abs=0.05)
    assert reported(opened, "Rings") == ["w2"]


def test_repeated_track_and_twin_nodes_are_repaired():
    opened = star("", (W, W, MIDDLE), (MIDDLE, W), ((0.001, 0), E)).opened()
    assert [edge.length_m for edge in opened.project.edges] == [pytest.approx(1800, abs=0.05)]
    assert reported(opened, "mapped twice") == ["w2"]
    assert reported(opened, "one place") == ["n3"]


def test_lengths_are_on_the_ellipsoid():
    data = b"""<osm><node id="1" lat="60" lon="25"/><node id="2" lat="60" lon="25.1"/>
        <way id="1"><nd ref="1"/><nd ref="2"/><tag k="railway" v="rail"/></way></osm>"""
    # A degree of longitude at 60° is 55,800 m. On a sphere it is 55,597 m.
    assert length_m(read_osm(data, "", ImportOptions()).project) == pytest.approx(5580, abs=0.1)


@pytest.mark.parametrize(
    ("track", "end", "beyond", "is_buffer"),
    [
        ("usage=main", "", None, False),
        ("usage=main", "railway=buffer_stop", None, True),
        ("usage=main", "", "railway=disused", True),
        ("service=siding", "", None, True),
        ("service=yard", "", None, True),
        ("service=yard", "railway=switch", None, False),
        ("service=spur", "", "railway=tram", False),
    ],
)
def test_an_end_is_a_buffer_stop_or_a_border(track, end, beyond, is_buffer):
    drawn = Map()
    drawn.rail(W, MIDDLE, tags=track)
    drawn.node(MIDDLE, end)
    if beyond:
        drawn.way(beyond, MIDDLE, E)
    [node] = [node for node in drawn.opened().project.nodes if node.geo == place(*MIDDLE)]
    assert (node.kind == "buffer") == is_buffer


def test_track_behind_a_buffer_stop_is_left_out():
    project = star("railway=buffer_stop", (W, MIDDLE, (6, 0))).opened().project
    assert length_m(project) == pytest.approx(900, abs=0.05)
    assert [node.geo for node in ends(project)[1]] == [place(*MIDDLE)]


def test_borders_are_named_by_place_and_not_by_id():
    for order in 1, -1:
        drawn = Map(order)
        for y in [0, 5][::order]:
            drawn.rail(*[(0, y), (900, y)][::order], tags="ref=103")
        named = {node.id: node.geo for node in drawn.opened().project.nodes}
        assert named == {
            f"{side}_103_{number}": place(x, y)
            for side, x in (("West", 0), ("East", 900))
            for number, y in ((1, 5), (2, 0))
        }


def governed(project):
    """For each signal, whether it faces trains to the east."""
    x = {node.id: node.x for node in project.nodes}
    sums = {edge.id: x[edge.from_] + x[edge.to] for edge in project.edges}
    return sorted(sums[signal.edge] > 2 * x[signal.node] for signal in project.signals)


@pytest.mark.parametrize(
    ("direction", "lines", "eastwards"),
    [
        ("forward", [(W, MIDDLE, E)], [True]),
        ("backward", [(W, MIDDLE, E)], [False]),
        ("forward", [(E, MIDDLE, W)], [False]),
        ("forward", [(MIDDLE, W), (E, MIDDLE)], [False]),
        ("forward", [((-999, 0), W), (E, MIDDLE, W)], [False]),
        ("both", [(W, MIDDLE, E)], [False, True]),
        ("both", [(W, MIDDLE), (E, MIDDLE)], [False, True]),
        ("forward", [(MIDDLE, NE), (W, MIDDLE, E)], [True]),
        ("backward", [(W, MIDDLE)], [False]),
    ],
)
def test_a_signal_faces_along_its_way(direction, lines, eastwards):
    opened = star(f"{MAIN} railway:signal:direction={direction}", *lines).opened()
    assert governed(opened.project) == eastwards


@pytest.mark.parametrize("direction", ["", "railway:signal:direction=forward"])
def test_a_doubtful_direction_is_assumed_and_reported(direction):
    drawn = star(f"{MAIN} {direction}", (W, MIDDLE), ((2000, 0), E, MIDDLE), (E, (2000, 99)))
    assert governed(drawn.opened().project) == [True]  # towards the switch
    drawn.ways[0][2]["railway:preferred_direction"] = "backward"
    assert governed(drawn.opened().project) == [False]
    assert reported(drawn.opened(), "usual direction") == ["S"]


@pytest.mark.parametrize(("side", "eastwards"), [("right", True), ("left", False)])
def test_a_signal_without_a_direction_stands_on_the_side_of_the_others(side, eastwards):
    drawn = star(f"{MAIN} railway:signal:position={side}", (W, MIDDLE, (500, 0), E))
    drawn.node((500, 0), "railway=signal railway:signal:direction=backward")
    drawn.node((500, 0), "railway:signal:position=left")  # to the right of its trains
    assert governed(drawn.opened().project) == [eastwards]


@pytest.mark.parametrize(
    ("tags", "is_main"),
    [
        ("railway:signal:combined=NL:main_light", True),
        ("railway:signal:main:form=light", True),
        ("railway:signal:main=no", False),
        ("railway:signal:main_repeated=FI:Ko", False),
        ("railway:signal:distant=DE-ESO:vr", False),
        ("railway:signal:main=DE-ESO:ks railway:signal:main:deactivated=yes", False),
    ],
)
def test_only_main_signals_are_imported(tags, is_main):
    opened = star(f"railway=signal {tags}", (W, MIDDLE, E)).opened()
    assert len(opened.project.signals) == is_main
    assert len(reported(opened, "signals are left out")) == (not is_main)


@pytest.mark.parametrize(
    ("tags", "speed_kmh", "is_default"),
    [
        ("maxspeed=120", 120, False),
        ("maxspeed=60_mph", 96.561, False),
        ("maxspeed=62,5_km/h", 62.5, False),
        ("maxspeed=80;60", 60, False),
        ("maxspeed=100 maxspeed:backward=70", 70, False),
        ("maxspeed=40 maxspeed:forward=90 maxspeed:backward=90", 90, False),
        ("maxspeed=signals usage=main", 100, True),
        ("maxspeed=0 usage=main service=yard", 25, True),
    ],
)
def test_speeds(tags, speed_kmh, is_default):
    drawn = Map()
    drawn.rail(W, E, tags=tags)
    assert [edge.max_speed_kmh for edge in drawn.opened().project.edges] == [speed_kmh]
    assert bool(reported(drawn.opened(), "default speed")) == is_default


@pytest.mark.parametrize(
    ("incline", "permille"), [("1.2%", 12), ("-8‰", -8), ("1°", 17.455), ("up", 0)]
)
def test_an_incline_rises_along_its_way(incline, permille):
    drawn = Map()
    drawn.rail(W, MIDDLE, tags="incline=0.5%")
    drawn.rail(E, MIDDLE, tags=f"incline={incline}")
    edges = drawn.opened().project.edges
    assert edges[0].from_ == "West_1"
    assert [edge.gradient_permille for edge in edges] == [5, -permille]


def test_trams_come_on_request_and_closed_track_never():
    drawn = Map()
    kinds = "tram", "subway", "light_rail", "abandoned", "rail disused=yes", "construction"
    for i, kind in enumerate(kinds):
        drawn.way(f"railway={kind}", (0, 10 * i), (100, 10 * i))
    with pytest.raises(InputError, match="only trams"):
        drawn.opened()
    drawn.way("railway=narrow_gauge", (0, -10), (100, -10))
    assert reported(drawn.opened(), "unless asked") == ["w1", "w2", "w3"]
    assert reported(drawn.opened(trams=True), "Disused") == ["w4", "w5", "w6"]
    assert [len(drawn.opened(trams=trams).project.edges) for trams in (False, True)] == [1, 4]


def test_a_box_cuts_ways_at_its_edge():
    project = station().opened(box=(*place(650, -50), *place(750, 50))).project
    assert length_m(project) == pytest.approx(200, abs=0.05)  # no node lies inside
    assert [len(own) for own in ends(project)] == [4, 0]
    assert (len(project.signals), len(project.platforms)) == (0, 2)


def test_a_circle_around_a_station():
    project = station().opened(around=" süd HALT", radius_m=100).project
    assert project.name == "Süd Halt"
    assert length_m(project) == pytest.approx(2 * 80 + 2 * math.sqrt(100**2 - 50**2), abs=0.1)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"around": "Sud Hlat"}, 'Did you mean "Süd Halt"'),
        ({"around": "Oslo"}, 'The file has "Süd Halt"'),
        ({"around": "Süd Halt", "radius_m": math.nan}, "radius"),
        ({"around": "Süd Halt", "box": (0, 0, 1, 1)}, "Choose one"),
        ({"box": (11, 0, 10, 1)}, "not an area"),
        ({"box": (0, 10, 1, 11)}, "no track lies in.*west 10.0000"),
    ],
)
def test_a_bad_crop_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        station().opened(**options)
