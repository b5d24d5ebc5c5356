"""GraphML and GeoJSON."""

import json

import networkx as nx
import pytest

import pointwork
from pointwork.formats.graph_export.geojson import geojson_bytes, geojson_notes
from pointwork.formats.graph_export.graphml import graphml_bytes
from support.projects import item, layout, project_of


def halt(**places):
    """A line with a platform, and a siding off V."""
    nodes = {"W": (0, 0), "A": (100, 0), "V": (200, 0), "E": (400, 0), "S": (300, 50)}
    edges = {"W-A": 250, "V-A": 250, "V-E": 500, "V-S": (200, 30)}
    data = layout(nodes, edges, "A>V", [("Ås", "W-A V-A")]) | {"attribution": "© the mappers"}
    item(data, "nodes", "S")["kind"] = "buffer"
    for name, place in places.items():
        item(data, "nodes", name)["geo"] = place
    return data


def features(data):
    return {own["id"]: own for own in json.loads(geojson_bytes(project_of(data)))["features"]}


def test_graphml():
    text = graphml_bytes(project_of(halt(W=[9, 60]))).decode()
    graph = nx.parse_graphml(text, force_multigraph=True)
    kinds = {"W": "border", "A": "joint", "V": "switch", "E": "border", "S": "buffer"}
    assert dict(graph.nodes(data="kind")) == kinds
    assert graph.graph["attribution"] == "© the mappers"
    assert (graph.nodes["W"]["longitude"], graph.nodes["W"]["latitude"]) == (9, 60)
    assert json.loads(graph.nodes["V"]["moves"]) == [["V-A", "V-E"], ["V-A", "V-S"]]
    assert json.loads(graph.nodes["A"]["signals"]) == [{"id": "A>V", "edge": "V-A"}]
    assert nx.shortest_path_length(graph, "W", "E", weight="length_m") == 1000
    edge = graph.edges["A", "V", "V-A"]
    assert (edge["from"], json.loads(edge["platforms"])) == ("V", [{"id": "1", "station": "Ås"}])


def test_geojson():
    data = halt(W=[9, 60], A=[9.1, 60], V=[9.2, 60], E=[9.4, 60], S=[9.3, 59.9])
    item(data, "edges", "V-S")["geo"] = [[9.25, 59.9]]
    document = json.loads(geojson_bytes(project_of(data)))
    assert (document["type"], document["attribution"]) == ("FeatureCollection", "© the mappers")
    found = features(data)
    line = [[9.2, 60], [9.25, 59.9], [9.3, 59.9]]
    assert found["edge/V-S"]["geometry"] == {"type": "LineString", "coordinates": line}
    assert found["edge/V-S"]["properties"]["max_speed_kmh"] == 30
    assert found["signal/A>V"]["geometry"] == {"type": "Point", "coordinates": [9.1, 60]}
    assert found["platform/1"]["properties"]["station"] == "Ås"
    assert (len(found), geojson_notes(project_of(data))) == (10, [])


def test_new_nodes_lie_along_the_track_and_a_new_siding_nowhere():
    # The line runs 0.2° north and then 0.2° east, on the equator. V is half way along.
    data = halt(W=[0, -0.2], E=[0.2, 0])
    item(data, "edges", "W-A")["geo"] = [[0, 0]]
    found = features(data)
    assert found["signal/A>V"]["geometry"]["coordinates"] == pytest.approx([0, -0.1], abs=1e-5)
    assert found["node/V"]["geometry"]["coordinates"] == pytest.approx([0, 0], abs=1e-5)
    assert len(found["edge/W-A"]["geometry"]["coordinates"]) == 2
    assert found["edge/V-S"]["geometry"] is None
    along, beyond = geojson_notes(project_of(data))
    assert along.endswith('"A" and "V".')
    assert beyond.endswith('"S".')


def test_a_line_is_cut_at_the_180th_meridian():
    geometry = features(halt(W=[179.9, 10], A=[-179.9, 12]))["edge/W-A"]["geometry"]
    assert geometry["coordinates"] == [[[179.9, 10], [180, 11]], [[-180, 11], [-179.9, 12]]]


def test_geojson_needs_places():
    with pytest.raises(pointwork.InputError, match="no geographic coordinates"):
        geojson_bytes(project_of(halt()))
