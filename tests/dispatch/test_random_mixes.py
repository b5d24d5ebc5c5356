"""Seeded random mixes of the operating rules against the exhaustive search."""

import pytest

import pointwork
from support.engines import solve_here, without_heuristics
from support.generate_operating import random_mix
from support.operating_search import OperatingSearch
from support.projects import EXPECTED, case, project_of

# Rare meetings of rules: a part that returns to its platform, overlaps at a join, and the like.
RARE = [182, 236, 283, 477, 501, 518, 657, 2763, 3621]


@pytest.mark.parametrize("name", ["following_three_aspects", "meet_one_long", "diamond"])
def test_the_exhaustive_search_gives_the_reference_answers(name):
    data = {"signals": [], "platforms": []} | case(name)
    assert OperatingSearch(data).optimum()[0] == pytest.approx(EXPECTED[name]["optimal"], abs=0.01)


@pytest.mark.parametrize("seed", [*range(90), *RARE])
def test_every_method(seed, monkeypatch):
    if seed % 2:
        without_heuristics(monkeypatch)
    data = random_mix(seed, long_platforms=seed in range(50, 90) or seed >= 2000)
    agrees_with_the_exhaustive_search(data, seed, monkeypatch)


@pytest.mark.parametrize("seed", range(16))
def test_every_method_where_a_join_may_stay_uncoupled(seed, monkeypatch):
    if seed % 2:
        without_heuristics(monkeypatch)
    agrees_with_the_exhaustive_search(random_mix(seed, uncoupling=True), seed, monkeypatch)


def agrees_with_the_exhaustive_search(data, seed, monkeypatch):
    project, optimum = project_of(data), OperatingSearch(data).optimum()
    plan = solve_here(project, monkeypatch, "cbc" if seed % 3 == 0 else "highs")
    fifo, unplanned = (pointwork.solve(project, method) for method in ("fifo", "none"))
    assert all("bug" not in (own.reason or "") for own in (fifo, unplanned))
    if optimum is None:
        assert (plan.status, fifo.objective) == ("infeasible", None)
        return
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(optimum[0], abs=0.1))
    if data["settings"].get("objective", "total_delay") != "total_delay":
        assert plan.measures["total_delay"] == pytest.approx(optimum[1], abs=0.1)
    assert fifo.objective is None or fifo.objective >= plan.objective - 0.01
