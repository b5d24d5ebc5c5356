"""Edits without a window. A unit of the drawing is 2.5 m."""

import contextlib
import random

import pytest

import pointwork
from pointwork import InputError, Project
from pointwork.editing import naming, values
from pointwork.editing.history import History
from pointwork.editing.items import Ref
from pointwork.editing.review import review
from pointwork.editing.track import arranging, laying, lineside, switches, templates
from pointwork.editing.track.draft import Draft
from pointwork.interlocking.derive import derive
from pointwork.model.geometry import point_on_line
from support.commands import command, written
from support.generate import random_project
from support.projects import case, chain_of_loops, project_of, train
from support.random_edits import random_edit


def refs(kind, *names):
    return frozenset(Ref(kind, name) for name in names)


def drawn(*lines, project=None):
    project = project or Project()
    for line in lines:
        project = laying.draw_track(project, line)
    return project


@pytest.mark.parametrize("seed", range(40))
def test_random_edits_save_whole_and_undo_to_the_start(seed, tmp_path):
    rng = random.Random(seed)
    start = project_of(random_project(seed)) if seed % 2 else Project()
    history, texts = History(start), [repr(start)]
    for _ in range(25):
        with contextlib.suppress(InputError):
            if history.record(*random_edit(rng, history.project)):
                texts.append(repr(history.project))
        assert len(history.project.trains) >= len(start.trains)
        pointwork.save(history.project, tmp_path / "p.json")
        assert pointwork.load(tmp_path / "p.json") == history.project
    assert len(texts) > 5
    while history.undo_name is not None:
        assert repr(history.project) == texts.pop()
        history.undo()
    assert texts == [repr(history.project)] == [repr(start)]


@pytest.mark.parametrize("seed", range(30))
def test_splitting_changes_no_running_time_and_merging_undoes_it(seed):
    rng = random.Random(seed)
    project = project_of(random_project(seed))
    draft = Draft(project)
    edge = rng.choice(project.edges).id
    node = draft.node_along(edge, rng.uniform(0.1, 0.9))
    before, after = (pointwork.solve(p, "none").trains for p in (project, draft.finish()))
    assert [t.exit_s for t in after] == pytest.approx([t.exit_s for t in before])
    assert arranging.delete(draft.finish(), refs("node", node)) == project


def test_a_split_shares_out_a_typed_length_and_keeps_signals_and_platforms():
    project = switches.add_joint(project_of(case("meet")), "M1-M2", (330, 0))
    edges = {edge.id: edge for edge in project.edges}
    assert [(edges[e].length_m, edges[e].max_speed_kmh) for e in project.platforms[0].edges] == [
        (100, 108),
        (300, 108),
    ]
    project = switches.add_joint(project, "P-M1", (260, 0))
    signal = next(s for s in project.signals if s.id == "S5")
    assert (signal.node, Draft(project).line(signal.edge, "M1")) == ("M1", [(280, 0), (260, 0)])


def test_a_joint_stays_where_merging_would_lose_something():
    project = switches.add_joint(drawn([(0, 0), (400, 0)]), "t1", (200, 0))
    project = values.set_fields(project, "edge", {"t1"}, max_speed_kmh=40.0)
    project = arranging.delete(project, refs("node", "j1"))
    assert (len(project.edges), pointwork.info(project).track_circuits) == (2, 1)
    with pytest.raises(InputError, match="the speed changes there"):
        arranging.delete(project, refs("node", "j1"))


def test_deleting_a_siding_heals_the_line():
    line = drawn([(0, 0), (400, 0)])
    sided = drawn([(200, 0), (240, 40), (320, 40)], project=line)
    assert arranging.delete(sided, refs("node", "C")) == line


def test_a_lengthened_track_keeps_its_border_and_its_trains():
    data = case("following")
    project = drawn([(600, 0), (700, 0)], project=project_of(data))
    assert next(node.x for node in project.nodes if node.id == "E") == 700
    assert pointwork.solve(project, "none").trains[0].exit_s == 150 + 250 / 20


def test_drawing_over_a_track_adds_only_what_is_new():
    project = drawn([(0, 0), (400, 0)], [(100, 0), (200, 0), (240, 40)])
    assert sorted(edge.length_m for edge in project.edges) == [141.42, 500, 500]


def test_a_ring_can_be_drawn():
    project = drawn([(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)])
    assert (pointwork.info(project).length_km, pointwork.info(project).borders) == (1, ())


def test_the_scale_changes_only_lengths_that_follow_the_drawing():
    project = drawn([(0, 0), (100, 0)], [(0, 40), (100, 40)])
    project = values.set_fields(project, "edge", {"t1"}, length_as_drawn=False)
    assert [e.length_m for e in values.set_settings(project, metres_per_unit=10).edges] == [
        250,
        1000,
    ]


def test_renaming_carries_every_reference():
    project = project_of(case("overtake"))
    project = naming.rename(project, Ref("node", "W"), "Bergen")
    project = naming.rename(project, Ref("edge", "M1-M2"), "main")
    project = naming.rename(project, Ref("edge", "A-P"), "throat")
    project = naming.assign_station(project, {"1", "2"}, "Voss")
    assert pointwork.solve(project, "fifo").objective == pytest.approx(486.67, abs=0.01)
    with pytest.raises(InputError, match='already a node "E"'):
        naming.rename(project, Ref("node", "A"), "E")


def test_a_platform_runs_over_a_joint():
    project = switches.add_joint(drawn([(0, 0), (400, 0)]), "t1", (200, 0))
    project = lineside.add_platform(project, ("t2", (260, 0)), ("t1", (160, 0)), "Halt", "1")
    assert sum(e.length_m for e in project.edges if e.id in project.platforms[0].edges) == 250
    assert pointwork.info(project).track_circuits == 2


@pytest.mark.parametrize(
    ("template", "switch_count", "routes", "platforms"),
    [
        (templates.loop(), 2, 4, 0),
        (templates.crossover(), 2, 6, 0),
        (templates.station(1, "S"), 0, 2, 1),
        (templates.station(5, "S"), 8, 10, 5),
        (templates.terminus(4, "S"), 3, 0, 4),
    ],
)
def test_templates(template, switch_count, routes, platforms):
    info = pointwork.info(template)
    assert (info.switches, info.through_routes, info.platforms, info.problems) == (
        switch_count,
        routes,
        platforms,
        (),
    )


def test_a_crossover_joins_two_tracks():
    lines = drawn([(-400, 0), (400, 0)], [(-400, 40), (400, 40)])
    info = pointwork.info(laying.lay(lines, templates.crossover())[0])
    assert (len(info.borders), info.through_routes, info.length_km) == (4, 6, 4.14142)


def test_placed_signals_let_trains_pass_and_follow(tmp_path):
    data = chain_of_loops(1, signalled=False)
    data["edges"][0]["length_m"] = 6000
    data["trains"] = [train("Up", "W", "E"), train("Down", "E", "W", 200)]
    assert (
        command("convert", written(tmp_path, data), tmp_path / "out.json", "--place-signals").status
        == 0
    )
    project = pointwork.load(tmp_path / "out.json")
    assert sorted(s.id[0] for s in project.signals) == [*"BBBBBB", *"HH", *"XXXX"]
    assert pointwork.info(project).length_km == pointwork.info(project_of(data)).length_km
    # 800 m of loop at 54 km/h rather than 72, where bare track would cost a whole run.
    assert pointwork.solve(project).objective == pytest.approx(800 / 15 - 800 / 20)
    assert pointwork.place_signals(project) == project


@pytest.mark.parametrize("name", ["station", "junction", "crossover_parallel", "diamond"])
def test_placed_signals_stand_clear_of_the_switches(name):
    project = pointwork.place_signals(
        project_of(case(name) | {"signals": [], "platforms": [], "trains": []})
    )
    interlocking = derive(project)
    network = interlocking.network
    assert project.signals
    for signal in project.signals:
        for arc in network.leaving[signal.node]:
            run_m = network.edges[arc.edge].length_m
            while len(network.leaving[arc.end]) == 2:
                (arc,) = interlocking.onward[arc]
                run_m += network.edges[arc.edge].length_m
            assert run_m >= 100 - 1e-3 or not network.is_switch(arc.end)


def test_each_fix_removes_its_problem():
    data = case("overtake")
    data["nodes"] += [{"id": "lone", "x": 9, "y": 99}]
    data["nodes"][1]["kind"] = "buffer"
    data["signals"] += [data["signals"][0] | {"id": "twin"}]
    data["trains"][0]["stops"] += [{"station": "Gone"}]
    data["trains"][1]["exit"] = "0:05"
    project = drawn([(100, -50), (140, 50)], [(640, 80), (680, 80)], project=project_of(data))
    project = arranging.move(project, refs("node", project.edges[-1].from_), (0, -80))
    mended = []
    while remarks := review(project, derive(project)):
        mended.append(remarks[0].finding.code)
        project = remarks[0].fix.apply(project)
        assert len(mended) < 9
    assert sorted(mended) == [
        "exit-before-entry",
        "flyover",
        "lone-node",
        "loose-end",
        "no-route",
        "not-an-end",
        "repeated-signal",
    ]


def test_sliding_keeps_the_shape_and_length_of_a_bent_track():
    project = switches.add_joint(drawn([(0, 0), (100, 0), (100, 100)]), "t1", (50, 0))
    slid = Draft(arranging.slide(project, "j1", (100, 40)))
    assert (slid.line("t1"), slid.edges["t1"].length_m) == ([(0, 0), (100, 0), (100, 40)], 350)
    assert point_on_line(slid.line("t2"), 0.5) == (100, 70)


LOOP = [(0, 0), (800, 0)], [(200, 0), (240, 40), (560, 40), (600, 0)]


def test_a_platform_cannot_turn_round_a_switch():
    with pytest.raises(InputError, match="along one track"):
        lineside.add_platform(drawn(*LOOP), ("t2", (400, 40)), ("t3", (400, 0)), "Halt", "1")


def test_a_loop_takes_the_speed_and_the_scale_of_its_line():
    line = values.set_fields(
        drawn(LOOP[0]), "edge", {"t1"}, length_m=8000.0, length_as_drawn=False, max_speed_kmh=40.0
    )
    loop = next(edge for edge in drawn(LOOP[1], project=line).edges if edge.via)
    assert (loop.length_m, loop.max_speed_kmh) == (
        pytest.approx(10 * (320 + 80 * 2**0.5), abs=0.01),
        40,
    )


def test_a_signal_steps_back_from_a_new_switch():
    project = drawn([(200, 0), (240, 40)], project=project_of(case("following")))
    signal = project.signals[0]
    assert Draft(project).line(signal.edge, signal.node) == [(180, 0), (200, 0)]  # 100 m back
    assert pointwork.info(project).problems == ()


def test_a_template_on_the_end_of_a_line_keeps_its_border():
    line = project_of(case("following"))
    loop = arranging.move(templates.loop(), arranging.everything(templates.loop()), (860, 0))
    assert next(node.x for node in laying.lay(line, loop)[0].nodes if node.id == "E") == 1120


def test_a_loop_flips_about_its_switches():
    project = drawn(*LOOP)
    flipped = arranging.mirror(project, refs("edge", "t2"), left_right=False)
    assert (flipped.nodes, Draft(flipped).line("t2")[1]) == (project.nodes, (240, -40))
