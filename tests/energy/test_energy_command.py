"""`pointwork energy`, and what happens when the input or the solver is at fault."""

import csv
from threading import Event

import pytest
from msgspec.structs import replace

import pointwork
from pointwork import Phase
from pointwork.analysis.energy.order import Answer
from pointwork.analysis.energy.outcome import Baseline
from pointwork.dispatch.engines import spawning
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
