"""An exported MILP is read and solved by a solver that knows nothing of Pointwork."""

import pytest

import pointwork
from pointwork.dispatch import milp_export
from pointwork.dispatch.engines.exact.mip_backend import open_solver
from support.commands import command, written
from support.displib_search import displib_optimum, random_displib
from support.projects import CASES, EXPECTED, case, project_of


def optimum_of(path, solver="highs"):
    model = open_solver(solver)
    model.read(str(path))
    model.max_mip_gap = 0
    model.optimize()
    return model.objective_value


@pytest.mark.parametrize("name", ["meet", "overtake", "station", "fixed_entry_infeasible"])
@pytest.mark.parametrize(("suffix", "solver"), [("lp", "highs"), ("MPS", "highs"), ("mps", "cbc")])
def test_the_file_has_the_reference_optimum(name, suffix, solver, tmp_path):
    outcome = command("convert", CASES / f"{name}.json", path := tmp_path / f"módel.{suffix}")
    assert (outcome.status, outcome.err) == (0, "")
    path = path.rename(tmp_path / f"model.{suffix.lower()}")
    assert optimum_of(path, solver) == pytest.approx(EXPECTED[name]["optimal"], abs=0.01)


def test_a_displib_problem_is_exported_with_a_word_on_circles(tmp_path):
    problem = random_displib(3)
    with pytest.warns(UserWarning, match="circle of trains"):
        pointwork.export(problem, tmp_path / "model.lp")
    assert optimum_of(tmp_path / "model.lp") == pytest.approx(displib_optimum(problem))


def test_what_cannot_be_exported_is_refused_by_name(tmp_path, monkeypatch):
    empty = written(tmp_path, case("meet") | {"trains": []})
    assert "there are no trains" in command("convert", empty, tmp_path / "a.lp").err
    with pytest.raises(pointwork.InputError, match=r"\.lp or \.mps"):
        pointwork.export(project_of(case("meet")), tmp_path / "a.txt")
    monkeypatch.setattr(milp_export, "_MOST_ROWS", 10)
    assert "over 10 rows" in command("convert", CASES / "meet.json", tmp_path / "a.lp").err
    assert list(tmp_path.iterdir()) == [empty]
