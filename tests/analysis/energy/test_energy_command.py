"""`pointwork energy`, and what happens when the input or the solver is at fault."""

import csv
import time
from threading import Event

import pytest
from msgspec.structs import replace

import pointwork
from pointwork import Phase
from pointwork.analysis.energy.messages import Answer, Order
from pointwork.analysis.energy.outcome import Baseline
from pointwork.analysis.energy.result import TrainEnergy
from pointwork.analysis.energy.worker import Search, work
from pointwork.dispatch import solving
from pointwork.dispatch.engines.processes import spawning
from pointwork.interlocking.derive import derive
from support.commands import command
from support.motoring import line, paper_train

PROJECT = line([(3000, 120, 0)], [paper_train()])


@pytest.fixture
def file(tmp_path):
    pointwork.save(PROJECT, tmp_path / "line.json")
    return tmp_path / "line.json"


def test_the_command_gives_figures_a_curve_advice_and_a_valid_plan(file, tmp_path):
    advice, plan = tmp_path / "advice.csv", tmp_path / "plan.json"
    options = "--allowed-delay", 20, "--method", "fifo", "--solver", "cbc", "--curve", "--json"
    outcome = command("energy", file, "--advice", advice, "-o", plan, *options)
    result = outcome.json
    assert outcome.status == 0
    assert result["trains"][0]["energy_mj"] == result["energy_mj"] < result["fastest_energy_mj"]
    curve = {point["allowed_delay_s"]: point["energy_mj"] for point in result["curve"]}
    assert (curve[0], curve[20]) == pytest.approx(
        (result["fastest_energy_mj"], result["energy_mj"]), rel=0.005
    )
    assert list(curve.values()) == sorted(set(curve.values()), reverse=True)
    rows = list(csv.DictReader(advice.read_text(encoding="utf-8-sig").splitlines()))
    assert (rows[0]["Regime"], rows[-1]["Regime"], rows[-1]["To (m)"]) == (
        "accelerate",
        "brake",
        "3000",
    )
    assert command("check", file, plan).status == 0
    again = command("energy", file, plan)
    assert (again.status, "already says how" in again.err) == (2, True)


def test_a_project_at_constant_speeds_is_dispatched_with_the_dynamics(file):
    pointwork.save(replace(PROJECT, settings=pointwork.Settings()), file)
    outcome = command("energy", file, "--method", "fifo", "--allowed-delay", 10)
    assert outcome.status == 0
    assert "dispatched anew" in outcome.err
    assert "% saved, with 10 s of delay allowed" in outcome.out


def test_a_timetable_without_slack_gets_an_allowed_delay_that_saves(file):
    # 3 km take 90 s at 120 km/h, and about 30 s more from a stand to a stand.
    late = replace(PROJECT, settings=pointwork.Settings(), trains=(paper_train(exit=0),))
    pointwork.save(late, file)
    outcome = command("energy", file, "--method", "fifo")
    assert "no time to spare. Even flat out, a train is 12" in outcome.out
    assert "Try --allowed-delay 180," in outcome.out
    outcome = command("energy", file, "--method", "fifo", "--allowed-delay", 180, "--json")
    assert (outcome.json["saving_percent"] > 10, "to spare" in outcome.err) == (True, False)


def test_the_reason_for_no_saving_stays_out_of_the_json(file):
    pointwork.save(replace(PROJECT, trains=()), file)
    outcome = command("energy", file, "--method", "fifo", "--json")
    assert (outcome.json["energy_mj"], "none to save" in outcome.err) == (0, True)


@pytest.mark.parametrize(
    ("name", "status", "words"),
    [("T", 0, "plan.json is not used"), ("U", 2, 'plan.json: train "U" is not in the project')],
)
@pytest.mark.parametrize("dynamics", [False, True])
def test_a_plan_is_never_passed_over_in_silence(file, tmp_path, dynamics, name, status, words):
    project = replace(PROJECT, settings=pointwork.Settings(dynamics=dynamics))
    pointwork.save(project, file)
    plan = pointwork.solve(replace(project, trains=(paper_train(name),)), "fifo")
    pointwork.save(plan, tmp_path / "plan.json")
    outcome = command("energy", file, tmp_path / "plan.json", "--method", "fifo")
    assert (outcome.status, words in outcome.err) == (status, bool(status) or not dynamics)


def test_dispatching_gets_more_time_if_its_share_gives_no_plan(monkeypatch):
    solve = solving.solve_project

    def slow(project, options, watch):
        if watch.time_limit_s < 300:
            return pointwork.Plan(status="no_plan", method="fifo", objective=None)
        return solve(project, options, watch)

    monkeypatch.setattr(solving, "solve_project", slow)
    assert pointwork.save_energy(PROJECT, method="fifo", time_limit=600).status == "feasible"


def test_trains_that_cannot_be_dispatched_have_no_energy(file):
    pointwork.save(replace(PROJECT, trains=(paper_train(), paper_train("U"))), file)
    outcome = command("energy", file, "--method", "fifo", "--json")
    assert (outcome.status, outcome.json["energy_mj"]) == (1, None)
    assert outcome.json["reason"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--allowed-delay", "-1"), "the allowed delay is -1"),
        (("--allowed-delay", "nan"), "the allowed delay is nan"),
        (("--method", "none"), 'the method "none" cannot save energy'),
    ],
)
def test_bad_options_are_named(file, options, words):
    outcome = command("energy", file, *options)
    assert (outcome.status, words in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("boot", "words"),
    [
        ("import os; os._exit(3)", "the solver failed"),
        ("import threading; threading.Event().wait()", "it was cancelled"),
    ],
)
def test_without_its_solver_the_plan_stays_flat_out(monkeypatch, boot, words):
    plan, cancel = pointwork.solve(PROJECT, "fifo"), Event()
    monkeypatch.setattr(spawning, "_BOOT", boot)
    progress = (lambda _: cancel.set()) if "wait" in boot else None
    result = pointwork.save_energy(
        PROJECT, plan, allowed_delay_s=30, cancel=cancel, progress=progress
    )
    assert (result.plan.trains, result.energy_mj) == (plan.trains, result.fastest_energy_mj)
    assert words in result.warnings[0]


def test_an_answer_that_fails_the_checker_is_not_returned():
    plan = pointwork.solve(PROJECT, "fifo")
    stalling = replace(plan.trains[0], phases=(Phase(from_m=0, regime="coast"),))
    answer = Answer(0, ("T",), (stalling,), 1.0, failed=False, hurried=False)
    result = Baseline(PROJECT, derive(PROJECT), plan).result([answer], 30, [])
    assert result.plan.trains == plan.trains
    assert "own check" in result.warnings[0]


def test_a_train_that_cannot_be_slowed_leaves_the_others_their_saving(monkeypatch):
    gone = {"stand_before_s": 0, "stand_after_s": 0}
    project = replace(PROJECT, trains=(paper_train(**gone), paper_train("U", 200, **gone)))
    plan, solve, tried = pointwork.solve(project, "fifo"), Search._solve, []

    def failing(search, limits, *more):
        tried.append(sorted(limits.members))
        return None if 0 in limits.members else solve(search, limits, *more)

    monkeypatch.setattr(Search, "_solve", failing)
    answers = list(work(Order(project, plan, (120.0,), 2, "highs", time.monotonic() + 600)))
    assert tried == [[0, 1], [1], [0]]
    assert [(own.names, own.failed) for own in answers] == [(("U",), False), (("T",), True)]
    result = Baseline(project, derive(project), plan).result(answers, 120, [])
    assert (result.trains[1].saving_percent > 10, result.warnings) == (True, ())


def test_no_saving_is_never_a_negative_zero():
    times = dict.fromkeys(("delay_s", "fastest_delay_s", "exit_s", "fastest_exit_s"), 0.0)
    same = TrainEnergy(id="T", energy_mj=28205.11948, fastest_energy_mj=28205.11948, **times)
    assert f"{same.saving_percent:.1f}" == "0.0"


def test_progress_names_the_dispatching_and_then_the_energy():
    told = []
    result = pointwork.save_energy(PROJECT, method="fifo", progress=told.append)
    assert str(told[0]) == "dispatching the trains first"
    assert told[-1].objective == pytest.approx(result.energy_mj, rel=1e-4)
