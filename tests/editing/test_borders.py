"""Which buffer stops end a line."""

import pytest

import pointwork
from pointwork.editing.track.borders import open_outer_buffers, outer_buffers
from support.projects import layout, project_of, train


def closed(nodes, edges, borders="", **more):
    """Every end but `borders` is a buffer stop."""
    data = layout(nodes, edges, **more)
    ends = [name for edge in edges for name in edge.split("-")]
    for node in data["nodes"]:
        if ends.count(node["id"]) == 1 and node["id"] not in borders:
            node["kind"] = "buffer"
    return project_of(data)


def line_with_spur(spur_m, line_m=3000, **more):
    nodes = {"W": (0, 0), "P": (100, 0), "S": (200, 40), "E": (300, 0)}
    return closed(nodes, {"W-P": 3000, "P-S": spur_m, "P-E": line_m}, **more)


@pytest.mark.parametrize(
    ("spur_m", "line_m", "expected"),
    [
        (400, 3000, "WE"),  # a siding
        (1500, 30_000, "WSE"),  # a branch line
        (300, 380, "WSE"),  # two tracks of a terminus
        (60, 380, "WE"),  # an engine spur at a terminus
    ],
)
def test_sidings_stay_closed(spur_m, line_m, expected):
    assert outer_buffers(line_with_spur(spur_m, line_m)) == list(expected)


def test_a_yard_stays_closed_though_its_tracks_are_of_one_length():
    nodes = {"W": (0, 0), "P": (100, 0), "E": (400, 0), "Y": (150, 40)}
    nodes |= {"A": (250, 40), "B": (250, 80)}
    edges = {"W-P": 2000, "P-E": 2000, "P-Y": 100, "Y-A": 500, "Y-B": 500}
    assert outer_buffers(closed(nodes, edges)) == ["W", "E"]


def test_a_track_beside_a_border_is_a_siding():
    assert outer_buffers(line_with_spur(300, 300, borders="WE")) == []


def test_a_buffer_stop_that_a_train_names_stays():
    project = line_with_spur(300, 300, platforms=[("End", "P-S")], trains=[train("T", "E", "S")])
    assert outer_buffers(project) == ["W"]


def test_the_spur_of_a_ring_is_its_way_in():
    nodes = {"P": (0, 0), "A": (100, 0), "B": (0, -100), "C": (-100, 0), "S": (100, 40)}
    edges = {"P-A": 900, "A-B": 900, "B-C": 900, "C-P": 900, "P-S": 200}
    assert outer_buffers(closed(nodes, edges)) == ["S"]


def test_opening_makes_borders_and_changes_nothing_else():
    project = line_with_spur(400)
    opened = open_outer_buffers(project)
    assert pointwork.info(opened).border_pairs == (("W", "E"), ("E", "W"))
    assert [node.id for node in opened.nodes if node.kind == "buffer"] == ["S"]
    assert opened.edges == project.edges
    assert open_outer_buffers(opened) == opened
