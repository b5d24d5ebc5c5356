"""The solver's process is real here; what it runs is sometimes made to hang or die."""

import importlib.util
import os
import subprocess
import sys
import threading

import pytest

import pointwork
from pointwork.dispatch.engines import process
from support.projects import CASES, EXPECTED


@pytest.fixture
def children(monkeypatch):
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(process.subprocess, "Popen", Recorded)
    return started


@pytest.fixture
def station():
    return pointwork.load(CASES / "station.json")


def test_a_hung_solver_is_killed_and_the_fifo_plan_is_kept(station, children, monkeypatch):
    monkeypatch.setattr(process, "_BOOT", "import threading; threading.Event().wait()")
    plan = pointwork.solve(station, time_limit=0.1)
    assert (plan.status, plan.objective) == ("feasible", EXPECTED["station"]["fifo"])
    assert children[0].poll() is not None


def test_a_crashed_solver_is_reported_and_the_fifo_plan_is_kept(station, monkeypatch):
    monkeypatch.setattr(process, "_BOOT", "import os; os._exit(3)")
    plan = pointwork.solve(station)
    assert (plan.status, plan.objective) == ("feasible", EXPECTED["station"]["fifo"])
    assert "the solver highs failed" in plan.warnings[0]


def test_cancelling_keeps_the_best_plan_so_far(children):
    project, cancel, seen = pointwork.load(CASES / "junction.json"), threading.Event(), []
    fifo = pointwork.solve(project, "fifo").objective

    def watch(progress):
        if progress.objective is not None and progress.objective < fifo:
            seen.append(progress.objective)
            cancel.set()

    plan = pointwork.solve(project, progress=watch, cancel=cancel)
    assert plan.status == "feasible"
    assert plan.bound < plan.objective == pytest.approx(min(seen))
    assert children[0].poll() is not None


def test_cancelling_before_any_plan_says_so(station):
    cancel = threading.Event()
    cancel.set()
    plan = pointwork.solve(station, cancel=cancel)
    assert (plan.status, plan.objective) == ("no_plan", None)
    assert "cancelled" in plan.reason


def test_the_solver_ends_when_its_parent_does(children):
    """A parent that dies closes its end of the pipe, and does nothing else."""

    def orphan(progress):
        if progress.bound is not None and progress.objective < 30_000 and not statuses:
            children[0].stdin.close()
            statuses.append(children[0].wait(timeout=60))

    statuses = []
    pointwork.solve(pointwork.load(CASES / "junction.json"), progress=orphan)
    assert statuses == [1]


def test_a_script_needs_no_main_guard_and_loads_neither_qt_nor_a_solver(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, pointwork\n"
        "print(pointwork.solve(pointwork.load(sys.argv[1])).status)\n"
        "print(sorted({'PySide6', 'mip'} & set(sys.modules)))\n"
    )
    result = subprocess.run(
        [sys.executable, script, CASES / "meet.json"], capture_output=True, text=True
    )
    assert (result.stdout, result.stderr) == ("optimal\n[]\n", "")


def test_gurobi_solves_where_present_and_is_refused_by_name_elsewhere(station):
    if importlib.util.find_spec("gurobipy") and "GRB_LICENSE_FILE" in os.environ:
        assert pointwork.solve(station, solver="gurobi").objective == pytest.approx(61.64)
    else:
        with pytest.raises(pointwork.InputError, match='"gurobi" could not be started'):
            pointwork.solve(station, solver="gurobi")
