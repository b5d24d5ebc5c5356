"""Every objective, against arithmetic over the orders of three trains on one line."""

import json
from itertools import permutations

import pytest

import pointwork
from pointwork.dispatch.engines.report import Report
from support.engines import run_here, solve_here
from support.generate_operating import MEASURES
from support.operating_cases import line
from support.projects import ROOT, project_of, train

# Ready, weight, and due at the platform and at the exit. Alone they take 70 s and 120 s.
TRAINS = {"A": (0, 1, 65, 100), "B": (40, 6, 110, 290), "C": (55, 3, 230, 175)}


def measures_of(order):
    """A train follows 70 s behind another."""
    entry_s, delays_s, late_s = -70, {}, [0]
    for name in order:
        ready_s, _, *due_s = TRAINS[name]
        entry_s = max(ready_s, entry_s + 70)
        arrivals_s = entry_s + 70, entry_s + 120
        delays_s[name] = [max(t - due, 0) for t, due in zip(arrivals_s, due_s, strict=True)]
        late_s += [t for t, due in zip(arrivals_s, due_s, strict=True) if t > due]
    return {
        "total_delay": sum(TRAINS[name][1] * own[1] for name, own in delays_s.items()),
        "station_delay": sum(TRAINS[name][1] * sum(own) for name, own in delays_s.items()),
        "max_delay": max(map(max, delays_s.values())),
        "max_total_delay": max(map(sum, delays_s.values())),
        "delayed_stops": sum(own[0] > 0 for own in delays_s.values()),
        "delayed_trains": sum(map(any, delays_s.values())),
        "recovery_time": max(late_s),
    }


def best_order(mix):
    def score(order):
        own = measures_of(order)
        return sum(weight * own[name] for name, weight in mix.items()), own["total_delay"]

    return min(permutations(TRAINS), key=score)


def test_the_objectives_disagree_about_these_trains():
    assert len({best_order({name: 1}) for name in MEASURES}) >= 3


@pytest.mark.parametrize("objective", [*MEASURES, {"max_delay": 2, "delayed_trains": 100}])
def test_the_optimum_and_its_tie_break(objective, monkeypatch):
    trains = [
        train(name, "W", "E", ready_s, weight=weight, exit=exit_s)
        | {"stops": [{"station": "X", "arrival": arrival_s}]}
        for name, (ready_s, weight, arrival_s, exit_s) in TRAINS.items()
    ]
    plan = solve_here(project_of(line(*trains, objective=objective)), monkeypatch)
    mix = {objective: 1} if isinstance(objective, str) else objective
    expected = measures_of(best_order(mix))
    assert plan.status == "optimal"
    assert plan.objective == pytest.approx(sum(w * expected[name] for name, w in mix.items()))
    assert plan.measures == pytest.approx(expected | {"penalties": 0})


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_a_count_that_presolve_gets_wrong(solver, monkeypatch):
    data = json.loads((ROOT / "sample_layouts" / "terminus.json").read_text())
    data["settings"]["objective"] = "delayed_trains"
    plan = solve_here(project_of(data), monkeypatch, solver)
    late = sum(own.delay_s > 0.002 for own in plan.trains)
    assert (plan.status, plan.objective, plan.bound, plan.warnings) == ("optimal", late, late, ())
    assert late <= 5  # a checked plan with five is known


def test_a_bound_above_the_plan_is_not_believed(monkeypatch):
    def boasting(job):
        yield Report(job.start, 1000.0, proved=True)

    run_here(monkeypatch, boasting)
    plan = pointwork.solve(project_of(line(train("A", "W", "E"), train("B", "W", "E"))))
    assert (plan.status, plan.objective, plan.bound) == ("feasible", 70, 0)
    assert "false bound" in plan.warnings[0]
