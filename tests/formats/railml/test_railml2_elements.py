"""Each expected value is worked out from the little file beside it."""

import pytest

import pointwork
from pointwork.interlocking.derive import derive
from pointwork.model.edges import gradient_from
from support.railml2_text import element, link, read, track


def joined(opened):
    return {"-".join(sorted(pair)) for pair in pointwork.info(opened.project).border_pairs}


def along(opened, start, end, value=lambda edge, _: edge.max_speed_kmh):
    """Lengths and values on the only route between two borders."""
    interlocking = derive(opened.project)
    train = pointwork.Train(id="T", from_=start, to=end, entry=0, max_speed_kmh=1, length_m=1)
    runs = []
    for step in interlocking.routes(train).steps:
        edge = interlocking.network.edges[step.arc.edge]
        own = value(edge, step.arc.start)
        before_m = runs.pop()[0] if runs and runs[-1][1] == own else 0
        runs.append((before_m + edge.length_m, own))
    return runs


def said(opened, words):
    return any(words in note for note in opened.notes)


def speed(pos, kmh, way="up", **more):
    return element("speedChange", id=f"v{pos}", pos=pos, vMax=kmh, dir=way, **more)


def slope(pos, permille, **more):
    return element("gradientChange", pos=pos, slope=permille, **more)


def fork(on_main="", on_branch="", switch=(), **connection):
    legs = link("1>2", "outgoing", **connection)
    return read(
        track("a", "W", "E", element("switch", legs, id="V", pos=400, **dict(switch)), on_main),
        track("b", "2>1", "N", on_branch, length=300),
    )


@pytest.mark.parametrize(
    ("kind", "incoming", "outgoing", "curves"),
    [
        ("simpleCrossing", {}, {}, set()),
        ("doubleSwitchCrossing", {}, {}, {"NE-W", "E-SW"}),
        ("doubleSwitchCrossing", {"passable": "false"}, {}, {"NE-W"}),
        ("simpleSwitchCrossing", {"passable": "true"}, {"passable": "false"}, {"E-SW"}),
        ("simpleSwitchCrossing", {}, {"passable": "true"}, {"NE-W"}),
        ("simpleSwitchCrossing", {"passable": "0"}, {}, {"NE-W"}),
        ("simpleSwitchCrossing", {"radius": 190}, {"radius": 0}, {"E-SW"}),
        ("simpleSwitchCrossing", {}, {}, set()),
    ],
)
def test_the_curves_of_slips(kind, incoming, outgoing, curves):
    legs = link("1>2", "incoming", **incoming), link("3>4", "outgoing", **outgoing)
    opened = read(
        track("a", "W", "E", element("crossing", *legs, id="X", pos=500, type=kind)),
        track("b", "SW", "2>1"),
        track("c", "4>3", "NE"),
    )
    assert joined(opened) == {"E-W", "NE-SW"} | curves
    assert said(opened, "does not name") == (kind == "simpleSwitchCrossing" and not curves)


@pytest.mark.parametrize(
    ("kind", "curves"), [("simpleCrossing", set()), ("doubleSwitchCrossing", {"N-W", "E-S"})]
)
def test_a_crossing_written_on_both_its_tracks(kind, curves):
    opened = read(
        track("a", "W", "E", element("crossing", link("1>2", "outgoing"), pos=500, type=kind)),
        track("b", "S", "N", element("crossing", link("2>1", "incoming"), pos=300, type=kind)),
    )
    assert joined(opened) == {"E-W", "N-S"} | curves
    assert pointwork.info(opened.project).switches == 1


def test_a_three_way_switch():
    legs = link("1>2", "outgoing", course="left"), link("3>4", "outgoing", course="right")
    opened = read(
        track("a", "W", "E", element("switch", *legs, id="V", pos=500)),
        track("b", "2>1", "N"),
        track("c", "S", "4>3"),
    )
    assert joined(opened) == {"E-W", "N-W", "S-W"}
    assert pointwork.info(opened.project).switches == 1


def test_switches_that_name_each_other():
    opened = read(
        track("a", "W", "E", element("switch", link("1>2", "outgoing"), pos=5), speed(0, 120)),
        track("b", "S", "N", element("switch", link("2>1", "incoming"), pos=9), speed(0, 120)),
    )
    assert joined(opened) == {"E-W", "N-S", "N-W"}
    assert {edge.max_speed_kmh for edge in opened.project.edges} == {120}


def test_a_locked_switch():
    assert joined(fork(passable="false")) == {"E-W"}


def test_lines_meet_at_a_macroscopic_node():
    node = element("macroscopicNode", ocpRef="town")
    opened = read(track("a", "W", node), track("b", "S", node), track("c", node, "E"))
    assert joined(opened) == {"E-W", "E-S", "S-W"}


def test_a_double_line_ends_at_its_macroscopic_nodes():
    west, east = (element("macroscopicNode", ocpRef=name) for name in "we")
    opened = read(track("a", west, east), track("b", west, east))
    assert joined(opened) == {"a0-a1", "b0-b1"}


def test_a_speed_carries_over_track_ends_until_the_next_change():
    opened = read(
        track("a", "W", "1>2", speed(0, 120)),
        track("b", "3>4", "2>1"),
        track("c", "4>3", "E", speed(250, 60)),
    )
    assert along(opened, "W", "E") == [(2250, 120), (750, 60)]


def test_a_speed_does_not_run_against_the_changes_of_a_track_that_is_turned_round():
    opened = read(track("a", "W", "1>2", speed(0, 40)), track("b", "E", "2>1", speed(0, 100)))
    assert along(opened, "W", "E") == [(1000, 40), (1000, 100)]


def test_a_speed_carries_into_a_branch_but_not_out_of_it():
    assert along(fork(speed(0, 120)), "W", "N") == [(700, 120)]
    opened = fork(speed(0, 120), speed(300, 30, "down"))
    assert along(opened, "W", "N") == [(400, 120), (300, 30)]


def test_the_lowest_of_directions_and_profiles_holds():
    restriction = speed(200, 50, profileRef="works") + speed(300, "end", profileRef="works")
    changes = speed(0, 120), restriction, speed(1000, 90, "down"), speed(800, 140, "down")
    opened = read(track("a", "W", "E", *changes))
    assert along(opened, "W", "E") == [(200, 120), (100, 50), (500, 120), (200, 90)]


def test_changes_with_no_direction_hold_towards_the_end():
    opened = read(track("a", "W", "E", speed(0, 100, ""), speed(500, 60, "both")))
    assert along(opened, "W", "E") == [(500, 100), (500, 60)]


def test_a_tracks_general_speed_serves_where_no_change_does():
    group = element("infraAttributes", element("speed", vMax=140), id="g")
    opened = read(
        track("a", "W", "E", element("infraAttrGroupRef", ref="g"), speed(600, 160)), more=group
    )
    assert along(opened, "W", "E") == [(600, 140), (400, 160)]


def test_a_branch_is_slow_for_the_length_of_its_switch():
    opened = fork(speed(0, 120), switch={"length": 35}, maxSpeed=40)
    assert along(opened, "W", "N") == [(400, 120), (35, 40), (265, 120)]
    assert along(opened, "W", "E") == [(1000, 120)]
    # The switch's circuit: 100 m on each of two legs, and the branch up to the new joint.
    circuits = derive(opened.project).circuits.values()
    assert sorted(sum(p.to_m - p.from_m for p in own) for own in circuits) == [235, 265, 300, 500]


def test_gradients_carry_on_and_keep_their_sense():
    opened = read(
        track("a", "W", "1>2", slope(0, 0), slope(600, 12.5)),
        track("b", "3>4", "2>1"),
        track("c", "4>3", "E", slope(300, -4)),
    )
    assert along(opened, "W", "E", gradient_from) == [(600, 0), (1700, 12.5), (700, -4)]


def test_a_gradient_for_the_way_down():
    opened = read(track("a", "W", "E", slope(700, 5, dir="down")))
    assert along(opened, "E", "W", gradient_from) == [(300, 0), (700, 5)]


def platforms(opened):
    lengths = {edge.id: edge.length_m for edge in opened.project.edges}
    return [(p.id, p.station, sum(map(lengths.get, p.edges))) for p in opened.project.platforms]


def edge(own, pos, length, **more):
    return element("platformEdge", id=own, pos=pos, length=length, **more)


OCPS = element("ocp", id="o", name="Ash") + element(
    "ocp", element("trackRef", ref="b"), id="p", name="Elm"
)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (edge("p1", 900, 250, name="1", ocpRef="o"), ""),
        (edge("p1", 900, 100, name="1", ocpRef="o"), edge("p2", 850, 150, name="1", ocpRef="o")),
        (edge("1", 900, 100, ocpRef="o"), edge("p2", 850, 150, parentPlatformEdgeRef="1")),
    ],
    ids=["running on", "one name", "a parent"],
)
def test_a_platform_over_two_tracks(first, second):
    opened = read(track("a", "W", "1>2", first), track("b", "E", "2>1", second), more=OCPS)
    assert platforms(opened) == [("1", "Ash", 250)]


def test_platforms_find_their_station():
    sections = (element("crossSection", pos=p, ocpRef=o) for p, o in ((150, "o"), (850, "p")))
    opened = read(
        track("a", "W", "E", *sections, edge("1", 100, 100), edge("2", 800, 120)),
        track("b", "S", "N", edge("3", 500, -80)),
        track("c", "X", "Y", edge("4", 950, 100)),
        more=OCPS,
    )
    assert platforms(opened) == [
        ("1", "Ash", 100),
        ("2", "Elm", 120),
        ("3", "Elm", 80),
        ("4", "Test", 50),
    ]
    assert said(opened, 'cut at the end of their track: "4"')


def located(begin, end, **system):
    ends = (
        element("geoCoord", coord=coord, **system) + element("openEnd", id=name)
        for name, coord in (("W", begin), ("E", end))
    )
    return read(track("a", *ends))


@pytest.mark.parametrize(
    ("begin", "end", "system"),
    [
        ("60 9", "60 9.018 12.5", {}),
        ("9 60", "9.018 60", {}),
        ("60 9", "60 9.018", {"epsgCode": "urn:ogc:def:crs:EPSG::4326"}),
        # 9° E is the middle of UTM zone 32, and 60° N is 6,654,073 m × 0.9996 from the equator.
        ("500000 6651411", "501000 6651411", {"epsgCode": "25832"}),
    ],
    ids=["default", "swapped", "named", "projected"],
)
def test_places_on_the_earth(begin, end, system):
    opened = located(begin, end, **system)
    west, east = (node.geo for node in opened.project.nodes)
    assert (*west, *east) == pytest.approx((9, 60, 9.018, 60), abs=1e-4)
    assert opened.geographic


@pytest.mark.parametrize(
    ("begin", "end", "system", "words"),
    [
        ("0 5", "1000 5", {}, "those of a drawing"),
        ("1 5", "51 5", {}, "those of a drawing"),
        ("nan 5", "inf 5", {}, "those of a drawing"),
        ("60 9", "60 9.018", {"epsgCode": "99999"}, '"EPSG:99999"'),
        ("60 9", "north", {}, "not two numbers"),
    ],
)
def test_other_coordinates_are_no_places(begin, end, system, words):
    opened = located(begin, end, **system)
    assert [node.geo for node in opened.project.nodes] == [None, None]
    assert said(opened, words)


def test_rough_places_keep_the_order_of_their_axes():
    """They lie 600 m apart on a track of 1,000 m. Swapped, they would lie 1,185 m apart."""
    assert located("60 9", "60 9.0108").project.nodes[0].geo == (9, 60)


def test_a_ring_of_speeds_ends():
    switch = element("switch", link("3>4", "incoming"), id="V", pos=100)
    opened = read(track("a", "1>2", "2>1", switch, speed(500, 45)), track("b", "W", "4>3"))
    assert sum(e.length_m for e in opened.project.edges if e.max_speed_kmh == 45) == 1000


def test_a_slope_in_the_wrong_unit_is_refused():
    with pytest.raises(pointwork.InputError, match=r'"slope" is 900\. Give it in mm per metre'):
        read(track("a", "W", "E", slope(0, 900)))
