"""The window says what can be done next, and offers nothing that cannot."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from pointwork import api
from pointwork.bundled import SAMPLES
from pointwork.editing.items import Ref
from support.window_steps import open_file, solve


def test_the_samples_lead_back_to_the_open_project(window, qtbot):
    assert not window.welcome.back.isVisible()
    open_file(qtbot, window, SAMPLES / "station.json")
    window.commands["welcome"].trigger()
    assert window.welcome.back.text() == "Back to Three-track station"
    assert window.commands["save"].isEnabled()
    QTest.mouseClick(window.welcome.back, Qt.LeftButton)
    assert window.canvas.isVisible()


def test_rename_needs_exactly_one_item(user):
    user.draw((0, 0), (200, 0))
    nodes = [Ref("node", node.id) for node in user.project.nodes]
    for count in 2, 1:
        user.window.document.select(nodes[:count])
        assert user.window.commands["rename"].isEnabled() == (count == 1)


def test_cut_deletes_only_what_it_has_copied(window, qtbot):
    open_file(qtbot, window, SAMPLES / "station.json")
    before = window.document.project
    edge, far = before.edges[0], next(s for s in before.signals if s.id == "S12")
    window.document.select([Ref("edge", edge.id), Ref("train", "T1"), Ref("signal", far.id)])
    window.commands["cut"].trigger()
    after = window.document.project
    assert edge.id not in {own.id for own in after.edges}
    assert far in after.signals
    assert [train.id for train in after.trains] == ["T1", "T2", "T3", "T4"]


def test_a_new_project_mentions_the_templates_until_the_first_click(user):
    assert "Insert menu" in user.canvas.tool.first_step()
    user.click((0, 0))
    assert not user.canvas.tool.first_step()


def test_a_timetable_without_conflicts_says_so(user, qtbot):
    user.draw((0, 0), (200, 0))
    user.keys("N")
    user.click((0, 0), (200, 0))
    assert "after Solve" in user.window.conflicts.hint
    solve(qtbot, user.window, "none")
    assert user.window.conflicts.hint == "The timetable has no conflicts."


def test_a_cell_may_begin_with_a_key_of_playback(user, qtbot):
    open_file(qtbot, user.window, SAMPLES / "station.json")
    solve(qtbot, user.window)
    table = user.window.timetable
    user.click_cell(table, 0, [column.field for column in table.rows.columns].index("weight"))
    user.type(".5")
    user.keys("Return")
    assert user.project.trains[0].weight == 0.5


def test_solve_settings_reach_the_solver_and_bad_ones_change_nothing(user, qtbot, monkeypatch):
    open_file(qtbot, user.window, SAMPLES / "station.json")
    user.window.commands["solve_settings"].trigger()
    assert "HiGHS, CBC, Gurobi" in user.fill_form("9", "cplex", "7").complaint.text()
    assert "seed" in user.fill_form("9", "CBC", "-1").complaint.text()
    assert user.window.dispatcher.solver == "highs"
    user.fill_form("9", "CBC", "7")
    calls, real = [], api.solve
    monkeypatch.setattr(api, "solve", lambda *a, **k: calls.append(k) or real(*a, **k))
    solve(qtbot, user.window)
    assert [calls[0][key] for key in ("time_limit", "solver", "seed")] == [9, "cbc", 7]
