"""Each rule of the DISPLIB specification, with a solution that breaks it alone."""

import json
import random
from itertools import combinations

import pytest

import pointwork
from pointwork.formats.displib import sound_problem, sound_solution
from pointwork.plan.displib.checker import check_displib, displib_objective
from support.displib_problems import (
    MEET_EVENTS,
    MEET_OPTIMUM,
    cost,
    head_on,
    meet,
    operation,
    solution,
)
from support.projects import real_file


def broken(problem, objective, *events):
    found = check_displib(sound_problem(problem), sound_solution(solution(objective, *events)))
    return [(violation.rule, violation.message) for violation in found]


def changed(changes):
    """The meet's events, with some replaced, or dropped for None."""
    return filter(None, (changes.get(event, event) for event in MEET_EVENTS))


def test_a_solution_that_obeys_every_rule_passes():
    assert broken(meet(), MEET_OPTIMUM, *MEET_EVENTS) == []


@pytest.mark.parametrize(
    ("changes", "objective", "rule", "words"),
    [
        (
            {(35, 0, 3): (40, 1, 4), (40, 1, 4): (35, 0, 3)},
            25,
            "chronology",
            "event 7 is at time 35",
        ),
        ({(0, 1, 0): None}, 25, "route", "train 1 begins with operation 1"),
        ({(12, 1, 2): None}, 25, "route", "from operation 1 to 3"),
        ({(45, 0, 4): None}, 20, "route", "train 0 ends with operation 3"),
        ({(2, 1, 1): (1, 1, 1)}, 25, "bounds", "before its start_lb of 2"),
        ({(0, 1, 0): (1, 1, 0)}, 25, "bounds", "after its start_ub of 0"),
        ({(35, 0, 3): (34, 0, 3)}, 25, "duration", "its min_duration is 15"),
        ({(20, 0, 2): (20, 1, 3), (20, 1, 3): (20, 0, 2)}, 25, "conflict", '"west" at time 20'),
        ({(45, 0, 4): (45, 2, 4)}, 25, "trains", "event 8 names train 2"),
        ({(45, 0, 4): (45, 0, 5)}, 25, "trains", "event 8 names operation 5"),
        ({event: None for event in MEET_EVENTS if event[1]}, 5, "trains", "train 1 has no events"),
        ({}, 24, "figures", "objective_value is 24, but the events cost 25"),
    ],
)
def test_one_broken_rule_is_one_violation(changes, objective, rule, words):
    ((found, message),) = broken(meet(), objective, *changed(changes))
    assert found == rule
    assert words in message


@pytest.mark.parametrize("swap", [[(5, 0, 1), (5, 1, 1)], [(5, 1, 1), (5, 0, 1)]])
def test_trains_cannot_swap_places_at_one_instant(swap):
    found = broken(head_on(), 0, (0, 0, 0), (0, 1, 0), *swap, (10, 0, 2), (10, 1, 2))
    assert [rule for rule, _ in found] == ["conflict"]


@pytest.mark.parametrize(("follows_at", "rules"), [(30, ["conflict"]), (31, [])])
def test_a_release_time_outlasts_a_later_shorter_one(follows_at, rules):
    leader = [operation(1, [1], ("r", 30)), operation(1, [2], "r"), operation(0, [])]
    follower = [operation(1, [1], "r"), operation(0, [])]
    events = (0, 0, 0), (1, 0, 1), (2, 0, 2), (follows_at, 1, 0), (40, 1, 1)
    found = broken({"trains": [leader, follower], "objective": []}, 0, *events)
    assert [rule for rule, _ in found] == rules


def test_an_exit_never_releases():
    trains = [[operation(0, [], "r")], [operation(1, [1], "r"), operation(0, [])]]
    ((_, message),) = broken(
        {"trains": trains, "objective": []}, 0, (0, 0, 0), (99, 1, 0), (100, 1, 1)
    )
    assert "train 0 never releases it" in message


@pytest.mark.parametrize(("time", "expected"), [(9, 0), (10, 7), (12, 7 + 2 * 3)])
def test_the_step_is_taken_at_the_threshold(time, expected):
    terms = cost(0, 0, threshold=10, increment=7, coeff=3)
    problem = sound_problem({"trains": [[operation(0, [])]], "objective": [terms]})
    assert displib_objective(problem, sound_solution(solution(0, (time, 0, 0))).events) == expected


def test_an_operation_that_is_not_run_costs_nothing():
    problem = meet()
    problem["objective"].append(cost(0, 1, increment=1000))
    assert broken(problem, MEET_OPTIMUM, *MEET_EVENTS) == []


def obeys_resource_rule(trains, events):
    """The specification's sentence, over every pair of events."""
    for (i, (_, train, first)), (j, (time, other, second)) in combinations(enumerate(events), 2):
        end = next((k for k in range(i + 1, len(events)) if events[k][1] == train), len(events))
        taken = {usage["resource"] for usage in trains[other][second]["resources"]}
        for usage in trains[train][first]["resources"] * (train != other):
            if usage["resource"] in taken and (
                end > j or time - events[end][0] < usage["release_time"]
            ):
                return False
    return True


def test_conflicts_are_those_of_a_comparison_of_all_pairs():
    draw, verdicts = random.Random(1), set()
    for _ in range(1500):
        trains = [
            [
                operation(
                    0,
                    [i + 1][: i < 3],
                    *[(r, draw.choice([0, 0, 5])) for r in "ab" if draw.random() < 0.25],
                )
                for i in range(4)
            ]
            for _ in range(3)
        ]
        turns, time, events = draw.sample([0, 1, 2] * 4, 12), 0, []
        for i, train in enumerate(turns):
            events.append((time := time + draw.choice([0, 2]), train, turns[:i].count(train)))
        verdicts.add(expected := obeys_resource_rule(trains, events))
        assert (not broken({"trains": trains, "objective": []}, 0, *events)) == expected
    assert verdicts == {True, False}


def test_the_published_solutions_pass_with_their_objectives():
    folder = real_file("displib")
    pairs = [(folder / "problems" / p.name, p) for p in folder.glob("solutions/*.json")]
    pairs += [
        (p.with_name(p.name.replace("_solution", "")), p) for p in folder.glob("tiny/*_solution_*")
    ]
    assert pairs
    for problem_file, solution_file in pairs:
        problem, published = pointwork.load(problem_file), pointwork.load_plan(solution_file)
        assert pointwork.check(problem, published) == []
        stated = json.loads(solution_file.read_bytes())["objective_value"]
        assert displib_objective(problem, published.events) == stated
