"""Analyse > Study, on two trains that follow each other at a headway of 70 s."""

import csv
import json
from statistics import fmean

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from pointwork.gui.study.solvers import ComparisonView
from support.commands import written
from support.projects import CASES
from support.window_steps import (
    PATIENCE_MS,
    User,
    dismiss_message,
    finish_work,
    open_file,
    pixel_of,
    solve,
)

FOLLOWING = CASES / "following.json"


def opened(qtbot, window):
    open_file(qtbot, window, FOLLOWING)
    window.commands["study"].trigger()
    view = window.studies.view
    view.form.methods["auto"].setChecked(False)
    view.form.fields["jobs"].setText("1")
    return view


@pytest.fixture
def view(qtbot, window):
    return opened(qtbot, window)


def run(qtbot, view, draws):
    view.form.fields["runs"].setText(str(draws))
    view.run.click()
    qtbot.waitUntil(lambda: not view.runner.running, timeout=PATIENCE_MS)
    return view.studied


def choose(field, kind, *figures):
    field.kind.setCurrentIndex(field.kind.findData(kind))
    for entry, text in zip(field.figures, figures, strict=False):
        entry.setText(text)
    field.share.setText("100")


def page(view, title):
    pages = view.pages
    pages.setCurrentIndex([pages.tabText(i) for i in range(pages.count())].index(title))
    return pages


def test_a_variant_is_compared_and_each_page_shows_it(qtbot, view, tmp_path):
    """B is ready 10 s after A, so it is held 60 s; with 20 s more to release, 80 s."""
    data = json.loads(FOLLOWING.read_text())
    data.setdefault("settings", {})["release_s"] = 25
    view.form.add_variant(written(tmp_path, data))
    choose(view.form.delay, "fixed", "7,5")
    run(qtbot, view, 3)
    assert "has an objective 20.0 higher than following (20.0 to 20.0)" in view.verdict.text()
    figure = view.pages.charts[0].chart.figure
    assert sorted(s.at[0] for s in figure.spots if s.train) == [75] * 3 + [95] * 3
    bars = page(view, "By train").charts[2].chart.figure.boxes.values()
    assert [part.rows[0, 2] for parts in bars for part in parts] == [67.5, 7.5, 87.5, 7.5]
    pages = page(view, "By place")
    assert pages.heat.view.heat_map.held_s == {"W": 60}
    pages.arm.setCurrentIndex(1)
    assert pages.heat.view.heat_map.held_s == {"W": 80}
    view.write(tmp_path / "held.svg")
    assert "80.0 s" in (tmp_path / "held.svg").read_text()
    assert page(view, "Differences").rows["Differences"].row(0)[2] == "+20.0 (+20.0 to +20.0)"
    rows = page(view, "Figures").rows["Figures"]
    assert ["Mean objective", "75.0 (75.0 to 75.0)", "95.0 (95.0 to 95.0)"] in [
        rows.row(i) for i in range(rows.count)
    ]


def test_a_double_click_plays_the_worst_scenario_in_another_window(qtbot, window, view):
    choose(view.form.delay, "uniform", "0", "300")
    draws, project = run(qtbot, view, 6).draws, window.document.project
    worst = max(draws, key=lambda draw: draw.results[0])
    table = page(view, "Scenarios").table
    table.sortByColumn(1, Qt.DescendingOrder)
    at = table.visualRect(table.model().index(0, 1)).center()
    QTest.mouseClick(table.viewport(), Qt.LeftButton, pos=at)
    QTest.mouseDClick(table.viewport(), Qt.LeftButton, pos=at)
    player = window.studies.player
    qtbot.waitUntil(lambda: player.clock.playing, timeout=PATIENCE_MS)
    assert player.document.title == f"following, scenario {worst.number}"
    assert player.document.replay.plan.objective == worst.results[0]
    assert (window.document.project, player.document.path) == (project, None)

    chart = page(view, "Box plots").charts[0].chart
    qtbot.wait(20)
    best = min((s for s in chart.figure.spots if s.train), key=lambda spot: spot.at[0])
    QTest.mouseDClick(chart.viewport(), Qt.LeftButton, pos=pixel_of(chart, *best.at).toPoint())
    qtbot.waitUntil(lambda: player.document.replay is not None, timeout=PATIENCE_MS)
    assert player.document.replay.plan.objective == min(draw.results[0] for draw in draws)
    window.close()
    assert player.isHidden()


def test_results_are_exported_and_join_the_report(qtbot, window, view, tmp_path):
    mean = run(qtbot, view, 5).result.mean_objective["fifo"]
    view.write(tmp_path / "all.csv")
    rows = list(csv.DictReader((tmp_path / "all.csv").read_text("utf-8-sig").splitlines()))
    assert fmean(float(row["objective"]) for row in rows) == pytest.approx(mean)
    view.write(tmp_path / "all.xlsx")
    assert (tmp_path / "all.xlsx").read_bytes().startswith(b"PK")
    solve(qtbot, window)
    window.filing.dialogs.target = lambda *_: tmp_path / "report.html"
    window.commands["export_report"].trigger()
    finish_work(qtbot, window)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert all(words in report for words in ("Why trains wait", f"{mean:.1f} (", "are held: fifo"))
    window._planning.shift_train("B", 60)
    assert "The project has changed since." in view.notes.text()
    assert window.studies.chapters() == []


def test_a_stopped_study_goes_on_in_the_next_window(qtbot, new_window, tmp_path):
    view = opened(qtbot, first := new_window())
    view.form.fields["runs"].setText("100000")
    view.run.click()
    qtbot.waitUntil(lambda: view.studied is not None, timeout=PATIENCE_MS)
    view.run.click()
    qtbot.waitUntil(lambda: not view.runner.running, timeout=PATIENCE_MS)
    done, journal = view.studied.result.finished, view.studied.journal
    assert f"interrupted after {done} of 100000" in view.notes.text()
    first.close()
    before = journal.read_bytes()
    view = opened(qtbot, second := new_window())
    assert run(qtbot, view, done + 2).result.finished == done + 2
    assert journal.read_bytes().startswith(before)
    assert run(qtbot, view, 1).as_csv().count(b"\n") == 2
    view.runner.shut_down()
    assert journal.exists()
    run(qtbot, view, done + 10)
    second.close()
    assert not journal.exists()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda form: form.fields["runs"].setText("2.5"), "not a whole number"),
        (lambda form: form.fields["time_limit"].setText("0"), "Time limit (s) is 0"),
        (lambda form: form.delay.share.setText("150"), "Give 0 to 100"),
        (lambda form: choose(form.dwell, "uniform", "9", "1"), "Longer dwell"),
        (lambda form: form.methods["fifo"].setChecked(False), "Methods"),
        (lambda form: form.add_variant(CASES / "absent.json"), "absent.json: there is no such"),
    ],
)
def test_a_bad_setting_is_named(qtbot, view, change, words):
    change(view.form)
    view.run.click()
    assert words in dismiss_message(qtbot, view)
    assert view.form.isEnabled()


def test_the_solvers_are_compared(qtbot, window):
    open_file(qtbot, window, FOLLOWING)
    window.commands["compare_solvers"].trigger()
    form = User(qtbot, window).fill_form("0")
    assert "Draws is 0" in form.complaint.text()
    form.inputs[0].setText("1")
    form.inputs[1].setText("1")
    form.accept()
    qtbot.waitUntil(lambda: window.findChild(ComparisonView) is not None, timeout=3 * PATIENCE_MS)
    text = window.findChild(ComparisonView).text.toPlainText()
    assert "1 draw of 1 train" in text
    assert "100.0% (1 draw)" in text
