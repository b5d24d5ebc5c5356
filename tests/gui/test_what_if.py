"""Disturbing a plan while it plays, and Replan.

On the loop, A enters at 0 s and reaches the signal at the end of platform 1 at 80 s. B follows at
100 s. Each needs 140 s by platform 1, and 20 s more by platform 2.
"""

import json
from threading import Event

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

import pointwork
from pointwork.editing.items import Ref
from pointwork.errors import InputError
from pointwork.gui.what_if import outcomes
from pointwork.gui.widgets.form_dialog import FormDialog
from support.operating_cases import line, loop
from support.projects import train
from support.window_steps import (
    PATIENCE_MS,
    User,
    answer_next_question,
    dismiss_message,
    finish_work,
    focus,
    open_file,
    solve,
)

HOLD, CLOSE, REPLAN = "Ctrl+Shift+H", "Ctrl+Shift+T", "F4"


def paused(qtbot, window, tmp_path, data, at_s=20):
    (path := tmp_path / "project.json").write_text(json.dumps(data))
    open_file(qtbot, window, path)
    solve(qtbot, window)
    qtbot.waitUntil(lambda: "timetable" in window.document.plans, timeout=PATIENCE_MS)
    window.clock.set_speed(0.25)
    window.clock.set_time(at_s)
    window.canvas.setFocus()
    return User(qtbot, window)


@pytest.fixture
def user(qtbot, window, tmp_path):
    data = loop(train("A", "W", "E"), train("B", "W", "E", entry=100))
    return paused(qtbot, window, tmp_path, data)


@pytest.fixture
def alone(qtbot, window, tmp_path):
    """A enters at 200 s, stands at X from 270 to 300 s, and leaves at 350 s. Z is ahead of it."""
    stops = [{"station": "X", "dwell_s": 30}]
    data = line(train("Z", "W", "E"), train("A", "W", "E", entry=200, stops=stops))
    return paused(qtbot, window, tmp_path, data, 100)


def replan(user):
    with user.qtbot.waitSignal(user.window.document.edited, timeout=PATIENCE_MS):
        QTest.mouseClick(user.window.playback.replan, Qt.LeftButton)
    focus(user.qtbot, user.window)
    return user.window.document.replay


def hold_a(user):
    user.keys(HOLD)
    user.fill_form("A")
    return replan(user)


def exits_s(replay):
    return {own.id: pytest.approx(own.exit_s, abs=0.01) for own in replay.plan.trains}


def places(replay, time_s):
    heads = {replay.motions[p.train].train.id: p.head_m for p in replay.positions_at(time_s)}
    return heads, replay.held_at(time_s)


def choose_from_context_menu(user, point, text):
    user.canvas.repaint()
    at = user.canvas.view.to_screen(point).toPoint()
    QTest.mouseClick(user.canvas, Qt.RightButton, Qt.NoModifier, at)
    menu = QApplication.activePopupWidget()
    (action,) = (own for own in menu.actions() if own.text().replace("&", "") == text)
    QTest.mouseClick(menu, Qt.LeftButton, Qt.NoModifier, menu.actionGeometry(action).center())


def click_change(window, text):
    lines = window.what_if.changes.lines
    (item,) = lines.findItems(text, Qt.MatchContains)
    lines.scrollToItem(item)
    at = lines.visualItemRect(item).center()
    QTest.mouseClick(lines.viewport(), Qt.LeftButton, Qt.NoModifier, at)


def test_a_held_train_is_overtaken_and_playback_goes_on(user):
    window, clock = user.window, user.window.clock
    assert not window.docks["Changes"].isVisible()
    assert not window.what_if.pending.isVisible()
    choose_from_context_menu(user, (150, 0), "Hold Train…")  # its head is 400 m in
    user.fill_form()
    assert "Hold A for 5 min" in window.what_if.pending.buttons[0].text()
    assert not window.document.modified

    moments_s = []
    clock.moved.connect(lambda: moments_s.append(clock.time_s))
    after = replan(user)
    assert exits_s(after) == {"A": 440, "B": 260}
    assert (moments_s[0], min(moments_s), clock.playing) == (20, 20, True)
    assert not window.what_if.pending.isVisible()
    assert window.docks["Changes"].isVisible()
    assert pointwork.check(user.project, after.plan) == []

    window.canvas.show_view(window.canvas.view.panned(window.canvas.view.rect().topRight() * 5))
    click_change(window, "Hold A")
    assert (clock.time_s, window.document.selection) == (80, {Ref("train", "A")})
    assert window.canvas.view.rect().contains(window.canvas.view.to_screen((640, 0)))
    click_change(window, "B goes before A")
    assert window.document.selection == {Ref("train", "B")}


def test_the_past_stays_through_two_replans_and_each_is_marked(user):
    window = user.window
    plans = [window.document.replay, hold_a(user)]
    user.keys("Space")
    window.clock.set_time(150)
    choose_from_context_menu(user, (920, 0), "Close Track from Now…")
    user.fill_form("Q-E", "10")
    plans.append(replan(user))
    for before, after, now_s in zip(plans, plans[1:], (20, 150), strict=False):
        for time_s in *range(-10, now_s), now_s - 0.01:
            assert places(after, time_s) == places(before, time_s)
    # It reopens at 750 s, the route takes 10 s to set, and the rest of the run 60 s.
    assert min(own.exit_s for own in plans[2].plan.trains) == pytest.approx(820)

    figure = window.diagram.chart.figure
    (key,) = (key for key in figure.legend if key.text == "replanned")
    assert figure.lines[key.style][0].rows[:, 0].tolist() == [20, 150]
    click_change(window, "Q-E is closed")
    assert window.document.selection == {Ref("edge", "Q-E")}
    assert not window.what_if.changes.visibleRegion().isEmpty()


def test_it_is_compared_undone_and_redone_while_solving_as_i_edit(qtbot, user):
    window, document = user.window, user.window.document
    window.dispatcher.automatic = True
    project, before = user.project, document.replay
    after = hold_a(user)
    window.canvas.setFocus()
    user.keys("Space", "C")
    assert document.compared.plan.trains == before.plan.trains
    assert window.results.rows.header[2] == "Delay, earlier (s)"
    assert window.results.rows.row(0)[:3] == ("All trains", 320, 0)
    assert window.what_if.changes.compare.isChecked()
    with qtbot.assertNotEmitted(window.dispatcher.state_changed, wait=450):
        pass
    assert document.replay is after

    user.keys("Ctrl+Z")
    assert (user.project is project, document.replay is before) == (True, True)
    assert (document.history.undo_name, document.compared) == (None, None)
    window.commands["redo"].trigger()
    assert document.replay is after
    assert window.what_if.changes.lines.count() > 1


def test_the_project_and_the_plan_are_saved_opened_and_replanned_again(qtbot, user, tmp_path):
    window = user.window
    user.keys(CLOSE)
    user.fill_form("W-P", "3")
    saved = hold_a(user).plan
    window.filing.dialogs.target = window.filing.dialogs.source = lambda *_: tmp_path / "plan.json"
    user.keys("Ctrl+S", "Shift+F3")
    assert not window.document.modified
    open_file(qtbot, window, tmp_path / "project.json")
    assert [closure.edge for closure in user.project.closures] == ["W-P"]
    user.keys("F3")
    finish_work(qtbot, window)
    assert window.document.replay.plan == saved
    window.clock.set_time(30)
    again = replan(user)
    # B enters at 210 s, and passes A, which is still held. Its tail frees the track at 380 s.
    assert (exits_s(again), again.plan.replanned_s) == ({"A": 450, "B": 370}, (20, 30))


def test_a_replan_is_not_discarded_unasked(user, tmp_path):
    window, plan = user.window, hold_a(user).plan
    assert window.filing.save()
    asked = answer_next_question(window, "Cancel")
    assert (window.close(), "Save the replanned plan?" in asked[0]) == (False, True)
    window.filing.dialogs.target = lambda *_: tmp_path / "plan.json"
    answer_next_question(window, "Save")
    assert (window.close(), pointwork.load_plan(tmp_path / "plan.json")) == (True, plan)


def test_the_other_disturbances(alone):
    for command, texts, exit_s in (
        ("long_dwell", ("A", "", "2"), 470),
        ("late_entry", ("a", "1,5"), 440),
        ("slow_running", ("B-E", "36", "15"), 400),
    ):
        alone.window.commands[command].trigger()
        alone.fill_form(*texts)
        assert exits_s(replan(alone)) == {"Z": 120, "A": exit_s}
        alone.keys("Ctrl+Z")


def test_a_disturbance_is_withdrawn_and_another_counts_from_the_replan(user):
    pending = user.window.what_if.pending
    user.keys(HOLD)
    user.fill_form("B")
    user.keys(CLOSE)
    user.fill_form("C-D", "1")
    QTest.mouseClick(pending.buttons[0], Qt.LeftButton)
    assert [request.text for request in pending.requests] == ["Close C-D for 1 min"]
    user.window.clock.set_time(50)
    assert exits_s(replan(user)) == {"A": 140, "B": 240}
    assert [(own.from_, own.until) for own in user.project.closures] == [(50, 110)]


def test_a_form_says_what_is_wrong(user):
    user.window.clock.set_time(150)
    for command, texts, complaint in (
        ("hold_train", ("Z",), 'no train "Z"'),
        ("hold_train", ("A",), "ended its run at 0:02:20"),
        ("hold_train", ("B", "-5"), "from 0.1 to 1440 min"),
        ("late_entry", ("B",), "started at 0:01:40"),
        ("long_dwell", ("B",), "no stop ahead"),
        ("close_now", (), "Name the track"),
        ("close_now", ("Q-F",), 'no track "Q-F"'),
        ("slow_running", ("Q-E", "0"), "from 1 to 500 km/h"),
        ("replan_settings", ("0",), "from 0.1 to 3600 s"),
        ("live_control", ("from the project",), "No train is late"),
    ):
        user.window.commands[command].trigger()
        form = user.fill_form(*texts)
        assert complaint in form.complaint.text()
        QTest.keyClick(form, Qt.Key_Escape)
    assert not user.window.what_if.pending.requests


def test_with_no_new_plan_it_says_why_and_keeps_everything(qtbot, user, monkeypatch):
    def refuse(*_, **__):
        raise InputError("the trains block one another.")

    window, before = user.window, user.window.document.replay
    user.keys("F8", REPLAN)
    assert "has not been dispatched" in dismiss_message(qtbot, window)
    focus(qtbot, window)
    user.keys("F7", HOLD)
    user.fill_form("A")
    monkeypatch.setattr(outcomes, "replan", refuse)
    user.keys(REPLAN)
    assert "block one another" in dismiss_message(qtbot, window)
    assert (window.document.replay, window.document.history.undo_name) == (before, None)
    assert len(window.what_if.pending.requests) == 1


def test_cancel_reaches_the_solver_and_changes_nothing(qtbot, user, monkeypatch):
    window, before, told, real = user.window, user.window.document.replay, Event(), outcomes.replan

    def slow(*arguments, cancel, **options):
        if cancel.wait(PATIENCE_MS / 1000):
            told.set()
        return real(*arguments, cancel=cancel, **options)

    monkeypatch.setattr(outcomes, "replan", slow)
    user.keys(REPLAN)
    qtbot.waitUntil(lambda: any(d.isVisible() for d in window.findChildren(QProgressDialog)))
    dialog = next(d for d in window.findChildren(QProgressDialog) if d.isVisible())
    QTest.mouseClick(dialog.findChild(QPushButton), Qt.LeftButton)
    qtbot.waitUntil(lambda: not window.what_if.background.busy, timeout=PATIENCE_MS)
    assert told.is_set()
    assert (window.document.replay, window.document.history.undo_name) == (before, None)


def test_live_control_takes_a_file_of_disturbances_and_a_time_limit(user, tmp_path, monkeypatch):
    calls, real, window = [], outcomes.control, user.window
    monkeypatch.setattr(outcomes, "control", lambda *a, **k: calls.append(k) or real(*a, **k))
    window.filing.dialogs.source = lambda *_: tmp_path / "late.json"
    late = {"kind": "late_entry", "train": "Nobody", "delay_s": 300}
    (tmp_path / "late.json").write_text(json.dumps([late]))
    user.keys("Ctrl+Shift+L")
    form = user.fill_form("from a file", "0", "60", "30", "2")
    assert all(word in form.complaint.text() for word in ("late.json", "Nobody"))
    (tmp_path / "late.json").write_text(json.dumps([late | {"train": "A"}]))
    with user.qtbot.waitSignal(window.document.edited, timeout=PATIENCE_MS):
        form.accept()
    assert exits_s(window.document.replay) == {"A": 440, "B": 240}
    assert calls[0]["time_limit"] == 2


def test_live_control_is_compared_listed_played_and_undone(qtbot, window, tmp_path):
    """With no action B waits for A, which enters at 300 s. Under control it goes first."""
    data = loop(train("A", "W", "E", delay_s=300), train("B", "W", "E", entry=100))
    user, document = paused(qtbot, window, tmp_path, data), window.document
    before = document.replay
    user.keys("Ctrl+Shift+L")
    (form,) = window.findChildren(FormDialog)
    with qtbot.waitSignal(document.edited, timeout=PATIENCE_MS):
        QTest.keyClick(form, Qt.Key_Return)
    focus(qtbot, window)
    assert exits_s(document.replay) == {"A": 440, "B": 240}
    assert window.clock.playing
    figures = {name: objective for name, objective, _ in document.story.figures[1:]}
    assert figures.keys() == {"No action", "FIFO", "Controlled"}
    assert float(figures["No action"]) > 500 > float(figures["Controlled"]) == 300
    click_change(window, "B goes before A")

    compare = window.what_if.changes.compare
    QTest.mouseClick(compare, Qt.LeftButton, Qt.NoModifier, compare.rect().center() / 4)
    assert document.compared.plan.trains[1].exit_s > 440
    user.keys("Ctrl+Z")
    assert document.replay is before
