"""Playback, comparison, explanations and the diagrams, in the window."""

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt, QUrl
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from pointwork.editing.items import Ref
from pointwork.editing.values import set_settings
from pointwork.gui.canvas.layout_painting import signal_head
from pointwork.gui.theme import LIGHT
from support.projects import CASES
from support.window_steps import (
    PATIENCE_MS,
    User,
    colour_at,
    dismiss_message,
    finish_work,
    open_file,
    pixel_of,
    solve,
)


def solved(qtbot, window, name, method="auto"):
    open_file(qtbot, window, CASES / f"{name}.json")
    solve(qtbot, window, method)
    qtbot.waitUntil(
        lambda: {"FIFO", "timetable"} <= window.document.plans.keys(), timeout=PATIENCE_MS
    )
    window.canvas.setFocus()
    return User(qtbot, window)


@pytest.fixture
def meet(qtbot, window):
    """Up takes the loop, and waits at its end from 98.33 s until 108.33 s."""
    return solved(qtbot, window, "meet")


@pytest.fixture
def following(qtbot, window):
    return solved(qtbot, window, "following", "fifo")


def on_chart(chart, kind, u, v, button=Qt.LeftButton):
    at = pixel_of(chart, u, v)
    changed = Qt.NoButton if kind == QEvent.MouseMove else button
    held = Qt.NoButton if kind == QEvent.MouseButtonRelease else button
    QApplication.sendEvent(
        chart.viewport(), QMouseEvent(kind, at, chart.mapToGlobal(at), changed, held, Qt.NoModifier)
    )


def test_steps_events_and_speeds(following):
    clock = following.window.clock
    following.window.playback.step.setValue(2.5)
    following.keys(".", ".", ",")
    assert clock.time_s == -7.5
    times = []
    for key in "]]]][":
        following.keys(key)
        times.append(clock.time_s)
    assert times == [0, 10, 50, 70, 50]  # A enters, B is held, A passes S1, B enters
    following.keys(*"+" * 9)
    assert following.window.playback.speed.currentText() == "600×"
    following.keys(*"-" * 12)
    assert clock.speed == 0.25


def test_a_signal_shows_its_aspect(following):
    canvas = following.canvas
    head = canvas.view.to_drawing(
        signal_head(canvas.view, 1, canvas.shapes.signal_marker(0)) + QPointF(2, 2.4)
    )
    colours = []
    for time_s in 30, 45:
        following.window.clock.set_time(time_s)
        colours.append(canvas.grab().toImage().pixelColor(canvas.view.to_screen(head).toPoint()))
    assert [colour.red() > colour.green() for colour in colours] == [True, False]


def test_two_plans_on_one_clock_with_the_gain(meet):
    window = meet.window
    meet.keys("C")
    assert window.companion.isVisible()
    assert window.results.rows.row(0) == ("All trains", 26.67, 151.67, 125, 82.4)
    assert window.clock.end_s == window.document.plans["FIFO"].end_s
    window.clock.set_time(100)
    loop = window.canvas.view.to_screen((460, 40)).toPoint()
    pictures = (widget.grab().toImage() for widget in (window.canvas, window.companion))
    assert [picture.pixelColor(loop).name() == LIGHT.train for picture in pictures] == [True, False]


def test_a_conflict_is_listed_and_marked_in_place(meet):
    window = meet.window
    window.docks.bring_up("Conflicts")
    meet.click_cell(window.conflicts, 1, 0)
    assert window.document.showing == "timetable"
    assert window.document.replay.conflicts_at(window.clock.time_s)
    beside = window.canvas.view.to_drawing(window.canvas.view.to_screen((300, 0)) + QPointF(0, 9))
    marked = colour_at(window.canvas, beside)
    meet.canvas.setFocus()
    meet.keys("F6")
    assert colour_at(window.canvas, beside) != marked


def test_the_profile_is_switched(meet):
    meet.window.clock.set_time(99)
    assert colour_at(meet.canvas, (470, 40)) == LIGHT.train
    meet.keys("Shift+W")
    assert colour_at(meet.canvas, (470, 40)) == LIGHT.occupied


def test_a_click_on_a_waiting_train_says_why(meet):
    window = meet.window
    window.clock.set_time(100)
    meet.click((455, 40))
    assert not window.why.visibleRegion().isEmpty()
    assert (
        "Up waits 10 s at signal S3, until 0:01:48, for Down, which has tc4 until 0:01:38"
        in window.why.toPlainText()
    )
    window.clock.set_time(0)
    window.why.anchorClicked.emit(QUrl("hold:0"))
    assert window.clock.time_s == pytest.approx(103.33, abs=0.01)


def test_a_plan_is_saved_and_reopened_and_a_stale_one_is_recognised(meet, qtbot, tmp_path):
    window, document = meet.window, meet.window.document
    window.filing.dialogs.target = window.filing.dialogs.source = lambda *_: tmp_path / "plan.json"
    saved = document.replay.plan
    meet.keys("Shift+F3")
    open_file(qtbot, window, CASES / "meet.json")
    meet.keys("F3")
    finish_work(qtbot, window)
    assert document.replay.plan == saved

    document.apply("Allow more", lambda project: set_settings(project, max_turn_deg=100.0))
    meet.keys("F3")
    finish_work(qtbot, window)
    assert document.replay.plan.status == "feasible"
    assert "has changed" in window.notice.text()

    document.apply("Slow down", lambda project: set_settings(project, release_s=20.0))
    meet.keys("F3")
    finish_work(qtbot, window)
    assert "does not fit" in dismiss_message(qtbot, window)
    assert document.replay is None


@pytest.mark.parametrize("swapped", [False, True])
def test_hover_gives_figures_and_a_click_sets_the_clock(following, swapped):
    panel = following.window.diagram
    panel.options["swapped"].setChecked(swapped)
    following.qtbot.wait(10)
    on_chart(panel.chart, QEvent.MouseMove, 200, 2100, Qt.NoButton)
    assert panel.chart.caption.startswith("B reserves tc3, 0:02:40 to 0:03:50 (70 s)")
    for kind in QEvent.MouseButtonPress, QEvent.MouseButtonRelease:
        on_chart(panel.chart, kind, 200, 2100)
    assert following.window.clock.time_s == pytest.approx(200, abs=2)
    assert following.window.document.selection == {Ref("train", "B")}


def test_dragging_a_line_shifts_the_train_and_can_be_undone(following, qtbot):
    window, chart = following.window, following.window.diagram.chart
    on_chart(chart, QEvent.MouseButtonPress, 120, 1000)
    on_chart(chart, QEvent.MouseMove, 200, 1000)
    with qtbot.waitSignal(window.dispatcher.finished, timeout=PATIENCE_MS):
        on_chart(chart, QEvent.MouseButtonRelease, 200, 1000)
    assert following.project.trains[1].entry == pytest.approx(10 + 80, abs=1)
    assert window.document.replay.plan.objective == 0
    window.commands["undo"].trigger()
    assert following.project.trains[1].entry == 10


def test_the_corridor_is_chosen_and_trains_off_it_keep_their_line(meet):
    panel = meet.window.diagram
    meet.derived()
    QTest.keyClick(panel.choice, Qt.Key_Down)  # from E to W, by the main track
    figure = panel.chart.figure
    assert figure.title.endswith("E to W")
    assert {"Midway", "S4", "tc3"} <= {name for _, name in figure.v.names}
    up, down = (figure.traces[name][0] for name in ("Up", "Down"))
    assert (up[0, 1], up[-1, 3], down[0, 1], down[-1, 3]) == (4600, 0, 0, 4600)


def test_the_occupation_of_platforms(meet):
    panel = meet.window.occupation
    meet.window.docks.bring_up("Occupation")
    panel.rows.setCurrentText("Platforms")
    meet.qtbot.waitUntil(lambda: panel.chart is not None)
    figure = panel.chart.figure
    assert [name for _, name in figure.v.names] == ["Midway 1", "Midway 2"]
    # From 10 s before the home signal, until 5 s after the tail is 100 m past the exit signal.
    assert figure.outlines["Up"][0].tolist() == [pytest.approx([56.67, 0.6, 118.33, 1.4], abs=0.01)]


def test_the_speed_diagram_follows_the_selection(meet):
    window = meet.window
    window.docks.bring_up("Speed")
    meet.qtbot.waitUntil(lambda: window.speed.chart is not None)
    # 300 m in 20 s of running and 10 s of waiting.
    assert window.speed.chart.figure.describe(2400, 50) == "2.40 km: 54 km/h, limit 54, modified 36"
    window.document.select([Ref("train", "Down")])
    assert list(window.speed.chart.figure.traces) == ["Down"]


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("export_diagram", "d.pdf", b"%PDF"),
        ("export_layout", "l.png", b"\x89PNG"),
        ("export_results", "r.xlsx", b"PK"),
        ("export_report", "r.html", b"<!doctype html>"),
        ("export_animation", "a.gif", b"GIF89a"),
    ],
)
def test_each_export_of_the_window(following, qtbot, tmp_path, command, name, start):
    following.window.filing.dialogs.target = lambda *_: tmp_path / name
    following.window.commands[command].trigger()
    qtbot.waitUntil((tmp_path / name).exists, timeout=PATIENCE_MS)
    assert (tmp_path / name).read_bytes().startswith(start)
