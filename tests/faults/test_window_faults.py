"""The window, started as a user starts it, in a process of its own."""

import json
import subprocess
import sys
import textwrap

import psutil

from support.commands import written
from support.projects import case

# The steps are a generator, which yields each condition that it waits for.
WINDOW = """
import os, sys, threading, traceback
from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMainWindow, QMessageBox
from pointwork import cli
from pointwork.gui.application import start_qt

qt = start_qt()

def shown(kind):
    return [w for w in qt.topLevelWidgets() if isinstance(w, kind) and w.isVisible()]

def steps():
    yield lambda: shown(QMainWindow)
    (window,) = shown(QMainWindow)
    document = window.document
{}

def advance(script=steps(), awaited=[lambda: True]):
    try:
        if awaited[0]():
            awaited[0] = next(script)
    except StopIteration:
        os._exit(0)
    except Exception:
        traceback.print_exc()
        os._exit(1)

timer = QTimer(interval=10)
timer.timeout.connect(advance)
timer.start()
cli.main()
"""


def window(steps):
    return "-u", "-c", WINDOW.format(textwrap.indent(textwrap.dedent(steps), "    "))


def test_a_kill_during_a_solve_loses_nothing_and_leaves_no_process(python, tmp_path, data_folder):
    before = (path := written(tmp_path, case("junction"))).read_bytes()
    work = f"""
        from pathlib import Path
        yield lambda: document.path
        document.apply("Rename", lambda project: replace(project, name="Unsaved"))
        window.solve_controls.choose("milp", 600)
        window.commands["solve"].trigger()
        yield lambda: list(Path({str(data_folder)!r}).glob("recovery/*.json"))
        yield lambda: "best" in window.status.label.text()
        print(window.dispatcher.solving)
        yield lambda: False
    """
    with subprocess.Popen([sys.executable, *window(work), path], stdout=subprocess.PIPE) as first:
        try:
            assert first.stdout.readline() == b"True\n"
            children = psutil.Process(first.pid).children(recursive=True)
        finally:
            first.kill()
    assert children
    assert [child for child in children if not has_ended(child)] == []
    assert path.read_bytes() == before

    recover = """
        yield lambda: shown(QMessageBox)
        print(shown(QMessageBox)[0].text().splitlines()[0])
        shown(QMessageBox)[0].defaultButton().click()
        yield lambda: document.modified
        print(window.filing.save())
    """
    assert python(*window(recover), path).stdout == "Recover Unsaved?\nTrue\n"
    assert json.loads(path.read_bytes())["name"] == "Unsaved"
    assert list(data_folder.glob("recovery/*.json")) == []


def has_ended(process):
    """In a container, nothing may collect an orphan's status."""
    try:
        for _ in range(600):
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
            psutil.wait_procs([process], timeout=0.1)
    except psutil.NoSuchProcess:
        return True
    return False


def test_errors_without_end_give_one_box_and_the_project_stays(python, project, data_folder):
    storm = """
        from PySide6.QtGui import QPainter
        from PySide6.QtWidgets import QWidget
        yield lambda: document.path
        paintings = []
        sys.modules["pointwork.gui.unexpected"]._QUIET_S = 600  # however slow the machine

        class Spoilt(QWidget):
            def paintEvent(self, event):
                painter = QPainter(self)
                paintings.append(self.update())
                raise KeyError("in painting")

        QTimer.singleShot(0, Spoilt(window).show)
        yield lambda: shown(QMessageBox)
        (thread := threading.Thread(target=lambda: 1 / 0)).start()
        thread.join()
        most = len(paintings) + 20
        yield lambda: len(paintings) > most
        (box,) = shown(QMessageBox)
        print(box.text())
        box.accept()
        most = len(paintings) + 20
        yield lambda: len(paintings) > most
        print(len(shown(QMessageBox)), document.title)
        QTimer.singleShot(0, lambda: [].pop())
        yield lambda: shown(QMessageBox)
        print(shown(QMessageBox)[0].text())
    """
    ended, log = python(*window(storm), project), data_folder / "pointwork.log"
    assert f"KeyError: 'in painting'\n\nThe details are in {log}\n0 Meet at a loop" in ended.stdout
    assert "IndexError" in ended.stdout
    logged = log.read_text("utf-8")
    assert (logged.count("in paintEvent"), logged.count("ZeroDivisionError")) == (1, 1)
