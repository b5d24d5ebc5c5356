"""Names keep their accents whatever the locale."""

import json
import os
import shutil
import subprocess
import sys

import highsbox
import pytest

from support.projects import CASES

C_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
TRAIN, STATION = "Łódź 東", "Győr"


@pytest.fixture
def run(tmp_path):
    (folder := tmp_path / "Mes données à moi").mkdir()
    text = (CASES / "meet.json").read_text("utf-8")
    text = text.replace('"Up"', f'"{TRAIN}"').replace("Midway", STATION)
    (folder / "gare é.json").write_text(text, "utf-8")

    def run(*arguments, locale=C_LOCALE):
        environment = os.environ | {"XDG_DATA_HOME": str(folder)} | locale
        line = [sys.executable, "-m", "pointwork", *arguments]
        ended = subprocess.run(line, cwd=folder, env=environment, capture_output=True)
        return ended.returncode, ended.stdout.decode(), ended.stderr.decode()

    run.folder = folder
    return run


def test_commands_in_the_c_locale(run):
    status, out, _ = run("solve", "gare é.json", "--method", "milp", "-o", run.folder / "plän.json")
    assert (status, TRAIN in out, "Optimal" in out) == (0, True, True)
    assert json.loads((run.folder / "plän.json").read_bytes())["trains"][0]["id"] == TRAIN
    assert run("convert", "gare é.json", "Züge.csv") == (0, "Wrote Züge.csv.\n", "")
    assert TRAIN in (run.folder / "Züge.csv").read_text("utf-8")
    status, out, _ = run("capacity", "gare é.json", "plän.json", "--delay", f"{TRAIN}=60")
    assert (status, TRAIN in out) == (0, True)


def test_a_solver_installed_under_an_accent_loads_in_the_c_locale(run):
    shutil.copytree(highsbox.__path__[0], run.folder / "highsbox")
    locale = C_LOCALE | {"PYTHONPATH": str(run.folder)}
    status, out, _ = run("solve", "gare é.json", "--method", "milp", locale=locale)
    assert (status, "Optimal" in out) == (0, True)


def test_redirected_text_is_utf8_under_a_windows_code_page(run):
    locale = {"PYTHONIOENCODING": "cp1252"}
    assert TRAIN in run("solve", "gare é.json", "--method", "fifo", locale=locale)[1]
    assert "Győr.json: there is no such file" in run("info", "Győr.json", locale=locale)[2]
