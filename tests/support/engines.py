"""Runs an engine in the test's own process, which saves starting one for each project."""

import os
import pickle
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

import pointwork
from pointwork.dispatch.engines.exact import engine as exact
from pointwork.dispatch.engines.processes import team


def run_here(monkeypatch, engine):
    """`engine` turns a job into reports, and takes the place of the whole team."""

    def follow(self, give_up):
        job = team.line_up(self._job, self._method)[0]
        stand_in = type("StandIn", (), {"job": job})()
        for report in engine(job._replace(start=self.report.schedule, patience_s=0.0)):
            self.offer(report, stand_in)
            yield True

    monkeypatch.setattr(team.Team, "start", lambda *_, **__: None)
    monkeypatch.setattr(team.Team, "follow", follow)


def without_heuristics(monkeypatch):
    """Or they would find most optima, and leave the solver only the proof."""
    monkeypatch.setattr(exact, "insert_all", lambda *_: None)
    monkeypatch.setattr(exact, "descend", lambda *_: ())


def solve_here(project, monkeypatch, solver="highs", **options):
    with monkeypatch.context() as patch:
        run_here(patch, exact.search)
        if solver == "cpsat":
            return pointwork.solve(project, "cpsat", **options)
        return pointwork.solve(project, "milp", solver=solver, **options)


def solve_with_cpsat(project, heuristics=True):
    """For `apart`."""
    with pytest.MonkeyPatch.context() as patch:
        if not heuristics:
            without_heuristics(patch)
        return solve_here(project, patch, "cpsat")


def last_cpsat_solution(model):
    """For `apart`."""
    from pointwork.dispatch.engines.exact.cpsat_backend import solve_cpsat

    return list(solve_cpsat(model, 0, time.monotonic() + 60))[-1]


@contextmanager
def apart():
    """Calls functions in a second process, since CP-SAT and CBC cannot share one."""
    command = [sys.executable, "-c", "from support.engines import serve; serve()"]
    paths = {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | paths
    ) as child:

        def call(function, *arguments):
            pickle.dump((function, arguments), child.stdin)
            child.stdin.flush()
            if isinstance(result := pickle.load(child.stdout), Exception):
                raise result
            return result

        yield call


def serve():
    while sys.stdin.buffer.peek(1):
        function, arguments = pickle.load(sys.stdin.buffer)
        try:
            result = function(*arguments)
        except Exception as error:
            result = error
        pickle.dump(result, sys.stdout.buffer)
        sys.stdout.buffer.flush()
