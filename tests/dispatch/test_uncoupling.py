"""A join that may leave without some of its parts. Every train runs 20 m a second.

"One" reaches Mid from the west at 120 s, and "Two" from the east 70 s after it is ready. "Out" is
ready at 600 s, and needs 180 s after the last part that it takes.
"""

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import findings
from pointwork.plan.playback.happenings import happenings
from pointwork.plan.playback.replay import Replay
from pointwork.plan.tables import comparison_table, measure_table, with_measures
from pointwork.plan.wording import describe_losses, describe_plan, describe_run
from support.engines import solve_here
from support.projects import project_of, train
from support.rule_projects import line

RELIEF = train("Relief", "Mid", "W", 1000, formed_from=["Two"])


def join(penalty, *more, late_s=700, two=None, **rules):
    """With 700 s, "Two" arrives at 1070 s, and "Out" would leave 650 s late."""
    out = train("Out", "Mid", "W", 600, length_m=200, formed_from=["One", "Two"])
    out |= {} if penalty is None else {"uncoupled_penalty": penalty}
    second = train("Two", "E", "Mid", 300, delay_s=late_s, weight=0) | (two or {})
    return project_of(line(train("One", "W", "Mid"), second, out, *more, **rules))


def named(plan):
    return {own.id: own for own in plan.trains}


def edited(plan, name, **fields):
    trains = (replace(t, **fields) if t.id == name else t for t in plan.trains)
    return replace(plan, trains=tuple(replace(t, reservations=None) for t in trains))


def broken(project, plan):
    return " ".join(f"{v.rule}: {v.message}" for v in pointwork.check(project, plan))


def found(project):
    return [f.message for f in findings(project, derive(project)) if f.kind == "train"]


@pytest.mark.parametrize(
    ("penalty", "objective", "parts"),
    [(None, 650, ("One", "Two")), (651, 650, ("One", "Two")), (649, 649, ("One",))],
)
def test_it_leaves_without_a_part_if_that_costs_less_than_waiting(
    penalty, objective, parts, monkeypatch
):
    plan = solve_here(join(penalty), monkeypatch)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(objective))
    assert named(plan)["Out"].formed_from == parts
    assert plan.measures["penalties"] == (649 if len(parts) == 1 else 0)


@pytest.mark.parametrize("more", [(), (RELIEF,)])
def test_the_search_uncouples_too(more):
    plan = pointwork.solve(join(100, *more), "search", time_limit=0.5)
    assert plan.objective == pytest.approx(100 + 250 * len(more))


def test_each_part_left_behind_is_paid_for(monkeypatch):
    gone = {"stand_after_s": 0, "weight": 0}
    project = join(40, train("Three", "E", "Mid", 1500, **gone), two=gone)
    out = replace(project.trains[2], formed_from=("One", "Two", "Three"))
    project = replace(project, trains=(*project.trains[:2], out, project.trains[3]))
    plan = solve_here(project, monkeypatch)
    assert (plan.objective, named(plan)["Out"].left_behind) == (80, ("Two", "Three"))


def test_a_part_left_behind_holds_its_platform_for_its_own_time(monkeypatch):
    passing = train("T", "W", "E", 1050)
    plan = solve_here(join(10, passing, two={"stand_after_s": 200, "weight": 9}), monkeypatch)
    # "Two" is gone at 1270 s. T passes P 15 s later, and not at 1150 s.
    assert plan.objective == pytest.approx(9 * 700 + 10 + 135)


def test_it_may_leave_without_a_part_that_is_cancelled(monkeypatch):
    project = join(10, two={"cancel_penalty": 5, "weight": 1})
    plan = solve_here(project, monkeypatch)
    assert plan.objective == 15
    assert describe_losses(project, plan)[1] == "Out leaves without Two, at a penalty of 10."


def test_a_relief_runs_just_when_its_part_is_left_behind(monkeypatch):
    project = join(100, RELIEF)
    plan = solve_here(project, monkeypatch)
    assert plan.objective == pytest.approx(100 + 250)  # the relief leaves at 1250 s
    assert describe_losses(project, plan) == [
        "Out leaves without Two, at a penalty of 100. Two goes on as Relief."
    ]
    project = join(401, RELIEF | {"cancel_penalty": 50})
    plan = solve_here(project, monkeypatch)
    assert (plan.objective, describe_run(named(plan)["Relief"])) == (650, "not needed")
    assert describe_losses(project, plan) == []
    assert "cancelled" not in describe_plan(project, plan)
    replay = Replay(project, derive(project), plan)
    assert (replay.cancelled, replay.spare) == ([], {"Relief"})
    assert comparison_table(project, plan, plan).rows[-1][:2] == ("Relief", "not needed")


@pytest.mark.parametrize("method", ["fifo", "none"])
@pytest.mark.parametrize("more", [(), (RELIEF,), (RELIEF | {"entry": 0},)])
def test_the_simple_methods_wait_for_every_part(method, more):
    assert pointwork.solve(join(0, *more), method).objective == pytest.approx(650)


@pytest.mark.parametrize("more", [(), (RELIEF,)])
def test_fifo_uncouples_if_it_must(more):
    # "Two" enters only when "Out" has left by the same track.
    orders = [{"first": "Out", "second": "Two", "edge": "A-P"}]
    project = join(100, *more, two={"from": "W"}, orders=orders)
    plan = pointwork.solve(project, "fifo")
    assert plan.objective == pytest.approx(100 + 300 * len(more))


def test_the_checker_rejects_what_the_project_does_not_allow(monkeypatch):
    plan = solve_here(join(100), monkeypatch)
    assert broken(join(100), plan) == ""
    assert 'stock: train "Out" is formed from "One", which does not' in broken(join(None), plan)
    assert "penalties is 100.00, but the replay gives 150.00" in broken(join(150), plan)
    assert "stock" in broken(join(100), edited(plan, "Out", formed_from=()))
    assert 'leaves "Two" behind, and not "One"' in broken(
        join(100), edited(plan, "Out", left_behind=("One",))
    )
    assert "called spare" in broken(join(100), edited(plan, "One", spare=True))
    unused = named(solve_here(join(999, RELIEF), monkeypatch))["Relief"]
    stranded = replace(plan, trains=(*plan.trains, unused))
    assert '"Two" is left behind, but "Relief" does not run' in broken(join(100, RELIEF), stranded)


def test_the_checker_rejects_a_part_that_goes_on_twice(monkeypatch):
    project = join(100, RELIEF)
    twice = edited(solve_here(project, monkeypatch), "Out", formed_from=("Two",), left_behind=())
    assert "does not match the stock" in broken(project, twice)


def test_the_plan_says_what_is_left_behind(monkeypatch):
    project = join(100)
    bare = edited(solve_here(project, monkeypatch), "Out", left_behind=())
    replay = Replay(project, derive(project), bare)
    plan = with_measures(replay.traffic, bare)
    assert describe_plan(project, plan).endswith("+ penalties 100; 1 part left uncoupled")
    assert describe_run(named(plan)["Out"]).startswith("formed from One; leaves without Two")
    assert describe_losses(project, plan) == [
        "Out leaves without Two, at a penalty of 100. Two ends at platform 1."
    ]
    assert measure_table(plan).rows[-1] == ("Parts left uncoupled", 1)
    marks = [own.caption for own in happenings(replay) if own.kind == "turnaround"]
    assert marks == ["One becomes Out, without Two"]


def test_the_reason_for_no_plan_names_the_part_that_stays(monkeypatch):
    # "Out" cannot wait for "Two", which then shuts the line for T.
    orders = [{"first": "Out", "second": "Two", "edge": "A-P"}, {"first": "Two", "second": "T"}]
    project = join(100, train("T", "W", "E", 2000), two={"from": "W"}, orders=orders)
    plan = solve_here(project, monkeypatch)
    assert plan.status == "infeasible"
    assert '"Two" staying at "Mid" for good' in plan.reason


def test_findings():
    assert found(join(5, two={"stand_after_s": 60})) == found(join(5, RELIEF)) == []
    (idle,) = found(join(5, train("T", "W", "E", uncoupled_penalty=5)))
    assert '"uncoupled_penalty" does nothing, because "formed_from" does not name' in idle
    (idle,) = found(join(5, RELIEF, two={"stand_after_s": 60}))
    assert 'if left behind it becomes "Relief"' in idle
    assert "already gives its stock" in found(join(None, RELIEF))[0]
    assert "already gives its stock" in found(join(5, RELIEF, RELIEF | {"id": "Again"}))[0]
    assert "always leaves a part behind" in found(join(5, two={"to": "W"}))[0]
    twin = train("Twin", "Mid", "E", 600, length_m=20, formed_from=["One", "Two"])
    assert "another train is formed from the same parts" in found(join(5, twin))[0]


def test_a_relief_that_is_not_needed_is_no_cancelled_train_to_the_capacity():
    project = join(1000, RELIEF, late_s=0)
    plan = pointwork.solve(project, "fifo")
    assert named(plan)["Relief"].cancelled
    assert not any("cancelled" in text for text in pointwork.capacity(project, plan).warnings)
