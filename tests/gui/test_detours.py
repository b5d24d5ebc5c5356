"""A train beside the corridor of a time-distance diagram is drawn paler."""

import numpy as np
import pytest

import pointwork
from pointwork.bundled import SAMPLES
from pointwork.gui.charts.detours import parted
from pointwork.gui.charts.figure import quads
from pointwork.gui.charts.time_distance import time_distance
from pointwork.gui.theme import LIGHT
from pointwork.interlocking.derive import derive
from pointwork.plan.playback.corridor import corridor_between
from pointwork.plan.playback.replay import Replay


def test_the_train_in_the_loop_is_pale_until_it_leaves():
    """Up runs 2,050 m at 30 m/s and then 15 m/s. It waits 10 s at the end of the loop."""
    project = pointwork.load(SAMPLES / "passing_loop.json")
    replay = Replay(project, derive(project), pointwork.solve(project))
    figure = time_distance(replay, corridor_between(replay.interlocking, "W", "E"), LIGHT)
    pale = next(key.style for key in figure.legend if key.text == "on another track")
    ((part,),) = [parts for style, parts in figure.lines.items() if style[1:] == pale[1:]]
    assert part.train == "Up"
    expected = [[71.667, 2100, 98.333, 2500], [98.333, 2500, 108.333, 2500]]
    assert part.rows == pytest.approx(np.array(expected), abs=0.001)


def test_a_reversal_on_a_detour_is_drawn_once():
    line = quads([(0, 0, 10, 100), (10, 100, 10, 80), (10, 80, 18, 0)])
    on_it, beside_it = parted(line, [5, 14])
    assert on_it.tolist() == [[0, 0, 5, 50], [14, 40, 18, 0]]
    assert beside_it.tolist() == [[5, 50, 10, 100], [10, 100, 10, 80], [10, 80, 14, 40]]
