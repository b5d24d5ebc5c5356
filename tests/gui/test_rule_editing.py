"""The operating rules and the pins, set by mouse and key events."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialogButtonBox

from pointwork.editing.items import Ref
from pointwork.errors import InputError
from pointwork.gui.commands.conditions import conditions
from pointwork.gui.widgets.controls import plain_label
from pointwork.gui.widgets.form_dialog import FormDialog
from pointwork.model.project import Closure, Connection, Mix, Order, Stop
from support.projects import case, project_of, train
from support.window_steps import PATIENCE_MS, control, solve

STOP = {"station": "Midway", "dwell_s": 30}
WEST, EAST, PLATFORM_1, PLATFORM_2 = (0, 0), (760, 0), (380, 0), (380, 40)


def begin(user, *trains, **rules):
    data = case("meet") | ({"trains": list(trains)} if trains else {}) | rules
    user.window.document.open(project_of(data), None)
    user.derived()
    user.canvas.fit()
    user.canvas.setFocus()
    return user.window


def select(user, kind, *names):
    user.window.document.select(Ref(kind, name) for name in names)


def choose(user, label, text):
    box = control(user.window, label)
    while box.currentText() != text:
        assert box.findText(text) >= 0
        down = box.findText(text) > box.currentIndex()
        QTest.keyClick(box, Qt.Key_Down if down else Qt.Key_Up)
        box = control(user.window, label)


def test_a_train_is_drawn_to_a_platform_and_another_is_formed_from_it(user, qtbot):
    window = begin(user)
    select(user, "train", "Up", "Down")
    user.keys("Del", "N")
    user.click(WEST)
    assert user.canvas.tool.lit_platforms == {"1", "2"}
    user.click(PLATFORM_2)
    user.keys("Esc")
    user.click(PLATFORM_1)
    assert (user.canvas.tool.lit_ends, user.canvas.tool.lit_platforms) == ({"W", "E"}, set())
    user.click(WEST)
    assert [(t.from_, t.to) for t in user.project.trains] == [("W", "Midway"), ("Midway", "W")]

    assert not control(window, "Formed from").isVisible()
    window.inspector.headings["Rolling stock"].click()
    user.set_field("Formed from", "t1")
    user.set_field("Turnaround", "300")
    arriving, leaving = solve(qtbot, window).trains
    assert (leaving.formed_from, leaving.entry_s) == (("T1",), pytest.approx(arriving.exit_s + 300))
    assert [window.timetable.rows.text(1, column) for column in (10, 11)] == ["T1", "300"]


def test_a_stop_is_given_an_arrival_a_platform_and_a_reversal(user):
    window = begin(user, train("T", "W", "W", stops=[STOP]))
    select(user, "train", "T")
    user.set_field("Arrival", "0:02")
    user.set_field("Platforms", "2")
    control(window, "Reverses here").click()
    assert user.project.trains[0].stops == (
        Stop(station="Midway", dwell_s=30, arrival=120, platforms=("2",), reverse=True),
    )
    assert user.derived().errors == []


def test_signals_and_track_take_their_rules(user):
    begin(user)
    select(user, "signal", "S2", "S3")
    user.set_field("Overlap", "50 m")
    user.set_field("Release time", "12")
    assert [(s.overlap_m, s.release_s) for s in user.project.signals[:3]] == [
        (0, None),
        (50, 12),
        (50, 12),
    ]
    select(user, "edge", "L1-L2")
    choose(user, "Direction", "Leftwards only")
    user.set_field("Time factor", "1,2")
    edge = user.project.edges[8]
    assert (edge.from_, edge.to, edge.one_way, edge.time_factor) == ("L2", "L1", True, 1.2)


def test_the_objective_becomes_a_weighted_sum(user):
    window = begin(user)
    choose(user, "Minimise", "Largest delay")
    assert user.project.settings.objective == "max_delay"
    choose(user, "Minimise", "Weighted sum")  # by way of Last late arrival
    user.set_field("Last late arrival", "0")
    assert "every weight would be 0" in window.notice.text().lower()
    user.set_field("Delayed trains", "60")
    assert user.project.settings.objective == Mix(recovery_time=1, delayed_trains=60)


def test_scrolling_the_inspector_changes_no_choice(user):
    box, at = control(begin(user), "Minimise"), QPointF(5, 5)
    wheel = QWheelEvent(
        at, at, QPoint(), QPoint(0, -120), Qt.NoButton, Qt.NoModifier, Qt.NoScrollPhase, False
    )
    QApplication.sendEvent(box, wheel)
    assert user.project.settings.objective == "total_delay"


def test_selected_track_is_closed_and_the_closure_changed_and_deleted(user, qtbot):
    window = begin(user, train("T", "W", "E"))
    user.click((100, 0))
    user.keys("Ctrl+Shift+K")
    dialog = user.fill_form("W-A", "0:10", "0:05")
    assert "is not after" in dialog.complaint.text()
    user.fill_form("W-A", "0:00", "0:05")
    assert solve(qtbot, window).trains[0].entry_s == 300 + 10  # and the formation time

    user.click_cell(window.rules.table, 0, 1)
    window.rules.edit_button.click()
    user.fill_form("W-A", "0:01")
    assert user.project.closures == (Closure(edge="W-A", from_=60, until=300),)
    user.click_cell(window.rules.table, 0, 1)
    user.keys("Del")
    assert (user.project.closures, len(user.project.edges)) == ((), 10)
    user.keys("Ctrl+Z")
    assert window.rules.rows.row(0) == ("Closure 1", "W-A is closed from 0:01:00 until 0:05:00")


def test_a_speed_limit_is_proposed_for_the_selected_track(user, qtbot):
    window = begin(user, train("T", "W", "E"))
    select(user, "edge", "W-A", "B-E")
    user.keys("Ctrl+L")
    user.fill_form()
    assert solve(qtbot, window).trains[0].exit_s == pytest.approx(4000 / (40 / 3.6) + 600 / 20)


def test_a_connection_is_proposed_where_the_selected_trains_meet(user):
    begin(user, train("Out", "Midway", "E"), train("In", "W", "Midway", 60))
    select(user, "train", "In", "Out")
    user.keys("Ctrl+K")
    user.fill_form()
    assert user.project.connections == (
        Connection(from_="In", to="Out", station="Midway", transfer_s=120),
    )


def test_pins_hold_in_the_next_plan_and_come_out_again(user, qtbot):
    window = begin(user, train("Slow", "W", "E", stops=[STOP]), train("Next", "W", "E", 30))
    unpinned = user.project
    select(user, "train", "Next")
    assert not window.commands["pin_route"].isEnabled()
    edges = solve(qtbot, window).trains[1].edges
    user.keys("Ctrl+5")
    assert user.project.trains[1].via == (edges[2],)
    select(user, "train", "Slow")
    user.keys("Ctrl+6")
    assert 'no platform "7"' in user.fill_form("7").complaint.text()
    user.fill_form("2")
    select(user, "train", "Slow", "Next")
    user.keys("Ctrl+7")
    user.fill_form("Next")
    assert user.project.orders == (Order(first="Next", second="Slow"),)
    slow, following = solve(qtbot, window, "auto").trains
    assert ("L1-L2" in slow.edges, following.entry_s, slow.entry_s > 30) == (True, 30, True)
    assert window.rules.rows.count == 3
    user.keys("Ctrl+U")
    assert user.project == unpinned


def test_a_broken_rule_leads_to_its_row_and_is_mended(user):
    orders = [{"first": "Up", "second": "Down"}, {"first": "Up", "second": "Gone"}]
    window = begin(user, orders=orders)
    window.docks.bring_up("Problems")
    user.click_cell(window.problems, 0, 1)
    assert [index.row() for index in window.rules.table.selectionModel().selectedRows()] == [1]
    window.problems.indexWidget(window.problems.rows.index(0, 2)).click()
    assert user.project.orders == (Order(first="Up", second="Down"),)


def test_the_timetable_shows_a_cancelled_train_and_copies_every_field(user, qtbot):
    window = begin(
        user,
        train("Gone", "W", "E", cancel_penalty=5),
        train("Inside", "B", "E", from_edge="B-E", stand_before_s=0, exit=90),
        closures=[{"edge": "W-A", "from": 0, "until": 900}],
    )
    solve(qtbot, window, "auto")
    rows, trains = window.timetable.rows, user.project.trains
    assert [rows.text(row, len(rows.columns)) for row in (0, 1)] == ["cancelled", "10.0"]
    user.click_cell(window.timetable, 0, 0)
    user.keys("Ctrl+A", "Ctrl+X")
    assert (user.project.trains, len(rows.columns)) == ((), 10)
    user.keys("Ctrl+V")
    assert user.project.trains == trains


def test_the_reason_for_no_plan_stays_until_the_project_changes(user, qtbot):
    orders = [{"first": "Up", "second": "Down"}, {"first": "Down", "second": "Up"}]
    window = begin(user, orders=orders)
    with qtbot.waitSignal(window.dispatcher.finished, timeout=PATIENCE_MS) as finished:
        window.dispatcher.solve(asked=False)
    qtbot.waitUntil(lambda: window.document.replay is not None, timeout=PATIENCE_MS)
    strip = window.no_plan
    assert strip.isVisible()
    assert strip.text() == f"There is no plan: {finished.args[0].reason}"
    qtbot.waitUntil(lambda: strip.height() >= strip.heightForWidth(strip.width()))
    assert window.status.label.text() == "No plan; showing the timetable"
    solve(qtbot, window, "none")
    assert strip.isVisible()
    window.document.apply("Unpin", lambda project: replace(project, orders=()))
    assert (strip.isVisible(), window.status.label.text()) == (False, "Not solved")


@pytest.mark.parametrize("words", [12, 60])
def test_a_form_grows_to_hold_its_complaint(window, qtbot, words):
    def refuse(_):
        raise InputError("platform " * words)

    dialog = FormDialog(window, "Platforms", {"End": "3"}, refuse)
    dialog.show()
    qtbot.waitExposed(dialog)
    dialog.accept()
    qtbot.wait(10)
    label = dialog.complaint
    assert label.height() >= plain_label(label.text(), wrap=True).heightForWidth(label.width())
    assert dialog.findChild(QDialogButtonBox).y() > label.geometry().bottom()
    assert dialog.rect().contains(dialog.childrenRect())


def test_the_conditions_of_commands_at_work_and_at_the_welcome_view(user):
    document = begin(user).document
    state = {"opened": True, "solving": False, "ends": False, "imported": False, "pending": False}
    at_work, at_welcome = (conditions(document, working=w, **state) for w in (True, False))
    user.window.commands.enable(at_work)
    always = {"nothing", "opened"}
    assert {n for n, met in at_work.items() if met} == always | {
        "project",
        "items",
        "track",
        "trains",
        "two trains",
        "constant speed",
    }
    assert {n for n, met in at_welcome.items() if met} == always
