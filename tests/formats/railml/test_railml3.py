"""railML 3, on small files of our own."""

import re
from pathlib import Path

import pytest

import pointwork
from pointwork.formats.reading import read_project
from support.imported import buffers, gradients, joints, noted, platform_places, signal_places
from support.six_trains import six_trains

LOOP = (Path(__file__).parent / "loop3.xml").read_text(encoding="utf-8")


@pytest.fixture
def read(tmp_path):
    def read(text=LOOP, *changes, encoding="utf-8"):
        for old, new in changes:
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "file.xml").write_text(text, encoding=encoding)
        return read_project(tmp_path / "file.xml")

    return read


def network(elements, relations="", functional="", common=""):
    """Elements are XML, or ids of 100 m each. "a1-b0" joins the end of a to the begin of b."""
    if "<" not in elements:
        elements = "".join(f'<netElement id="{name}" length="100"/>' for name in elements.split())
    listed = "".join(
        f'<netRelation id="{a}{b}" navigability="{way or "Both"}" positionOnA="{i}" '
        f'positionOnB="{j}"><elementA ref="{a}"/><elementB ref="{b}"/></netRelation>'
        for a, i, b, j, way in re.findall(r"(\w)(\d)-(\w)(\d):?(\w*)", relations)
    )
    return (
        f"<railML><common>{common}</common><infrastructure><topology>"
        f"<netElements>{elements}</netElements><netRelations>{listed}</netRelations></topology>"
        f"<functionalInfrastructure>{functional}</functionalInfrastructure>"
        "</infrastructure></railML>"
    )


def pairs(opened):
    return {a[0] + b[0] for a, b in pointwork.info(opened.project).border_pairs}


def test_a_loop(read):
    opened = read()
    project, info = opened.project, pointwork.info(opened.project)
    assert (opened.imported_from, project.name, project.attribution) == (
        "railML 3",
        "A loop",
        "CC0",
    )
    assert (info.switches, info.length_km, info.borders, info.problems) == (2, 4.22, ("W",), ())
    assert buffers(project) == ["E"]
    assert signal_places(project, "W") == {"A": (800, True), "N": (1540, True), "F": (1900, False)}
    assert platform_places(project, "W") == {
        "1": ("Midway", 1200, 1400),
        "2": ("Midway", 1155, 1465),
    }
    assert joints(project) == {"d1", "d2_1", "d2_2", "at_N", "at_F"}
    assert gradients(project, "W") == [(3100, 3600, -8)]
    assert sum(edge.length_m for edge in project.edges if edge.max_speed_kmh == 40) == 620
    assert {edge.max_speed_kmh for edge in project.edges} == {40, 120}
    assert noted(opened, "assumed", "mileage") == ["east"]
    assert noted(opened, "left out", "other than main") == ["a", "mast", "board"]
    assert noted(opened, "left out", "meso") == ["whole"]
    six_trains(project)


@pytest.mark.parametrize(("branches", "side_y"), [("left right", -40), ("right left", 40)])
def test_the_schematic_is_kept_with_left_branches_on_the_left(read, branches, side_y):
    first, second = branches.split()
    project = read(
        LOOP,
        ('leftBranch netRelationRef="ws"', f'{first}Branch netRelationRef="ws"'),
        ('rightBranch netRelationRef="wm"', f'{second}Branch netRelationRef="wm"'),
    ).project
    at = {node.id: (node.x, node.y) for node in project.nodes}
    assert [at[name] for name in "WPQE"] == [(0, 0), (200, 0), (500, 0), (900, 0)]
    # The line of "side" is drawn against its netElement, whose begin is at Q.
    assert at["d2_1"][0] > at["d2_2"][0]
    assert {y for _, y in at.values() if abs(y) > 35} == {side_y}


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        ('branchingSpeed="30" length="35"', 'branchingSpeed="0"', {30: 35}),
        ('branchingSpeed="30"', 'branchingSpeed="30"', {30: 50}),
        ('joiningSpeed="30"', 'branchingSpeed="100"', {30: 50, 100: 50}),
    ],
)
def test_the_speed_of_a_branch_holds_along_the_switch(read, left, right, expected):
    project = read(
        LOOP,
        ('id="P"', 'id="P" branchCourse="left"'),
        ("<leftBranch", f"<leftBranch {left}"),
        ("<rightBranch", f"<rightBranch {right}"),
    ).project
    limited = [edge for edge in project.edges if edge.max_speed_kmh not in (40, 120)]
    assert {edge.max_speed_kmh: edge.length_m for edge in limited} == expected
    assert all("P" in (edge.from_, edge.to) for edge in limited)


def test_roots_and_encodings_vary(read):
    prefixed = re.sub(r"<(/?)(?=\w+[ />])", r"<\1r:", LOOP).replace("xmlns=", "xmlns:r=")
    expected = read().project
    assert read(prefixed).project == expected
    assert read(LOOP, ("railML ", "railml "), ("/railML>", "/railml>")).project == expected
    assert read(LOOP, ("UTF-8", "UTF-16"), encoding="utf-16").project == expected


def test_in_3_1_an_edge_is_a_platform_that_another_owns(read):
    island = (
        '<platform id="island"><linearLocation><associatedNetElement netElementRef="main"/>'
        "</linearLocation>"
    )
    changes = ("<platformEdge ", "<platform "), ("</platformEdge>", "</platform>")
    opened = read(LOOP, *changes, ('<platform id="island">', island))
    assert opened.project.platforms == read().project.platforms


@pytest.mark.parametrize(
    ("relations", "expected"),
    [
        ("a1-c0 b1-d0 a1-b1:None", "ac bd"),
        ("a1-c0 b1-d0 a1-d0 b1-c0:None", "ac bd ad"),
        ("a1-c0 b1-d0 a1-d0 b1-c0 a1-b1:None c0-d0:None", "ac bd ad bc"),
    ],
)
def test_moves_come_from_navigability(read, relations, expected):
    opened = read(network("a b c d", relations))
    assert pairs(opened) == {way for pair in expected.split() for way in (pair, pair[::-1])}
    assert pointwork.info(opened.project).switches == 1


@pytest.mark.parametrize(
    ("elements", "relations", "inside"),
    [
        ("a b c d", "a1-c0 b1-d0", '<straightBranch netRelationRef="ac"/>'
         '<straightBranch netRelationRef="bd"/>'),
        ("a b", "", '<spotLocation netElementRef="a" pos="30"/>'
         '<spotLocation netElementRef="b" pos="60"/>'),
    ],
)  # fmt: skip
def test_a_crossing_joins_tracks_that_no_relation_does(read, elements, relations, inside):
    crossing = f'<crossings><crossing id="X">{inside}</crossing></crossings>'
    project = read(network(elements, relations, crossing)).project
    info = pointwork.info(project)
    assert [node.id for node in project.nodes if node.kind == "crossing"] == ["X"]
    assert (info.through_routes, info.length_km) == (4, len(elements.split()) / 10)


@pytest.mark.parametrize(
    ("relations", "expected"),
    [
        ("a1-b1:AB", {"ab"}),
        ("a0-b0:BA", {"ba"}),
        ("a1-b0 a1-c1:AB", {"ab", "ba", "ac"}),
        ("a1-b0:None", {"aa", "bb"}),
    ],
)
def test_one_way_relations(read, relations, expected):
    assert pairs(read(network("a b c" if "c" in relations else "a b", relations))) == expected


def test_lengths_come_from_tracks_and_positions(read):
    elements = '<netElement id="a" length="100"/>' + "".join(
        f'<netElement id="{name}"/>' for name in "bcd"
    )
    functional = (
        '<tracks><track id="t"><linearLocation><associatedNetElement netElementRef="a"/>'
        '<associatedNetElement netElementRef="b"/></linearLocation><length value="350"/></track>'
        '</tracks><balises><balise><spotLocation netElementRef="c" pos="20" intrinsicCoord="0.5"/>'
        "</balise></balises>"
    )
    opened = read(network(elements, "", functional))
    assert [edge.length_m for edge in opened.project.edges] == [100, 250, 40, 100]
    assert noted(opened, "assumed", "default of 100 m") == ["d"]
    assert noted(opened, "left out", "not read") == ["balises"]


def test_projected_coordinates_give_places_and_lengths(read):
    """Zone 32 of UTM has 9° E at an easting of 500 km, where its scale is 0.9996."""
    points = "".join(
        f'<intrinsicCoordinate intrinsicCoord="{share}">'
        f'<geometricCoordinate positioningSystemRef="utm" x="500000" y="{y}"/>'
        "</intrinsicCoordinate>"
        for share, y in ((0, 5_000_000), (1, 5_001_000))
    )
    system = '<geometricPositioningSystem id="utm" crsDefinition="urn:ogc:def:crs:EPSG::32632"/>'
    opened = read(network(f'<netElement id="a">{points}</netElement>', common=system))
    assert opened.geographic
    assert opened.project.nodes[0].geo == pytest.approx((9, 45.1535), abs=1e-4)
    assert opened.project.edges[0].length_m == pytest.approx(1000.4, abs=2)


def test_a_gml_line_has_its_latitude_first(read):
    track = (
        '<tracks><track><linearLocation><associatedNetElement netElementRef="a" '
        'keepsOrientation="false"/></linearLocation><gmlLocations><lineString srsName="EPSG:4326">'
        "<posList>60 10 60.01 10</posList></lineString></gmlLocations></track></tracks>"
    )
    project = read(network('<netElement id="a"/>', "", track)).project
    assert {n.id: n.geo for n in project.nodes} == {"a_begin": (10, 60.01), "a_end": (10, 60)}
    assert project.edges[0].length_m == pytest.approx(1112, abs=3)


def test_faults_that_can_be_passed_over_are_reported(read):
    opened = read(
        LOOP,
        (
            '<elementA ref="east"/><elementB ref="side"/>',
            '<elementA ref="east"/><elementB ref="x"/>',
        ),
        ('applicationDirection="normal" pos="800"', 'applicationDirection="normal" pos="1800"'),
        ('applicationDirection="normal" intrinsicCoord="0.9"', ""),
    )
    assert noted(opened, "left out", 'no netElement "x"') == ["es"]
    assert noted(opened, "left out", "no netRelations branch") == ["Q"]
    assert noted(opened, "assumed", "becomes a border") == ["side"]
    assert noted(opened, "repaired", "beyond the end") == ["A"]
    assert noted(opened, "left out", "no position") == ["N"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('length="600"', 'length="600 m"', 'netElement "main", line 12: length="600 m" is not'),
        ('length="600"', 'length="NaN"', 'length="NaN" is not a usable number'),
        ('length="600"', 'length="-6"', 'netElement "main", line 12: its length is negative'),
        ('id="side"', 'id="main"', 'netElement "main", line 13: this id is used twice'),
        ('navigability="None"', 'navigability="No"', 'netRelation "ms", line 23: navigability'),
        ('positionOnA="1"', 'positionOnA="0.5"', 'positionOnA names no end of "west"'),
    ],
)
def test_faults_are_named(read, old, new, message):
    with pytest.raises(pointwork.InputError, match=message):
        read(LOOP, (old, new))


def test_a_file_with_no_micro_level_is_refused(read):
    level = '<level descriptionLevel="Macro"><networkResource ref="a"/></level></topology>'
    with pytest.raises(pointwork.InputError, match="Export it with its micro level"):
        read(network("a"), ("</topology>", level))
