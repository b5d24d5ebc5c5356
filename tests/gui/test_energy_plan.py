"""Save Energy, and what the window does with its result.

The train restarts from one stop. Flat out, bringing its 100 t to 20 m/s takes 20 MJ.
"""

import csv
from threading import Event

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QProgressDialog, QPushButton

from pointwork.analysis import energy
from pointwork.dispatch.watch import GivenUpError
from pointwork.editing.rolling_stock import delete_stock
from pointwork.gui.energy.curve_view import EnergyCurve
from pointwork.gui.widgets.form_dialog import FormDialog
from support.commands import command
from support.even_stock import open_even
from support.operating_cases import line
from support.projects import train
from support.window_steps import (
    PATIENCE_MS,
    answer_next_question,
    dismiss_message,
    finish_work,
    focus,
    pixel_of,
    solve,
)


def stopping():
    data = line(train("A", "W", "Y", stops=[{"station": "X", "dwell_s": 30}]))
    data["platforms"].append({"id": "last", "station": "Y", "edges": ["B-E"]})
    return data


@pytest.fixture
def user(qtbot, window, tmp_path):
    user = open_even(qtbot, window, tmp_path, stopping())
    solve(qtbot, window)
    return user


def submit(user, text):
    """Unlike `fill_form`, this lets another dialog take the focus."""
    form = next(own for own in user.window.findChildren(FormDialog) if own.isVisible())
    QTest.keyClicks(form.inputs[0], text)
    QTest.keyClick(form, Qt.Key_Return)


def wait_for_plan(user, delay_s):
    document = user.window.document
    user.qtbot.waitUntil(
        lambda: document.saving is not None and document.saving.allowed_delay_s == delay_s,
        timeout=PATIENCE_MS,
    )


def first_row(table):
    return dict(zip(table.rows.header, table.rows.row(0), strict=True))


def test_the_energy_plan_is_shown_compared_saved_and_opened(qtbot, user, tmp_path):
    window, document = user.window, user.window.document
    user.keys("Ctrl+G")
    assert "from 0 to 86400" in user.fill_form("-5").complaint.text()
    user.fill_form("20")
    wait_for_plan(user, 20)
    row = first_row(window.results)
    # The last 1,000 m take 90 s flat out. In 110 s it must reach 11.5 m/s, which takes 6.6 MJ.
    assert row["Flat out (MJ)"] == pytest.approx(20)
    assert 6.5 < row["Energy (MJ)"] < 17
    assert row["Saving (%)"] == pytest.approx(100 - 5 * row["Energy (MJ)"], abs=0.1)
    assert row["Delay (s)"] <= 20.01
    shown_s = [document.replay.positions_at(t)[0].delay_s for t in (0, 220)]
    assert shown_s[0] == 0 < shown_s[1] <= 20.01  # the delay beside the train grows on its way
    focus(qtbot, window)
    window.canvas.setFocus()
    user.keys("C")
    assert first_row(window.results)["FIFO plan (MJ)"] == pytest.approx(20)
    user.keys("C")

    path, plan = tmp_path / "plan.json", document.replay.plan
    window.filing.dialogs.target = window.filing.dialogs.source = lambda *_: path
    user.keys("Shift+F3", "Ctrl+Shift+D", "Ctrl+Shift+D")
    assert not document.plans
    user.keys("F3")
    finish_work(qtbot, window)
    assert (document.showing, document.replay.plan.trains) == ("energy", plan.trains)
    assert first_row(window.results)["Energy (MJ)"] == row["Energy (MJ)"]

    path = tmp_path / "advice.csv"
    window.commands["export_advice"].trigger()
    finish_work(qtbot, window)
    advice = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    assert {"brake", "stand", "accelerate"} <= {own["Regime"] for own in advice}
    assert sum(float(own["Energy (MJ)"]) for own in advice) == pytest.approx(
        row["Energy (MJ)"], abs=0.05
    )


def test_the_subsections_and_the_seed_reach_the_optimiser(user, monkeypatch):
    calls, real = [], energy.save_energy
    monkeypatch.setattr(energy, "save_energy", lambda *a, **k: calls.append(k) or real(*a, **k))
    user.window.dispatcher.seed = 7
    user.keys("Ctrl+G")
    assert "from 1 to 32" in user.fill_form("5", "33").complaint.text()
    user.window.findChild(FormDialog).inputs[1].setText("2")
    user.window.findChild(FormDialog).accept()
    wait_for_plan(user, 5)
    assert (calls[0]["subsections"], calls[0]["seed"]) == (2, 7)


def test_it_offers_the_dynamics_and_dispatches_first(qtbot, window, tmp_path):
    user = open_even(qtbot, window, tmp_path, stopping(), dynamics=False)
    answer_next_question(window, "Cancel")
    user.keys("Ctrl+G")
    assert not window.document.modified
    focus(qtbot, window)
    answer_next_question(window, "Switch On")
    user.keys("Ctrl+G")
    submit(user, "10")
    wait_for_plan(user, 10)
    assert {"optimised", "energy"} <= window.document.plans.keys()


def test_cancel_reaches_the_solver_and_changes_nothing(qtbot, user, monkeypatch):
    window, told = user.window, Event()

    def endless(*_, cancel, **__):
        if cancel.wait(PATIENCE_MS / 1000):
            told.set()
        raise GivenUpError

    monkeypatch.setattr(energy, "save_energy", endless)
    user.keys("Ctrl+G")
    submit(user, "20")
    qtbot.waitUntil(lambda: any(d.isVisible() for d in window.findChildren(QProgressDialog)))
    dialog = next(d for d in window.findChildren(QProgressDialog) if d.isVisible())
    QTest.mouseClick(dialog.findChild(QPushButton), Qt.LeftButton)
    qtbot.waitUntil(lambda: not window.energy.background.busy, timeout=PATIENCE_MS)
    assert told.is_set()
    assert window.document.showing == "FIFO"


def test_a_project_with_an_error_is_refused(qtbot, window, tmp_path):
    user = open_even(qtbot, window, tmp_path, stopping())
    window.document.apply("Delete", lambda project: delete_stock(project, "even"))
    user.keys("Ctrl+G")
    submit(user, "20")
    assert 'there is no rolling stock "even"' in dismiss_message(qtbot, window)


def test_a_click_on_the_curve_takes_that_delay(qtbot, user, tmp_path):
    window = user.window
    user.keys("Ctrl+Shift+G")
    submit(user, "3")
    qtbot.waitUntil(lambda: window.findChild(EnergyCurve) is not None, timeout=PATIENCE_MS)
    focus(qtbot, curve := window.findChild(EnergyCurve))
    chart = curve.view.chart
    at = pixel_of(chart, 2, chart.figure.v.high - 0.01).toPoint() + QPoint(1, 20)
    QTest.mouseClick(chart.viewport(), Qt.LeftButton, Qt.NoModifier, at)
    wait_for_plan(user, 2)
    assert window.document.showing == "energy"
    for name, text in ("c.csv", "Allowed delay (s),Energy (MJ)"), ("c.svg", "flat out"):
        window.filing.dialogs.target = lambda *_, name=name: tmp_path / name
        QTest.mouseClick(curve.export, Qt.LeftButton)
        assert text in (tmp_path / name).read_text(encoding="utf-8")
    window.commands["dynamics"].trigger()
    assert not curve.isVisible()


def test_the_plot_command_names_the_regimes(user, tmp_path):
    picture = tmp_path / "speed.svg"
    command("plot", tmp_path / "even.json", "--kind", "speed", "--method", "fifo", "-o", picture)
    text = picture.read_text(encoding="utf-8")
    assert all(f">{regime}<" in text for regime in ("accelerate", "cruise", "coast", "brake"))
