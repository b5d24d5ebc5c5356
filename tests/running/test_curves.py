"""Curve radii, into and out of the layout formats."""

import json

import networkx as nx
import pytest

from pointwork.formats.graph_export.geojson import geojson_bytes
from pointwork.formats.graph_export.graphml import graphml_bytes
from pointwork.formats.railjson import read_railjson
from pointwork.formats.railml2.export.document import railml2_bytes
from pointwork.formats.reading import read_project
from support.imported import distances_m, noted
from support.projects import ROOT, layout, project_of
from support.railml2_text import element, imported, read, track


def radii(project, origin):
    away_m = distances_m(project, origin)
    return [edge.radius_m for edge in sorted(project.edges, key=lambda e: away_m[e.from_])]


def changes(*pairs, **more):
    return [element("radiusChange", pos=pos, radius=radius, **more) for pos, radius in pairs]


def curved():
    data = layout({"W": (0, 0), "A": (100, 0), "E": (200, 0)}, {"W-A": 500, "A-E": 700})
    data["edges"][0]["radius_m"] = 275.5
    for i, node in enumerate(data["nodes"]):
        node["geo"] = [8 + i / 100, 50]
    return project_of(data)


@pytest.mark.parametrize(
    ("pairs", "radius_m"),
    [
        ([(0, -280)], 280),
        ([(0, 0)], None),
        ([(0, "INF")], None),
        ([(0, 25)], 40),
        # 6.3 / 500 over a quarter of the length is 6.3 / 2000 over all of it.
        ([(100, 555), (350, 0)], 2055),
        # The mean of 4.91 / 50 and 4.91 / 150 is 4.91 / 75.
        ([(0, 80), (500, -180)], 105),
    ],
)
def test_an_edge_has_one_radius_of_equal_resistance(pairs, radius_m):
    assert radii(read(track("a", "W", "E", *changes(*pairs))).project, "W") == [radius_m]


def test_a_radius_carries_on_and_is_shared_between_edges():
    first = track("a", "W", "1>2", element("trainDetector", id="d", pos=500), *changes((250, 555)))
    assert radii(read(first, track("b", "2>1", "E")).project, "W") == [1055, 555]


def test_a_radius_for_the_way_down():
    opened = read(track("a", "W", "E", *changes((250, 555), dir="down")))
    assert radii(opened.project, "W") == [2055]
    assert noted(opened, "assumed", "equal resistance") == []


def test_railml_keeps_radii_with_and_without_the_extension():
    data = railml2_bytes(curved())
    assert imported(data).project.edges == curved().edges
    edited = imported(data.replace(b'radius="275.5"', b'radius="600"')).project
    assert radii(edited, "W") == [600, None]


def test_graphml_and_geojson_have_the_radius():
    graph = nx.parse_graphml(graphml_bytes(curved()))
    assert [graph.edges[pair].get("radius_m") for pair in ("WA", "AE")] == [275.5, None]
    features = json.loads(geojson_bytes(curved()))["features"]
    assert [own["properties"].get("radius_m") for own in features[:2]] == [275.5, None]


def test_railjson_curves_survive_a_cut():
    curves = [{"radius": -555, "begin": 0, "end": 200}, {"radius": 90, "begin": 900, "end": 1000}]
    document = {
        "track_sections": [{"id": "a", "length": 1000, "curves": curves}],
        "buffer_stops": [
            {"id": name, "track": "a", "position": at_m} for name, at_m in (("E", 800), ("W", 0))
        ][::-1],
    }
    assert radii(read_railjson(document, "test").project, "W") == [2055]


def test_railml3_horizontal_curves(tmp_path):
    text = (ROOT / "tests/formats/railml/loop3.xml").read_text(encoding="utf-8")
    for old, new in (
        ("gradientCurve", "horizontalCurve"),
        ('straight" gradient="', 'arc" radius="10'),
    ):
        text = text.replace(old, new)
    (tmp_path / "curved.xml").write_text(text, encoding="utf-8")
    project = read_project(tmp_path / "curved.xml").project
    # Its 500 m of gradient 8 have become a curve of radius 108.
    work = sum(e.length_m * roeckl(e.radius_m) for e in project.edges if e.radius_m)
    assert work == pytest.approx(500 * 4.91 / 78, rel=1e-3)


def roeckl(radius_m):
    return 6.3 / (radius_m - 55) if radius_m >= 300 else 4.91 / (radius_m - 30)


def test_curves_add_no_edges():
    winding = changes(*((at_m, 0 if at_m % 100 else 555) for at_m in range(0, 1000, 50)))
    assert radii(read(track("a", "W", "E", *winding)).project, "W") == [1055]
