"""Analyse > Run Train."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from pointwork.gui.charts.chart import Chart
from pointwork.gui.stock.run_view import RunView
from support.commands import command
from support.projects import ROOT
from support.window_steps import dismiss_message, finish_work

HILL = ROOT / "tests" / "running" / "hill.yaml"


def choose(user, path):
    user.window.filing.dialogs.source = lambda *_: path
    user.window.commands["run_train"].trigger()
    finish_work(user.qtbot, user.window)


def test_it_gives_the_time_and_the_profile_of_the_run_command(user, tmp_path):
    choose(user, HILL)
    form = user.fill_form("tram")
    assert "regional" in form.complaint.text()
    form.inputs[0].setText("intercity")
    form.accept()
    finish_work(user.qtbot, user.window)
    view = user.window.findChild(RunView)
    printed = command("run", "intercity", HILL, "--json", "-o", tmp_path / "command.csv")
    assert f"Running time {printed.json['running_time_s']:.1f} s" in view.summary
    user.window.filing.dialogs.target = lambda *_: tmp_path / "window.csv"
    view.export.click()
    assert (tmp_path / "window.csv").read_bytes() == (tmp_path / "command.csv").read_bytes()
    QTest.keyClick(view.findChild(Chart), Qt.Key_Escape)
    assert not view.isVisible()


def test_a_file_that_is_no_running_path_is_refused_by_name(user):
    choose(user, ROOT / "tests" / "cases" / "meet.json")
    assert dismiss_message(user.qtbot, user.window).startswith("meet.json cannot be opened.")
