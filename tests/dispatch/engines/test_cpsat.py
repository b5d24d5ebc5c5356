"""The formulation on CP-SAT, against the reference cases and the exhaustive searches."""

from itertools import pairwise

import pytest

from pointwork.dispatch.engines.exact.linear import LinearModel
from support.engines import last_cpsat_solution, solve_with_cpsat
from support.exhaustive import Search
from support.generate import random_project
from support.generate_operating import random_mix
from support.operating_search import OperatingSearch
from support.projects import EXPECTED, case, project_of


def agrees(plan, optimum):
    assert plan.status == ("infeasible" if optimum is None else "optimal")
    assert plan.objective == pytest.approx(optimum, abs=0.02)
    assert not any("solver" in warning for warning in plan.warnings)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_reference_cases(name, elsewhere):
    agrees(elsewhere(solve_with_cpsat, project_of(case(name))), EXPECTED[name]["optimal"])


@pytest.mark.parametrize("seed", range(2000, 2020))
def test_random_projects(seed, elsewhere):
    data = random_project(seed)
    agrees(elsewhere(solve_with_cpsat, project_of(data), seed % 2), Search(data).optimum())


@pytest.mark.parametrize("seed", range(100, 125))
def test_random_mixes_of_operating_rules(seed, elsewhere):
    data = random_mix(seed)
    optimum = OperatingSearch(data).optimum()
    agrees(elsewhere(solve_with_cpsat, project_of(data), seed % 2), optimum and optimum[0])


@pytest.mark.parametrize("step_s", [1 / 3, 2 / 3, 100 / 7])
@pytest.mark.parametrize(("spare_s", "possible"), [(0.0, True), (-0.001, False)])
def test_rounding_to_ticks_keeps_a_chain_that_just_fits(step_s, spare_s, possible, elsewhere):
    model = LinearModel()
    times = [model.continuous(0, 21 * step_s + spare_s, None) for _ in range(22)]
    for before, after in pairwise(times):
        model.require(after - before - step_s)
    model.objective = times[-1]
    values, bound, proved = elsewhere(last_cpsat_solution, model)
    assert (proved, values is not None) == (True, possible)
    assert not possible or 21 * step_s - 0.001 < bound <= 21 * step_s
