import pytest

import pointwork
from pointwork.interlocking import routes
from pointwork.interlocking.blocks import block_sections
from pointwork.interlocking.derive import derive
from support.projects import case, chain_of_loops, item, layout, project_of, train


def info(data):
    return pointwork.info(project_of(data))


def pairs(data):
    return {a + b for a, b in info(data).border_pairs if a < b}


def circuit_lengths(data):
    circuits = derive(project_of(data)).circuits
    return sorted(sum(p.to_m - p.from_m for p in pieces) for pieces in circuits.values())


def turnout(branch=(100, 30), **settings):
    nodes = {"A": (-100, 0), "S": (0, 0), "B": (100, 0), "C": branch}
    return layout(nodes, {"A-S": 500, "S-B": 60, "S-C": 300}, **settings)


def test_a_train_cannot_reverse_from_one_branch_into_the_other():
    assert pairs(turnout()) == {"AB", "AC"}


def test_a_turn_of_exactly_the_limit_is_refused():
    assert pairs(turnout((0, 100))) == {"AB"}
    assert pairs(turnout((100, 100), max_turn_deg=45)) == {"AB"}
    assert pairs(turnout((100, 100), max_turn_deg=46)) == {"AB", "AC"}


def test_the_angle_is_taken_at_the_switch_and_not_at_the_far_node():
    data = turnout((-100, 80))
    assert pairs(data) == {"AB", "BC"}
    item(data, "edges", "S-C")["via"] = [[50, 20], [50, 80]]
    assert pairs(data) == {"AB", "AC"}


def test_a_joint_is_passed_at_any_angle():
    assert pairs(layout({"A": (0, 0), "J": (100, 0), "B": (0, 5)}, {"A-J": 100, "J-B": 100})) == {
        "AB"
    }


def test_listed_moves_replace_the_angles_and_work_both_ways():
    data = turnout()
    item(data, "nodes", "S")["moves"] = [["S-C", "S-B"]]
    assert set(info(data).border_pairs) == {("B", "C"), ("C", "B")}


def test_a_crossing_allows_only_the_straightest_move():
    data = case("diamond")
    assert pairs(data) == {"EW", "NESW"}
    del item(data, "nodes", "X")["kind"]
    assert pairs(data) == {"EW", "NESW", "NEW", "ESW"}


def test_a_buffer_stop_is_no_border():
    data = turnout()
    item(data, "nodes", "C")["kind"] = "buffer"
    assert pairs(data) == {"AB"}


def test_a_switch_reaches_along_each_leg_or_to_its_end():
    assert circuit_lengths(turnout()) == [200, 100 + 60 + 100, 400]


def test_two_switches_share_a_short_edge_by_halves():
    # P: 60 + 100 + 40. Q: 100 + 60 + 40.
    assert circuit_lengths(case("crossover_parallel")) == [200, 200, 900, 940, 1060, 1100]


def test_an_unmarked_joint_divides_circuits_only_under_a_signal():
    data = case("following")
    item(data, "nodes", "A")["joint"] = False
    assert circuit_lengths(data) == [1000, 1000, 1000]
    del data["signals"][0]
    assert circuit_lengths(data) == [1000, 2000]


def test_block_sections_differ_by_direction():
    sections = block_sections(derive(project_of(case("following"))))
    assert {(s.signal, "".join(arc.end for arc in s.arcs)) for s in sections} == {
        (None, "A"),
        ("S1", "B"),
        ("S2", "E"),
        (None, "BAW"),
    }


def test_the_loop_has_five_block_sections_each_way():
    assert info(case("meet")).block_sections == 2 * (1 + 2 + 2)


def circle():
    """A ring with a way in from A and a way out to B."""
    nodes = {
        "A": (-200, 0),
        "P": (0, 0),
        "Q": (100, 0),
        "B": (300, 0),
        "R": (150, 50),
        "T": (-50, 50),
    }
    return layout(nodes, dict.fromkeys(["A-P", "P-Q", "Q-B", "Q-R", "R-T", "T-P"], 500))


def test_no_route_goes_round_a_circle():
    assert info(circle()).through_routes == 2


def test_no_route_turns_in_a_balloon_and_passes_a_switch_again():
    nodes = {
        "A": (0, 0),
        "B": (0, 40),
        "S": (100, 0),
        "P": (200, 0),
        "U": (300, -50),
        "V": (300, 50),
    }
    data = layout(nodes, dict.fromkeys(["A-S", "B-S", "S-P", "P-U", "U-V", "V-P"], 500))
    data["trains"] = [train("T", "A", "B")]
    assert info(data).through_routes == 0
    assert 'train "T": no route' in info(data).problems[0].message


@pytest.mark.parametrize(("loops", "expected"), [(15, 2 * 2**15), (16, None), (80, None)])
def test_routes_are_counted_without_being_listed(loops, expected):
    counts = info(chain_of_loops(loops))
    assert counts.through_routes == expected
    assert counts.border_pairs == (("W", "E"), ("E", "W"))


def test_a_network_too_tangled_to_unfold_still_gives_its_border_pairs(monkeypatch):
    monkeypatch.setattr(routes, "MOST_COPIES", -4)
    counts = info(circle())
    assert counts.through_routes is None
    assert counts.border_pairs == (("A", "B"), ("B", "A"))


def test_a_short_platform_warns_and_is_still_used():
    data = case("overtake")
    item(data, "trains", "Local")["length_m"] = 450
    assert {p.severity for p in info(data).problems} == {"warning"}
    plan = pointwork.solve(project_of(data), "fifo")
    assert 'longer than platform "1"' in plan.warnings[0]
    assert plan.trains[0].waits[0].platform == "1"
