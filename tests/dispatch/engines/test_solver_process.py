"""The solver's process is real here; what it runs is sometimes made to hang or die."""

import importlib.util
import os
import select
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import pointwork
from pointwork.dispatch.engines.processes import spawning, team
from pointwork.dispatch.engines.report import Job
from pointwork.dispatch.engines.search import code_cache
from pointwork.dispatch.problem import Problem
from support.projects import CASES, EXPECTED


@pytest.fixture
def children(monkeypatch):
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(spawning.subprocess, "Popen", Recorded)
    return started


@pytest.fixture
def station():
    return pointwork.load(CASES / "station.json")


def test_a_hung_solver_is_killed_and_the_fifo_plan_is_kept(station, children, monkeypatch):
    monkeypatch.setattr(spawning, "_BOOT", "import threading; threading.Event().wait()")
    plan = pointwork.solve(station, time_limit=0.1)
    assert (plan.status, plan.objective) == ("feasible", EXPECTED["station"]["fifo"])
    assert all(child.poll() is not None for child in children)


def test_a_crashed_solver_is_reported_and_the_fifo_plan_is_kept(station, monkeypatch):
    monkeypatch.setattr(spawning, "_BOOT", "import os; os._exit(3)")
    plan = pointwork.solve(station, "milp")
    assert (plan.status, plan.objective) == ("feasible", EXPECTED["station"]["fifo"])
    assert "the solver highs failed" in plan.warnings[0]
    plan = pointwork.solve(station)
    assert (plan.status, plan.objective) == ("feasible", EXPECTED["station"]["fifo"])
    assert len(plan.warnings) == 3  # CP-SAT, HiGHS and the search


def test_with_no_room_for_a_process_the_fifo_plan_is_kept(station, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no such python")
    plan = pointwork.solve(station)
    assert (plan.status, plan.objective) == ("feasible", EXPECTED["station"]["fifo"])
    assert [warning[:27] for warning in plan.warnings] == ["no process could be started"]


def test_the_traceback_of_an_engine_is_logged(station, monkeypatch, caplog):
    broken = "from pointwork.dispatch.engines.exact import engine; engine.search = lambda *_: 1 / 0"
    monkeypatch.setattr(spawning, "_BOOT", spawning._BOOT.replace("from ", f"{broken}; from "))
    plan = pointwork.solve(station, "milp")
    assert "ZeroDivisionError" in plan.warnings[0]
    assert 'worker.py", line' in caplog.text


def spoil(monkeypatch, solver, fault):
    """Only in the process that loads this solver; "" is the search's."""
    monkeypatch.setattr(team, "cores", lambda: 2)
    boot = f"import os, sys, threading\nif sys.argv[1] == {solver!r}: {fault}\n{spawning._BOOT}"
    monkeypatch.setattr(spawning, "_BOOT", boot)


@pytest.mark.parametrize(("solver", "blamed"), [("cpsat", "the solver cpsat"), ("", "the search")])
def test_a_crash_costs_only_that_engine(solver, blamed, station, monkeypatch):
    spoil(monkeypatch, solver, "os._exit(3)")
    plan = pointwork.solve(station)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(61.64))
    assert plan.warnings == (f"{blamed} failed: its process ended with status 3.",)


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
def test_a_search_that_dies_in_its_machine_code_is_compiled_again_once(
    station, children, monkeypatch, tmp_path
):
    monkeypatch.setattr(code_cache, "cache_folder", lambda: tmp_path / "code")
    (tmp_path / "code").mkdir()
    spoil(monkeypatch, "", "os.kill(os.getpid(), 14)")
    assert pointwork.solve(station, "search").objective == EXPECTED["station"]["fifo"]
    assert (len(children), (tmp_path / "code").exists()) == (3, False)


@pytest.mark.parametrize(("solver", "status"), [("cpsat", "feasible"), ("", "optimal")])
def test_a_hang_costs_only_that_engine(solver, status, station, children, monkeypatch):
    spoil(monkeypatch, solver, "threading.Event().wait()")
    cancel = threading.Event()

    def stop_at_the_optimum(progress):
        if solver and progress.objective == pytest.approx(61.64):
            cancel.set()

    plan = pointwork.solve(station, progress=stop_at_the_optimum, cancel=cancel)
    assert (plan.status, plan.objective) == (status, pytest.approx(61.64))
    assert {child.poll() is not None for child in children} == {True}


@pytest.mark.parametrize(
    ("cores", "method", "solver", "expected"),
    [
        (1, "auto", "highs", ["cpsat", "search"]),
        (2, "auto", "cbc", ["cbc", "search"]),
        (2, "search", "highs", ["search", "search"]),
        (8, "auto", "highs", ["cpsat"] * 3 + ["highs"] + ["search"] * 4),
    ],
)
def test_every_core_gets_work(cores, method, solver, expected, monkeypatch):
    monkeypatch.setattr(team, "cores", lambda: cores)
    jobs = team.line_up(Job(Problem(()), None, solver, 0, 0.0), method)
    names = [
        job.solver if job.engine == "exact" else "search"
        for job in jobs
        for _ in range(job.threads)
    ]
    assert names == expected
    assert len({job.seed for job in jobs if job.engine == "search"}) == expected.count("search")


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="looks at /proc")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_no_process_outlives_the_command(how):
    line = [
        sys.executable,
        "-m",
        "pointwork",
        "solve",
        CASES / "junction.json",
        "--method",
        "search",
        "--json",
    ]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as command:
        assert b"Solving" in command.stderr.readline()
        numbers = Path(f"/proc/{command.pid}/task/{command.pid}/children").read_text().split()
        handles = [os.pidfd_open(int(number)) for number in numbers]
        command.send_signal(getattr(signal, how))
        output = command.stdout.read()
    assert handles
    for handle in handles:
        assert select.select([handle], [], [], 60)[0]
        os.close(handle)
    assert (b'"status": "feasible"' in output) == (how == "SIGINT")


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
    assert all(child.poll() is not None for child in children)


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
            done.set()

    statuses, done = [], threading.Event()
    pointwork.solve(pointwork.load(CASES / "junction.json"), progress=orphan, cancel=done)
    assert statuses == [1]


def test_a_script_needs_no_main_guard_and_loads_neither_qt_nor_a_solver(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, pointwork\n"
        "print(pointwork.solve(pointwork.load(sys.argv[1])).status)\n"
        "print(sorted({'PySide6', 'mip', 'ortools', 'numba'} & set(sys.modules)))\n"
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


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_a_model_may_be_collected_in_the_middle_of_a_call_into_cffi(solver):
    script = f"""
import faulthandler, gc, sys
from pointwork.dispatch.engines.exact.mip_backend import open_solver
faulthandler.dump_traceback_later(30, exit=True)
gc.disable()
open_solver("{solver}")
with sys.modules["mip.{solver}"].ffi._lock:
    gc.collect()
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
