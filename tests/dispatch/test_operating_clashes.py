"""Without a plan, the message names the trains and rules that clash, and no others."""

import json
from dataclasses import replace
from math import inf

import pytest

import pointwork
from pointwork.dispatch.engines.exact import group
from pointwork.dispatch.engines.insertion.descent import descend, insert_all
from pointwork.dispatch.engines.insertion.fifo import undispatched
from pointwork.dispatch.translation.translate import translate
from pointwork.interlocking.derive import derive
from support.engines import solve_here
from support.operating_cases import line, loop, twin
from support.projects import ROOT, project_of, train


@pytest.fixture
def reason(monkeypatch):
    def solve(data):
        plan = solve_here(project_of(data), monkeypatch)
        assert plan.status == "infeasible"
        assert "Bystander" not in plan.reason
        return plan.reason

    return solve


def test_pinned_orders_in_a_circle(reason):
    data = line(*(train(name, "W", "E") for name in ("A", "B", "C", "Bystander")))
    pairs = ("A", "B"), ("Bystander", "A"), ("B", "C"), ("C", "A")
    data["orders"] = [{"first": a, "second": b} for a, b in pairs]
    data["closures"] = [{"edge": "A-B", "from": 0, "until": 100}]
    text = reason(data)
    assert all(f'the order "{a}" before "{b}"' in text for a, b in ("AB", "BC", "CA"))
    assert "closure" not in text


def test_two_trains_pinned_to_stay_at_one_platform(reason):
    pinned = (train(name, "W", "X", to_platforms=["2"]) for name in "AB")
    text = reason(loop(*pinned, train("Bystander", "W", "E", via=["A-B"])))
    assert "the pinned platform of" in text
    assert 'staying at "X" for good' in text


def test_a_closure_and_a_fixed_entry(reason):
    data = twin(train("A", "W", "E"), train("Bystander", "w", "e"), entry="fixed")
    data["closures"] = [{"edge": edge, "from": 0, "until": 100} for edge in ("W-A", "B-E")]
    text = reason(data)
    assert 'the closure of "W-A"' in text
    assert "fixed entry" in text
    assert "B-E" not in text


def test_a_connection_at_a_single_platform_against_a_pinned_order(reason):
    data = line(*(train(name, "W", "E", stops=[{"station": "X"}]) for name in "FR"))
    data["connections"] = [{"from": "F", "to": "R", "station": "X"}]
    data["orders"] = [{"first": "R", "second": "F"}]
    text = reason(data)
    assert 'the connection from "F" to "R"' in text
    assert 'the order "R" before "F"' in text


def test_fifo_says_why_it_has_no_plan(monkeypatch):
    data = line(train("Stays", "W", "X"), train("Passes", "W", "E", 100))
    project = project_of(data | {"closures": [{"edge": "B-E", "from": 900, "until": 999}]})
    plan = pointwork.solve(project, "fifo")
    assert plan.status == "no_plan"
    assert '"Stays" and "Passes"' in plan.reason
    assert '"Stays" staying at "X" for good' in plan.reason
    assert "closure" not in plan.reason
    assert solve_here(project, monkeypatch).objective == pytest.approx(100 + 70)


def test_the_start_plan_cancels_trains_that_cannot_all_run():
    data = line(*(train(name, "W", "E", cancel_penalty=500) for name in "AB"))
    data["orders"] = [{"first": a, "second": b} for a, b in ("AB", "BA")]
    project = project_of(data)
    problem = translate(project, derive(project)).problem
    start = insert_all(problem, [0, 1], inf)
    best = [
        start,
        *descend(problem, start, undispatched(replace(problem, precedences=())).schedule, 0, inf),
    ][-1]
    assert problem.objective(best) == 500


@pytest.mark.parametrize(("threshold_s", "objective"), [(200, 300), (400, None)])
def test_fifo_drops_a_connection_only_if_its_feeder_is_late_anyway(threshold_s, objective):
    stops = [{"station": "X"}]
    data = line(train("F", "W", "E", delay_s=300, stops=stops), train("R", "W", "E", stops=stops))
    data["connections"] = [{"from": "F", "to": "R", "station": "X", "threshold_s": threshold_s}]
    assert pointwork.solve(project_of(data), "fifo").objective == objective


def test_a_clash_in_a_sample_is_found_without_solving_for_all_its_trains(reason, monkeypatch):
    sizes, formulation = [], group.Formulation

    def counting(problem, *rest):
        sizes.append(len(problem.trains))
        return formulation(problem, *rest)

    monkeypatch.setattr(group, "Formulation", counting)
    data = json.loads((ROOT / "sample_layouts" / "terminus.json").read_text())
    text = reason(data | {"orders": [{"first": "IC 2", "second": "IC 1"}]})
    assert text.startswith(
        'trains "IC 1" and "IC 2" cannot run with the order "IC 2" before "IC 1" '
        'and the forming of "IC 2" from "IC 1".'
    )
    assert set(sizes) == {2}
