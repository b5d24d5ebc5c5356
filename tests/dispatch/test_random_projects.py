"""Seeded random projects against the exhaustive search."""

import random

import pytest
from msgspec.structs import replace

import pointwork
from support.engines import solve_here, without_heuristics
from support.exhaustive import Railway, Search
from support.generate import random_project
from support.projects import EXPECTED, case, project_of

seeds = pytest.mark.parametrize("seed", range(60))


@pytest.mark.parametrize("name", ["following_three_aspects", "meet_one_long", "diamond", "station"])
def test_the_exhaustive_search_gives_the_reference_answers(name):
    search = Search(case(name))
    assert search.optimum() == pytest.approx(EXPECTED[name]["optimal"], abs=0.01)
    assert list(search.fifo()) == pytest.approx([EXPECTED[name]["fifo"]], abs=0.01)


@seeds
def test_counts(seed):
    data = random_project(seed)
    railway, info = Railway(data), pointwork.info(project_of(data))
    routes = railway.through_routes()
    assert info.track_circuits == railway.circuit_count()
    assert info.through_routes == sum(routes.values())
    assert set(info.border_pairs) == {pair for pair, count in routes.items() if count}


@seeds
def test_none_and_fifo(seed):
    data = random_project(seed, most_trains=4)
    project, search = project_of(data), Search(data)
    conflicts = pointwork.solve(project, "none").conflicts
    assert {
        tuple(int(name[1:]) for name in c.trains) for c in conflicts
    } in search.conflicting_pairs()
    fifo = pointwork.solve(project, "fifo")
    assert pytest.approx(fifo.objective, abs=1e-3) in list(search.fifo())
    assert fifo.objective is None or pointwork.check(project, fifo) == []


@seeds
@pytest.mark.parametrize("solver", ["cbc", "highs"])
@pytest.mark.parametrize("heuristics", [True, False])
def test_the_optimum(seed, solver, heuristics, monkeypatch):
    if not heuristics:  # or they would find most optima, and leave the solver only the proof
        without_heuristics(monkeypatch)
    data = random_project(seed + 1000 * heuristics)
    project, optimum = project_of(data), Search(data).optimum()
    plan, fifo = solve_here(project, monkeypatch, solver), pointwork.solve(project, "fifo")
    assert plan.status == ("infeasible" if optimum is None else "optimal")
    assert plan.objective == pytest.approx(optimum, abs=0.02)
    if optimum is not None:
        assert pointwork.check(project, plan) == []
        assert all(w.for_ or w.station for train in plan.trains for w in train.waits)
    if fifo.objective is not None:
        assert plan.objective <= fifo.objective + 1e-6


def spoiled_times(planned, by_s):
    for key in "entry_s", "exit_s", "delay_s":
        yield replace(planned, **{key: getattr(planned, key) + by_s})
    for field in "waits", "reservations":
        items = getattr(planned, field)
        for i, one in enumerate(items):
            for key in "from_s", "until_s":
                changed = replace(one, **{key: getattr(one, key) + by_s})
                yield replace(planned, **{field: (*items[:i], changed, *items[i + 1 :])})


def spoiled_edges(planned, project, rng):
    edges = planned.edges
    for i, edge in enumerate(edges):
        other = rng.choice([e.id for e in project.edges if e.id != edge])
        yield replace(planned, edges=(*edges[:i], other, *edges[i + 1 :]))
        yield replace(planned, edges=(*edges[:i], *edges[i + 1 :]))


@pytest.mark.parametrize("seed", range(25))
def test_the_checker_rejects_any_one_spoiled_time_or_edge(seed, monkeypatch):
    data, rng = random_project(seed), random.Random(seed)
    data["settings"]["entry"] = "wait"
    project = project_of(data)
    plan = solve_here(project, monkeypatch)
    i = rng.randrange(len(plan.trains))
    planned = plan.trains[i]
    by_s = rng.choice([-7, -0.1, 0.1, 7])
    for spoiled in *spoiled_times(planned, by_s), *spoiled_edges(planned, project, rng):
        trains = (*plan.trains[:i], spoiled, *plan.trains[i + 1 :])
        assert pointwork.check(project, replace(plan, trains=trains)), spoiled
