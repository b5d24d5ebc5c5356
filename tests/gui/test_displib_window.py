"""DISPLIB problems in the window, and their pictures."""

import json

import numpy as np
import pytest
from lxml import etree
from PySide6.QtCore import QMimeData, QPointF, QRectF, Qt, QUrl
from PySide6.QtGui import QColor, QDropEvent, QTransform
from PySide6.QtTest import QTest

from pointwork import api
from pointwork.dispatch.watch import Progress
from pointwork.gui.charts.page import Page
from pointwork.plan.displib.result import DisplibResult
from support.commands import command, written
from support.displib_problems import MEET_EVENTS, MEET_OPTIMUM, head_on, meet, solution
from support.projects import ROOT
from support.window_steps import (
    PATIENCE_MS,
    answer_next_question,
    dismiss_message,
    open_file,
    pixel_of,
    solve,
)


def open_problem(qtbot, window, path):
    with qtbot.waitSignal(window.filing.displib_read, timeout=PATIENCE_MS):
        window.filing.open(path)
    own = window.displib_windows[-1]
    qtbot.waitUntil(lambda: bool(own.session.summary), timeout=PATIENCE_MS)
    return own


def drop(qtbot, own, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    with qtbot.waitSignal(own.session.timeline_changed, timeout=PATIENCE_MS):
        own.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))


def dispatch(qtbot, own, method):
    own.solve_controls.method.setCurrentIndex(own.solve_controls.method.findData(method))
    with qtbot.waitSignal(own.session.finished, timeout=PATIENCE_MS):
        own.commands["solve"].trigger()


def texts_of(svg):
    return {element.text.strip() for element in etree.parse(svg).iter("{*}text")}


@pytest.fixture
def own(qtbot, window, tmp_path):
    return open_problem(qtbot, window, written(tmp_path, meet(), "meet.json"))


@pytest.fixture
def solved(tmp_path):
    return written(tmp_path, solution(MEET_OPTIMUM, *MEET_EVENTS), "best.json")


@pytest.fixture
def endless(monkeypatch):
    """A solve that runs until it is cancelled. The list gets an item when it has ended."""
    ended = []

    def solve_until_cancelled(problem, method, *, progress, cancel, **_):
        progress(Progress(elapsed_s=1, objective=77))
        ended.append(cancel.wait(PATIENCE_MS / 1000))
        return DisplibResult(status="no_plan", method=method, objective=None, reason="cancelled.")

    monkeypatch.setattr(api, "solve", solve_until_cancelled)
    return ended


def test_a_problem_opens_with_its_conflicts_in_place_of_the_welcome_view(window, own):
    assert window.isHidden()
    assert own.windowTitle() == "meet – Pointwork"
    assert own.status.label.text().startswith("Not dispatched")
    figure = own.panels["occupation"].chart.figure
    assert [name for _, name in figure.v.names] == ["west", "main", "east"]
    assert [key.text for key in figure.legend] == ["in use", "release time", "conflict"]
    assert window._preferences.recent() == [own.session.path]


def test_unsaved_work_stays_as_it_is(qtbot, user, tmp_path):
    user.draw((0, 0), (200, 0))
    window, drawn = user.window, user.project
    open_problem(qtbot, window, written(tmp_path, meet())).close()
    assert window.isVisible()
    assert window.document.modified
    assert window.document.project is drawn
    assert window.displib_windows == []


def test_opening_a_project_brings_its_window_back(qtbot, window, own):
    with qtbot.waitSignal(window.document.opened, timeout=PATIENCE_MS):
        own.open(ROOT / "tests" / "cases" / "meet.json")
    assert window.isVisible()
    assert own.isVisible()


def test_solving_fills_the_charts_and_the_solution_is_saved(qtbot, own, tmp_path):
    dispatch(qtbot, own, "auto")
    assert own.status.label.text() == "Optimal plan: objective 25"
    assert own.violations.model().rowCount() == 0
    bars = own.panels["cost"].chart.figure.outlines
    assert [bars[train][0][0, 3] for train in "01"] == [5, 20]
    own.dialogs.target = lambda *_: tmp_path / "out.json"
    own.commands["save_plan"].trigger()
    assert command("check", own.session.path, tmp_path / "out.json").status == 0


def test_the_solution_is_not_saved_over_the_problem(qtbot, own):
    own.dialogs.target = lambda *_: own.session.path
    own.commands["save_plan"].trigger()
    assert "That file is the problem" in dismiss_message(qtbot, own)
    assert json.loads(own.session.path.read_text()) == meet()


@pytest.mark.parametrize("how", ["close", "quit"])
def test_an_unsaved_solution_is_asked_about(qtbot, window, own, tmp_path, how):
    dispatch(qtbot, own, "auto")
    asked = answer_next_question(own, "Cancel")
    own.commands[how].trigger()
    assert asked[0].startswith("Save the solution of meet?")
    assert own.isVisible()
    own.dialogs.target = lambda *_: tmp_path / "out.json"
    answer_next_question(own, "Save")
    own.commands[how].trigger()
    assert window.displib_windows == []
    assert command("check", tmp_path / "meet.json", tmp_path / "out.json").status == 0


def test_a_worse_solve_replaces_a_solution_only_once_it_is_saved(qtbot, own, tmp_path):
    dispatch(qtbot, own, "auto")
    dispatch(qtbot, own, "none")
    assert "The better solution stays" in dismiss_message(qtbot, own)
    assert own.status.label.text() == "Optimal plan: objective 25"
    own.dialogs.target = lambda *_: tmp_path / "out.json"
    own.commands["save_plan"].trigger()
    dispatch(qtbot, own, "none")
    assert own.status.label.text().startswith("Not dispatched")


def test_no_plan_is_explained_and_leaves_the_conflicts_on_show(qtbot, window, tmp_path):
    own = open_problem(qtbot, window, written(tmp_path, head_on()))
    dispatch(qtbot, own, "fifo")
    assert dismiss_message(qtbot, own).startswith("There is no plan.")
    assert own.violations.model().rowCount() > 0


def test_a_dropped_solution_is_checked(qtbot, own, solved, tmp_path):
    drop(qtbot, own, solved)
    assert own.status.label.text() == "best.json: Valid solution: objective 25"
    drop(qtbot, own, written(tmp_path, solution(25, *MEET_EVENTS, (50, 9, 0))))
    assert own.tabs.currentWidget() is own.violations
    assert "event 9 names train 9" in own.violations.model().index(0, 1).data()


def test_a_plan_of_a_project_is_refused_as_a_solution(qtbot, window, own, tmp_path):
    open_file(qtbot, window, ROOT / "tests" / "cases" / "meet.json")
    api.save(solve(qtbot, window), tmp_path / "plan.json")
    own.dialogs.source = lambda *_: tmp_path / "plan.json"
    own.commands["open_plan"].trigger()
    assert "this is a Pointwork plan" in dismiss_message(qtbot, own)


def test_a_click_marks_the_train_in_every_chart_and_in_a_new_theme(qtbot, window, own, solved):
    drop(qtbot, own, solved)
    chart = own.panels["occupation"].chart
    chart.grab()
    on_west = pixel_of(chart, 30, 0).toPoint()
    QTest.mouseClick(chart.viewport(), Qt.LeftButton, Qt.NoModifier, on_west)
    own.commands["theme_dark"].trigger()
    assert window.look.theme.dark
    assert [list(panel.chart.marks._chosen) for panel in own.panels.values()] == [["1"]] * 3


def test_progress_shows_until_stop(qtbot, own, endless):
    own.commands["solve"].trigger()
    qtbot.waitUntil(lambda: "best 77" in own.status.label.text(), timeout=PATIENCE_MS)
    own.commands["stop"].trigger()
    assert "cancelled" in dismiss_message(qtbot, own)
    assert not own.commands["stop"].isEnabled()


@pytest.mark.parametrize("how", ["close", "quit"])
def test_closing_cancels_the_solve_and_waits_for_it(qtbot, window, own, endless, how):
    with qtbot.waitSignal(own.session.progressed, timeout=PATIENCE_MS):
        own.commands["solve"].trigger()
    own.commands[how].trigger()
    assert endless == [True]
    assert window.displib_windows == []


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("occupation", {"Resource", "west", "loop", "release time"}),
        ("delay", {"Delay, s", "Time"}),
        ("cost", {"Train", "Cost", "20"}),
    ],
)
def test_the_window_and_plot_draw_each_chart(qtbot, own, solved, tmp_path, kind, words):
    drop(qtbot, own, solved)
    own.dialogs.target = lambda *_: tmp_path / "a.svg"
    own.commands[f"export_{kind}"].trigger()
    outcome = command("plot", own.session.path, solved, "--kind", kind, "-o", tmp_path / "b.svg")
    assert outcome.status == 0
    assert texts_of(tmp_path / "a.svg") & texts_of(tmp_path / "b.svg") >= words | {"meet"}


def test_plot_draws_conflicts_but_no_other_fault(qapp, tmp_path):
    problem, picture = written(tmp_path, meet()), tmp_path / "a.svg"
    wrong = written(tmp_path, solution(0, *MEET_EVENTS), "wrong.json")
    assert command("plot", problem, wrong, "-o", picture).status == 1
    assert not picture.exists()
    command("solve", problem, "--method", "none", "-o", tmp_path / "alone.json")
    assert command("plot", problem, tmp_path / "alone.json", "-o", picture).status == 0
    assert "conflict" in texts_of(picture)


@pytest.mark.parametrize("size", [3, 15])
def test_crowded_boxes_cover_their_pixels_whether_small_or_large(size):
    page = Page(QTransform(), QRectF(0, 0, 20, 20), [0, 1, 2, 3])
    image = page.smear([(np.array([[2.0, 4, 2 + size, 4 + size], [0, 0, 1, 2]]), QColor("red"))])
    covered = {(x, y) for x in range(20) for y in range(20) if image.pixelIndex(x, y)}
    assert covered == {(2 + x, 4 + y) for x in range(size) for y in range(size)} | {(0, 0), (0, 1)}
