"""Saving energy, against published figures, a second integrator and an exhaustive search."""

import random
from contextlib import nullcontext
from itertools import product
from math import ceil, inf

import pytest
from msgspec.structs import replace

import pointwork
from pointwork import Closure, SpeedLimit
from pointwork.analysis.energy import advice_table, combinations, energy_curve, saving, worker
from pointwork.analysis.energy.combinations import Table
from pointwork.analysis.energy.journey import Journey
from pointwork.interlocking.derive import derive
from pointwork.plan.traffic import Traffic
from support.generate import random_project
from support.generate_operating import random_mix
from support.motoring import drive_again, line, paper_train
from support.projects import ROOT, project_of

LEVEL = (3000, 120, 0)


class Here(nullcontext):
    """Stands in for the solver's process, which takes longer to start than these take to solve."""

    def __init__(self, *_):
        super().__init__(self)

    def answers(self, order, _):
        return worker.work(order)


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch):
    monkeypatch.setattr(saving, "Task", Here)


def saved(project, **options):
    result = pointwork.save_energy(project, method="fifo", **options)
    assert result.warnings == result.fastest_plan.warnings
    assert pointwork.check(project, result.plan) == []
    assert result.energy_mj <= result.fastest_energy_mj
    return result


def calls_of(project, plan, name):
    return Traffic(project, derive(project), plan.trains).calls(name)


def assert_driven_as_planned(project, result):
    interlocking = derive(project)
    for planned, figures in zip(result.plan.trains, result.trains, strict=True):
        driven = drive_again(project, planned)
        assert driven.energy_mj == pytest.approx(figures.energy_mj, rel=0.01)
        assert driven.reached_s[-1] == pytest.approx(planned.exit_s, abs=0.5)
        pairs = zip(driven.speeds_m_s, driven.edges, strict=False)
        assert all(speed * 3.6 <= edge.max_speed_kmh + 1e-6 for speed, edge in pairs)
        held = {own.circuit: own for own in planned.reservations}
        for piece in interlocking.pieces_along(interlocking.follow(planned.start, planned.edges)):
            cleared_s = driven.reached_s[min(ceil(piece.to_m + 72.3), len(driven.edges))]
            assert held[piece.circuit].from_s <= driven.left_s[round(piece.from_m)]
            assert cleared_s <= held[piece.circuit].until_s


@pytest.fixture(scope="module")
def sample():
    project = pointwork.load(ROOT / "sample_layouts" / "energy_line.json")
    return project, saved(project)


@pytest.mark.parametrize("pieces", [[(9000, 120, 0)], [LEVEL] * 3], ids=["one block", "three"])
def test_nine_kilometres_take_the_energy_that_a_separate_integration_gives(pieces):
    project = line(pieces, [paper_train()])
    fastest, five, ten = energy_curve(project, None, [0, 0.05 * 301.7, 0.1 * 301.7], method="fifo")
    assert fastest.trains[0].exit_s == pytest.approx(301.7, rel=0.005)
    assert fastest.energy_mj == pytest.approx(163.0, rel=0.005)
    assert five.energy_mj == pytest.approx(126.0, rel=0.03)
    assert ten.energy_mj == pytest.approx(111.8, rel=0.03)
    for result in five, ten:
        assert result.trains[0].delay_s <= result.allowed_delay_s
    assert_driven_as_planned(project, ten)


def test_the_sample_saves_at_least_15_percent_and_is_on_time(sample):
    project, result = sample
    assert result.energy_mj <= 0.85 * result.fastest_energy_mj
    assert result.plan.measures["station_delay"] == pytest.approx(0, abs=0.002)
    assert_driven_as_planned(project, result)


def test_the_sample_has_19_block_sections_and_10_percent_of_slack(sample):
    project, result = sample
    assert pointwork.info(project).block_sections == 19
    for train in project.trains:
        fastest_s = [
            own[0] - train.entry for own in calls_of(project, result.fastest_plan, train.id)
        ]
        due_s = [train.stops[0].arrival - train.entry, train.exit - train.entry]
        assert due_s == pytest.approx([1.1 * own for own in fastest_s], abs=1)


def test_the_advice_covers_each_run_and_adds_up(sample):
    project, result = sample
    header, rows = advice_table(project, result.plan)
    for train in result.trains:
        own = [dict(zip(header, row, strict=True)) for row in rows if row[0] == train.id]
        assert [row["From (m)"] for row in own] + [30_000] == [0] + [row["To (m)"] for row in own]
        assert sum(row["Energy (MJ)"] for row in own) == pytest.approx(train.energy_mj, abs=0.1)
        assert {row["Regime"] for row in own} >= {"accelerate", "coast", "brake", "stand"}
        assert len(own) < 20


def test_gradients_limits_and_very_short_blocks_are_driven_as_planned():
    pieces = [(1500, 100, 12), (20, 100, 0), (3, 100, 0), (900, 50, 35), (2500, 140, -20), LEVEL]
    trains = [
        paper_train(name, entry, stand_before_s=0, stand_after_s=0)
        for name, entry in (("T", 0), ("U", 150))
    ]
    project = line(pieces, trains, aspects=3)
    result = saved(project, allowed_delay_s=90)
    assert result.saving_percent > 15
    assert_driven_as_planned(project, result)


def test_more_slack_than_coasting_can_use_is_spent_on_cruising_slowly():
    project = line([(30_000, 120, 0)], [paper_train(exit=3000)])
    result = saved(project)
    # A start to the mean speed of 10 m/s, and its resistance all the way, is 74.1 MJ.
    assert 60 < result.energy_mj < 74.1
    assert max(drive_again(project, result.plan.trains[0]).speeds_m_s) < 15


def test_a_train_that_is_too_late_anyway_keeps_its_delay():
    result = saved(line([LEVEL], [paper_train(delay_s=100)]), allowed_delay_s=30)
    assert result.trains[0].delay_s == pytest.approx(100, abs=0.002)


def test_a_small_table_gives_what_an_exhaustive_search_of_it_does():
    project = line([(400, 40, 0), (400, 40, 0)], [paper_train()])
    result = saved(project, allowed_delay_s=15, subsections=1)
    traffic = Traffic(project, derive(project), result.fastest_plan.trains)
    journey = Journey(0, traffic, traffic.motions["T"])
    table = Table(journey.vehicle, journey.legs, journey.flat_out.runs, 1)
    listed = [
        [table.combination(leg, (row,)) for row in range(len(ways.source))]
        for leg, ways in enumerate(table.ways)
    ]
    best_mj, most_s = inf, result.trains[0].fastest_exit_s + 15
    for first, second in product(*listed):
        if first.target == second.source and first.time_s + second.time_s <= most_s:
            pair = zip(table.ways, (first, second), strict=True)
            best_mj = min(best_mj, sum(ways.energy_mj[own.ways[0]] for ways, own in pair))
    assert result.energy_mj == pytest.approx(best_mj, rel=0.01)


def test_a_train_that_finds_caution_stops_although_rolling_through_would_be_cheaper():
    closed = Closure(edge="E2", from_=0, until=400)
    project = replace(line([LEVEL] * 3, [paper_train()]), closures=(closed,))
    held = pointwork.solve(project, "fifo").trains[0]
    stood = replace(
        held,
        entry_s=0,
        waits=(pointwork.Wait(node="N2", from_s=0, until_s=410, for_=None),),
        passings=(),
    )
    traffic = Traffic(project, derive(project), [stood])
    motion = traffic.motions["T"]
    stood = replace(
        stood,
        waits=(replace(stood.waits[0], from_s=motion.arrival_s[2]),),
        exit_s=motion.exit_s,
        delay_s=motion.exit_s - held.due_s,
        secondary_delay_s=None,
        reservations=None,
    )
    plan = pointwork.Plan(
        status="feasible", method="fifo", objective=stood.delay_s, trains=(stood,)
    )
    result = saved(project, plan=plan)
    assert "N2" in [wait.node for wait in result.plan.trains[0].waits]
    assert result.energy_mj < result.fastest_energy_mj


def test_times_that_the_tables_get_wrong_are_repaired(monkeypatch):
    monkeypatch.setattr(combinations, "_SPARE_S", -1.0)
    result = saved(line([LEVEL] * 3, [paper_train()]), allowed_delay_s=30)
    assert result.trains[0].delay_s <= 30
    assert result.saving_percent > 25


def test_a_train_stays_ahead_of_a_closure_and_of_a_temporary_limit():
    project = replace(
        line([LEVEL] * 3, [paper_train()]),
        closures=(Closure(edge="E1", from_=130, until=900),),
        speed_limits=(SpeedLimit(edge="E3", max_speed_kmh=20, from_=240, until=900),),
    )
    result = saved(project, allowed_delay_s=300)
    driven = drive_again(project, result.plan.trains[0])
    assert result.saving_percent > 20
    assert driven.reached_s[3073] + project.settings.release_s <= 130.1
    assert driven.reached_s[6000] <= 240.1


@pytest.mark.parametrize(
    ("generate", "seed"),
    [
        (random_project, 0),
        (random_project, 3),
        *((random_mix, n) for n in (0, 5, 6, 7, 18, 19, 22, 27, 31, 34)),
    ],
)
def test_random_projects_keep_their_routes_orders_and_rules(generate, seed):
    data, rng = generate(seed), random.Random(seed)
    data["settings"]["dynamics"] = True
    for edge in data["edges"]:
        edge["gradient_permille"] = rng.choice([0, 0, 5, -5, 15, -15])
    result = saved(project_of(data), allowed_delay_s=600)
    assert result.energy_mj < result.fastest_energy_mj
    assert result.plan.missed_connections <= result.fastest_plan.missed_connections

    def outline(plan):
        held = [
            (r.circuit, r.from_s, t.id) for t in plan.trains for r in t.reservations if not r.kind
        ]
        return [t.edges for t in plan.trains], [
            (circuit, name) for circuit, _, name in sorted(held)
        ]

    assert outline(result.plan) == outline(result.fastest_plan)
    assert all(own.delay_s <= max(600, own.fastest_delay_s) + 0.002 for own in result.trains)
