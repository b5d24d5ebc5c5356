"""Replanning and the closed loop. Trains run 20 m a second; routes take 10 s to set, 5 to free."""

import json
import random

import pytest

import pointwork
from pointwork import ClosedTrack, HeldTrain, LateEntry, LongDwell, SlowRunning, replan
from pointwork.analysis.control import horizon
from pointwork.cli.commands import run
from support.control import any_disturbance, past, with_dynamics
from support.generate import random_project
from support.generate_operating import random_mix
from support.projects import layout, project_of, train


@pytest.fixture
def in_process(monkeypatch):
    """Insertion and descent in place of the engines: repeatable, and with no processes to start."""
    from pointwork.dispatch.engines.insertion.descent import descend
    from pointwork.dispatch.engines.report import Report

    def find(problem, options, watch, warnings, start):
        return Report(
            [start, *descend(problem, start, (None,) * len(start), 0, watch.deadline)][-1]
        )

    monkeypatch.setattr(horizon, "find_schedule", find)


def line(*trains, **more):
    """Three blocks of 2 km, which take 100 s each. The second ends at a platform."""
    nodes = {"A": (0, 0), "B": (100, 0), "C": (200, 0), "D": (300, 0)}
    edges = {"A-B": 2000, "B-C": 2000, "C-D": 2000}
    return project_of(layout(nodes, edges, "B>C C>D", [("Midway", "B-C")], trains) | more)


def planned(project):
    return project, pointwork.solve(project, "fifo")


def exits_s(result):
    assert not pointwork.check(result.project, result.plan)
    return [own.exit_s for own in result.plan.trains]


def sample(name):
    return pointwork.load(next(path for path in pointwork.samples() if path.stem == name))


def controlled(project, events, **options):
    """From the plan of FIFO, which takes no processes."""
    from pointwork.analysis.control.course import course_of
    from pointwork.analysis.control.loop import Controller, run_loop
    from pointwork.analysis.control.replanning import options_for

    options = {"step_s": 40.0, "horizon_s": 60.0, "time_limit_s": 60.0} | options
    method = options_for(options.pop("method", "auto"))
    return run_loop(course_of(*planned(project)), events, Controller(method, **options))


def test_a_held_train_stands_at_its_next_signal_and_holds_the_one_behind():
    project, plan = planned(line(train("1", "A", "D"), train("2", "A", "D", 200)))
    result = replan(project, plan, 50, [HeldTrain(train="1", hold_s=300)], method="none")
    # It leaves B at 400. The second enters 5 + 5 + 10 s later.
    assert exits_s(result) == [600, 720]
    assert [action.text for action in result.actions] == [
        "Hold 1 at signal B>C for 5 min",
        "Hold 2 at A for 3 min 40 s, for 1",
    ]


def test_a_hold_outlasts_the_next_replan():
    project, plan = planned(line(train("1", "A", "D")))
    first = replan(project, plan, 50, [HeldTrain(train="1", hold_s=300)])
    second = replan(first.project, first.plan, 150)
    assert exits_s(second) == [600]
    assert not second.actions
    third = replan(second.project, second.plan, 200, [HeldTrain(train="1", hold_s=60)])
    assert exits_s(third) == [660]


def test_a_train_whose_route_is_set_is_held_at_the_signal_after():
    project, plan = planned(line(train("1", "A", "D")))
    result = replan(project, plan, 95, [HeldTrain(train="1", hold_s=60)])
    assert [(w.node, w.from_s, w.until_s) for w in result.plan.trains[0].waits] == [("C", 200, 260)]


def test_a_long_dwell_does_not_move_the_due_time():
    stops = [{"station": "Midway", "dwell_s": 30}]
    project, plan = planned(line(train("1", "A", "D", stops=stops)))
    result = replan(project, plan, 205, [LongDwell(train="1", station="Midway", extra_s=70)])
    assert exits_s(result) == [400]
    assert result.plan.objective == 70


def test_a_closure_of_reserved_track_begins_once_the_train_has_left():
    project, plan = planned(line(train("1", "A", "D"), train("2", "A", "D", 200)))
    result = replan(project, plan, 150, [ClosedTrack(edge="B-C", from_=150, until=500)])
    assert [(c.from_, c.until) for c in result.project.closures] == [(210, 500)]
    assert result.notes == ("The closure of B-C begins at 0:03:30, once the track is clear.",)
    assert exits_s(result) == [300, 710]


def test_slow_running_leaves_the_past_alone():
    project, plan = planned(line(train("1", "A", "D"), train("2", "A", "D", 200)))
    slow = SlowRunning(edge="B-C", max_speed_kmh=36, from_=0, until=1000)
    assert exits_s(replan(project, plan, 150, [slow], method="none")) == [300, 600]


def test_a_train_at_speed_brakes_for_one_that_is_held():
    project, plan = planned(with_dynamics(line(train("1", "A", "D"), train("2", "A", "D", 140))))
    result = replan(project, plan, 150, [HeldTrain(train="1", hold_s=300)], method="none")
    assert not result.notes
    assert not pointwork.check(result.project, result.plan)
    assert [[wait.node for wait in own.waits] for own in result.plan.trains] == [["C"], ["B"]]
    assert past(result.project, result.plan, 150) == pytest.approx(past(project, plan, 150))


@pytest.mark.parametrize(("platforms", "exit_s"), [(1, 705), (2, 400)])
def test_a_train_that_finds_its_platform_taken_uses_another_or_comes_later(platforms, exit_s):
    nodes = {"A": (0, 0), "B": (100, 0), "C": (200, 0), "D": (300, 0), "E": (0, 50), "F": (100, 50)}
    edges = {"A-B": 200, "B-C": 100, "C-D": 1900, "E-F": 200, "F-C": 100}
    trains = [train(name, "X", "D", at, stand_before_s=60) for name, at in (("1", 0), ("2", 300))]
    tracks = [("X", "A-B"), ("X", "E-F")][:platforms]
    project, plan = planned(project_of(layout(nodes, edges, "B>C F>C", tracks, trains)))
    result = replan(project, plan, -30, [LateEntry(train="1", delay_s=485)], method="none")
    # The first leaves at 485, and has cleared the line at 595. Its platform is free at 495.
    assert exits_s(result) == [585, exit_s]
    assert result.plan.trains[1].due_s == 400
    assert len(result.notes) == (platforms == 1)


def test_the_engines_let_a_punctual_train_go_first():
    project, plan = planned(line(train("1", "A", "D"), train("2", "A", "D", 200)))
    result = replan(project, plan, -20, [LateEntry(train="1", delay_s=400)], time_limit=60)
    assert (result.no_action_objective, result.plan.objective) == (400 + 320, 400)
    assert [action.text for action in result.actions] == ["2 goes before 1 at Midway"]


def test_a_connection_is_broken_when_waiting_costs_more():
    nodes = {
        name: (100 * i, y) for y, row in ((0, "ABC"), (99, "DEF")) for i, name in enumerate(row)
    }
    stops = [{"station": "X", "dwell_s": 60}]
    trains = [train("1", "A", "C", stops=stops), train("2", "D", "F", stops=stops)]
    edges = dict.fromkeys(["A-B", "B-C", "D-E", "E-F"], 2000)
    data = layout(nodes, edges, "B>C E>F", [("X", "A-B"), ("X", "D-E")], trains)
    data["connections"] = [{"from": "1", "to": "2", "station": "X", "penalty": 100}]
    late = LateEntry(train="1", delay_s=600)
    result = replan(*planned(project_of(data)), -20, [late], time_limit=60)
    assert (result.no_action_objective, result.plan.objective) == (600 + 540, 600 + 100)
    assert [action.text for action in result.actions] == [
        "The connection from 1 to 2 at X is broken"
    ]


def test_a_join_leaves_without_a_part_that_is_very_late():
    project = sample("network")
    names = {"S1.5", "S2.5", "S12", "S1.5 alone", "S2.5 alone"}
    trains = tuple(own for own in project.trains if own.id in names)
    project = pointwork.Project(
        **{key: getattr(project, key) for key in ("nodes", "edges", "signals", "platforms")},
        trains=trains,
    )
    late = LateEntry(train="S2.5", delay_s=1200)
    result = replan(*planned(project), 8 * 3600, [late], time_limit=60)
    texts = {action.text for action in result.actions}
    assert {"S12 leaves without S2.5", "S2.5 goes on alone, as S2.5 alone"} <= texts


def random_case(seed):
    data = random_project(seed, 4) if seed % 3 == 0 else random_mix(seed, uncoupling=seed % 6 == 1)
    project = with_dynamics(project_of(data)) if seed % 4 == 3 else project_of(data)
    plan = pointwork.solve(project, "fifo")
    rng, end_s = random.Random(seed), max(own.exit_s for own in plan.trains)
    moments_s = sorted(rng.uniform(-20, min(end_s, 900)) for _ in range(3))
    return project, plan, [any_disturbance(rng, project, now_s) for now_s in moments_s]


# Those of the first seeds for which FIFO has a plan.
SEEDS = [0, 1, 2, 3, 5, 6, 7, 8, 10, 11, 12, 13]


@pytest.mark.parametrize("seed", SEEDS)
def test_replans_keep_the_past_and_do_no_harm(seed, in_process):
    project, plan, events = random_case(seed)
    for event in events:
        result = replan(project, plan, event.known_s, [event], horizon_s=60)
        assert not pointwork.check(result.project, result.plan)
        assert result.plan.objective <= result.no_action_objective + 0.02
        happened = past(result.project, result.plan, event.known_s)
        assert happened == pytest.approx(past(project, plan, event.known_s), abs=1e-4)
        project, plan = result.project, result.plan


@pytest.mark.parametrize("seed", SEEDS)
def test_a_closed_loop_passes_the_checker_and_does_not_see_ahead(seed, in_process):
    project, _, events = random_case(seed)
    method, now_s = "fifo" if seed % 5 == 0 else "auto", events[-1].known_s
    runs = [controlled(project, own, method=method) for own in (events, events[:-1])]
    assert not any(pointwork.check(own.project, own.plan) for own in runs)
    a, b = (past(own.project, own.plan, now_s) for own in runs)
    assert a == pytest.approx(b, abs=1e-4)
    a, b = ([(s.at_s, s.actions) for s in own.steps if s.at_s < now_s] for own in runs)
    assert a == b


def test_a_short_horizon_leads_into_no_deadlock_on_a_single_line(in_process):
    """Only one train fits between the loop's ends and each border, and the loop takes two."""
    nodes = {"W": (0, 0), "A": (100, 0), "B": (150, 0), "C": (250, 0), "D": (300, 0)}
    nodes |= {"E": (400, 0), "F": (150, 40), "G": (250, 40)}
    edges = {"W-A": 4000, "D-E": 4000, "B-C": 400, "F-G": 400}
    edges |= dict.fromkeys(["A-B", "C-D", "A-F", "G-D"], 100)
    trains = [train(str(i), *("WE" if i % 2 else "EW"), 150 * i) for i in range(6)]
    project = project_of(layout(nodes, edges, "C>D G>D B>A F>A", (), trains))
    events = [LateEntry(train="0", delay_s=500), HeldTrain(train="1", hold_s=400, known_s=700)]
    result = controlled(project, events, step_s=10.0, horizon_s=10.0)
    idle = controlled(project, events, method="none")
    assert all(own.edges for own in result.plan.trains)
    assert max(exits_s(result)) < max(exits_s(idle))


def test_steps_with_nothing_new_start_no_engine(monkeypatch):
    monkeypatch.setattr(horizon, "find_schedule", None)
    project = line(*(train(str(i), "A", "D", 1000 * i) for i in range(4)))
    result = controlled(project, [LateEntry(train="0", delay_s=60)], step_s=1.0)
    assert [(step.at_s, step.proved) for step in result.steps] == [(-10, True)]


def test_the_sample_network_is_conflict_free():
    project = sample("network")
    plan = pointwork.solve(project, "none")
    assert (plan.conflicts, plan.objective, plan.missed_connections) == ((), 0, ())
    assert len({platform.station for platform in project.platforms}) >= 12
    assert sum(own.from_.endswith("_in") for own in project.trains) == 40


def test_the_command_takes_a_delay_of_the_project_as_a_surprise(tmp_path, capsys):
    file, plan, known = (str(tmp_path / name) for name in ("a.json", "b.json", "c.json"))
    pointwork.save(line(train("1", "A", "D", delay_s=400), train("2", "A", "D", 200)), file)
    (tmp_path / "c.json").write_bytes(b"made by hand")
    assert run(["control", file, "--json", "-o", plan, "--project", known]) == 0
    assert (tmp_path / "c.json.bak").read_bytes() == b"made by hand"
    said = json.loads(capsys.readouterr().out)
    assert [said[key]["mean_delay_s"] for key in ("control", "no_action", "fifo")] == [
        200,
        360,
        200,
    ]
    assert run(["check", known, plan]) == run(["check", file, plan]) == 0


@pytest.mark.parametrize(
    ("event", "words"),
    [
        ({"kind": "late"}, 'it needs a "kind"'),
        ({"kind": "late_entry", "train": "2", "delay_s": 1}, 'there is no train "2"'),
        ({"kind": "held_train", "train": "1", "hold_s": -1}, "out of range"),
        ({"kind": "long_dwell", "train": "1", "station": "X", "extra_s": 1}, 'no stop at "X"'),
        ({"kind": "closed_track", "edge": "A-B", "from": "0:10", "until": 5}, 'Make "until" later'),
        ({"kind": "closed_track", "edge": "A-B", "from": "noon", "until": 5}, "is not a time"),
    ],
)
def test_a_bad_disturbance_is_named(event, words, tmp_path, capsys):
    pointwork.save(line(train("1", "A", "D")), file := tmp_path / "a.json")
    (events := tmp_path / "b.json").write_text(json.dumps({"disturbances": [event]}))
    assert run(["control", str(file), "--disturbances", str(events)]) == 2
    said = capsys.readouterr().err
    assert "b.json: disturbance 1: " in said
    assert words in said


def test_a_plan_with_conflicts_is_refused():
    project = line(train("1", "A", "D"), train("2", "A", "D"))
    with pytest.raises(pointwork.InputError, match="cannot be run"):
        replan(project, pointwork.solve(project, "none"), 10)
