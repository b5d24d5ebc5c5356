"""Playback and the diagrams under the dynamics. The trains run at 20 m/s, and are 100 m long."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from support.even_stock import open_even
from support.operating_cases import line
from support.projects import item, train
from support.window_steps import control, solve


def speed_figure(qtbot, window):
    solve(qtbot, window)
    window.docks.bring_up("Speed")
    qtbot.waitUntil(lambda: window.speed.chart is not None)
    return window.speed.chart.figure


def rows(figure, name):
    key = next(key for key in figure.legend if key.text == name)
    parts = (figure.lines if key.shape == "line" else figure.boxes)[key.style]
    return np.vstack([part.rows for part in parts])


def test_the_setting_takes_away_the_choice_of_profile(qtbot, window, tmp_path):
    user = open_even(qtbot, window, tmp_path, line(train("A", "W", "E")), dynamics=False)
    user.keys("Shift+W", "Ctrl+Shift+D")
    assert user.project.settings.dynamics
    assert window.document.profile == "stop"
    assert not window.commands["profile_slow"].isEnabled()
    QTest.keyClick(control(window, "Train dynamics"), Qt.Key_Space)
    assert not window.commands["dynamics"].isChecked()
    assert window.commands["profile_slow"].isEnabled()


def test_a_stop_is_drawn_and_played_with_its_true_speeds(qtbot, window, tmp_path):
    stopping = train("A", "W", "E", stops=[{"station": "X", "dwell_s": 30}])
    open_even(qtbot, window, tmp_path, line(stopping))
    figure = speed_figure(qtbot, window)
    # It stands at 1,400 m from 90 s until 120 s. At 0.5 m/s², v² is the distance from there.
    for regime, extent_m in ("brake", (1000, 1400)), ("accelerate", (1400, 1800)):
        at_m, kmh = rows(figure, regime).reshape(-1, 2).T
        assert (at_m.min(), at_m.max()) == pytest.approx(extent_m, abs=0.01)
        assert (kmh / 3.6) ** 2 == pytest.approx(abs(at_m - 1400), abs=0.01)
    for time_s, point in (70, (1300, 36)), (100, (1400, 0)), (130, (1425, 18)):
        assert figure.points_at(time_s) == [pytest.approx(point, abs=0.1)]
        (position,) = window.document.replay.positions_at(time_s)
        assert position.head_m == pytest.approx(point[0], abs=0.1)
    assert figure.describe(1300, 0) == "1.30 km: 36 km/h, limit 72, brake"
    assert "Energy:&nbsp;<b>20.0&nbsp;MJ" in window.measures.text()  # 100 t brought to 20 m/s


def test_a_limit_is_held_for_the_tail_and_a_gradient_is_as_the_train_meets_it(
    qtbot, window, tmp_path
):
    data = line(train("A", "W", "E"))
    item(data, "edges", "A-B").update(max_speed_kmh=36, gradient_permille=-7)
    open_even(qtbot, window, tmp_path, data)
    figure = speed_figure(qtbot, window)
    limits = [(a_m, b_m, top - floor) for a_m, floor, b_m, top in rows(figure, "speed limit")]
    assert limits[1] == pytest.approx((1000, 1500, 36))
    ((from_m, level, to_m, depth),) = rows(figure, "gradient")
    assert (from_m, to_m) == (1000, 1400)
    assert depth < level
    assert "-7 ‰" in figure.describe(1100, 0)


def test_a_reversal_starts_again_where_the_train_stopped(qtbot, window, tmp_path):
    open_even(
        qtbot,
        window,
        tmp_path,
        line(train("A", "W", "W", stops=[{"station": "X", "reverse": True}])),
    )
    figure = speed_figure(qtbot, window)
    at_m, kmh = rows(figure, "accelerate").reshape(-1, 2).T
    before = at_m < 1690  # the signal at 1,700 m is passed at a multiple of 0.5 km/h
    assert (kmh[before] / 3.6) ** 2 == pytest.approx(at_m[before] - 1400, abs=0.01)
    assert at_m.min() == pytest.approx(1400)
    assert rows(figure, "cruise")[:, 2].max() == pytest.approx(2700)  # its new head is 100 m on
