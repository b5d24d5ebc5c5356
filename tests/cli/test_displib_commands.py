"""The commands on DISPLIB files."""

import json

import pytest

import pointwork
from support.commands import command, written
from support.displib_problems import MEET_EVENTS, MEET_OPTIMUM, head_on, meet, operation, solution
from support.projects import ROOT

PROJECT = ROOT / "tests" / "cases" / "meet.json"


@pytest.fixture
def problem(tmp_path):
    return written(tmp_path, meet(), "problem.json")


@pytest.fixture
def solved(tmp_path):
    return written(tmp_path, solution(MEET_OPTIMUM, *MEET_EVENTS), "solution.json")


def test_info_counts(problem):
    assert command("info", problem, "--json").json == {
        "trains": 2,
        "operations": 10,
        "route_choices": 1,
        "resources": 4,
        "cost_components": 2,
        "first_start": 0,
        "last_exit": 40,
        "problems": [],
    }
    assert "40 (0:00:40)" in command("info", problem).out


def test_info_warns_of_what_rules_out_a_solution(tmp_path):
    trains = [
        [operation(9, [1]), operation(0, [], "r", start_ub=8)],
        [operation(0, [], "r", start_lb=2, start_ub=1)],
    ]
    outcome = command("info", written(tmp_path, {"trains": trains, "objective": []}), "--json")
    assert outcome.status == 0
    assert [(p["code"], p["id"]) for p in outcome.json["problems"]] == [
        ("no_route", "0"),
        ("bounds", "1"),
        ("no_route", "1"),
        ("kept", "r"),
    ]


def test_solve_writes_a_solution_that_check_accepts(problem, tmp_path):
    outcome = command("solve", problem, "--json", "-o", tmp_path / "out.json")
    assert outcome.status == 0
    assert outcome.json == {"status": "optimal", "method": "auto", "objective": 25, "bound": 25}
    assert json.loads((tmp_path / "out.json").read_text()).keys() == {"objective_value", "events"}
    verdict = command("check", problem, tmp_path / "out.json", "--json")
    assert (verdict.status, verdict.json) == (0, {"valid": True, "objective": 25, "violations": []})


def test_trains_run_alone_conflict_and_cost_what_they_must(problem):
    outcome = command("solve", problem, "--method", "none")
    assert outcome.status == 0
    assert "the trains conflict. Alone, they cost 14" in outcome.out  # the second is out at 37


def test_a_problem_without_trains_is_solved(tmp_path):
    empty = written(tmp_path, {"trains": [], "objective": []})
    assert command("solve", empty, "-o", tmp_path / "out.json").status == 0
    assert json.loads((tmp_path / "out.json").read_text()) == {"objective_value": 0, "events": []}


def test_without_a_plan_no_file_is_written_or_replaced(tmp_path, solved):
    stuck, before = written(tmp_path, head_on()), solved.read_bytes()
    for output in solved, tmp_path / "new.json":
        outcome = command("solve", stuck, "--method", "fifo", "--json", "-o", output)
        assert (outcome.status, outcome.json["objective"]) == (1, None)
        assert outcome.json["reason"] in outcome.err
    assert solved.read_bytes() == before
    assert not (tmp_path / "new.json").exists()


def test_check_lists_violations(problem, tmp_path):
    outcome = command("check", problem, written(tmp_path, solution(3, *MEET_EVENTS)))
    assert outcome.status == 1
    assert "objective_value is 3, but the events cost 25" in outcome.out


@pytest.mark.parametrize(
    ("line", "blamed", "words"),
    [
        ("solve SOLUTION", "SOLUTION", "this is a DISPLIB solution. Name the problem"),
        ("info SOLUTION", "SOLUTION", "this is a DISPLIB solution. Name the problem"),
        ("solve PROBLEM -o PROBLEM", "PROBLEM", "this would overwrite"),
        ("check PROBLEM PROBLEM", "PROBLEM", "this is a DISPLIB problem. Name a solution"),
        ("check PROBLEM PLAN", "PLAN", "this is a Pointwork plan"),
        ("check PROJECT SOLUTION", "SOLUTION", "this is a DISPLIB solution"),
        ("report PROJECT SOLUTION -o CSV", "SOLUTION", "this is a DISPLIB solution"),
        ("convert PROBLEM JSON", "PROBLEM", "has no track layout"),
        ("report PROBLEM -o CSV", "PROBLEM", "has no track layout"),
        ("plot PROBLEM --kind speed -o PNG", "PROBLEM", '"speed" needs a track layout'),
        ("plot PROBLEM -o GIF", "PROBLEM", "needs a track layout"),
        ("plot PROBLEM --train 1 -o PNG", "PROBLEM", "--train is not for a DISPLIB problem"),
        ("plot PROJECT --kind cost -o PNG", "PROJECT", '"cost" is for DISPLIB problems'),
    ],
)
def test_files_of_the_wrong_kind_are_refused(problem, solved, tmp_path, line, blamed, words):
    files = {"PROBLEM": problem, "SOLUTION": solved, "PROJECT": PROJECT, "PLAN": tmp_path / "plan"}
    files |= {kind: tmp_path / f"out.{kind.lower()}" for kind in ("CSV", "JSON", "PNG", "GIF")}
    pointwork.save(pointwork.solve(pointwork.load(PROJECT), "fifo"), files["PLAN"])
    outcome = command(*(files.get(word, word) for word in line.split()))
    assert outcome.status == 2
    assert outcome.err.startswith(f"error: {files[blamed]}: ")
    assert words in outcome.err
    assert not list(tmp_path.glob("out.*"))


def test_python_takes_a_result_where_it_takes_a_solution(tmp_path):
    stuck = pointwork.load(written(tmp_path, head_on()))
    alone, failure = pointwork.solve(stuck, "none"), pointwork.solve(stuck, "fifo")
    assert {violation.rule for violation in pointwork.check(stuck, alone)} == {"conflict"}
    assert "no plan to check" in pointwork.check(stuck, failure)[0].message
    with pytest.raises(pointwork.InputError, match="no solution to write"):
        pointwork.save(failure, tmp_path / "out.json")
    with pytest.raises(pointwork.InputError, match="cannot be used with a project"):
        pointwork.check(pointwork.load(PROJECT), alone)
