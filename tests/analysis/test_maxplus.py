"""The algorithms against brute force and plain simulation, on random graphs."""

import random
from math import inf

import pytest

from pointwork.analysis.maxplus.delays import Slacks
from pointwork.analysis.maxplus.earliest import earliest
from pointwork.analysis.maxplus.howard import critical_circuit
from pointwork.analysis.maxplus.system import Arc, Circuit, DeadlockError, Event, System

PERIOD_S = 100


def random_arcs(rng, size):
    """Arcs without a token lead to higher numbers, so that every circuit has one."""
    pairs = [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 3 * size))]
    return [Arc(a, b, rng.randint(0, 12) / 2, rng.randint(a >= b, 3)) for a, b in pairs]


def every_mean(arcs):
    def walk(path):
        if path[-1].target == path[0].source:
            yield sum(a.weight_s for a in path) / sum(a.tokens for a in path)
            return
        for arc in arcs:
            if arc.source == path[-1].target and all(arc.target != a.target for a in path):
                yield from walk([*path, arc])

    return [mean for arc in arcs for mean in walk([arc])]


def test_the_eigenvalue_is_the_largest_mean_of_any_circuit():
    with_circuits = 0
    for seed in range(600):
        rng = random.Random(seed)
        arcs = random_arcs(rng, size := rng.randint(1, 7))
        means = every_mean(arcs)
        # Counting an event in another period changes tokens, even below 0, but no circuit.
        laps = [rng.randint(-1, 1) for _ in range(size)]
        arcs = [a._replace(tokens=a.tokens + laps[a.target] - laps[a.source]) for a in arcs]
        found = critical_circuit(size, arcs)
        if not means:
            assert found is None
            continue
        with_circuits += 1
        assert found.mean_s == pytest.approx(max(means)), seed
        assert set(found.arcs) <= set(arcs)
        assert all(found.arcs[i - 1].target == arc.source for i, arc in enumerate(found.arcs))
        assert isinstance(earliest([0] * size, arcs, max(means) + 0.01), list)
        assert isinstance(earliest([0] * size, arcs, max(means) - 0.01), Circuit)
    assert with_circuits > 400


def test_a_circuit_without_a_token_is_a_deadlock():
    with pytest.raises(DeadlockError):
        critical_circuit(2, [Arc(0, 1, 5), Arc(1, 0, 5), Arc(0, 0, 1, 1)])


def random_timetable(rng):
    times_s = sorted(rng.sample(range(PERIOD_S), size := rng.randint(2, 7)))
    arcs = [
        a._replace(weight_s=times_s[a.target] - times_s[a.source] + a.tokens * PERIOD_S - slack_s)
        for a in random_arcs(rng, size)
        for slack_s in [rng.randint(1, 20)]
    ]
    return System([Event(f"T{i % 3}", "", t) for i, t in enumerate(times_s)], arcs, PERIOD_S)


def simulated(system, start, delay_s, periods=150):
    """Each event in turn happens as soon as it is due and all that it waits for has happened."""
    happened, late = {}, {}
    for k in range(periods):
        for i, event in enumerate(system.events):
            due_s = event.time_s + k * PERIOD_S
            waits_s = [
                happened.get((a.source, k - a.tokens), -inf) + a.weight_s
                for a in system.arcs
                if a.target == i
            ]
            happened[i, k] = max([due_s + delay_s * ((i, k) == (start, 0)), *waits_s])
            if happened[i, k] > due_s:
                late[i, k] = happened[i, k] - due_s
    return late


def test_a_delay_spreads_as_in_a_simulation():
    for seed in range(100):
        rng = random.Random(seed)
        system, delay_s = random_timetable(rng), rng.randint(1, 45)
        assert Slacks(system).spread({0: delay_s}) == (simulated(system, 0, delay_s), True), seed


def test_a_recovery_time_is_the_last_delay_that_does_not_reach_a_train():
    def reached(system, delay_s):
        late = ((system.events[i].train, k) for i, k in simulated(system, 0, delay_s, 25))
        return {name for name, k in late if k or name != "T0"}

    for seed in range(60):
        system = random_timetable(random.Random(seed))
        found = Slacks(system).recovery_s(0)
        assert reached(system, 1000) == set(found), seed
        for name, spare_s in found.items():
            assert name in reached(system, spare_s + 0.5) - reached(system, spare_s), seed


def test_a_delay_on_a_circuit_without_slack_never_dies_out():
    system = System([Event("A", "", 0)], [Arc(0, 0, PERIOD_S, 1)], PERIOD_S)
    assert not Slacks(system).spread({0: 1}).dies_out
