"""What a newcomer tries, and should not be caught out by."""

import pytest
from lxml import etree
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import pointwork
from pointwork.bundled import SAMPLES
from support.commands import command, written
from support.projects import case
from support.rule_projects import RULES
from support.window_steps import (
    PATIENCE_MS,
    User,
    answer_next_question,
    dismiss_message,
    focus,
    open_file,
    solve,
)


@pytest.fixture
def user(qtbot, window):
    open_file(qtbot, window, SAMPLES / "passing_loop.json")
    focus(qtbot, window)
    return User(qtbot, window)


@pytest.mark.parametrize(
    ("key", "edges"), [("P", 1), ("Shift+S", 1), ("F", 0), ("Escape", 0)], ids=str
)
def test_another_command_keeps_an_unfinished_track(user, key, edges):
    before = {edge.id for edge in user.project.edges}
    user.keys("T")
    user.click((200, 120), (400, 120))
    user.keys(key)
    drawn = [n for n in user.project.nodes if n.y == 120 and n.x in (200, 400)]
    assert len(drawn) == 2 * edges
    assert bool({edge.id for edge in user.project.edges} - before) == bool(edges)


def test_an_unfinished_track_does_not_cost_a_command_its_plan(user, window):
    solve(user.qtbot, window)
    user.keys("T")
    user.click((200, 120), (400, 120))
    window.commands["next_event"].trigger()
    assert window.document.replay is not None
    user.keys("Return")
    assert window.document.history.undo_name == "Draw Track"


def test_an_unfinished_track_is_asked_about_before_another_file_opens(user, window):
    user.keys("T")
    user.click((200, 120), (400, 120))
    asked = answer_next_question(window, "Discard")
    open_file(user.qtbot, window, SAMPLES / "station.json")
    assert "Save the changes" in asked[0]


def test_a_cell_keeps_the_keys_while_the_window_is_minimised(user, window):
    user.click_cell(window.timetable, 0, 4)
    window.showMinimized()
    user.qtbot.wait(20)
    window.showNormal()
    focus(user.qtbot, window)
    user.keys("Delete")
    assert len(user.project.trains) == 2


def test_settings_in_use_are_unfolded_when_a_file_opens(user, window, tmp_path):
    data = case("meet") | {"settings": {"formation_s": 45, "max_turn_deg": 50}}
    open_file(user.qtbot, window, written(tmp_path, data))
    unfolded = {title for title, own in window.inspector.headings.items() if own.isChecked()}
    assert unfolded == {"Interlocking", "Drawing"}


def test_keys_do_not_go_to_a_table_behind_another(user, window):
    before = user.project
    user.click_cell(window.timetable, 0, 0)
    window.docks.bring_up("Conflicts")
    user.qtbot.wait(1)
    user.keys("T")
    assert window.canvas.tool.name == "track"
    assert user.project is before


def test_a_click_on_the_slider_goes_to_that_time(user, window):
    solve(user.qtbot, window)
    slider, clock = window.playback.slider, window.clock
    QTest.mouseClick(slider, Qt.LeftButton, pos=QPoint(slider.width() // 2, slider.height() // 2))
    share = (clock.time_s - clock.start_s) / (clock.end_s - clock.start_s)
    assert share == pytest.approx(0.5, abs=0.02)
    open_file(user.qtbot, window, SAMPLES / "station.json")
    assert clock.time_s == 0


def test_the_results_say_what_fifo_may_not_do(user, window):
    solve(user.qtbot, window, "fifo")
    assert "no train changes its route" in window.measures.text()
    solve(user.qtbot, window, "auto")
    assert "FIFO" not in window.measures.text()


def test_long_stops_leave_the_delay_in_view(qtbot, window):
    open_file(qtbot, window, SAMPLES / "single_line.json")
    table = window.timetable
    station = window.document.project.platforms[0].station
    table.rows.setData(table.rows.index(0, 9), "; ".join([station] * 9))
    table.setFixedWidth(760)
    qtbot.wait(1)
    table.fit_columns()
    table.viewport().repaint()
    assert len(table.rows.text(0, 9)) > 60
    delay = table.visualRect(table.rows.index(0, len(table.rows.columns)))
    assert 0 < delay.right() <= table.viewport().width()


def test_a_project_with_no_name_is_called_after_its_file(qtbot, window, tmp_path, monkeypatch):
    path = written(tmp_path, RULES["closure"] | {"name": ""})
    open_file(qtbot, window, path)
    solve(qtbot, window)
    monkeypatch.setattr(window.filing.dialogs, "target", lambda *_: tmp_path / "window.svg")
    window.commands["export_diagram"].trigger()
    assert window.statusBar().currentMessage() == f"Wrote {tmp_path / 'window.svg'}"
    assert command("plot", path, "-o", tmp_path / "command.svg", "--method", "fifo").status == 0
    for name in "window.svg", "command.svg":
        assert path.stem in [
            text.strip() for text in etree.parse(tmp_path / name).getroot().itertext()
        ]


def test_a_pasted_grid_of_times_gives_its_trains(user, window):
    QApplication.clipboard().setText("\tS 3\tS 4\nW\t8:10\t8:26\nMidway\t8:12\t|\nE\t8:15\t8:20\n")
    asked = answer_next_question(window, "Replace")
    with user.qtbot.waitSignal(window.document.edited, timeout=PATIENCE_MS):
        user.keys("Ctrl+V")
    assert "Add those of the clipboard" in asked[0]
    trains = [(t.id, t.from_, t.entry, len(t.stops)) for t in user.project.trains]
    assert trains == [("S 3", "W", 29400, 1), ("S 4", "E", 30000, 0)]


def mend(user, code):
    (fix,) = (remark.fix for remark in user.derived().remarks if remark.finding.code == code)
    user.window.document.apply(fix.name, fix.apply)
    assert not user.derived().remarks
    return user.project.trains[0]


def test_a_misspelt_stop_is_mended_and_not_removed(user, window):
    rows = window.timetable.rows
    rows.setData(rows.index(0, 9), "Midwya (30 s)")
    assert [(s.station, s.dwell_s) for s in mend(user, "no-route").stops] == [("Midway", 30)]


def test_a_misspelt_stop_is_mended_whatever_its_case(user, window):
    rows = window.timetable.rows
    rows.setData(rows.index(0, 9), "MIDWYA")
    assert [stop.station for stop in mend(user, "no-route").stops] == ["Midway"]


def test_a_stop_at_a_station_that_is_gone_is_removed(user, window):
    rows = window.timetable.rows
    rows.setData(rows.index(0, 9), "Hideaway")
    assert mend(user, "no-route").stops == ()


def test_a_long_train_does_not_pass_for_a_regional_one_in_silence(user, window):
    rows = window.timetable.rows
    rows.setData(rows.index(0, 6), "740")
    assert "default-stock" not in [remark.finding.code for remark in user.derived().remarks]
    window.commands["dynamics"].trigger()
    assert 'runs as "regional"' in pointwork.solve(user.project, "fifo").warnings[-1]
    assert mend(user, "default-stock").rolling_stock == "freight"


def test_a_bare_60_is_no_time(user, window):
    rows = window.timetable.rows
    assert not rows.setData(rows.index(0, 4), "60")
    assert rows.setData(rows.index(0, 4), "8")
    assert user.project.trains[0].exit == 8 * 3600


def test_reset_panels_brings_back_the_first_arrangement(user, window):
    def arrangement():
        user.qtbot.wait(1)
        return {
            title: (window.dockWidgetArea(dock), set(window.tabifiedDockWidgets(dock)))
            for title, dock in window.docks.items()
            if dock.isVisible()
        }

    first = arrangement()
    assert len(first["Timetable"][1]) == 6
    window.docks["Results"].setFloating(True)
    window.addDockWidget(Qt.LeftDockWidgetArea, window.docks["Speed"])
    for _ in range(2):
        window.commands["reset_panels"].trigger()
        assert arrangement() == first


def test_a_refused_paste_says_so_in_a_dialog(user, window):
    QApplication.clipboard().setText("X\tW\tE\t8:4O\n")
    user.keys("Ctrl+V")
    assert dismiss_message(user.qtbot, window).startswith("Nothing was pasted.\n\nRow 1, Entry")


def test_a_platform_that_is_too_short_is_measured(user, window):
    rows = window.timetable.rows
    rows.setData(rows.index(0, 1), "Midway")
    rows.setData(rows.index(0, 6), "450")
    assert "It has 450 m, and the longest there has 400 m." in user.derived().errors[0]


def test_the_window_names_a_field_by_its_label(user, window):
    rows = window.timetable.rows
    rows.setData(rows.index(0, 1), "P")
    user.derived()
    assert 'give "Sets out along"' in window.problems.rows.index(0, 1).data()
