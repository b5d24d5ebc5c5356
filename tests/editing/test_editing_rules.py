"""Edits keep the operating rules right.

The layout is a loop. Its main track takes 153.33 s at 108 km/h:

    W --2000-- A -50- P -50- M1 ==400== M2 -50- Q -50- B --2000-- E      platform 1 of Midway
                       \\-50- L1 ==400== L2 -50-/                         platform 2, at 54 km/h
"""

import contextlib
import random

import pytest

import pointwork
from pointwork import InputError
from pointwork.editing import naming, pins, timetable, trains, values
from pointwork.editing.items import Ref
from pointwork.editing.review import review
from pointwork.editing.rules import RULE_KINDS, splice_rules, typed_rules
from pointwork.editing.text.train_columns import COLUMNS
from pointwork.editing.track import arranging, laying, switches
from pointwork.editing.track.draft import Draft
from pointwork.interlocking.derive import derive
from pointwork.model.project import Closure, Connection, Order, SpeedLimit
from pointwork.plan.playback.replay import Replay
from support.projects import case, item, project_of, train
from support.random_edits import dangling, random_edit

STOP = {"station": "Midway", "dwell_s": 30}
REMOVING = ("delete", "fix")


def loop(*own, **rules):
    return case("meet") | ({"trains": list(own)} if own else {}) | rules


def busy():
    """Every kind of reference."""
    data = loop(
        train("In", "W", "Midway", to_platforms=["1", "2"], via=["A-P"]),
        train("Out", "Midway", "W", 900, formed_from=["In"], from_platforms=["2"]),
        train("Local", "E", "W", 300, stops=[STOP | {"platforms": ["1"], "arrival": 420}]),
        train("Inside", "B", "E", 0, from_edge="B-E", stand_before_s=0, via=["B-E"]),
        connections=[{"from": "In", "to": "Local", "station": "Midway", "transfer_s": 60}],
        orders=[{"first": "In", "second": "Local", "edge": "W-A"}],
        closures=[{"edge": "W-A", "from": 2000, "until": 2100}],
        speed_limits=[{"edge": "W-A", "max_speed_kmh": 36, "from": 0, "until": 9000}],
    )
    item(data, "edges", "B-E")["time_factor"] = 1.5
    return project_of(data)


def refs(kind, *names):
    return frozenset(Ref(kind, name) for name in names)


def exits(project):
    return [planned.exit_s for planned in pointwork.solve(project, "none").trains]


def errors(project):
    return [r for r in review(project, derive(project)) if r.finding.severity == "error"]


def replayed(project, method="fifo"):
    return Replay(project, derive(project), pointwork.solve(project, method))


@pytest.mark.parametrize("edge", [edge.id for edge in busy().edges])
def test_a_split_changes_no_time_and_a_merge_undoes_it(edge):
    draft = Draft(project := busy())
    node = draft.node_along(edge, 0.4)
    assert exits(draft.finish()) == pytest.approx(exits(project))
    assert arranging.delete(draft.finish(), refs("node", node)) == project


def test_both_parts_of_a_split_keep_its_rules():
    project = switches.add_joint(values.set_direction(busy(), {"W-A"}, False), "W-A", (50, 0))
    assert [(e.from_, e.to, e.one_way) for e in project.edges if e.id in ("W-A", "t1")] == [
        ("A", "j1", True),
        ("j1", "W", True),
    ]
    for rules in project.closures, project.speed_limits, project.orders:
        assert [rule.edge for rule in rules] == ["W-A", "t1"]


@pytest.mark.parametrize("start", ["M1", "Midway"])
def test_a_train_still_sets_out_the_same_way_after_a_split(start):
    project = project_of(loop(train("T", start, "W", from_edge="P-M1")))
    project = switches.add_joint(project, "P-M1", (260, 0))
    assert (project.trains[0].from_edge, exits(project)) == ("t1", [2100 / 20])


@pytest.mark.parametrize(
    ("edge", "more", "reason"),
    [
        ({"time_factor": 2}, {}, "the running-time factor changes"),
        ({"one_way": True}, {}, "a one-way track ends"),
        ({}, {"closures": [{"edge": "L2-Q", "from": 0, "until": 9}]}, "a closure ends"),
        ({}, {"orders": [{"first": "Up", "second": "Down", "edge": "L2-Q"}]}, "order ends"),
        ({}, {"trains": [train("T", "L2", "E", from_edge="L2-Q")]}, "a train starts or ends"),
    ],
)
def test_a_joint_stays_where_a_rule_needs_it(edge, more, reason):
    data = loop(signals=[], platforms=[], **more)
    item(data, "edges", "L2-Q").update(edge)
    item(data, "nodes", "L2")["joint"] = False
    with pytest.raises(InputError, match=reason):
        arranging.delete(project_of(data), refs("node", "L2"))


def test_one_way_tracks_merge_only_if_they_point_the_same_way():
    project = values.set_direction(project_of(loop(signals=[])), {"W-A", "A-P"}, False)
    merged = arranging.delete(project, refs("node", "A"))
    assert [(e.from_, e.length_m) for e in merged.edges if e.to == "W" and e.one_way] == [
        ("P", 2050)
    ]
    opposed = values.set_direction(project, {"W-A"}, True)
    assert len(arranging.delete(opposed, refs("node", "A")).edges) == len(project.edges)


def test_a_merge_keeps_a_pinned_route_there_and_back():
    there = ["W-A", "A-P", "P-L1"]
    shuttle = train("T", "W", "W", stops=[STOP | {"reverse": True}], via=there + there[::-1])
    project = arranging.delete(project_of(loop(shuttle, signals=[])), refs("node", "A"))
    assert project.trains[0].via == ("W-A", "P-L1", "P-L1", "W-A")
    assert errors(project) == []


def test_renaming_everything_changes_no_plan():
    project = renamed = busy()
    for ref in sorted(arranging.everything(project) | refs("train", "In", "Out", "Local")):
        renamed = naming.rename(renamed, ref, f"new {ref.id}")
    renamed = naming.assign_station(renamed, {"new 1", "new 2"}, "Voss")
    assert (errors(renamed), exits(renamed)) == ([], exits(project))
    assert renamed.connections == (
        Connection(from_="new In", to="new Local", station="Voss", transfer_s=60),
    )


def test_a_name_typed_into_the_timetable_is_followed():
    project = timetable.set_cells(busy(), [(0, COLUMNS[0], "IC")])
    names = project.trains[1].formed_from, project.connections[0].from_, project.orders[0].first
    assert names == (("IC",), "IC", "IC")


def test_a_node_and_a_trains_station_cannot_share_a_name():
    with pytest.raises(InputError, match='both a node and the station where train "In"'):
        naming.rename(busy(), Ref("node", "E"), "Midway")
    with pytest.raises(InputError, match='"E" would be both'):
        naming.assign_station(busy(), {"1", "2"}, "E")


def test_a_deleted_train_takes_its_links_along():
    project = arranging.delete(busy(), refs("train", "In"))
    assert (project.trains[0].formed_from, project.connections, project.orders) == ((), (), ())


def test_a_deleted_platform_leaves_the_choice_unless_it_was_the_last():
    project = arranging.delete(busy(), refs("platform", "1"))
    assert (project.trains[0].to_platforms, project.trains[2].stops[0].platforms) == (
        ("2",),
        ("1",),
    )
    (remark,) = errors(project)
    assert remark.fix.apply(project).trains[2].stops[0].platforms == ()


def test_deleted_track_takes_its_rules_and_new_track_does_not_inherit_a_pin():
    project = naming.rename(busy(), Ref("edge", "A-P"), "t1")
    project = arranging.delete(project, refs("edge", "W-A", "t1"))
    assert (project.closures, project.speed_limits, project.orders) == ((), (), ())
    redrawn = laying.draw_track(project, [(0, 200), (100, 200)])
    assert (redrawn.trains[0].via, redrawn.edges[-1].id) == (("t1",), "t2")


def test_pasted_track_brings_its_closures_and_limits():
    piece = arranging.extract(project := busy(), refs("edge", "W-A"))
    assert (piece.trains, piece.connections, piece.orders) == ((), (), ())
    pasted, _ = laying.lay(project, arranging.move(piece, arranging.everything(piece), (0, 200)))
    assert pasted.closures[1:] == (Closure(edge="t1", from_=2000, until=2100),)
    assert [limit.edge for limit in pasted.speed_limits] == ["W-A", "t1"]
    assert laying.lay(project, piece)[0] == project  # onto itself


def test_a_lengthened_terminus_keeps_its_trains_at_the_platform():
    data = loop(train("T", "W", "E"), platforms=[{"id": "1", "station": "End", "edges": ["B-E"]}])
    item(data, "nodes", "E")["kind"] = "buffer"
    longer = laying.draw_track(project_of(data), [(760, 0), (860, 0)])
    assert exits(longer) == [4600 / 20]


def test_repeated_trains_keep_the_links_between_them():
    project = trains.repeat(busy(), {"In", "Out", "Local"}, 3600, 1)
    assert project.trains[5].formed_from == ("In 2",)
    assert project.trains[6].stops[0].arrival == 4020
    assert [(c.from_, c.to) for c in project.connections[1:]] == [("In 2", "Local 2")]
    assert project.orders[1:] == (Order(first="In 2", second="Local 2", edge="W-A"),)
    assert trains.repeat(busy(), {"Out"}, 3600, 1).trains[4].formed_from == ()


@pytest.mark.parametrize(
    ("data", "fix"),
    [
        (loop(connections=[{"from": "Up", "to": "Down", "station": "Midway"}]), "Delete Rule"),
        (loop(orders=[{"first": "Up", "second": "Gone"}]), "Delete Rule"),
        (loop(closures=[{"edge": "gone", "from": 0, "until": 9}]), "Delete Rule"),
        (loop(closures=[{"edge": "W-A", "from": "23:00", "until": "1:00"}]), "Add 24 Hours"),
        (
            loop(speed_limits=[{"edge": "x", "max_speed_kmh": 9, "from": 9, "until": 0}]),
            "Delete Rule",
        ),
        (loop(train("T", "W", "E", via=["gone"])), "Unpin Route"),
        (loop(train("T", "W", "E", via=["M1-M2", "L1-L2"])), "Unpin Route"),
        (loop(train("T", "W", "Midway", to_platforms=["9"])), "Unpin Platform"),
        (loop(train("T", "Midway", "E", formed_from=["Gone"])), "Remove Link"),
        (loop(train("T", "Midway", "E", takes_stock="pool")), "Leave the Pool"),
        (loop(train("A", "W", "E"), train("T", "Midway", "E", formed_from=["A"])), "Use Own Stock"),
    ],
)
def test_a_broken_rule_has_a_fix_that_mends_it(data, fix):
    remark = errors(project := project_of(data))[0]
    assert (remark.fix.name, errors(remark.fix.apply(project))) == (fix, [])


def test_typed_rules_make_one_for_each_edge_and_none_twice():
    kind, project = RULE_KINDS["speed limit"], project_of(loop())
    rules = typed_rules(project, derive(project), kind, ["w-a, B-E", "40 km/h", "0800", "9"])
    for _ in range(2):
        project = splice_rules(project, kind, None, rules)
    assert project.speed_limits == tuple(
        SpeedLimit(edge=edge, max_speed_kmh=40, from_=28800, until=32400) for edge in ("W-A", "B-E")
    )


@pytest.mark.parametrize(
    ("kind", "texts", "words"),
    [
        ("closure", ["", "8", "9"], "Track: it is empty"),
        ("closure", ["W-B", "8", "9"], 'no edge "W-B". Did you mean'),
        ("closure", ["W-A", "9", "8"], "is not after"),
        ("closure", ["W-A", "8", "soon"], 'Until: "soon" is not a time'),
        ("speed limit", ["W-A", "0", "8", "9"], "Speed: 0.0 is out of range"),
        ("order", ["Up", "Up", ""], "one train twice"),
        ("connection", ["Up", "Down", "Midway", "", "", ""], '"Up" neither stops nor ends'),
    ],
)
def test_a_rule_that_cannot_hold_is_refused(kind, texts, words):
    project = project_of(loop())
    with pytest.raises(InputError, match=words):
        typed_rules(project, derive(project), RULE_KINDS[kind], texts)


def test_a_pinned_route_stays_when_another_becomes_quicker():
    project = project_of(loop(train("T", "W", "E")))
    project = pins.pin_routes(project, replayed(project), {"T"})
    assert project.trains[0].via == ("P-M1",)
    project = values.set_fields(project, "edge", {"M1-M2"}, max_speed_kmh=3.6)
    assert exits(project) == [4200 / 20 + 400]
    assert exits(pins.unpin(project, {"T"})) == pytest.approx([4100 / 20 + 500 / 15])


@pytest.mark.parametrize(
    "own",
    [
        train("T", "Midway", "W"),
        train("T", "E", "Midway"),
        train("T", "W", "W", stops=[STOP | {"reverse": True}]),
        train("T", "W", "E", via=["L1-L2"]),
    ],
)
def test_a_pinned_route_leaves_no_choice(own):
    replay = replayed(project := project_of(loop(own)))
    (pinned,) = pins.pin_routes(project, replay, {"T"}).trains
    steps = replay.interlocking.routes(pinned).steps
    assert tuple(step.arc.edge for step in steps) == replay.plan.trains[0].edges


def test_platforms_that_contradict_a_pinned_route_are_refused():
    project = project_of(loop(train("T", "W", "E", stops=[STOP], via=["P-M1"])))
    with pytest.raises(InputError, match="Unpin its route first"):
        pins.pin_platforms(
            project, derive(project), project.trains[0], [pins.Call(0, "Midway", ("2",))]
        )


def test_an_order_replaces_its_opposite_but_not_one_on_other_track():
    east = Order(first="Up", second="Down", edge="B-E")
    west = Order(first="Down", second="Up", edge="W-A")
    project = pins.pin_order(pins.pin_order(project_of(loop()), east), west)
    everywhere = Order(first="Down", second="Up")
    assert project.orders == (east, west)
    assert pins.pin_order(project, everywhere).orders == (west, everywhere)


@pytest.mark.parametrize("seed", range(60))
def test_random_edits_leave_no_name_dangling_unless_its_item_is_deleted(seed, tmp_path):
    rng, project, done = random.Random(seed), busy(), 0
    for _ in range(20):
        with contextlib.suppress(InputError):
            name, edited = random_edit(rng, project)
            assert dangling(edited) <= dangling(project) | ({"pin"} if name in REMOVING else set())
            assert len(edited.trains) >= len(project.trains)
            project, done = edited, done + 1
    pointwork.save(project, tmp_path / "p.json")
    assert (pointwork.load(tmp_path / "p.json"), done > 5) == (project, True)
