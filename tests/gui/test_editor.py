"""The editor, driven by mouse and key events. A unit of the drawing is 2.5 m."""

import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import pointwork
from pointwork.editing.items import Ref
from pointwork.gui.theme import LIGHT
from support.window_steps import PATIENCE_MS, colour_at, control, finish_work, solve

WEST, EAST = (-400, 0), (400, 0)


@pytest.fixture
def loop(user):
    user.draw(WEST, EAST)
    user.draw((-200, 0), (-160, 40), (160, 40), (200, 0))
    user.keys("V")
    return user


@pytest.fixture
def meeting(loop):
    loop.keys("Shift+S", "N")
    loop.click(WEST, EAST, EAST, WEST)
    loop.keys("V")
    return loop


def selected(user):
    return {(ref.kind, ref.id) for ref in user.window.document.selection}


def test_from_an_empty_canvas_to_a_solved_plan(user, qtbot):
    window = user.window
    window.dispatcher.automatic = True
    user.keys("T")
    user.click((-403, 4))
    user.double_click((398, -3))
    user.draw((-200, 2), (-160, 40), (160, 40), (200, -2))
    user.keys("P")
    user.drag((-100, 0), (100, 0))
    user.fill_form("Midway")
    user.drag((-100, 40), (100, 40))
    user.fill_form()
    user.keys("S")
    user.click((-240, 12), (240, -12), (160, 12), (-160, -12), (160, 52), (-160, 30))
    user.keys("N")
    user.click(WEST)
    assert user.canvas.tool.lit_ends == {"B"}
    user.click(EAST)
    assert user.canvas.tool.lit_platforms == {"1", "2"}
    user.click((0, 40), EAST, WEST)

    info = pointwork.info(user.project)
    assert (info.switches, info.signals, info.through_routes, info.problems) == (2, 6, 4, ())
    assert [(p.id, p.station) for p in user.project.platforms] == [("1", "Midway"), ("2", "Midway")]
    assert [(t.from_, t.to, len(t.stops)) for t in user.project.trains] == [
        ("A", "B", 1),
        ("B", "A", 0),
    ]
    qtbot.waitUntil(lambda: window.document.replay is not None, timeout=PATIENCE_MS)
    plan = window.document.replay.plan
    # One takes the loop, whose two diagonals are each 41.4 m longer than the straight, at 100 km/h.
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(2 * 41.42 * 0.036, abs=0.01))
    assert window.isWindowModified()


def test_escape_cancels_a_track_and_then_the_tool(user):
    user.click((0, 0), (100, 0))
    assert "Esc cancels" in user.window.hint.text()
    user.keys("Esc", "Return")
    assert (user.project.edges, user.canvas.tool.name) == ((), "track")
    user.keys("Esc")
    assert user.window.commands["select"].isChecked()


def test_the_preview_shows_the_next_segment(user):
    user.click((0, 0))
    before = [colour_at(user.canvas, (x, 0)) for x in range(96, 106)]
    user.hover((200, 0))
    assert [colour_at(user.canvas, (x, 0)) for x in range(96, 106)] != before
    assert user.project.edges == ()


def test_every_step_is_undone_and_redone_by_name(loop):
    loop.keys("Shift+S")
    signalled, undo, redo = loop.project, loop.window.commands["undo"], loop.window.commands["redo"]
    assert (len(signalled.signals), undo.text()) == (6, "&Undo Place Signals")
    loop.keys("Ctrl+Z")
    assert (loop.project.signals, undo.text(), redo.text()) == (
        (),
        "&Undo Draw Track",
        "&Redo Place Signals",
    )
    loop.keys("Ctrl+Z", "Ctrl+Z")
    assert (loop.project, loop.window.isWindowModified()) == (pointwork.Project(), False)
    loop.keys(*["Ctrl+Shift+Z"] * 3)
    assert loop.project == signalled


def test_lines_that_cross_are_joined_on_request_and_can_become_a_slip(user):
    user.draw(WEST, EAST)
    user.draw((-200, -100), (200, 100))
    assert pointwork.info(user.project).switches == 0
    user.keys("J")
    user.click((2, 2))
    routes = [pointwork.info(user.project).through_routes]
    for _ in range(3):
        QTest.keyClick(control(user.window, "Type"), Qt.Key_Down)
        routes.append(pointwork.info(user.project).through_routes)
    assert routes == [4, 6, 6, 8]


def test_a_signal_takes_its_direction_from_the_side_and_flips(user):
    def towards():
        edge = next(e for e in user.project.edges if e.id == user.project.signals[0].edge)
        return ({edge.from_, edge.to} & {"A", "B"}).pop()

    user.draw(WEST, EAST)
    user.keys("S")
    user.click((0, 12))
    assert towards() == "B"
    user.keys("X")
    assert towards() == "A"
    user.keys("Del")
    assert [edge.length_m for edge in user.project.edges] == [2000]


def test_a_signal_slides_along_its_track(user):
    user.draw(WEST, EAST)
    user.keys("S")
    user.click((0, 12))
    user.keys("V")
    user.drag((14, 11), (114, 13))
    assert [edge.length_m for edge in user.project.edges] == [1250, 750]


def test_an_end_becomes_a_buffer_stop(loop):
    loop.click(EAST)
    loop.keys("B")
    assert pointwork.info(loop.project).borders == ("A",)


def test_a_dragged_node_changes_a_drawn_length_but_not_a_typed_one(loop):
    loop.click((300, 0))
    loop.set_field("Length", "1234,5 m")
    loop.drag(EAST, (442, 1))
    loop.drag(WEST, (-441, 0))
    assert {600, 1234.5} < {edge.length_m for edge in loop.project.edges}


def test_escape_in_mid_drag_moves_nothing(loop):
    before = loop.project
    loop.drag(EAST, (440, 80), key_on_the_way="Esc")
    assert loop.project is before


def test_an_end_dropped_on_a_track_joins_it(loop):
    loop.draw((-400, -60), (-340, -60))
    loop.keys("V")
    loop.drag((-340, -60), (-300, 1))
    assert pointwork.info(loop.project).switches == 3


def test_a_box_selects_many_and_the_inspector_sets_them_all(loop):
    loop.drag((-220, -30), (220, 70))
    loop.set_field("Speed limit", "60")
    assert sorted(edge.max_speed_kmh for edge in loop.project.edges) == [60, 60, 100, 100]
    loop.set_field("Speed limit", "0")
    assert "out of range" in loop.window.notice.text()
    assert control(loop.window, "Speed limit").text() == "60"


def test_copy_paste_duplicate_and_mirror(loop):
    loop.keys("Shift+S", "Ctrl+A", "Ctrl+C", "Ctrl+V")
    loop.click((-400, -100))
    loop.keys("Shift+M")
    assert {node.y for node in loop.project.nodes} == {-100, -60, 0, 40}
    assert next(node.y for node in loop.project.nodes if node.id == "C") == -60
    loop.keys("Ctrl+D")
    loop.click((-400, 100))
    info = pointwork.info(loop.project)
    assert (info.switches, info.signals, info.through_routes, info.problems) == (6, 18, 12, ())


def test_a_station_template_goes_into_a_track(user):
    user.draw(WEST, EAST)
    user.keys("Ctrl+3")
    assert "whole number" in user.fill_form("2.5").complaint.text()
    user.fill_form("3", "Hill")
    user.click((0, 3))
    info = pointwork.info(user.project)
    assert (info.borders, info.platforms, info.through_routes, info.problems) == (
        ("A", "B"),
        3,
        6,
        (),
    )


def test_the_right_button_pans_and_f_fits(loop):
    loop.drag((0, -50), (100, -20), button=Qt.RightButton)
    assert loop.canvas.view.centre == pytest.approx((-100, -30), abs=1)
    loop.keys("F")
    assert loop.canvas.view.centre == (0, 20)


def test_find_selects_and_centres(loop):
    loop.keys("Shift+S", "Ctrl+F")
    loop.type("h2")
    QTest.keyClick(loop.window.finder, Qt.Key_Return)
    assert (selected(loop), loop.canvas.view.centre) == ({("signal", "H2")}, (240, 0))


def test_a_move_is_overridden_in_the_inspector(loop):
    loop.click((-200, 0))
    control(loop.window, "left to lower right, 45°").click()
    assert pointwork.info(loop.project).through_routes == 2
    control(loop.window, "Reset Moves").click()
    assert pointwork.info(loop.project).through_routes == 4


def test_overlays_colour_circuits_and_the_blocks_of_one_direction(loop):
    loop.keys("Shift+S", "Esc", "1")
    loop.derived()
    line, switch, station = (colour_at(loop.canvas, (x, 0)) for x in (-380, -232, -120))
    assert line != switch != station
    assert {line, switch, station} <= set(LIGHT.series)
    loop.keys("2")  # one block runs from the home signal, over the switch, to the exit signal
    assert (
        colour_at(loop.canvas, (-380, 0))
        != colour_at(loop.canvas, (-232, 0))
        == colour_at(loop.canvas, (-120, 0))
    )
    loop.keys("4")
    assert colour_at(loop.canvas, (-185, 0)) == LIGHT.accent


def test_a_route_lights_up_under_the_pointer(loop):
    routes = loop.window.routes
    loop.derived()
    loop.window.docks.bring_up("Routes")
    loop.click_cell(routes, 1, 0)  # the longer way from A to B
    assert (colour_at(loop.canvas, (0, 40)), colour_at(loop.canvas, (0, 0))) == (
        LIGHT.accent,
        LIGHT.track,
    )


def test_the_interlocking_table_is_exported(loop, tmp_path):
    loop.keys("Shift+S")
    loop.window.filing.dialogs.target = lambda *_: tmp_path / "table.csv"
    loop.keys("Ctrl+Shift+I")
    finish_work(loop.qtbot, loop.window)
    with (tmp_path / "table.csv").open(encoding="utf-8-sig") as file:
        rows = {row["Route"]: row for row in csv.DictReader(file)}
    assert len(rows) == len(loop.derived().table.entries) == 10
    assert (rows["H1–X3"]["Switches"], rows["H1–X4"]["Switches"]) == ("P1 left", "P1 right")
    assert "H1–X4" in rows["H1–X3"]["Conflicts with"]
    assert "H2–X2" not in rows["H1–X3"]["Conflicts with"]


def test_a_problem_is_mended_by_its_button(loop):
    problems = loop.window.problems
    loop.derived()
    problems.indexWidget(problems.rows.index(0, 2)).click()
    assert (len(loop.project.signals), loop.derived().remarks) == (6, [])


def test_deleting_a_trains_track_keeps_the_train_as_a_problem(meeting):
    meeting.click((340, 0))
    meeting.keys("Del")
    assert len(meeting.project.trains) == len(meeting.derived().errors) == 2
    meeting.window.docks.bring_up("Problems")
    meeting.click_cell(meeting.window.problems, 1, 1)
    assert selected(meeting) == {("train", "T2")}


def test_an_outdated_plan_is_never_shown(meeting, qtbot):
    window = meeting.window
    solve(qtbot, window)
    meeting.keys("Ctrl+,")
    meeting.set_field("Release time", "30")
    assert (window.document.replay, window.status.label.text()) == (None, "Not solved")
    assert window.diagram.currentWidget() is not window.diagram.chart
    assert window.timetable.rows.text(0, 10) == ""
    meeting.keys("Ctrl+Z")
    assert window.document.replay is not None


def test_a_time_is_typed_into_the_timetable(meeting):
    meeting.click_cell(meeting.window.timetable, 1, 3)
    meeting.type("8.05 pm")
    meeting.keys("Return")
    assert meeting.project.trains[1].entry == 20 * 3600 + 300


def test_typing_a_name_does_not_switch_tools(meeting):
    meeting.click_cell(meeting.window.timetable, 0, 0)
    meeting.type("train 1")
    meeting.keys("Return")
    assert (meeting.project.trains[0].id, meeting.canvas.tool.name) == ("train 1", "select")


def test_rows_go_to_a_spreadsheet_and_come_back(meeting):
    meeting.click_cell(meeting.window.timetable, 0, 0)
    meeting.keys("Ctrl+A", "Ctrl+C")
    text = QApplication.clipboard().text()
    assert text.splitlines()[1].split("\t")[:4] == ["T1", "A", "B", "8:00:00"]
    QApplication.clipboard().setText(
        text.replace("\t150\t", "\t300\t") + "IC\tb\ta\t0910\t\t160\t200\t\t2\t\r\n"
    )
    meeting.keys("Ctrl+V")
    assert [(t.id, t.from_, t.length_m) for t in meeting.project.trains] == [
        ("T1", "A", 300),
        ("T2", "B", 300),
        ("IC", "B", 200),
    ]


def test_a_train_is_repeated(meeting):
    meeting.window.document.select([Ref("train", "T1")])
    meeting.keys("Ctrl+R")
    meeting.fill_form("20", "2")
    assert [(t.id, t.entry - 8 * 3600) for t in meeting.project.trains[2:]] == [
        ("T3", 1200),
        ("T4", 2400),
    ]


def test_what_is_typed_survives_a_plan_and_a_refusal(meeting, qtbot):
    meeting.click_cell(meeting.window.timetable, 1, 5)
    meeting.type("9")
    meeting.window.document.plan_changed.emit()
    meeting.type("5x")
    meeting.keys("Return")
    qtbot.waitUntil(lambda: QApplication.focusWidget().inherits("QLineEdit"))
    meeting.keys("Backspace", "Return")
    assert meeting.project.trains[1].max_speed_kmh == 95


def test_delete_empties_a_cell_and_removes_a_train_by_its_name(meeting):
    QApplication.clipboard().setText("\n8:30\n")
    meeting.click_cell(meeting.window.timetable, 0, 4)
    meeting.keys("Ctrl+V")
    assert [train.exit for train in meeting.project.trains] == [None, 30600]
    meeting.click_cell(meeting.window.timetable, 1, 4)
    meeting.keys("Del")
    assert [train.exit for train in meeting.project.trains] == [None, None]
    meeting.click_cell(meeting.window.timetable, 1, 0)
    meeting.keys("Del")
    assert len(meeting.project.trains) == 1


def test_undo_while_drawing_takes_back_one_point(loop):
    loop.keys("T")
    loop.click((-400, 100), (-300, 100), (-200, 140))
    loop.keys("Ctrl+Z", "Return")
    assert (len(loop.project.edges), loop.project.edges[-1].length_m) == (5, 250)


def test_templates_follow_slanted_track_and_its_spacing(user):
    user.draw((-400, -140), (400, 60))
    user.draw((-400, -80), (400, 120))
    user.keys("Ctrl+2")
    user.click((0, -40))
    info = pointwork.info(user.project)
    assert (len(info.borders), info.through_routes) == (4, 6)
