"""The modified velocity profile, the state of signals and switches, and the causes of waits."""

import pytest

import pointwork
from pointwork.interlocking.derive import derive
from pointwork.plan.checker.train_rules import profile_faults
from pointwork.plan.playback.causes import causes, consequences, explain, holds_of
from pointwork.plan.playback.replay import Replay
from pointwork.plan.trajectory import Trajectory
from support.generate import random_project
from support.projects import case, item, project_of, train


def replay_of(data, method="fifo"):
    project = project_of(data)
    return Replay(project, derive(project), pointwork.solve(project, method))


def held_at_second_signal(length_m=100):
    """B arrives at S2 at 300 s, and may leave 15 s after the tail of A has left the area."""
    data = case("following")
    item(data, "edges", "B-E")["max_speed_kmh"] = 9
    data["trains"] = [train("A", "W", "E"), train("B", "W", "E", 200, length_m=length_m)]
    return replay_of(data)


def test_the_train_slows_once_its_tail_has_cleared_the_circuit_behind():
    replay = held_at_second_signal()
    (wait,) = replay.plan.trains[1].waits
    assert (wait.from_s, wait.until_s) == (300, 100 + 1100 / 2.5 + 15)
    # Eq. 14 over the 900 m that are left: 45 s of running and 255 s of waiting.
    expected = [(0, 1000, 20), (1000, 1100, 20), (1100, 2000, 900 / (45 + 255))]
    assert replay.trajectories["slow"][1].speeds()[:3] == list(map(pytest.approx, expected))


def test_a_train_that_only_just_fits_has_to_stop():
    replay = held_at_second_signal(length_m=1000)
    assert replay.trajectories["slow"][1] == replay.trajectories["stop"][1]


def test_the_checker_rejects_profiles_that_break_a_rule():
    replay = held_at_second_signal()
    motion, network = replay.motions[1], replay.interlocking.network

    def faults(*corners):
        times_s, at_m = zip(*corners, (955, 3000), (995, 3100), strict=True)
        return " ".join(profile_faults(network, motion, Trajectory(times_s, at_m)))

    assert faults((200, 0), (255, 1100), (555, 2000)) == ""
    assert "on tc1 outside its reservation" in faults(
        (200, 0), (250, 1000), (555, 2000)
    )  # plain Eq. 14
    assert 'its time at "A"' in faults((200, 0), (251, 1000), (256, 1100), (555, 2000))
    assert "breaks the speed limit" in faults((200, 0), (255, 1100), (260, 1500), (555, 2000))


@pytest.mark.parametrize("seed", range(40))
def test_slowing_keeps_signal_times_and_never_runs_ahead(seed):
    data = random_project(seed, most_trains=4)
    data["settings"]["entry"] = "wait"
    replay = replay_of(data)
    for motion, slow in zip(replay.motions, replay.trajectories["slow"], strict=True):
        for i in motion.signal_nodes:
            assert slow.head_m(motion.departure_s[i]) == pytest.approx(motion.node_m[i], abs=1e-3)
        for time_s in motion.stopping.corner_s[:-1]:
            assert slow.head_m(time_s) <= motion.stopping.head_m(time_s) + 1e-3


def test_signals_clear_for_a_route_and_fall_behind_the_tail():
    replay = replay_of(case("following"))
    assert [replay.aspects_at(t) for t in (39, 40, 54, 55)] == [
        {},
        {"S1": "proceed"},
        {"S1": "proceed"},
        {},
    ]


def test_with_three_aspects_a_signal_warns_of_the_next():
    replay = replay_of(case("following_three_aspects"))
    assert replay.aspects_at(0) == {"S1": "caution"}
    assert replay.aspects_at(45) == {"S1": "proceed", "S2": "proceed"}


def test_a_switch_lies_for_the_last_route_set_over_it():
    replay = replay_of(case("crossover_crossing"))
    assert set(replay.switch_at("Q", 30)) == {"P-Q", "Q-B"}
    assert set(replay.switch_at("Q", 9000)) == {"Q-B", "W2-Q"}


def test_the_delay_shown_grows_while_the_train_waits():
    replay = held_at_second_signal()
    assert [replay.positions_at(t)[-1].delay_s for t in (250, 400, 600)] == pytest.approx(
        [0, 100, 255]
    )


def test_the_chain_of_knock_on_delays():
    data = case("following")
    data["trains"] = [
        train("A", "W", "E", delay_s=5),
        train("B", "W", "E", 10),
        train("C", "W", "E", 20),
    ]
    replay = replay_of(data)
    (second,), (third,) = holds_of(replay, "B"), holds_of(replay, "C")
    assert [link.hold for link in causes(replay, third)] == [second]
    assert [link.hold for link in consequences(replay, second)] == [third]
    assert causes(replay, second) == consequences(replay, third) == []
    assert explain(replay, second) == (
        "B waits 65 s outside W, until 0:01:15, for A, "
        "which has tc1 until 0:01:05 and came 5 s late."
    )
