"""The period in the window, and Analyse > Capacity, on two trains that need 140 s."""

import csv

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from pointwork.editing.items import Ref
from support.projects import CASES
from support.window_steps import PATIENCE_MS, User, dismiss_message, open_file, solve


@pytest.fixture
def user(qtbot, window):
    open_file(qtbot, window, CASES / "following.json")
    user = User(qtbot, window)
    user.set_field("Period", "200")
    solve(qtbot, window)
    return user


def opened(user):
    user.window.commands["capacity"].trigger()
    user.qtbot.waitUntil(lambda: user.window.capacity.view is not None, timeout=PATIENCE_MS)
    return user.window.capacity.view


def retype(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def test_a_later_run_is_shown_and_moves_with_its_train(user):
    document = user.window.document
    assert list(document.replay.number) == ["A", "B", "A #2", "B #2", "A #3", "B #3"]
    document.select([Ref("train", "B #2")])
    assert not user.window.commands["pin_route"].isEnabled()
    user.window._planning.shift_train("B #2", 60)
    assert [train.entry for train in user.project.trains] == [0, 70]


def test_the_view_follows_a_typed_delay_and_period(user):
    view = opened(user)
    assert "140 s" in view.figures[0].text()
    assert "60 s (stable)" in view.figures[2].text()
    stairs = view.stairs.view.chart.figure
    assert [stairs.traces[name][0][0, 0] for name in "AB"] == [10, 80]
    retype(view.delay.delay, "100")
    user.qtbot.waitUntil(lambda: "add up to 280 s" in view.delay.outcome.text())
    retype(view.delay.delay, "x")
    user.qtbot.waitUntil(lambda: "not a number" in view.delay.outcome.text())
    retype(view.period, "100")
    QTest.keyClick(view.period, Qt.Key_Return)
    user.qtbot.waitUntil(lambda: "-40 s (unstable)" in view.figures[2].text())
    assert user.project.settings.period_s == 200
    user.window.document.undo()
    assert user.window.capacity.view is None


def test_each_page_is_exported(user, tmp_path):
    view = opened(user)
    for page, words in enumerate(["one cycle, 140 s", "tc1 70 %", "knock-on delay"]):
        view.tabs.setCurrentIndex(page)
        view.write(tmp_path / "page.svg")
        assert words in (tmp_path / "page.svg").read_text()
    view.tabs.setCurrentIndex(5)
    view.write(tmp_path / "page.csv")
    rows = list(csv.reader((tmp_path / "page.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row[2]) for row in rows[1:]] == [70, 70]
    view.write(tmp_path / "all.xlsx")
    assert (tmp_path / "all.xlsx").read_bytes().startswith(b"PK")


def test_a_timetable_with_conflicts_is_refused(user):
    solve(user.qtbot, user.window, "none")
    user.window.commands["capacity"].trigger()
    assert "has conflicts" in dismiss_message(user.qtbot, user.window)
