"""The reference cases, whose answers come from an exhaustive search."""

import pytest

import pointwork
from support.projects import CASES, EXPECTED

every_case = pytest.mark.parametrize("name", EXPECTED)


def load(name):
    return pointwork.load(CASES / f"{name}.json")


@every_case
def test_circuits_and_routes(name):
    info = pointwork.info(load(name))
    assert info.track_circuits == EXPECTED[name]["track_circuits"]
    assert info.through_routes == EXPECTED[name]["through_routes"]


@every_case
def test_undispatched_trains_conflict(name):
    plan = pointwork.solve(load(name), "none")
    assert len({c.trains for c in plan.conflicts}) == EXPECTED[name]["conflicting_pairs"]
    assert plan.status == ("conflicts" if plan.conflicts else "feasible")


@every_case
def test_fifo(name):
    plan = pointwork.solve(load(name), "fifo")
    assert plan.objective == pytest.approx(EXPECTED[name]["fifo"], abs=0.01)
    assert plan.status != "optimal"


@every_case
@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_the_optimum_is_proved(name, solver):
    project, optimum = load(name), EXPECTED[name]["optimal"]
    plan = pointwork.solve(project, "milp", solver=solver)
    assert plan.status == ("infeasible" if optimum is None else "optimal")
    assert plan.objective == pytest.approx(optimum, abs=0.01)
    assert plan.bound == plan.objective
    assert plan.warnings == ()
    assert (pointwork.check(project, plan) == []) == (optimum is not None)


def test_the_junction_has_its_stated_size():
    info = pointwork.info(load("junction"))
    assert (info.track_circuits, len(info.borders), info.platforms) == (88, 9, 6)
    assert info.through_routes == 102


def test_the_samples_have_no_problems():
    assert len(pointwork.samples()) >= 4
    for path in pointwork.samples():
        assert pointwork.info(pointwork.load(path)).problems == ()
