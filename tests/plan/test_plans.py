"""What a plan says, with figures from arithmetic. Trains run 20 m a second unless stated."""

import pytest

import pointwork
from pointwork.dispatch.translation import operations
from support.engines import solve_here, without_heuristics
from support.projects import case, chain_of_loops, item, layout, project_of, train


def spans(planned):
    return [(r.from_s, r.until_s) for r in planned.reservations]


def test_reservations_run_from_formation_to_release():
    first, second = pointwork.solve(project_of(case("following")), "fifo").trains
    assert spans(first) == [(-10, 60), (40, 110), (90, 160)]
    assert (second.entry_s, second.exit_s, second.delay_s) == (70, 220, 60)
    assert [(w.node, w.from_s, w.until_s, w.for_) for w in second.waits] == [("W", 10, 70, "A")]


def test_three_aspects_reserve_a_block_earlier():
    first, _ = pointwork.solve(project_of(case("following_three_aspects")), "fifo").trains
    assert spans(first) == [(-10, 60), (-10, 110), (40, 160)]


def test_a_conflict_is_the_overlap_of_two_reservations():
    conflicts = pointwork.solve(project_of(case("following")), "none").conflicts
    assert [(c.trains, c.from_s, c.until_s) for c in conflicts] == [
        (("A", "B"), 0, 60),
        (("A", "B"), 50, 110),
        (("A", "B"), 100, 160),
    ]


def stopping(length_m):
    data = case("following")
    data["platforms"] = [{"id": "1", "station": "Halt", "edges": ["A-B"]}]
    data["trains"] = [
        train("T", "W", "E", length_m=length_m, stops=[{"station": "Halt", "dwell_s": 60}])
    ]
    return data


@pytest.mark.parametrize(("length_m", "released_s"), [(1000, 100 + 5), (1020, 100 + 60 + 1 + 5)])
def test_a_standing_train_keeps_the_circuits_under_its_tail(length_m, released_s):
    (planned,) = pointwork.solve(project_of(stopping(length_m)), "fifo").trains
    assert planned.reservations[0].until_s == released_s


def test_a_stop_at_the_border_comes_before_the_exit():
    data = stopping(100)
    data["platforms"][0]["edges"] = ["B-E"]
    (planned,) = pointwork.solve(project_of(data), "fifo").trains
    assert (planned.exit_s, planned.reservations[-1].until_s) == (210, 220)


def test_a_train_leaves_no_earlier_than_its_departure():
    data = stopping(100)
    data["trains"][0]["stops"][0]["departure"] = "0:05"
    (planned,) = pointwork.solve(project_of(data), "fifo").trains
    assert (planned.waits[0].until_s, planned.exit_s, planned.delay_s) == (300, 350, 0)


def test_delay_is_split_into_primary_and_secondary():
    late = pointwork.solve(project_of(case("past_midnight")), "fifo").trains[1]
    # Ready 20 s late and 40 s after the first train, which it must follow by 70 s.
    assert (late.delay_s, late.primary_delay_s, late.secondary_delay_s) == (50, 20, 30)


def test_a_wait_names_the_signal_and_the_train(monkeypatch):
    held, _ = solve_here(project_of(case("diamond")), monkeypatch).trains
    assert [(w.signal, w.for_) for w in held.waits] == [("S1", "B")]


def test_with_time_to_spare_trains_run_early_on_their_fastest_route(monkeypatch):
    data = case("meet")
    data["trains"] += [
        train("Later", "W", "E", 2000, exit=9000),
        train("Last", "E", "W", 4000, exit=9000),
    ]
    plan = solve_here(project_of(data), monkeypatch)
    for planned, entry_s in zip(plan.trains[2:], (2000, 4000), strict=True):
        assert "M1-M2" in planned.edges
        assert (planned.entry_s, planned.exit_s) == (entry_s, entry_s + 230)


def test_a_project_with_no_trains_has_an_empty_plan():
    plan = pointwork.solve(project_of(case("following") | {"trains": []}))
    assert (plan.status, plan.objective, plan.trains) == ("optimal", 0, ())


def head_on():
    """Two trains face to face on one track, and two more that have nothing to do with it."""
    data = layout(
        {"W": (0, 0), "A": (100, 0), "B": (200, 0), "E": (300, 0)},
        {"W-A": 1000, "A-B": 1000, "B-E": 1000},
        "A>B B>A",
        entry="fixed",
    )
    data["trains"] = [
        train("Early", "W", "E", -200),
        train("Up", "W", "E"),
        train("Down", "E", "W"),
        train("Behind", "W", "E", 75),
    ]
    return data


@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_a_deadlock_is_proved_and_blamed_on_two_trains(solver):
    plan = pointwork.solve(project_of(head_on()), solver=solver)
    assert (plan.status, plan.objective) == ("infeasible", None)
    assert '"Down"' in plan.reason
    assert sum(f'"{name}"' in plan.reason for name in ("Up", "Behind", "Early")) == 1


def test_fifo_does_not_call_infeasible_what_another_method_can_solve():
    data = case("meet")
    data["settings"]["entry"] = "fixed"
    fifo = pointwork.solve(project_of(data), "fifo")
    assert fifo.status == "no_plan"
    assert '"Up" and "Down"' in fifo.reason
    assert pointwork.solve(project_of(data)).objective == pytest.approx(26.67, abs=0.01)


def test_a_line_with_a_billion_routes_is_solved(monkeypatch):
    data = chain_of_loops(30)
    data["trains"] = [train("A", "W", "E"), train("B", "W", "E", 10)]
    plan = solve_here(project_of(data), monkeypatch)
    # The second follows by the longest block, 2500 m, plus its length, formation and release.
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(2500 / 20 + 5 + 15 - 10))


def test_optimal_is_not_claimed_for_a_subset_of_the_routes(monkeypatch):
    monkeypatch.setattr(operations, "MOST_OPERATIONS", 20)
    data = chain_of_loops(8, signalled=False)
    data["trains"] = [train("A", "W", "E"), train("B", "E", "W")]
    plan = solve_here(project_of(data), monkeypatch)
    assert (plan.status, plan.bound) == ("feasible", None)
    assert "only the faster routes" in plan.warnings[0]


def test_weights_decide_who_goes_first(monkeypatch):
    data = case("following")
    item(data, "trains", "B")["weight"] = 2
    # B first holds A for 80 s; A first holds B for 60 s, which counts twice.
    assert solve_here(project_of(data), monkeypatch).objective == pytest.approx(80)


def test_a_very_heavy_train_elsewhere_does_not_loosen_the_proof(monkeypatch):
    without_heuristics(monkeypatch)
    data = case("meet")
    data["trains"].append(train("Royal", "W", "E", 90_000, weight=1e6))
    plan = solve_here(project_of(data), monkeypatch)
    assert (plan.status, plan.objective) == ("optimal", pytest.approx(26.67, abs=0.01))
