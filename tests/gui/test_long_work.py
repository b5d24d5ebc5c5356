"""Slow commands leave the window free, can be cancelled, and clean up after an error."""

from threading import Event

import pytest
from PySide6.QtWidgets import QProgressDialog

from pointwork.bundled import SAMPLES
from pointwork.gui.commands import editing
from pointwork.gui.export import animation
from pointwork.gui.work.background import Reading
from pointwork.interlocking.table import InterlockingTable
from support.window_steps import PATIENCE_MS, finish_work, open_file, solve


def progress_shown(window):
    return [dialog for dialog in window.findChildren(QProgressDialog) if dialog.isVisible()]


@pytest.fixture
def gate():
    yield (gate := Event())
    gate.set()


def held_by(gate, work):
    return lambda *arguments: gate.wait(PATIENCE_MS / 1000) and work(*arguments)


def test_a_cancelled_table_is_not_written(window, qtbot, tmp_path, monkeypatch, gate):
    open_file(qtbot, window, SAMPLES / "station.json")
    finish_work(qtbot, window)
    monkeypatch.setattr(InterlockingTable, "row", held_by(gate, InterlockingTable.row))
    window.filing.dialogs.target = lambda *_: tmp_path / "table.csv"
    window.commands["export_interlocking"].trigger()
    qtbot.waitUntil(lambda: bool(progress_shown(window)))
    progress_shown(window)[0].canceled.emit()
    gate.set()
    finish_work(qtbot, window)
    assert not (tmp_path / "table.csv").exists()


def test_an_error_in_the_animation_closes_its_dialog(window, qtbot, tmp_path, monkeypatch, gate):
    open_file(qtbot, window, SAMPLES / "station.json")
    solve(qtbot, window)
    monkeypatch.setattr(animation, "animate", held_by(gate, lambda *_: 1 / 0))
    window.filing.dialogs.target = lambda *_: tmp_path / "a.gif"
    window.commands["export_animation"].trigger()
    qtbot.waitUntil(lambda: bool(progress_shown(window)))
    with qtbot.captureExceptions() as raised:
        gate.set()
        finish_work(qtbot, window)
    assert [kind for kind, *_ in raised] == [ZeroDivisionError]
    assert not progress_shown(window)


def test_a_reading_that_hangs_holds_up_neither_the_next_nor_the_end(qtbot, gate):
    reading, results = Reading(), []
    reading.start(held_by(gate, lambda: "first"), results.append)
    reading.start(lambda: "second", results.append)
    qtbot.waitUntil(lambda: results == ["second"])
    reading.start(held_by(gate, lambda: results.append("waited for")), results.append)
    reading.join()
    assert results == ["second"]


def test_a_large_layout_is_signalled_in_the_background(user, qtbot, monkeypatch):
    monkeypatch.setattr(editing, "_SIGNALLED_AT_ONCE", 0)
    user.draw((-400, 0), (400, 0))
    user.draw((0, 0), (100, 60), (400, 60))
    user.window.commands["place_signals"].trigger()
    assert not user.project.signals
    finish_work(qtbot, user.window)
    assert len(user.project.signals) == 3  # one before each leg of the switch


def test_comparing_does_not_draw_the_diagram_again(window, qtbot):
    open_file(qtbot, window, SAMPLES / "station.json")
    solve(qtbot, window)
    figure = window.diagram.chart.figure
    finish_work(qtbot, window)
    window.commands["compare"].trigger()
    assert window.document.compared
    assert window.diagram.chart.figure is figure
