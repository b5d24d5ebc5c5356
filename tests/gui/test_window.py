import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from pointwork.gui.theme import LIGHT
from support.commands import written
from support.projects import CASES, case
from support.window_steps import PATIENCE_MS, colour_at, dismiss_message, open_file, solve


def test_a_sample_is_opened_solved_and_played(qtbot, window):
    with qtbot.waitSignal(window.document.opened):
        qtbot.mouseClick(window.welcome.sample_buttons[0], Qt.LeftButton)
    assert window.windowTitle() == "Passing loop[*] – Pointwork"
    assert window.document.path is None
    solve(qtbot, window, "auto")
    assert window.status.label.text() == "Optimal plan: weighted delay 26.67 s"
    qtbot.keyClick(window.canvas, Qt.Key_Space)
    qtbot.waitUntil(lambda: window.playback.slider.value() > 0)
    qtbot.keyClick(window.canvas, Qt.Key_Space)
    assert not window.clock.playing


def test_a_train_is_gold_at_its_true_length_on_a_red_circuit(qtbot, window):
    open_file(qtbot, window, CASES / "following.json")
    solve(qtbot, window)
    window.clock.set_time(25)  # the head is at 500 m, the tail at 400 m, and 5 m is one unit
    colours = [colour_at(window.canvas, (x, 0)) for x in (77, 82, 94, 103, 300)]
    assert colours == [LIGHT.occupied, LIGHT.train, LIGHT.train, LIGHT.occupied, LIGHT.track]
    window.clock.set_time(45)  # the next block section is reserved 10 s before the head enters it
    assert colour_at(window.canvas, (300, 0)) == LIGHT.reserved


def test_the_slider_sets_the_time(qtbot, window):
    open_file(qtbot, window, CASES / "following.json")
    solve(qtbot, window)
    qtbot.keyClick(window.playback.slider, Qt.Key_End)
    assert window.playback.time.text() == "0:03:50"  # the second train's last release


def test_the_diagram_has_a_box_for_each_reservation(qtbot, window):
    open_file(qtbot, window, CASES / "following.json")
    solve(qtbot, window)
    boxes = [
        box
        for parts in window.diagram.chart.figure.boxes.values()
        for part in parts
        for box in part.rows.tolist()
    ]
    assert boxes[:3] == [[-10, 0, 60, 1000], [40, 1000, 110, 2000], [90, 2000, 160, 3000]]
    assert len(boxes) == 6


def test_the_wheel_zooms_about_the_pointer(qtbot, window):
    open_file(qtbot, window, CASES / "meet.json")
    canvas, at = window.canvas, QPointF(200, 60)
    before = canvas.view
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, 240), Qt.NoButton, Qt.NoModifier, Qt.NoScrollPhase, False
    )
    QApplication.sendEvent(canvas, wheel)
    assert canvas.view.scale > 1.5 * before.scale
    assert canvas.view.to_drawing(at) == pytest.approx(before.to_drawing(at))


def test_solving_leaves_the_window_alive_and_can_be_stopped(qtbot, window):
    open_file(qtbot, window, CASES / "junction.json")
    window.commands["solve"].trigger()
    qtbot.waitUntil(lambda: "best" in window.status.label.text(), timeout=PATIENCE_MS)
    assert window.commands["stop"].isEnabled()
    with qtbot.waitSignal(window.dispatcher.finished, timeout=PATIENCE_MS):
        window.commands["stop"].trigger()
    assert window.document.replay.plan.status == "feasible"
    assert not window.commands["stop"].isEnabled()


def test_a_bad_file_gets_a_dialog_and_the_open_project_stays(qtbot, window, tmp_path):
    open_file(qtbot, window, CASES / "meet.json")
    data = case("following")
    data["edges"][0]["to"] = "<b>"
    window.filing.open(written(tmp_path, data))
    assert 'edge "W-A": there is no node "<b>"' in dismiss_message(qtbot, window)
    assert window.document.project.name == "Meet at a loop"


def test_a_train_with_no_route_opens_with_a_dialog(qtbot, window, tmp_path):
    data = case("diamond")
    data["trains"][0]["to"] = "NE"
    open_file(qtbot, window, written(tmp_path, data))
    assert 'train "A": no route' in dismiss_message(qtbot, window)


def test_no_plan_gets_a_dialog(qtbot, window):
    open_file(qtbot, window, CASES / "fixed_entry_infeasible.json")
    solve(qtbot, window)
    assert '"A" and "B"' in dismiss_message(qtbot, window)
    qtbot.waitUntil(lambda: window.document.replay is not None)
    assert list(window.document.plans) == ["timetable"]
