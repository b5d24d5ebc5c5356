"""Importing and exporting in the window."""

from threading import Event

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QProgressDialog

import pointwork
from pointwork.gui.files.import_report import ImportReport
from pointwork.gui.pictures import LayoutPictures, encode
from pointwork.gui.widgets.form_dialog import FormDialog
from pointwork.gui.work.long_work import start_long_work
from support.projects import CASES
from support.small_feed import tables, zipped
from support.small_map import small_map
from support.window_steps import PATIENCE_MS, answer_next_question, dismiss_message, open_file


def shown(qtbot, window, kind):
    def visible():
        return [dialog for dialog in window.findChildren(kind) if dialog.isVisible()]

    qtbot.waitUntil(lambda: bool(visible()), timeout=PATIENCE_MS)
    return visible()[0]


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))


@pytest.fixture
def report(window, qtbot, tmp_path):
    drop(window, small_map(tmp_path))
    return shown(qtbot, window, ImportReport)


def test_a_dropped_map_opens_with_a_report_whose_offers_can_be_undone(window, qtbot, report):
    document, imported = window.document, window.document.project
    assert {"Read", "Assumed"} <= set(report.text.toPlainText().splitlines())
    report.buttons["&Place Signals"].click()
    assert len(document.project.signals) >= 6
    with qtbot.waitSignal(document.edited, timeout=PATIENCE_MS):
        report.buttons["Make &Schematic"].click()
    assert len({node.y for node in document.project.nodes}) == 2
    document.undo()
    document.undo()
    assert (document.project, document.path) == (imported, None)
    assert b"OpenStreetMap contributors" in encode(LayoutPictures(imported, None).at(0), "svg")


def test_a_map_is_imported_again_around_a_station(window, qtbot, report):
    report.buttons["&Crop or Add Trams…"].click()
    form = shown(qtbot, window, FormDialog)
    form.inputs[0].setText("Midway")
    form.inputs[1].setText("1000")
    with qtbot.waitSignal(window.document.opened, timeout=PATIENCE_MS):
        form.accept()
    # 2 km of line, and a loop of 0.89 km.
    assert pointwork.info(window.document.project).length_km == pytest.approx(2.89, abs=0.02)


@pytest.mark.parametrize(("answer", "count"), [("Add", 3), ("Replace", 1)])
def test_a_dropped_timetable_adds_or_replaces_trains(answer, count, window, qtbot, tmp_path):
    (path := tmp_path / "t.csv").write_text("Train,From,To,Entry\nExtra,W,E,8:05\n")
    drop(window, path)
    assert "is a timetable" in dismiss_message(qtbot, window)
    open_file(qtbot, window, CASES / "meet.json")
    answer_next_question(window, answer)
    with qtbot.waitSignal(window.document.edited, timeout=PATIENCE_MS):
        drop(window, path)
    trains = window.document.project.trains
    assert (len(trains), trains[-1].entry) == (count, 8 * 3600 + 300)


@pytest.mark.parametrize(
    ("command", "name", "text"),
    [
        ("export_infrastructure", "a.railml", "<railml"),
        ("export_timetable", "a.csv", "Entry"),
        ("export_milp", "a.lp", "y_train0_train1"),
    ],
)
def test_each_export_of_the_menu(command, name, text, window, qtbot, tmp_path):
    open_file(qtbot, window, CASES / "station.json")
    window.filing.dialogs.target = lambda *_: tmp_path / name
    window.commands[command].trigger()
    qtbot.waitUntil(lambda: not window.exporting.background.busy, timeout=PATIENCE_MS)
    assert text in (tmp_path / name).read_text("utf-8")


def test_long_work_can_be_cancelled(window, qtbot):
    go_on, outcomes, background = Event(), [], window.filing.background

    def work(progress):
        go_on.wait()
        progress(0.5)
        outcomes.append("went on")

    start_long_work(window, background, "Working", work, outcomes.append, outcomes.append)
    shown(qtbot, window, QProgressDialog).canceled.emit()
    go_on.set()
    qtbot.waitUntil(lambda: not background.busy)
    assert outcomes == []


def test_a_feed_is_imported_again_with_other_options(window, qtbot, tmp_path):
    drop(window, zipped(tmp_path, tables()))
    shown(qtbot, window, ImportReport).buttons["&Choose Day and Tracks…"].click()
    form = shown(qtbot, window, FormDialog)
    form.inputs[0].setText("Friday")
    form.inputs[1].setText("9")
    form.accept()
    assert "Choose 1 to 8" in form.complaint.text()
    form.inputs[1].setText("1")
    with qtbot.waitSignal(window.document.opened, timeout=PATIENCE_MS):
        form.accept()
    assert window.document.project.name == "Valley Rail, Friday 2025-01-03"
    assert not any(edge.one_way for edge in window.document.project.edges)
