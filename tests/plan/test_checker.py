"""Plans written out in full, whose figures agree with each other, and which each break one rule."""

import pytest
from msgspec.structs import replace

import pointwork
from pointwork import Plan, TrainPlan, Wait
from support.projects import case, item, layout, project_of, train

LINE = ("W-A", "A-B", "B-E")


def run(name="A", entry_s=0, lost_s=0, *waits, edges=LINE, due_s=150):
    exit_s = entry_s + 150 + lost_s
    stands = tuple(Wait(node=node, from_s=a, until_s=b, for_=None) for node, a, b in waits)
    delay_s = max(0, exit_s - due_s)
    return TrainPlan(
        id=name, edges=edges, entry_s=entry_s, exit_s=exit_s, delay_s=delay_s, waits=stands
    )


def broken_rules(data, *trains, **changes):
    plan = Plan(
        status="feasible", method="milp", objective=sum(t.delay_s for t in trains), trains=trains
    )
    return {v.rule for v in pointwork.check(project_of(data), replace(plan, **changes))}


@pytest.fixture
def alone():
    return case("following") | {"trains": [train("A", "W", "E")]}


def test_reservations_may_touch_but_not_overlap():
    data = case("following")
    assert broken_rules(data, run(), run("B", 70, due_s=160)) == set()
    assert broken_rules(data, run(), run("B", 69.9, due_s=160)) == {"conflict"}


def test_every_train_is_planned_once(alone):
    assert broken_rules(alone) == {"trains"}
    assert broken_rules(alone, run(), run()) == {"trains"}
    assert broken_rules(alone, run(), run("Ghost")) == {"trains"}


def test_a_train_enters_when_ready_or_later(alone):
    assert broken_rules(alone, run("A", -1)) == {"entry"}
    assert broken_rules(alone, run("A", 1)) == set()
    alone["settings"]["entry"] = "fixed"
    assert broken_rules(alone, run("A", 1)) == {"entry"}


def test_a_train_stands_only_at_a_signal_that_faces_it(alone):
    held = run("A", 0, 30, ("A", 50, 80))
    assert broken_rules(alone, held) == set()
    item(alone, "signals", "S1")["edge"] = "W-A"
    assert broken_rules(alone, held) == {"wait"}


def test_a_stop_needs_its_dwell_and_its_departure(alone):
    alone["platforms"] = [{"id": "1", "station": "Halt", "edges": ["A-B"]}]
    alone["trains"][0] |= {"exit": 150, "stops": [{"station": "Halt", "dwell_s": 30}]}
    assert broken_rules(alone, run("A", 0, 30, ("B", 100, 130))) == set()
    assert broken_rules(alone, run("A", 0, 29, ("B", 100, 129))) == {"stop"}
    assert broken_rules(alone, run("A", 0, 30, ("A", 50, 80))) == {"stop"}  # the near end
    assert broken_rules(alone, run()) == {"stop"}
    alone["trains"][0]["stops"][0]["departure"] = 131
    assert broken_rules(alone, run("A", 0, 30, ("B", 100, 130))) == {"stop"}


def test_a_route_uses_allowed_moves_only():
    nodes = {
        "A": (-100, 0),
        "S": (0, 0),
        "P": (100, 0),
        "T": (200, 0),
        "U": (100, 90),
        "B": (300, 0),
    }
    edges = dict.fromkeys(["A-S", "S-P", "P-T", "S-U", "U-T", "T-B"], 750)
    data = layout(nodes, edges, trains=[train("A", "A", "B")], max_turn_deg=30)
    assert broken_rules(data, run(edges=("A-S", "S-P", "P-T", "T-B"))) == set()
    assert broken_rules(data, run(edges=("A-S", "S-U", "U-T", "T-B"))) == {"route"}


def test_the_objective_and_the_bound_are_checked(alone):
    assert broken_rules(alone, run("A", 5), objective=4) == {"figures"}
    assert broken_rules(alone, run("A", 5), bound=6) == {"figures"}
    assert broken_rules(alone, objective=None, status="no_plan") == {"trains"}


def test_a_plan_may_not_claim_what_is_not_so(alone):
    assert broken_rules(alone, run("A", 5), status="optimal", bound=1) == {"figures"}
    assert broken_rules(alone, run(), status="infeasible") == {"trains"}
    held = run("A", 0, 30, ("A", 50, 80))
    for label in {"for_": "Ghost"}, {"for_": "A"}, {"signal": "S9"}, {"circuit": "tc9"}:
        assert broken_rules(alone, replace(held, waits=(replace(held.waits[0], **label),))) == {
            "wait"
        }
