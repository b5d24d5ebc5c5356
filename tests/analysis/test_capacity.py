"""Capacity against arithmetic. Trains run 20 m a second and are 100 m long, unless told.

A block of 1,000 m is then reserved for 70 s: 10 to set it, 50 to run, 5 for the tail, 5 to release.
"""

import json
import random
from itertools import combinations, pairwise

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.dispatch import solving
from pointwork.model.periods import origins, unrolled
from support.commands import command, written
from support.operating_cases import line, loop, twin
from support.projects import CASES, case, layout, project_of, train


def studied(data, **options):
    project = project_of(data)
    return pointwork.capacity(project, pointwork.solve(project, "fifo"), **options)


def blocks(count, *trains, **settings):
    names = [f"N{i}" for i in range(count + 1)]
    return layout(
        {name: (100 * i, 0) for i, name in enumerate(names)},
        {f"{a}-{b}": 1000 for a, b in pairwise(names)},
        " ".join(f"{a}>{b}" for a, b in pairwise(names[1:])),
        trains=[{"from": names[0], "to": names[-1]} | own for own in trains],
        **settings,
    )


def through(name, entry, **more):
    return {k: v for k, v in train(name, "", "", entry, **more).items() if k not in ("from", "to")}


@pytest.mark.parametrize(
    ("period", "stability", "percent"),
    [(None, None, 58.333), (3600, "stable", 3.889), (140, "critical", 100), (50, "unstable", 280)],
)
def test_two_trains_following_need_140_s(period, stability, percent):
    given = [] if period is None else ["--period", period]
    outcome = command("capacity", CASES / "following.json", "--method", "fifo", "--json", *given)
    figures = json.loads(outcome.out)
    assert (outcome.status, figures["min_cycle_s"], figures["compressed_s"]) == (0, 140, 140)
    assert (figures["stability"], figures["capacity_used_percent"]) == (stability, percent)
    assert figures["stability_margin_s"] == (period and period - 140)
    assert [h["headway_s"] for h in figures["min_headways"]] == [70, 70]
    assert [c["reserved_s"] for c in figures["busiest_circuits"]] == [140] * 3
    assert sum(step["time_s"] for step in figures["critical_circuit"]) == 140


def test_a_third_aspect_holds_each_block_for_one_more():
    assert studied(case("following_three_aspects")).min_cycle_s == 2 * (70 + 50)


def test_opposing_trains_each_take_the_whole_single_line():
    figures = studied(line(train("A", "W", "E"), train("B", "E", "W", 500)))
    assert figures.min_cycle_s == figures.compressed_s == 2 * (120 + 20)
    assert figures.recovery_s == {"A": {"B": 500 - 140}, "B": {}}


def test_holding_a_fast_train_gives_a_shorter_cycle_than_compression():
    figures = studied(blocks(3, through("Slow", 0, max_speed_kmh=36), through("Fast", 600)))
    # The slow one holds a block for 125 s, and reaches the last 100 s later than the fast one.
    # The fast one may wait for the last block until 325. The next slow one, which reaches the
    # second block after 100 s, may enter that 20 s later.
    assert figures.min_cycle_s == 325 + 20 - 100
    assert figures.compressed_s == 125 + 100 + 70
    assert [(h.first, h.headway_s) for h in figures.min_headways] == [("Slow", 225), ("Fast", 70)]


def test_a_train_is_overtaken_by_one_of_the_next_period():
    stop = {"station": "X", "dwell_s": 400, "platforms": ["2"]}
    data = loop(train("Slow", "W", "E", stops=[stop]), train("Fast", "W", "E", -480), period_s=600)
    project = project_of(data)  # it is the next period's fast train that overtakes
    plan = pointwork.solve(project, "none")
    assert not plan.conflicts
    figures = pointwork.capacity(project, plan)
    # Its platform is held from 10 s before it enters, for 100 s of running, the stop, and 10 s.
    assert figures.min_cycle_s == 10 + 100 + 400 + 10
    assert figures.stability == "stable"


def test_connections_both_ways_bind_the_cycle_but_not_the_compression():
    def stops(*departures):
        return [{"station": s, "departure": t} for s, t in zip("XY", departures, strict=True)]

    data = twin(
        train("A", "W", "E", stops=stops(70, 800)),
        train("B", "w", "e", stops=stops(400, 450)),
        period_s=1000,
    )
    data["platforms"] += [{"id": e, "station": "Y", "edges": [e]} for e in ("B-E", "b-e")]
    data["trains"][0]["stops"][1]["arrival"] = 120
    data["connections"] = [
        {"from": "A", "to": "B", "station": "X", "transfer_s": 300},
        {"from": "B", "to": "A", "station": "Y", "transfer_s": 300},
    ]
    figures = studied(data, delays_s={"A": 50})
    assert figures.recovery_s["A"]["B"] == 400 - 70 - 300
    assert [(r.train, r.exit_delay_s) for r in figures.propagation.trains] == [("A", 0), ("B", 20)]
    assert "connection" in {step.kind for step in figures.critical_circuit}


def test_a_turnaround_holds_its_platform():
    figures = studied(line(train("In", "W", "X"), train("Out", "X", "W", 900, formed_from=["In"])))
    # In for 70 s, the turnaround, out for 50 s, and 20 s until the next may enter.
    assert figures.min_cycle_s == 70 + 180 + 50 + 20
    assert figures.busiest_circuits[0].reserved_s == (900 + 10) - 40


def test_a_train_that_stays_for_good_counts_until_it_arrives():
    figures = studied(line(train("A", "W", "X")))
    assert figures.min_cycle_s == 70
    assert 'the stand of "A" has no limit' in figures.warnings[0]


def test_the_dynamics_count_as_planned():
    data = case("following")
    data["settings"]["dynamics"] = True
    data["trains"] = data["trains"][:1]
    project = project_of(data)
    plan = pointwork.solve(project, "fifo")
    longest_s = max(r.until_s - r.from_s for r in plan.trains[0].reservations)
    assert pointwork.capacity(project, plan).min_cycle_s == pytest.approx(longest_s, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_a_delay_spreads_as_when_the_trains_are_run_in_the_same_order(seed):
    rng, aspects = random.Random(seed), 2 + seed % 2
    speeds = [rng.choice([62, 66, 72]) for _ in range(3)]
    trains = (through(f"T{i}", 230 * i, max_speed_kmh=kmh) for i, kmh in enumerate(speeds))
    project = project_of(blocks(7, *trains, period_s=690, periods=6, aspects=aspects))
    plan, delay_s = pointwork.solve(project, "fifo"), rng.randint(250, 500)
    spread = pointwork.capacity(project, plan, delays_s={"T1": delay_s}).propagation
    runs = unrolled(project)
    late = replace(
        runs,
        trains=tuple(replace(t, delay_s=delay_s * (t.id == "T1")) for t in runs.trains),
        orders=tuple(
            pointwork.Order(first=a.id, second=b.id) for a, b in combinations(runs.trains, 2)
        ),
    )
    rerun, origin = pointwork.solve(late, "fifo").trains, origins(project)
    expected = {
        origin[a.id]: b.exit_s - a.exit_s
        for a, b in zip(plan.trains, rerun, strict=True)
        if b.exit_s > a.exit_s + 1e-3
    }
    assert len(expected) > 1
    found = {(r.train, r.period): r.exit_delay_s for r in spread.trains if r.exit_delay_s}
    assert found == pytest.approx(expected, abs=2e-3)
    assert spread.dies_out_s == pytest.approx(
        max(t.exit_s for t in rerun if origin[t.id] in found), abs=2e-3
    )


def test_the_command_tells_the_figures_in_words():
    outcome = command(
        "capacity",
        CASES / "following.json",
        "--method",
        "fifo",
        "--period",
        200,
        "--delay",
        "A=100",
    )
    assert "Stability margin: 60 s (stable)" in outcome.out
    # Both are 100 s late, and 40 s in the next period, in which B is due out at 420.
    assert "reaches 3 other trains, and dies out at 0:07:40" in outcome.out


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--period", "0"], "the period is 0"),
        (["--period", "nan"], "the period is nan"),
        (["--delay", "A"], "Write it like"),
        (["--delay", "C=5"], 'there is no train "C"'),
        (["--delay", "A=-5"], 'the delay of "A" is -5'),
        (["--method", "none"], "the plan has conflicts"),
    ],
)
def test_bad_options_are_explained(options, words):
    outcome = command("capacity", CASES / "following.json", *options)
    assert outcome.status == 2
    assert words in outcome.err


def test_a_plan_for_other_trains_is_refused(tmp_path):
    plan = tmp_path / "plan.json"
    command("solve", CASES / "following.json", "--method", "fifo", "-o", plan)
    outcome = command("capacity", written(tmp_path, line(train("C", "W", "E"))), plan)
    assert outcome.status == 2
    assert '"C" is missing from the plan' in outcome.err


def test_dispatching_leaves_part_of_the_time_limit_to_the_study(monkeypatch, tmp_path):
    project = project_of(blocks(1, *(through(f"T{i}", 100 * i) for i in range(20))))
    plan, limits_s = pointwork.solve(project, "fifo"), []

    def solve(_project, _options, watch):
        limits_s.append(watch.time_limit_s)
        return plan

    monkeypatch.setattr(solving, "solve_project", solve)
    pointwork.save(project, tmp_path / "line.json")
    pointwork.capacity(project, time_limit=60)
    assert command("capacity", tmp_path / "line.json", "--time-limit", 60).status == 0
    assert [limit_s < 59 for limit_s in limits_s] == [True, True]
