"""The statistics against arithmetic, and the draws against their definitions."""

import math
from random import Random
from statistics import fmean, stdev

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.analysis.study.design import Outcome, Solved, Study, failed
from pointwork.analysis.study.distributions import distribution
from pointwork.analysis.study.estimates import Estimate, Mean, Quantiles, student_t
from pointwork.analysis.study.scenarios import prepared, scenario
from pointwork.analysis.study.solving import solve_scenario
from pointwork.analysis.study.summary import Tally
from support.projects import ROOT


def sample(name):
    return pointwork.load(ROOT / "sample_layouts" / f"{name}.json")


def design(*projects, delay="exp:120", dwell="exp:30", traffic=0, seed=1):
    return Study(
        projects=tuple(prepared(project, not traffic) for project in projects),
        seed=seed,
        delay=distribution(delay, 1, "--delay"),
        dwell=distribution(dwell, 1, "--dwell"),
        traffic=traffic,
    )


@pytest.mark.parametrize(("freedom", "table"), [(1, 12.706), (6, 2.447), (10, 2.228), (120, 1.98)])
def test_students_t_matches_the_table(freedom, table):
    assert student_t(freedom) == pytest.approx(table, abs=6e-4)


def test_a_mean_and_its_interval():
    mean = Mean()
    assert mean.estimate() == Estimate(None, None, None, 0)
    mean.add(2)
    assert mean.estimate() == Estimate(2, None, None, 1)
    for value in 4, 4, 4, 5, 5, 7, 9:
        mean.add(value)
    half, found = 2.3646 * math.sqrt(32 / 7 / 8), mean.estimate()
    assert (found.value, found.low, found.high) == pytest.approx((5, 5 - half, 5 + half), abs=1e-3)


def test_quantiles_are_order_statistics():
    quantiles = Quantiles()
    for value in Random(0).sample(range(1, 101), 100):
        quantiles.add(value)
    # The binomial table gives the 40th and the 61st of 100 values for the median.
    assert quantiles.estimate(50) == Estimate(50, 40, 61, 100)
    assert quantiles.estimate(95).value == 95


def test_means_over_different_draws_are_marked_and_differences_are_paired():
    def plan(a_s, b_s, **held_s):
        delays_s = {"A": a_s, "B": b_s}
        return Outcome(
            status="feasible", objective=a_s + (b_s or 0), delays_s=delays_s, held_s=held_s
        )

    study = design(sample("passing_loop"))
    tally = Tally(study, ["loop"], 4, punctual_s=60)
    tally.add(Solved(1, (plan(10, 90, W=30), plan(10, 60))))
    tally.add(Solved(2, (plan(200, None), plan(150, None))))
    tally.add(Solved(3, (Outcome(status="no_plan"), plan(400, 280))))
    tally.add(failed(study, 4, "it crashed."))
    summary = tally.summary()
    fifo, auto = summary.variants[0].methods.values()
    assert summary.mean_objective == {"fifo": 150, "auto": 300}
    assert (fifo.common_objective.value, auto.common_objective.value) == (150, 110)
    assert fifo.counts == {"optimal": 0, "feasible": 2, "infeasible": 0, "no_plan": 1, "failed": 1}
    assert (fifo.punctuality.value, auto.punctuality.value) == pytest.approx((1 / 4, 1 / 3))
    assert (fifo.delay_by_train["B"].value, fifo.delay_by_place["W"].value) == (90, 15)
    [difference] = (own.objective for own in summary.differences)
    assert (difference.value, difference.draws) == (-40, 2)
    assert difference.high == pytest.approx(-40 + 12.706 * 10, abs=0.01)
    assert not summary.same_draws
    assert "Scenario 4: it crashed." in summary.warnings[0]
    assert "different draws" in summary.warnings[1]


@pytest.mark.parametrize(
    ("text", "share", "mean", "deviation"),
    [
        ("exp:100", 1, 100, 100),
        ("uniform:60:180", 1, 120, 120 / 12**0.5),
        ("lognormal:100:50", 1, 100, 50),
        ("fixed:100", 0.2, 20, 40),
    ],
)
def test_distributions_have_their_moments(text, share, mean, deviation):
    rng, own = Random(0), distribution(text, share, "--delay")
    values = [own.draw(rng) for _ in range(20_000)]
    assert (fmean(values), stdev(values)) == pytest.approx((mean, deviation), rel=0.05)


def test_a_longer_dwell_is_a_delay():
    loop = sample("passing_loop")
    stopping = replace(loop.trains[0], stops=(pointwork.Stop(station="Midway", dwell_s=30),))
    study = design(replace(loop, trains=(stopping,)), delay="fixed:7", dwell="fixed:45")
    [outcome] = solve_scenario(replace(study, methods=("fifo",)), 1).outcomes
    assert (outcome.delays_s, outcome.held_s) == ({"Up": pytest.approx(52)}, {})


def test_a_train_has_the_same_delay_in_each_variant():
    loop = sample("passing_loop")
    study = design(loop, replace(loop, trains=loop.trains[1:]))
    both, one = scenario(study, 3)
    assert both.trains[1].delay_s == one.trains[0].delay_s != both.trains[0].delay_s
    assert scenario(study, 4)[0] != both != scenario(replace(study, seed=2), 3)[0]


def test_random_traffic_keeps_to_the_table():
    study = design(sample("station"), sample("station_all_signals"), traffic=2)
    pairs = [scenario(study, number) for number in range(150)]
    assert all(few.trains == many.trains for few, many in pairs)
    trains = [train for few, _ in pairs for train in few.trains]
    outside = [train for train in trains if not train.from_platforms]
    assert all(50 <= t.max_speed_kmh <= 160 and 100 <= t.length_m <= 300 for t in trains)
    assert all(0.1 <= t.weight <= 100 and 0 <= t.entry <= 15 for t in outside)
    assert len(outside) / len(trains) == pytest.approx(0.5, abs=0.1)
    assert fmean(bool(train.stops) for train in outside) == pytest.approx(0.25, abs=0.1)


@pytest.mark.parametrize("name", ["passing_loop", "terminus", "junction", "energy_line"])
def test_random_traffic_can_run_on_other_layouts(name):
    [project] = scenario(design(sample(name), traffic=6), 1)
    assert len(project.trains) == 6
    assert [p for p in pointwork.info(project).problems if p.severity == "error"] == []
