"""The equation of motion, against arithmetic and against its own laws."""

import random
from itertools import pairwise
from math import atanh, cosh, inf, log, sqrt

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from pointwork.running.physics import (
    CannotPullError,
    Section,
    Vehicle,
    drive,
    fastest_entry_m_s,
    line_resistance_n_kg,
    with_tail,
)

G = 9.80665


def vehicle(force_n=50_000, davis=(0, 0, 0), factor=1.0, braking=0.5):
    """100 t, so by default it gains and loses 0.5 m/s each second."""
    return Vehicle(1e5, 1e5 * factor, (0.0,), (force_n,), davis, braking)


def line(*rows):
    """Each row is a length, a limit and perhaps a gradient."""
    sections, at_m = [], 0.0
    for length_m, limit, *permille in rows:
        sections.append(Section(at_m, at_m := at_m + length_m, limit, G * sum(permille) / 1000))
    return sections


def speed_at(run, at_m):
    return sqrt(np.interp(at_m, run.at_m, np.square(run.speed_m_s)))


def test_constant_force_then_cruise_then_brake():
    run = drive(vehicle(), line((2000, 20)))
    assert run.time_s[-1] == approx(40 + 1200 / 20 + 40)
    assert run.energy_j[-1] == approx(1e5 * 20**2 / 2)
    assert list(dict.fromkeys(run.regimes)) == ["accelerate", "cruise", "brake"]
    assert (run.at_m[-1], run.speed_m_s[-1]) == (2000, 0)


def test_too_short_to_reach_the_limit():
    run = drive(vehicle(braking=1.0), line((600, 50)))
    assert (max(run.speed_m_s), run.time_s[-1]) == approx((20, 40 + 20))


def test_rotating_mass_slows_the_start_but_does_not_weigh():
    run = drive(vehicle(factor=1.25), line((500, 50, 10)), end_m_s=inf)
    assert run.speed_m_s[-1] == approx(sqrt(2 * 500 * (50_000 - 1000 * G) / 125_000))


def test_braking_ends_where_a_limit_begins():
    run = drive(vehicle(), line((3000, 30), (1000, 10)), 30, inf)
    assert [speed_at(run, at_m) for at_m in (2200, 2700, 3000)] == approx([30, 20, 10])
    assert run.time_s[-1] == approx(2200 / 30 + 40 + 100)


def test_a_braking_curve_reaches_back_through_several_sections():
    sections = line((100, 40), (100, 35), (100, 40), (100, 30))
    assert fastest_entry_m_s(vehicle(), sections, 0) == approx(20)
    assert drive(vehicle(), sections, 20).time_s[-1] == approx(40)


def test_a_limit_holds_until_the_tail_clears():
    run = drive(vehicle(), with_tail(line((500, 10), (100, 30), (2000, 20)), 250), 10, inf)
    assert [speed_at(run, at_m) for at_m in (600, 750, 1050)] == approx([10, 10, 20])
    assert run.time_s[-1] == approx(75 + 20 + 1550 / 20)


@pytest.mark.parametrize(("permille", "force_n"), [(10, 2000 + 1000 * G), (0, 2000), (-10, 0)])
def test_cruising_on_a_gradient(permille, force_n):
    run = drive(vehicle(davis=(2000, 0, 0)), line((1000, 20, permille)), 20, inf)
    assert (run.time_s[-1], run.energy_j[-1]) == approx((50, force_n * 1000))


@pytest.mark.parametrize(
    ("radius_m", "n_kg"), [(685, 0.01), (300, 6.3 / 245), (275.5, 0.02), (130, 0.0491), (None, 0)]
)
def test_roeckl(radius_m, n_kg):
    assert line_resistance_n_kg(0, radius_m) == approx(n_kg)
    assert line_resistance_n_kg(-5, radius_m) == approx(n_kg - G / 200)


def test_air_resistance_gives_a_hyperbolic_tangent():
    # m dv/dt = F - C v², so v = 50 tanh(t / 100) and s = 5000 ln cosh(t / 100).
    time_s = 100 * atanh(40 / 50)
    run = drive(vehicle(davis=(0, 0, 20)), line((5000 * log(cosh(time_s / 100)), 99)), 0, inf)
    assert (run.time_s[-1], run.speed_m_s[-1]) == approx((time_s, 40), rel=1e-4)


@pytest.mark.parametrize("start_m_s", [0, 45])
def test_balancing_speed_on_a_climb(start_m_s):
    run = drive(vehicle(davis=(1000, 0, 20)), line((60_000, 50, 30)), start_m_s, inf)
    assert run.speed_m_s[-1] == approx(sqrt((49_000 - 3000 * G) / 20), rel=1e-4)


def test_an_endless_crawl_takes_few_steps():
    run = drive(vehicle(davis=(49_000, 5000, 0)), line((1e7, 50)))
    assert run.time_s[-1] == approx(1e7 / 0.2, rel=1e-3)
    assert len(run.at_m) < 1000


def test_a_train_that_can_only_just_start():
    run = drive(vehicle(davis=(49_999, 0, 0)), line((2000, 50)), 0, inf)
    assert run.time_s[-1] == approx(sqrt(2 * 2000 / 1e-5))


def test_a_tractive_effort_that_cuts_out_holds_that_speed():
    own = vehicle(davis=(10_000, 0, 0))._replace(speeds_m_s=(20, 20.001), forces_n=(50_000, 0))
    run = drive(own, line((100_500, 50)), 0, inf)
    assert run.time_s[-1] == approx(50 + 5000, rel=1e-3)
    assert len(run.at_m) < 100


def test_stalling_where_the_momentum_runs_out():
    with pytest.raises(CannotPullError) as stall:
        drive(vehicle(), line((100, 20), (5000, 20, 70)), 20)
    assert stall.value.at_m == approx(100 + 200 / (0.07 * G - 0.5), abs=0.1)


def test_momentum_carries_a_train_over_a_short_climb():
    run = drive(vehicle(), line((500, 20, 70)), 20, inf)
    assert run.speed_m_s[-1] == approx(sqrt(400 - 1000 * (0.07 * G - 0.5)))


def test_a_train_that_cannot_start():
    with pytest.raises(CannotPullError) as stall:
        drive(vehicle(), line((100, 20, 52)))
    assert stall.value.at_m == 0


def test_coasting():
    run = drive(vehicle(davis=(5000, 0, 0)), line((3000, 30)), 20, inf, [(0, "coast")])
    assert (run.speed_m_s[-1], run.time_s[-1], run.energy_j[-1]) == approx((10, 200, 0))
    with pytest.raises(CannotPullError) as stall:
        drive(vehicle(davis=(5000, 0, 0)), line((5000, 30)), 20, inf, [(0, "coast")])
    assert stall.value.at_m == approx(4000, abs=0.2)


def test_coasting_downhill_keeps_to_the_limit():
    run = drive(vehicle(), line((5000, 20, -20)), 10, inf, [(0, "coast")])
    gaining_m = 300 / (2 * 0.02 * G)
    assert run.time_s[-1] == approx(gaining_m / 15 + (5000 - gaining_m) / 20)
    assert run.energy_j[-1] == approx(0, abs=1)


def random_run(seed):
    rng = random.Random(seed)
    mass_kg, force_n = rng.uniform(5e4, 1e6), rng.uniform(0.3, 1.2)
    speeds = (0.0, rng.uniform(5, 15), rng.uniform(20, 30), 60.0)
    forces = tuple(mass_kg * force_n * share for share in (1, 1, 0.5, 0.2))
    davis = mass_kg * rng.uniform(0.005, 0.02), rng.uniform(0, 100), rng.uniform(2, 40)
    own = Vehicle(mass_kg, mass_kg * 1.08, speeds, forces, davis, rng.uniform(0.2, 1.1))
    rows = [
        (rng.choice([3, 80, 700, 2500]), rng.uniform(5, 50), rng.uniform(-25, 25))
        for _ in range(rng.randint(1, 12))
    ]
    length_m, sections = rng.uniform(0, 700), line(*rows)
    return own, sections, length_m, drive(own, with_tail(sections, length_m))


@pytest.mark.parametrize("seed", range(40))
def test_random_runs_obey_the_limits_the_forces_and_the_energy_balance(seed):
    own, sections, length_m, run = random_run(seed)
    assert (run.at_m[-1], run.speed_m_s[-1]) == (sections[-1].to_m, 0)
    pulled_j = braked_j = lost_j = 0.0
    for (a_m, a_s, a), (b_m, b_s, b) in pairwise(zip(*run[:3], strict=True)):
        if b_m - a_m < 1e-3:
            continue
        middle_m, speed = (a_m + b_m) / 2, (a + b) / 2
        under = [s for s in sections if s.from_m < middle_m < s.to_m + length_m]
        assert max(a, b) <= min(s.limit_m_s for s in under) + 1e-6
        assert b_m - a_m == approx(speed * (b_s - a_s), rel=1e-6)
        drag_n = np.polyval(own.davis[::-1], speed)
        rate = (b - a) / (b_s - a_s)
        force_n = own.inertia_kg * rate + drag_n + under[-1].resistance_n_kg * own.mass_kg
        assert force_n <= np.interp(speed, own.speeds_m_s, own.forces_n) * 1.002
        assert rate >= -own.braking_m_s2 - 1e-4 or force_n > 0
        pulled_j += max(force_n, 0) * (b_m - a_m)
        braked_j += max(-force_n, 0) * (b_m - a_m)
        lost_j += drag_n * (b_m - a_m)
    lifted_j = sum(s.resistance_n_kg * own.mass_kg * (s.to_m - s.from_m) for s in sections)
    assert run.energy_j[-1] == approx(pulled_j, rel=1e-3)
    assert run.energy_j[-1] == approx(braked_j + lost_j + lifted_j, rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_random_runs_take_as_long_as_in_small_plain_steps(seed):
    own, sections, length_m, run = random_run(seed)
    count = max(int(sections[-1].to_m), 2000)
    step_m = sections[-1].to_m / count
    at_m = np.arange(count + 1) * step_m
    top, slope = np.full(count + 1, inf), np.zeros(count + 1)
    for section in sections:
        held = (at_m >= section.from_m) & (at_m <= section.to_m + length_m)
        top[held] = np.minimum(top[held], section.limit_m_s)
        slope[at_m + step_m / 2 >= section.from_m] = section.resistance_n_kg * own.mass_kg
    speeds = [*top[:-1].tolist(), 0.0]
    for i in reversed(range(count)):
        speeds[i] = min(speeds[i], sqrt(speeds[i + 1] ** 2 + 2 * own.braking_m_s2 * step_m))
    speeds[0] = 0.0
    for i, (a, b, c) in enumerate([own.davis] * count):
        v = speeds[i]
        net_n = np.interp(v, own.speeds_m_s, own.forces_n) - a - b * v - c * v * v - slope[i]
        speeds[i + 1] = min(speeds[i + 1], sqrt(v * v + 2 * net_n / own.inertia_kg * step_m))
    assert run.time_s[-1] == approx(sum(2 * step_m / sum(p) for p in pairwise(speeds)), rel=2e-3)
