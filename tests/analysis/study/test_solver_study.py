"""The equations of the solver study by arithmetic, the shuffle, and one run of the command."""

import json

import psutil
import pytest

import pointwork
from pointwork.analysis.solver_study.design import Case, Design, Run
from pointwork.analysis.solver_study.figures import figures, optimality, relative_runtime
from pointwork.analysis.solver_study.solving import solve_case
from pointwork.analysis.study.scenarios import prepared
from pointwork.cli.commands import run
from pointwork.dispatch.engines.exact.linear import LinearModel
from support.engines import without_heuristics
from support.projects import ROOT

LOOP = str(ROOT / "sample_layouts" / "passing_loop.json")


def took(seconds, status="optimal"):
    return Run(status=status, seconds=seconds)


def test_relative_runtime_is_the_mean_of_the_ratios():
    pairs = [(took(1), took(2)), (took(30, "feasible"), took(10)), (took(0, "failed"), took(1))]
    own = relative_runtime(pairs)
    assert (own.percent, own.draws, own.cut_short) == (175, 2, 1)  # (50% + 300%) / 2


def test_optimality_is_scaled_by_the_mean_optimum():
    assert optimality([(10, 0), (230, 200)]) == pytest.approx(120)  # (110% + 130%) / 2
    assert optimality([(0, 0)]) == 100
    assert optimality([(1, 0)]) is None


def test_one_solve_serves_every_response_time():
    solve = Run(status="optimal", seconds=5, plans=((2, 150), (4, 100)))
    runs = {Case(1, "highs", a, b): solve for a in (False, True) for b in (False, True)}
    responses = figures(runs, [1, 3, 5]).rows[0].responses
    found = [(own.percent, own.optimal, own.no_plan) for own in responses]
    assert found == [(None, 0, 1), (150, 0, 0), (100, 1, 0)]


def test_the_shuffle_is_a_seeded_permutation():
    def rows(seed):
        model = LinearModel()
        for i in range(20):
            model.require(model.continuous(0, 99, None) - (i + 1))
        if seed:
            model.shuffle(seed)
        return [-row.expression.constant for row in model.constraints]

    assert rows("a") == rows("a") != rows("b")
    assert rows("a") != sorted(rows("a")) == rows(None)


def test_a_case_has_the_overlaps_and_the_shuffle_that_it_names(monkeypatch):
    layout = prepared(pointwork.load(LOOP), keeps_trains=False)
    design = Design(layout=layout, seed=4, traffic=3, time_limit_s=60, overlap_m=70)
    plain, extended = (design.project(1, overlaps) for overlaps in (False, True))
    assert [{s.overlap_m for s in own.signals} for own in (plain, extended)] == [{0}, {70}]
    assert plain.trains == extended.trains
    seeds = []
    monkeypatch.setattr(LinearModel, "shuffle", lambda _, seed: seeds.append(seed))
    without_heuristics(monkeypatch)
    assert solve_case(design, Case(1, "highs", False, False), 60).status == "optimal"
    assert seeds == []
    solve_case(design, Case(1, "highs", False, True), 60)
    assert set(seeds) == {"4 1"}


def test_an_interrupt_in_python_ends_every_process():
    def interrupt(share):
        if share:
            raise KeyboardInterrupt

    before = psutil.Process().children()
    with pytest.raises(KeyboardInterrupt):
        pointwork.compare_solvers(pointwork.load(LOOP), traffic=2, jobs=1, progress=interrupt)
    assert set(psutil.Process().children()) <= set(before)


def test_all_solvers_prove_the_same_optimum(capsys):
    assert run(["compare-solvers", LOOP, "--runs", "1", "--traffic", "3", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    rows = [row for row in result["rows"] if row["solver"] != "gurobi"]
    assert [row["solver"] for row in rows[::2]] == ["highs", "cbc", "cpsat", "auto"]
    assert rows[0]["runtime"]["percent"] == 100
    for row in rows:
        assert row["counts"]["optimal"] == row["shuffled_counts"]["optimal"] == 1
        assert row["responses"][-1]["optimal"] == 1


@pytest.mark.parametrize("times", ["", "soon", "0", "nan", "1,91"])
def test_bad_response_times_are_refused(times, capsys):
    assert run(["compare-solvers", LOOP, "--response-times", times]) == 2
    assert "--response-times is" in capsys.readouterr().err
