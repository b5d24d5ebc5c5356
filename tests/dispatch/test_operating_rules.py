"""One small project for each operating rule, with its answer worked out in the test."""

import pytest
from msgspec.structs import replace

import pointwork
from support.engines import solve_here
from support.operating_cases import line, loop, twin
from support.projects import item, project_of, train

CALL = {"station": "X", "dwell_s": 0}


@pytest.fixture
def holds(monkeypatch):
    """Checks the optimum, and that the best plan of a project without the rule is rejected."""

    def check(data, objective, without, broken, fifo=None):
        project = project_of(data)
        plan = solve_here(project, monkeypatch)
        assert (plan.status, plan.objective) == ("optimal", pytest.approx(objective, abs=0.01))
        assert pointwork.check(project, plan) == []
        first_come = pointwork.solve(project, "fifo").objective
        assert first_come == pytest.approx(objective if fifo is None else fifo, abs=0.01)

        careless = solve_here(project_of(without), monkeypatch)
        assert careless.objective != pytest.approx(objective, abs=0.5)
        bare = tuple(replace(own, reservations=None) for own in careless.trains)
        found = pointwork.check(project, replace(careless, trains=bare))
        assert broken in {violation.rule for violation in found}
        return {own.id: own for own in plan.trains}

    return check


def changed(data, kind, name, **fields):
    return data | {kind: [x | fields if x["id"] == name else x for x in data[kind]]}


def test_a_train_stands_at_its_platform_before_it_starts(holds):
    data = line(train("S", "X", "E", 200), train("T", "W", "E", 0))
    # S leaves B at 200 and exits at 250. T leaves B at 270, and not at 70.
    holds(data, 200, changed(data, "trains", "S", stand_before_s=0), "conflict")


def test_a_train_stands_at_its_platform_after_it_ends(holds):
    data = line(train("S", "W", "X", stand_after_s=100), train("T", "W", "E", 60))
    # S is gone at 170. T leaves A 15 s later, and not at 110.
    trains = holds(data, 75, changed(data, "trains", "S", stand_after_s=0), "conflict")
    assert (trains["S"].exit_s, trains["S"].to_platform) == (70, "1")


def test_trains_that_stay_for_good_take_different_platforms(holds):
    data = loop(train("S", "W", "X"), train("T", "W", "X", 500))
    trains = holds(data, 20, changed(data, "trains", "S", stand_after_s=0), "conflict")
    assert {own.to_platform for own in trains.values()} == {"1", "2"}


def test_a_train_inside_the_area_holds_the_track_under_it(holds):
    data = line(train("S", "A", "E", 100, from_edge="A-B"), train("T", "W", "E"))
    # S leaves W-A at 100, so T enters at 120.
    holds(data, 120, changed(data, "trains", "S", stand_before_s=0), "conflict")


def test_a_train_that_only_stands(holds):
    data = line(train("S", "X", "X", exit=200), train("T", "W", "E"))
    holds(data, 215 - 50, changed(data, "trains", "S", exit=10), "conflict")


def test_a_scheduled_arrival(holds):
    data = line(train("T", "W", "E", stops=[CALL | {"arrival": 60}]), objective="station_delay")
    holds(data, 70 - 60, changed(data, "trains", "T", stops=[CALL]), "figures")


def test_a_reversing_train_leads_with_what_was_its_tail(holds):
    stops = [{"station": "X", "dwell_s": 30, "reverse": True}]
    data = line(train("T", "W", "W", exit=0, stops=stops))
    longer = changed(data, "trains", "T", length_m=300)
    trains = holds(data, 70 + 30 + (1400 - 100) / 20, longer, "figures")
    assert trains["T"].edges == ("W-A", "A-B", "A-B", "W-A")


def test_a_train_reverses_only_at_its_stop(monkeypatch):
    project = project_of(line(train("T", "W", "W", stops=[CALL | {"reverse": True}])))
    plan = solve_here(project, monkeypatch)
    short = replace(plan.trains[0], edges=("W-A", "W-A"), waits=(), reservations=None)
    assert "stop" in {v.rule for v in pointwork.check(project, replace(plan, trains=(short,)))}


def test_shunting_speed(holds):
    data = line(train("T", "W", "E", exit=0), shunting_speed_kmh=36)
    holds(changed(data, "trains", "T", shunting=True), 2400 / 10, data, "figures")


def test_a_shunting_move_to_another_platform(holds):
    move = train("T", "X", "X", exit=0, from_platforms=["1"], to_platforms=["2"])
    data = line(move, shunting_speed_kmh=18)
    data["platforms"].append({"id": "2", "station": "X", "edges": ["B-E"]})
    holds(changed(data, "trains", "T", shunting=True), 1000 / 5, data, "figures")


def test_running_time_factors(holds):
    data = line(train("T", "W", "E", exit=0))
    holds(changed(data, "trains", "T", time_factor=1.1), 120 * 1.1, data, "figures")
    holds(changed(data, "edges", "W-A", time_factor=1.5), 50 * 1.5 + 70, data, "figures")


def test_a_turnaround_takes_its_time(holds):
    data = line(train("In", "W", "X"), train("Out", "X", "W", 100, formed_from=["In"]))
    hasty = changed(data, "trains", "Out", turnaround_s=0)
    trains = holds(changed(data, "trains", "Out", turnaround_s=120), 70 + 120 - 100, hasty, "stock")
    assert [(w.for_, w.reason) for w in trains["Out"].waits] == [("In", "turnaround")]


def test_the_platform_is_held_throughout_a_turnaround(holds):
    arriving, passing = train("In", "W", "X", weight=10), train("T", "W", "E", 70)
    data = line(arriving, train("Out", "X", "E", 300, formed_from=["In"]), passing)
    apart = line(
        arriving | {"stand_after_s": 0}, train("Out", "X", "E", 300, stand_before_s=0), passing
    )
    # Out exits at 350. T leaves B at 370, and not at 140.
    holds(data, 230, apart, "stock")


def test_a_train_may_not_slip_through_a_turnaround(monkeypatch):
    pair = train("In", "W", "X"), train("Out", "X", "E", 600, formed_from=["In"])
    passing = train("T", "W", "E", 200)
    plan, lone = (solve_here(project_of(line(*own)), monkeypatch) for own in (pair, [passing]))
    both = replace(plan, trains=(*plan.trains, *lone.trains))
    found = pointwork.check(project_of(line(*pair, passing)), both)
    assert [(v.rule, v.trains) for v in found] == [("conflict", ("In", "T"))]


def test_a_join_waits_for_its_last_part(holds):
    parts = train("West", "W", "X"), train("East", "E", "X", 100)
    data = line(*parts, train("Out", "X", "W", formed_from=["West", "East"]), turnaround_s=60)
    holds(data, 170 + 60, changed(data, "trains", "Out", turnaround_s=0), "stock")


def test_the_parts_of_a_split_follow_each_other(holds):
    parts = (train(name, "X", "W", formed_from=["In"]) for name in ("One", "Two"))
    data = line(train("In", "W", "X"), *parts, turnaround_s=30)
    # One leaves at 70 + 30 and exits at 150. Two leaves at 170.
    holds(data, 100 + 170, data | {"settings": {"turnaround_s": 0}}, "stock")


def test_the_parts_of_a_join_run_in_one_at_a_time(holds):
    out = train("Out", "X", "W", 900, formed_from=["West", "East"])
    data = line(train("West", "W", "X"), train("East", "E", "X"), out)
    # Both reach their last signal at 50. One waits there until the other has arrived, at 70.
    holds(data, 20, changed(data, "trains", "East", entry=20), "figures")


@pytest.mark.parametrize("late", ["Second", "In 2"])
def test_the_checker_rejects_parts_that_move_together(late, monkeypatch):
    def project(entry_s):
        trains = [train("In 1", "W", "X"), train("In 2", "E", "X", 50)]
        trains += [
            train(n, "X", end, t, formed_from=["In 1", "In 2"])
            for n, end, t in (("First", "W", 900), ("Second", "E", 950))
        ]
        return project_of(changed(line(*trains), "trains", late, entry=entry_s))

    entry_s = 900 if late == "Second" else 0
    plan = solve_here(project(entry_s + 50), monkeypatch)
    early = [
        replace(t, entry_s=t.entry_s - 50, exit_s=t.exit_s - 50, due_s=None, reservations=None)
        if t.id == late
        else replace(t, reservations=None)
        for t in plan.trains
    ]
    found = pointwork.check(project(entry_s), replace(plan, trains=tuple(early)))
    assert [(v.rule, late in v.trains) for v in found] == [("conflict", True)]


def test_the_parts_of_a_split_leave_one_at_a_time(holds):
    parts = (train(end, "X", end, 900, formed_from=["In"]) for end in "WE")
    data = line(train("In", "W", "X"), *parts)
    holds(data, 100 / 20 + 5, changed(data, "trains", "E", entry=910), "figures")
    conflicts = pointwork.solve(project_of(data), "none").conflicts
    assert [(c.trains, c.from_s, c.until_s) for c in conflicts] == [(("W", "E"), 900, 910)]


def test_stock_is_assigned_by_units(holds):
    data = line(
        train("Single", "W", "X", gives_stock="pool", stand_after_s=0),
        train("Double", "E", "X", 200, gives_stock="pool", units=2, stand_after_s=0),
        train("Out", "X", "W", takes_stock="pool", units=2),
        turnaround_s=30,
    )
    trains = holds(data, 270 + 30, changed(data, "trains", "Out", units=1), "stock")
    assert trains["Out"].formed_from == ("Double",)


def test_stock_goes_to_the_train_whose_delay_costs_most(monkeypatch):
    data = loop(
        train("Early", "W", "X", gives_stock="pool", to_platforms=["1"]),
        train("Late", "W", "X", 1000, gives_stock="pool", to_platforms=["1"]),
        train("Light", "X", "E", 0, takes_stock="pool"),
        train("Heavy", "X", "E", 10, takes_stock="pool", weight=2),
        turnaround_s=0,
    )
    plan = solve_here(project_of(data), monkeypatch)
    assert [own.formed_from for own in plan.trains[2:]] == [("Late",), ("Early",)]
    assert plan.objective == pytest.approx(1080 + 2 * (80 - 10))


@pytest.mark.parametrize(
    ("terms", "objective", "fifo", "missed"),
    [
        ({}, 100 + 130, None, ()),
        ({"penalty": 500}, 100 + 130, None, ()),
        ({"penalty": 50}, 100 + 50, 100 + 130, (0,)),
        ({"threshold_s": 300}, 100 + 130, None, ()),
        ({"threshold_s": 60, "penalty": 7}, 100 + 7, 100 + 130, (0,)),
    ],
)
def test_connections(holds, monkeypatch, terms, objective, fifo, missed):
    free = twin(train("F", "W", "E", delay_s=100, stops=[CALL]), train("R", "w", "e", stops=[CALL]))
    # F is 100 s late and arrives at 170. R then leaves at 200, and not at 70.
    data = free | {
        "connections": [{"from": "F", "to": "R", "station": "X", "transfer_s": 30} | terms]
    }
    may_miss = terms.get("threshold_s", 0) < 100 and "penalty" in terms
    holds(data, objective, free, "figures" if may_miss else "connection", fifo)
    assert solve_here(project_of(data), monkeypatch).missed_connections == missed


def test_a_train_is_cancelled_only_if_that_is_cheaper(holds, monkeypatch):
    data = line(train("A", "W", "E"), train("B", "W", "E"))
    cheap = changed(data, "trains", "B", cancel_penalty=50)
    assert not holds(changed(data, "trains", "B", cancel_penalty=80), 70, cheap, "figures")[
        "B"
    ].cancelled
    holds(data, 70, cheap, "trains")
    plan = solve_here(project_of(cheap), monkeypatch)
    assert (plan.objective, [own.cancelled for own in plan.trains]) == (50, [False, True])


def test_stopping_at_a_signal_costs_braking_and_restart_time(holds):
    data = line(train("T", "W", "E"), entry="fixed")
    data["closures"] = [{"edge": "A-B", "from": 0, "until": 50}]
    # It is held at A for 10 s, which is less than it loses by braking.
    losing = changed(data, "trains", "T", braking_loss_s=15, restart_loss_s=20)
    holds(losing, 15 + 20, data, "wait")


def test_a_train_avoids_the_cost_of_stopping_by_entering_later(monkeypatch):
    data = line(train("T", "W", "E", braking_loss_s=15, restart_loss_s=20))
    data["closures"] = [{"edge": "A-B", "from": 0, "until": 50}]
    planned = solve_here(project_of(data), monkeypatch).trains[0]
    assert (planned.entry_s, planned.delay_s, [w.node for w in planned.waits]) == (10, 10, ["W"])


def test_an_overlap_is_reserved_with_the_block_before_its_signal(holds):
    data = line(train("S", "X", "X", exit=100), train("T", "W", "E"))
    # A-B is free for a route set at 115. With the overlap that holds T at W, and not at A.
    trains = holds(changed(data, "signals", "A>B", overlap_m=100), 115, data, "conflict")
    assert [(r.from_s, r.until_s) for r in trains["T"].reservations if r.kind] == [(105, 155)]


def test_an_overlap_is_released_by_its_timer(holds):
    data = line(train("T", "W", "E", stops=[{"station": "X", "dwell_s": 300}]))
    data = changed(data, "signals", "B>E", overlap_m=100)
    data["closures"] = [{"edge": "B-E", "from": 100, "until": 300}]
    # The timer starts at A, at 50. 30 s would do, but 60 s hold T there until 310.
    holds(data, 310 - 50, data | {"settings": {"overlap_release_s": 30}}, "conflict")


@pytest.mark.parametrize(("aspects", "headway_s"), [(3, 70 + 20), (4, 120 + 20)])
def test_more_aspects_reserve_further_ahead(holds, aspects, headway_s):
    trains = train("A", "W", "E"), train("B", "W", "E")
    holds(line(*trains, aspects=aspects), headway_s, line(*trains, aspects=aspects - 1), "conflict")


@pytest.mark.parametrize(("key", "usual_s"), [("formation_s", 10), ("release_s", 5)])
def test_a_signal_has_times_of_its_own(holds, key, usual_s):
    data = line(train("A", "W", "E"), train("B", "W", "E"))
    holds(changed(data, "signals", "B>E", **{key: 40}), 70 + 40 - usual_s, data, "conflict")


def test_one_way_track(holds):
    data = loop(train("T", "E", "W", exit=0))
    holds(changed(data, "edges", "A-B", one_way=True), 160, data, "route")


def test_a_closure_is_a_reservation_by_nobody(holds):
    data = line(train("T", "W", "E"))
    closed = data | {"closures": [{"edge": "A-B", "from": 0, "until": 200}]}
    trains = holds(closed, 210 - 50, data, "conflict")
    assert [(w.node, w.for_, w.reason) for w in trains["T"].waits] == [("A", None, "closure")]


@pytest.mark.parametrize(("kmh", "lost_s"), [(36, 400 / 10 - 20), (7.2, 100 - 50)])
def test_a_train_obeys_a_speed_limit_or_waits_until_it_ends(holds, kmh, lost_s):
    data = line(train("T", "W", "E"))
    limits = [{"edge": "A-B", "max_speed_kmh": kmh, "from": 0, "until": 100}]
    holds(data | {"speed_limits": limits}, lost_s, data, "figures")


def test_a_pinned_route(holds):
    data = loop(train("T", "W", "E"))
    trains = holds(changed(data, "trains", "T", via=["C-D"]), 20, data, "route")
    assert (trains["T"].due_s, trains["T"].primary_delay_s) == (140, 20)


@pytest.mark.parametrize(
    ("start", "end", "pin", "exit_s", "broken"),
    [
        ("W", "E", {"stops": [CALL | {"platforms": ["2"]}]}, 160, "stop"),
        ("W", "X", {"to_platforms": ["2"]}, 60 + 40, "route"),
    ],
)
def test_a_pinned_platform(holds, start, end, pin, exit_s, broken):
    data = loop(train("T", start, end, exit=0, stops=[CALL] * ("stops" in pin)))
    holds(changed(data, "trains", "T", **pin), exit_s, data, broken)


@pytest.mark.parametrize("where", [{}, {"edge": "B-E"}])
def test_a_pinned_order(holds, where):
    data = line(train("A", "W", "E"), train("B", "W", "E", 30))
    holds(data | {"orders": [{"first": "B", "second": "A"} | where]}, 30 + 70, data, "order")


def test_a_giver_is_named_by_the_project(monkeypatch):
    data = loop(train("One", "W", "X"), train("Two", "W", "X", 200))
    data["trains"].append(train("Out", "X", "E", 900, formed_from=["One"]))
    plan = solve_here(project_of(data), monkeypatch)
    item(data, "trains", "Out")["formed_from"] = ["Two"]
    assert {v.rule for v in pointwork.check(project_of(data), plan)} == {"stock"}


@pytest.mark.parametrize("method", ["fifo", "none"])
def test_a_giver_goes_to_the_platform_that_its_taker_needs(method):
    taker = train("Out", "X", "W", 900, formed_from=["In"], from_platforms=["2"])
    plan = pointwork.solve(project_of(loop(train("In", "W", "X"), taker)), method)
    assert (plan.trains[0].to_platform, plan.objective) == ("2", 20)
