#!/usr/bin/env python3
"""Runs Pointwork from a checkout, in a virtual environment that it sets up itself.

python3 run.py                 open the window
python3 run.py solve FILE      any other arguments go to the pointwork command
python3 run.py test [ARGS]     run the tests
python3 run.py lint            run ruff, mypy and import-linter
"""

# This file keeps to old syntax, so that an old Python gets advice and not a SyntaxError.
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
QT_CHECK = """
import sys
from pointwork import InputError
from pointwork.gui.qt_check import require_qt
try:
    require_qt(window=False)
except InputError as error:
    sys.exit(f"{error}\\nUntil then, the tests that draw are left out.")
"""


def set_up(*command: object, failure: str) -> None:
    # Standard output stays clean for --json.
    if subprocess.call([str(part) for part in command], stdout=sys.stderr):
        sys.exit("error: " + failure)


def point_to_source() -> None:
    """By a relative path: Python may read it in the locale's encoding, and fail at an accent."""
    for folder in VENV.glob("Lib/site-packages" if os.name == "nt" else "lib/*/site-packages"):
        for file in folder.glob("*pointwork*.pth"):
            file.write_text(os.path.relpath(ROOT / "app", folder) + "\n")


def install(extra: str) -> None:
    """Install Pointwork with an extra, unless the same requirements are already in place."""
    stamp = VENV / ("installed-" + (extra or "base"))
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up .venv. The first time, this takes a few minutes.", file=sys.stderr)
    point_to_source()
    if not PYTHON.exists() or not list(PYTHON.parent.glob("pip*")):
        failure = "no virtual environment could be made in " + str(VENV) + "."
        if shutil.which("apt-get"):
            failure += " Try: sudo apt-get install python{}.{}-venv".format(*sys.version_info)
        set_up(sys.executable, "-m", "venv", "--clear", VENV, failure=failure)
    target = str(ROOT) + ("[" + extra + "]" if extra else "")
    pip = (PYTHON, "-m", "pip", "install", "--disable-pip-version-check")
    set_up(*pip, "-e", target, failure="installing failed. Check the network, and try again.")
    point_to_source()
    # An editable install has no bytecode yet, and Python may be told not to write any.
    subprocess.call([str(PYTHON), "-m", "compileall", "-q", str(ROOT / "app")], stdout=sys.stderr)
    for done in (stamp, VENV / "installed-base"):
        done.write_text(wanted)


def test(arguments: "list[str]") -> int:
    install("test")
    if subprocess.call([str(PYTHON), "-c", QT_CHECK]):
        drawing = ["--ignore=tests/gui", "--ignore=tests/faults/test_window_faults.py"]
        arguments = ["-p", "no:pytest-qt", *drawing, *arguments]
    # By file, so that the search is compiled once.
    spread = ["-n", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
    return subprocess.call([str(PYTHON), "-m", "pytest", *spread, *arguments], cwd=str(ROOT))


def lint() -> int:
    install("lint")
    checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
    statuses = [subprocess.call([str(PYTHON.parent / c[0]), *c[1:]], cwd=str(ROOT)) for c in checks]
    return int(any(statuses))


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("error: Pointwork needs Python 3.11 or newer; this is " + sys.version.split()[0])
    if arguments[:1] == ["test"]:
        return test(arguments[1:])
    if arguments == ["lint"]:
        return lint()
    install("")
    command = [str(PYTHON), "-P", "-m", "pointwork", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)  # so that signals reach Pointwork itself
    # Ctrl+C reaches both processes, and Pointwork needs time to give its best plan.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
