"""The steps of the tutorial give the figures that it states, which are worked out here."""

import math

import pytest
from PIL import Image

import pointwork
from support import tutorial
from support.manual import run_shell_examples, text_of

FREIGHT_M_S, LOCAL_M_S = 60 / 3.6, 100 / 3.6  # the track's limit holds the local
RELEASE_AND_FORMATION_S = 5 + 10
DIAGONAL_M = 100 * math.sqrt(2)
# The local enters at 60 s. Its tail clears the eastern switch's circuit 800 m from B.
CLEAR_S = 60 + (800 + 150) / LOCAL_M_S + RELEASE_AND_FORMATION_S
WAIT_S = CLEAR_S - (700 + DIAGONAL_M + 600) / FREIGHT_M_S
DETOUR_S = 2 * (DIAGONAL_M - 100) / FREIGHT_M_S
OPTIMUM_S = WAIT_S + DETOUR_S
FIFO_S = (2200 + 750) / FREIGHT_M_S + RELEASE_AND_FORMATION_S - 60


def stated(words):
    """Fails unless the tutorial has these words."""
    assert words in " ".join(text_of("tutorial.md").split())
    return words


def delays_s(replay):
    return [train.delay_s for train in replay.plan.trains]


def test_the_tutorial(user, tmp_path, monkeypatch):
    window, document = user.window, user.window.document
    window.dispatcher.automatic = True
    assert user.canvas.tool.name == "track"
    tutorial.draw_track(user)
    tutorial.add_platforms(user)
    tutorial.place_signals(user)
    info = pointwork.info(user.project)
    assert (info.switches, info.platforms, info.problems) == (2, 2, ())
    stated(f"It puts up {info.signals} signals")
    assert sorted(signal.id[0] for signal in user.project.signals) == [*"HHXXXX"]

    tutorial.add_trains(user)
    assert document.replay.plan.status == "optimal"
    assert stated(f"Optimal plan: weighted delay {OPTIMUM_S:.2f} s") in window.status.label.text()

    tutorial.show_conflicts(user)
    assert document.showing == "timetable"
    stated(f"there are {window.conflicts.rows.count} conflicts")

    tutorial.compare_with_fifo(user)
    assert delays_s(document.replay) == pytest.approx([OPTIMUM_S, 0], abs=0.01)
    assert delays_s(document.compared) == pytest.approx([0, FIFO_S], abs=0.01)
    stated(f"| {OPTIMUM_S:.1f} s | 0.0 s |")
    stated(f"| 0.0 s | {FIFO_S:.1f} s |")
    user.keys("Space")
    assert window.clock.playing
    user.keys("Space")

    tutorial.ask_why(user)
    why = f"Freight waits {WAIT_S:.0f} s at signal X4, until 8:01:{CLEAR_S - 60:.0f}, for Local"
    assert stated(why) in window.why.toPlainText()
    stated(f"the other {DETOUR_S:.0f} s")
    assert CLEAR_S - WAIT_S < window.clock.time_s - 8 * 3600 < CLEAR_S

    tutorial.lengthen_the_local(user)
    assert document.replay.plan.objective == pytest.approx(FIFO_S, abs=0.01)
    stated(f"FIFO's delay of {FIFO_S:.1f} s")
    user.keys("Ctrl+Z")
    tutorial.await_plans(user)

    tutorial.save(user, saved := tmp_path / "midway.json")
    project = pointwork.load(saved)
    assert [train.length_m for train in project.trains] == [750, 150]
    assert {platform.station for platform in project.platforms} == {"Midway"}
    tutorial.export_diagram(user, tmp_path / "diagram.png")
    with Image.open(tmp_path / "diagram.png") as diagram:
        assert diagram.format == "PNG"
    monkeypatch.chdir(tmp_path)
    run_shell_examples("tutorial.md", tmp_path)
