"""Platforms find their tracks, their numbers and their stations."""

import pytest

from support.maps import M_PER_DEGREE_NORTH, Map, ends, length_m, reported

STOP = "public_transport=stop_position train=yes"


@pytest.fixture
def drawn():
    """Three tracks, with room for an island between the first two."""
    drawn = Map()
    for y in 0, 10, 14.5:
        drawn.rail((0, y), (500, y), (1000, y), (3000, y), (4000, y))
    drawn.node((500, -40), "railway=station name=Town")
    return drawn


def faces(opened):
    """By id: the station, how far north the track lies, and the length to the nearest 10 m."""
    project = opened.project
    north = {node.id: round(node.geo[1] * M_PER_DEGREE_NORTH) for node in project.nodes}
    start = {edge.id: edge.from_ for edge in project.edges}
    return {
        p.id: (p.station, north[start[p.edges[0]]], round(length_m(project, p.edges), -1))
        for p in project.platforms
    }


def test_an_island_serves_the_tracks_beside_it_and_a_stop_tells_their_numbers(drawn):
    drawn.area("railway=platform ref=3;4", 400, 1.7, 600, 8.3)
    assert reported(drawn.opened(), "in turn")
    drawn.node((500, 0), f"{STOP} local_ref=4")
    assert faces(drawn.opened()) == {"4": ("Town", 0, 200), "3": ("Town", 10, 200)}
    assert not reported(drawn.opened(), "in turn")


def test_edges_name_the_sides_of_their_area(drawn):
    drawn.area("railway=platform ref=1;2", 400, 1.7, 600, 8.3)
    drawn.way("railway=platform_edge ref=2", (400, 1.7), (600, 1.7))
    drawn.way("railway=platform_edge ref=1", (400, 8.3), (600, 8.3))
    assert faces(drawn.opened()) == {"2": ("Town", 0, 200), "1": ("Town", 10, 200)}


def test_a_line_does_not_reach_past_a_track(drawn):
    drawn.way("public_transport=platform train=yes", (400, 17), (550, 17))
    [(_, north, length)] = faces(drawn.opened()).values()
    assert (north > 10, length) == (True, 150)


def test_parts_and_both_sides_of_a_track_are_one_platform(drawn):
    drawn.way("railway=platform ref=1", (400, -2), (500, -2))
    drawn.way("railway=platform ref=1", (500, -2), (700, -2))
    drawn.way("railway=platform ref=1", (450, 2), (650, 2))
    assert faces(drawn.opened()) == {"1": ("Town", 0, 300)}


def test_a_platform_goes_on_past_a_crossover(drawn):
    drawn.rail((500, 0), (1000, 10))
    drawn.area("railway=platform ref=1", 400, -6, 700, -1.7)
    assert faces(drawn.opened()) == {"1": ("Town", 0, 300)}


@pytest.mark.parametrize(
    "tags",
    [
        "railway=platform tram=yes",
        "railway=platform layer=-3",
        "railway=platform disused=yes",
        "public_transport=platform bus=yes",
    ],
)
def test_other_platforms_are_not_matched(drawn, tags):
    drawn.way(tags, (400, -2), (600, -2))
    assert faces(drawn.opened()) == {}


def test_a_platform_across_the_track_is_reported(drawn):
    _, number = drawn.area("railway=platform", 400, -50, 406, 50)
    assert faces(drawn.opened()) == {}
    assert reported(drawn.opened(), "beside no imported track") == [f"w{number}"]


def test_a_stop_area_outranks_the_nearest_station(drawn):
    platform = drawn.way("railway=platform ref=1", (400, -2), (600, -2))
    drawn.relation("public_transport=stop_area name=Market", platform)
    assert faces(drawn.opened()) == {"1": ("Market", 0, 200)}


def test_a_stop_alone_is_a_platform_and_clashing_refs_take_their_station(drawn):
    drawn.area("railway=platform ref=1;2", 400, 1.7, 600, 8.3)
    _, number = drawn.node((3000, 0), f"{STOP} ref=1 name=Far_End")
    assert faces(drawn.opened())["Far_End_1"] == ("Far End", 0, 200)
    assert reported(drawn.opened(), "Stops without") == [f"n{number}"]


def test_an_untagged_end_at_a_platform_is_a_buffer_stop(drawn):
    drawn.way("railway=platform", (10, -2), (300, -2))
    assert [len(own) for own in ends(drawn.opened().project)] == [5, 1]
