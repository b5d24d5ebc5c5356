"""The reductions of the formulation change its size, and never its optimum."""

from functools import partial
from itertools import combinations

import pytest

from pointwork.dispatch.engines.exact import group
from pointwork.dispatch.engines.exact.formulation import Formulation
from pointwork.dispatch.engines.exact.reductions import Reductions
from pointwork.dispatch.engines.insertion.fifo import fifo
from pointwork.dispatch.engines.windows import floors_of
from pointwork.dispatch.translation.translate import translate
from pointwork.interlocking.derive import derive
from support.engines import solve_here, without_heuristics
from support.generate_operating import random_mix
from support.operating_search import OperatingSearch
from support.projects import project_of, train
from support.rule_projects import line


def model_of(entries_s, **reductions):
    """Trains that follow each other along one line, which needs 70 s between them."""
    project = project_of(line(*(train(f"T{i}", "W", "E", t) for i, t in enumerate(entries_s))))
    problem = translate(project, derive(project)).problem
    pairs, start = combinations(range(len(entries_s)), 2), fifo(problem).schedule
    return Formulation(problem, pairs, floors_of(problem), start, Reductions(**reductions)).model


def orders(model):
    return [i for i, variable in enumerate(model.variables) if variable.name.startswith("y_")]


def test_an_order_that_the_delays_cannot_turn_gets_no_variable():
    # FIFO loses 10 s, and the other order would lose 130 s.
    assert orders(model_of([0, 60], decided=False)) != []
    assert orders(model_of([0, 60], decided=True)) == []
    # Here either order loses 70 s.
    assert len(orders(model_of([0, 0], decided=True))) == 1


def test_three_trains_keep_six_of_their_eight_orders():
    plain, model = (model_of([0, 0, 0], triangles=on) for on in (False, True))
    rows = [row.expression for row in model.constraints[len(plain.constraints) :]]
    ab, ac, bc = orders(model)
    choices = [(n & 1, n >> 1 & 1, n >> 2) for n in range(8)]
    barred = [
        (x, y, z) for x, y, z in choices if any(r.value({ab: x, bc: y, ac: z}) < 0 for r in rows)
    ]
    assert barred == [(1, 1, 0), (0, 0, 1)]


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("on", [False, True])
def test_the_optimum_is_that_of_the_exhaustive_search(seed, on, monkeypatch):
    monkeypatch.setattr(group, "Formulation", partial(Formulation, reductions=Reductions(on, on)))
    without_heuristics(monkeypatch)
    data = random_mix(seed)
    optimum, plan = OperatingSearch(data).optimum(), solve_here(project_of(data), monkeypatch)
    assert plan.objective == (optimum and pytest.approx(optimum[0], abs=0.1))
