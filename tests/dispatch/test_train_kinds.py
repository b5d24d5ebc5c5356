"""Trains of one kind share what was built for the first. That must never show in a result."""

import gc

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.dispatch.translation import operations
from pointwork.dispatch.translation.translate import translate
from pointwork.interlocking.derive import derive
from pointwork.model.gc_pause import collector_paused
from pointwork.plan.checker.check import check_plan
from support.generate_operating import random_mix
from support.projects import project_of


def sample(name):
    return pointwork.load(next(path for path in pointwork.samples() if path.stem == name))


def with_later_twins(project):
    """Twins come before and after the train that the rules name."""

    def twins(shift_s):
        for train in project.trains:
            if not (train.formed_from or train.takes_stock or train.gives_stock):
                yield replace(
                    train,
                    id=f"{train.id} {shift_s}",
                    entry=train.entry + shift_s,
                    exit=train.exit and train.exit + shift_s + 20,
                    delay_s=7.0,
                    weight=2.5,
                    stops=tuple(
                        replace(s, departure=train.entry + 3 * shift_s) for s in train.stops
                    ),
                )

    return replace(project, trains=(*twins(90), *project.trains, *twins(4000)))


def assert_built_as_if_alone(project, monkeypatch):
    shared = translate(project, derive(project)).problem
    monkeypatch.setattr(operations, "kind_of", lambda context, train: train)
    assert translate(project, derive(project)).problem == shared


@pytest.mark.parametrize("name", ["station", "single_line", "terminus"])
def test_a_sample_train_has_the_graph_that_it_would_have_alone(name, monkeypatch):
    assert_built_as_if_alone(with_later_twins(sample(name)), monkeypatch)


@pytest.mark.parametrize("seed", range(30))
def test_a_random_train_has_the_graph_that_it_would_have_alone(seed, monkeypatch):
    assert_built_as_if_alone(with_later_twins(project_of(random_mix(seed))), monkeypatch)


def test_trains_of_one_kind_share_their_claims_and_successors():
    project = with_later_twins(sample("station"))
    trains = translate(project, derive(project)).problem.trains
    first, twin = trains[0], trains[len(trains) // 3]
    assert first.operations != twin.operations
    for a, b in zip(first.operations, twin.operations, strict=True):
        assert a.claims is b.claims
        assert a.successors is b.successors


def test_the_routes_of_a_train_do_not_depend_on_who_asked_before():
    project = sample("single_line")
    interlocking, fast = derive(project), replace(project.trains[2], max_speed_kmh=160)
    interlocking.routes(fast)
    slow = replace(fast, max_speed_kmh=40)
    shared, alone = interlocking.routes(slow), derive(project).routes(slow)
    assert (shared.steps, shared.successors) == (alone.steps, alone.successors)


@pytest.mark.parametrize("key", ["entry_s", "waits", "edges", "exit_s"])
def test_an_earlier_replay_does_not_hide_a_fault(key):
    project = sample("single_line")
    interlocking, plan = derive(project), pointwork.solve(project, "fifo")
    assert check_plan(project, interlocking, plan) == []
    own = plan.trains[0]
    spoilt = {"entry_s": own.entry_s + 9, "waits": (), "edges": own.edges[:-1], "exit_s": 0.0}
    plan = replace(plan, trains=(replace(own, **{key: spoilt[key]}), *plan.trains[1:]))
    violations = check_plan(project, interlocking, plan)
    assert violations
    assert violations == check_plan(project, derive(project), plan)


def test_the_collector_runs_again_after_the_outermost_pause():
    with collector_paused():
        with collector_paused():
            pass
        assert not gc.isenabled()
    assert gc.isenabled()
