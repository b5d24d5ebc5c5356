"""The engines on DISPLIB problems, where the order of simultaneous events matters."""

import msgspec
import pytest

import pointwork
from pointwork import DisplibProblem
from support.displib_search import displib_optimum, random_displib
from support.engines import solve_here, solve_with_cpsat, without_heuristics
from support.projects import real_file

# A route that may skip an operation, which a solver's tolerance once hid.
RARE = [207]


def agrees(problem, result, optimum):
    status = "infeasible" if optimum is None else "optimal"
    assert (result.status, result.objective, result.bound) == (status, optimum, optimum)
    assert (pointwork.check(problem, result) == []) == (optimum is not None)


@pytest.mark.parametrize("seed", [*range(45), *RARE])
def test_the_exact_engine_finds_the_optimum(seed, monkeypatch, elsewhere):
    problem = random_displib(seed)
    optimum = displib_optimum(problem)
    agrees(problem, elsewhere(solve_with_cpsat, problem, False), optimum)
    without_heuristics(monkeypatch)
    agrees(problem, solve_here(problem, monkeypatch, "highs" if seed % 2 else "cbc"), optimum)


def ring(size, siding_s=None):
    """Each train stands on one track of a ring, and has to get to the next."""

    def on(track, successors, **more):
        used = [{"resource": track}]
        return {"min_duration": 5, "resources": used, "successors": successors} | more

    trains = [
        [
            on(f"r{i}", [1, 2] if siding_s and not i else [1], start_ub=0),
            *([on("siding", [2], min_duration=siding_s)] if siding_s and not i else []),
            on(f"r{(i + 1) % size}", [3 if siding_s and not i else 2]),
            {"min_duration": 0, "successors": []},
        ]
        for i in range(size)
    ]
    costs = [
        {"type": "op_delay", "train": i, "operation": len(train) - 1, "threshold": 10, "coeff": 1}
        for i, train in enumerate(trains)
    ]
    return msgspec.convert({"trains": trains, "objective": costs}, DisplibProblem)


@pytest.mark.parametrize("size", [2, 3, 4])
@pytest.mark.parametrize(("siding_s", "optimum"), [(None, None), (30, 30)])
def test_trains_cannot_all_move_round_a_ring_at_once(
    size, siding_s, optimum, monkeypatch, elsewhere
):
    # With a siding, the first train steps aside for 30 s, and all others move up at once.
    problem = ring(size, siding_s)
    without_heuristics(monkeypatch)
    agrees(problem, solve_here(problem, monkeypatch), optimum)
    agrees(problem, elsewhere(solve_with_cpsat, problem, False), optimum)


@pytest.mark.parametrize("method", ["auto", "search", "cpsat", "milp"])
def test_every_method_solves_the_ring_in_its_own_processes(method):
    result = pointwork.solve(ring(3, 30), method, time_limit=3)
    assert (result.objective, result.warnings) == (30, ())
    assert result.status == ("feasible" if method == "search" else "optimal")


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("headway1", 34),
        ("swapping1", 30),
        ("swapping2", 15),
        ("infeasible1", None),
        ("infeasible2", None),
    ],
)
def test_the_published_test_instances(name, optimum, elsewhere):
    problem = pointwork.load(real_file(f"displib/tiny/displib_testinstances_{name}.json"))
    agrees(problem, elsewhere(solve_with_cpsat, problem), optimum)


@pytest.mark.parametrize(
    ("name", "best_known"), [("nor1_critical_4", 1506), ("smi_headway_4", 24797)]
)
def test_published_records_are_proved(name, best_known, monkeypatch):
    problem = pointwork.load(real_file(f"displib/problems/{name}.json"))
    agrees(problem, solve_here(problem, monkeypatch), best_known)
