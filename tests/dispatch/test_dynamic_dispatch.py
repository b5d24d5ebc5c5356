"""Dispatching with the dynamics.

The type `even` gains and loses 0.5 m/s a second, and meets no resistance. From 20 m/s it needs 40 s
and 400 m to stop or to start, and so loses 20 s each time.
"""

import random
from bisect import bisect_right
from itertools import pairwise

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.interlocking.derive import derive
from pointwork.plan.playback.replay import Replay
from support.commands import command, written
from support.engines import solve_here
from support.generate_operating import random_mix
from support.operating_cases import line
from support.projects import item, project_of, train

EVEN = {"id": "even", "mass_t": 100, "rotating_mass_factor": 1, "tractive_effort": [[0, 50]]}
EVEN |= {"davis_a_n": 0, "braking_m_s2": 0.5}


def even(data):
    data["settings"]["dynamics"], data["rolling_stock"] = True, [EVEN]
    for own in data["trains"]:
        own["rolling_stock"] = "even"
    return data


def solved(data, monkeypatch):
    plan = solve_here(project_of(even(data)), monkeypatch)
    assert plan.status == "optimal"
    return plan


def test_a_stop_costs_its_braking_and_its_restart(monkeypatch):
    (run,) = solved(
        line(train("A", "W", "E", stops=[{"station": "X", "dwell_s": 30}])), monkeypatch
    ).trains
    assert (run.waits[0].from_s, run.exit_s) == pytest.approx((70 + 20, 120 + 20 + 30 + 20))
    assert run.delay_s == 0


def test_a_circuit_is_cleared_by_the_tail_as_it_really_moves(monkeypatch):
    plan = solved(line(train("A", "W", "E", stops=[{"station": "X"}])), monkeypatch)
    # It sets out at 90 s, and its 100 m take 20 s from a stand.
    assert plan.trains[0].reservations[1].until_s == pytest.approx(90 + 20 + 5, abs=0.05)


def test_a_limit_is_met_in_time_and_held_until_the_tail_has_left_it(monkeypatch):
    data = line(train("A", "W", "E"))
    item(data, "edges", "A-B")["max_speed_kmh"] = 36
    # 500 m at half the speed lose 25 s. Each change of speed takes 20 s for 300 m, and loses 5 s.
    assert solved(data, monkeypatch).trains[0].exit_s == pytest.approx(120 + 25 + 2 * 5)


@pytest.mark.parametrize(("entry", "delay_s"), [("wait", 50), ("fixed", 70)])
def test_a_train_that_has_to_stand_at_a_signal_pays_for_the_restart(entry, delay_s, monkeypatch):
    data = line(train("A", "W", "E"), entry=entry)
    data["closures"] = [{"edge": "A-B", "from": 0, "until": 90}]
    # It may pass A at 100 s in place of 50 s: at full speed only if it was held outside.
    plan = solved(data, monkeypatch)
    assert plan.objective == pytest.approx(delay_s)
    assert [wait.node for wait in plan.trains[0].waits] == ["W" if entry == "wait" else "A"]


def test_a_temporary_limit_is_braked_for(monkeypatch):
    data = line(train("A", "W", "E"), entry="fixed")
    data["speed_limits"] = [{"edge": "A-B", "max_speed_kmh": 36, "from": 0, "until": 1000}]
    assert solved(data, monkeypatch).objective == pytest.approx(25 + 2 * 5)


def test_a_train_is_not_held_where_it_could_not_restart(monkeypatch):
    data = line(train("A", "W", "E"))
    item(data, "edges", "A-B")["gradient_permille"] = 55  # 51 is the most that it can start on
    data["closures"] = [{"edge": "A-B", "from": 0, "until": 90}]
    assert [wait.node for wait in solved(data, monkeypatch).trains[0].waits] == ["W"]
    data["settings"]["entry"] = "fixed"
    assert pointwork.solve(project_of(data), "fifo").objective is None


def test_a_train_that_stalls_gets_a_plain_message(tmp_path):
    data = even(line(train("A", "W", "E")))
    item(data, "edges", "B-E")["gradient_permille"] = 100
    # It slows by 0.48 m/s², and so gets 416 m from 20 m/s.
    for name, *more in ["solve"], ["info"], ["convert", tmp_path / "model.lp"]:
        outcome = command(name, written(tmp_path, data), *more)
        assert outcome.status == 2
        assert (
            'train "A": it stalls on edge "B-E", 416 m past "B": "even" cannot pull' in outcome.err
        )


def test_an_unknown_type_is_named_with_the_nearest():
    data = line(train("A", "W", "E", rolling_stock="frieght"))
    (problem,) = pointwork.info(project_of(data)).problems
    assert (problem.code, '"freight"' in problem.message) == ("unknown-stock", True)


def test_the_checker_rejects_motion_that_the_train_cannot_make():
    data = line(train("A", "W", "E", stops=[{"station": "X"}]))
    steady = pointwork.solve(project_of(data), "fifo")
    even(data)["rolling_stock"] = [EVEN | {"braking_m_s2": 0.25}]
    project = project_of(data)
    assert "wait" in {violation.rule for violation in pointwork.check(project, steady)}
    plan = pointwork.solve(project, "fifo")
    (run,) = plan.trains
    assert [own.speed_kmh for own in run.passings] == [72, 50.5]  # √(2 × 0.25 × 400) m/s at A
    rushed = replace(run, passings=tuple(replace(own, speed_kmh=72) for own in run.passings))
    faults = pointwork.check(project, replace(plan, trains=(rushed,)))
    assert 'train "A": at "A" it is too fast to brake in time.' in [own.message for own in faults]


def hilly_mix(seed):
    data, rng = random_mix(seed), random.Random(seed)
    data["settings"]["dynamics"] = True
    for edge in data["edges"]:
        edge["gradient_permille"] = rng.choice([0, 0, 8, -12])
    for own in data["trains"]:
        own["rolling_stock"] = rng.choice(["regional", "intercity", "freight"])
    return project_of(data)


def assert_physical(replay, motion):
    """From the drawn corners alone, which is what playback shows."""
    network, train = replay.interlocking.network, motion.train
    stock = network.stock_of(train)
    corners = pairwise(zip(*motion.stopping, strict=True))
    inside = ((a, b) for a, b in corners if b[0] - a[0] > 1e-3 and b[1] <= motion.node_m[-1])
    means = [
        ((a_s + b_s) / 2, (a_m + b_m) / 2, (b_m - a_m) / (b_s - a_s), b_s - a_s)
        for (a_s, a_m), (b_s, b_m) in inside
    ]
    for _, head_m, speed, _ in means:
        first, last = (
            max(bisect_right(motion.node_m, at_m) - 1, 0)
            for at_m in (head_m - train.length_m, head_m)
        )
        for edge in (network.edges[arc.edge] for arc in motion.arcs[first : last + 1]):
            assert speed * 3.6 * train.time_factor * edge.time_factor <= edge.max_speed_kmh + 0.01
    most = stock.tractive_effort[0][1] / stock.mass_t + 0.12  # downhill
    for (a_s, _, before, a_long), (b_s, _, after, b_long) in pairwise(means):
        between_s = max(b_s - a_s, (a_long + b_long) / 2)
        assert -stock.braking_m_s2 - 0.01 <= (after - before) / between_s <= most


@pytest.mark.parametrize("seed", range(25))
def test_random_mixes_pass_the_checker_and_obey_the_physics(seed, monkeypatch):
    project = hilly_mix(seed)
    plans = [pointwork.solve(project, "none"), pointwork.solve(project, "fifo")]
    plans.append(solve_here(project, monkeypatch, time_limit=5))
    assert not any("bug" in (plan.reason or "") for plan in plans)
    for plan in plans[1:]:
        if plan.objective is not None:
            assert plans[2].objective <= plan.objective + 1e-6
            replay = Replay(project, derive(project), plan)
            for motion in replay.motions:
                assert_physical(replay, motion)


@pytest.mark.parametrize("path", pointwork.samples(), ids=lambda path: path.stem)
def test_a_train_by_itself_is_on_time(path):
    project = pointwork.load(path)
    alone = [t for t in project.trains if not (t.formed_from or t.takes_stock or t.gives_stock)][:1]
    trains = tuple(
        replace(t, delay_s=0, exit=None, stops=tuple(replace(s, arrival=None) for s in t.stops))
        for t in alone
    )
    bare = replace(project, trains=trains, connections=(), orders=(), closures=(), speed_limits=())
    plan = pointwork.solve(replace(bare, settings=replace(bare.settings, dynamics=True)), "fifo")
    assert plan.measures["total_delay"] == pytest.approx(0, abs=1e-4)
