"""The track that is inferred from a feed, and that its trains can run on it."""

from collections import Counter
from itertools import product

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.formats.opened import ImportOptions
from pointwork.formats.reading import read_project
from support.commands import command
from support.projects import real_file
from support.small_feed import LINE, LOCAL, tables, zipped

BACK = "D 8:00, C 8:04, B 8:08, A 8:12"
FORK = LINE | {"E": (7, 3), "F": (10, 6)}
RING = {"A": (0, 0), "B": (4, 0), "C": (4, 4), "D": (0, 4), "T": (-4, -4)}
SHAPES = {
    "express": (LINE, [LOCAL, BACK, "A 9:00, D 9:07"], "AB BC CD"),
    "alternate stops": (LINE, ["A 8:00, B 8:04, D 8:12", "A 9:00, C 9:08, D 9:12"], "AB BC CD"),
    "bend": (RING, ["A 8:00, B 8:04, C 8:08", "A 9:00, C 9:06"], "AB BC"),
    "branch": (FORK, [LOCAL, "F 9:00, E 9:04, B 9:08, A 9:12", "A 9:00, F 9:09"], "AB BC CD BE EF"),
    "reversal": (
        FORK,
        [LOCAL, "A 9:00, B 9:04, E 9:08", "C 10:00, B 10:04/10:07, E 10:11"],
        "AB BC CD BE",
    ),
    "out and back": (LINE, ["A 8:00, B 8:04, C 8:08/8:12, B 8:16, A 8:20"], "AB BC"),
    "ring": (RING, ["A 8:00, B 8:04, C 8:08, D 8:12, A 8:16, B 8:20"], "AB BC CD AD"),
    "balloon": (RING, ["T 8:00, A 8:05, B 8:09, C 8:13, D 8:17, A 8:21, T 8:26"], "AT AB BC CD AD"),
    "two networks": (FORK, ["A 8:00, B 8:04", "E 8:00, F 8:04"], "AB EF"),
}


def imported(folder, trips, places=LINE, **asked):
    content = tables({f"t{i}": trip for i, trip in enumerate(trips)}, places)
    return read_project(zipped(folder, content), ImportOptions(**asked)).project


def tracks(project):
    """For each pair of neighbours, from the names of the tracks' first blocks."""
    return Counter(
        e.id.rpartition(" ")[0] for e in project.edges if " - " in e.id and e.id.endswith(".1")
    )


@pytest.mark.parametrize(
    ("shape", "count"), [*product(SHAPES, [None, 1]), *product(["branch", "reversal"], [3, 4])]
)
def test_each_shape_of_network_is_inferred_and_keeps_its_times(tmp_path, shape, count):
    places, trips, links = SHAPES[shape]
    project = imported(tmp_path, trips, places, tracks=count)
    assert tracks(project) == {f"{a} - {b}": count or 2 for a, b in links.split()}
    assert not pointwork.info(project).problems
    assert len({(node.x, node.y) for node in project.nodes}) == len(project.nodes)
    plan = pointwork.solve(project, "none")
    assert (plan.objective, plan.measures["delayed_stops"]) == (0, 0)
    reversing = [stop.station for train in project.trains for stop in train.stops if stop.reverse]
    assert reversing == {"reversal": ["B"], "out and back": ["C"]}.get(shape, [])


def test_there_are_four_tracks_only_where_a_train_overtakes(tmp_path):
    project = imported(tmp_path, ["A 8:00, B 8:06, C 8:14, D 8:20", "A 8:06, D 8:15"])
    assert tracks(project) == {"A - B": 2, "B - C": 4, "C - D": 2}
    assert pointwork.solve(project, "search", time_limit=20).objective == 0


@pytest.mark.parametrize("headway_s", [60, 180])
def test_blocks_give_the_headway(tmp_path, headway_s):
    project = imported(
        tmp_path, ["A 8:00, B 8:20"], {"A": (0, 0), "B": (30, 0)}, headway_s=headway_s
    )
    (train,) = pointwork.solve(project, "none").trains
    held_s = sorted(r.until_s - r.from_s for r in train.reservations)[:-2]  # but for its platforms
    assert 0.8 * headway_s < held_s[-1] <= headway_s


def test_a_late_train_makes_up_only_a_little(tmp_path):
    project = imported(tmp_path, ["A 8:00, B 8:08, C 8:16, D 8:19"])
    late = replace(project, trains=(replace(project.trains[0], delay_s=600.0),))
    # Of 19 minutes, 7% are 80 s. The last stop adds its 20 s, and speeds are rounded up.
    assert 480 < pointwork.solve(late, "none").objective < 540


def test_a_caltrain_weekday_is_imported_delayed_and_replanned():
    project = read_project(real_file("gtfs/caltrain-2017-07-24.zip")).project
    assert (len(project.trains), len({p.station for p in project.platforms})) == (92, 29)
    assert len(tracks(project)) == 28
    assert max(train.entry for train in project.trains) == 24 * 3600 + 300
    morning = [t for t in project.trains if 6.5 * 3600 < t.entry < 7.25 * 3600]
    late = tuple(replace(t, delay_s=1200.0 * (t.id == "314")) for t in morning)
    plan = pointwork.solve(replace(project, trains=late), "fifo")
    assert 0 < next(t.delay_s for t in plan.trains if t.id == "314") < 1200


def test_a_diagram_of_a_long_line_names_its_stations_and_shows_the_chosen_times(tmp_path):
    places = {f"Halt{i}": (3 * i, 0) for i in range(10)}
    trip = ", ".join(f"{name} 8:{5 * i:02}" for i, name in enumerate(places))
    feed, out = zipped(tmp_path, tables({"t": trip}, places)), tmp_path / "d.svg"
    assert command("plot", feed, "-o", out, "--method", "fifo", "--between", "8:10", "8:25")[0] == 0
    text = out.read_text(encoding="utf-8")
    assert all(f">{word}<" in text for word in [*places, "8:20"])
    assert ">8:40<" not in text
    assert ">S" not in text
    assert command("plot", feed, "-o", out, "--between", "9:00", "8:00")[0] == 2
