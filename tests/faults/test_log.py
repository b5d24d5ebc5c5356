"""What a command says and logs when something happens that nobody expected."""

import json
import re
import signal
import subprocess
import sys

import psutil

from support.projects import CASES

SPOILT = """
import logging, os, resource
from pointwork import api, cli

resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

def spoilt(project):
    {}

api.info = spoilt
cli.main()
"""
TRACEBACK = r"in spoilt\n(    .*\n)*ZeroDivisionError"  # newer Pythons quote the line


def test_an_unexpected_error_names_the_log_which_stays_small(python, project, data_folder):
    flood = "[logging.getLogger('pointwork').error('x' * 9999) for _ in range(400)]; 1 / 0"
    ended = python("-c", SPOILT.format(flood), "info", project, "--json")
    log, message = data_folder / "pointwork.log", "unexpected ZeroDivisionError: division by zero"
    assert (ended.returncode, json.loads(ended.stdout)) == (70, {"error": message})
    assert ended.stderr == f"error: {message}\nThe details are in {log}\n"
    assert re.search(TRACEBACK, log.read_text("utf-8"))
    assert log.stat().st_size <= 2**20


def test_without_a_log_the_traceback_is_shown(python, project, data_folder):
    data_folder.mkdir(parents=True)
    (data_folder / "pointwork.log").mkdir()
    ended = python("-c", SPOILT.format("1 / 0"), "info", project)
    assert re.search(TRACEBACK, ended.stderr)
    assert "No log could be written" in ended.stderr


def test_a_crash_in_native_code_is_logged(python, project, data_folder):
    ended = python("-c", SPOILT.format("os.abort()"), "info", project)
    assert ended.returncode == -signal.SIGABRT
    assert "in spoilt" in (data_folder / "pointwork.log").read_text("utf-8")


def test_a_killed_solver_is_named_and_the_plan_so_far_is_given():
    solve = ["solve", CASES / "junction.json", "--method", "milp", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-m", "pointwork", *solve], **pipes) as command:
        assert b"Solving" in command.stderr.readline()
        for solver in psutil.Process(command.pid).children():
            solver.kill()
        out, err = command.communicate(timeout=120)
    assert (command.returncode, json.loads(out)["status"]) == (0, "feasible")
    assert b"warning: the solver highs failed: its process ended with status -9" in err
