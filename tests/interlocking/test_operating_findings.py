"""Warnings about operating rules, and errors that name their cause."""

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.bundled import samples
from pointwork.editing.fixes import train_fix
from pointwork.interlocking.derive import derive
from support.operating_cases import line, loop
from support.projects import item, layout, project_of, train

STOP = {"station": "X"}


def terminus(*trains):
    """Platforms 1 (A-B) and 2 (C-D) are 400 m long, and end at buffer stops."""
    nodes = {"W": (0, 0), "P": (400, 0), "A": (480, 0), "B": (640, 0)}
    nodes |= {"C": (480, 40), "D": (640, 40)}
    edges = {"W-P": 1000, "P-A": 200, "A-B": 400, "P-C": 200, "C-D": 400}
    data = layout(nodes, edges, "A>P C>P", [("X", "A-B"), ("X", "C-D")], trains)
    for name in "BD":
        item(data, "nodes", name)["kind"] = "buffer"
    return data


def at_switches(*trains):
    """Platform 1 reaches from one switch to the other."""
    data = loop(*trains)
    item(data, "platforms", "1")["edges"] = ["P-A", "A-B", "B-Q"]
    return data


def one_way(data, *edges):
    for edge in edges:
        item(data, "edges", edge)["one_way"] = True
    return data


def arrives(name="In", **more):
    return train(name, "W", "X", **more)


def leaves(name="Out", **more):
    return train(name, "X", "W", 900, **more)


def through(**more):
    return train("T", "W", "E", **more)


def ordered(first_edge, second_edge):
    orders = [
        {"first": "T", "second": "U", "edge": first_edge},
        {"first": "U", "second": "T", "edge": second_edge},
    ]
    return loop(through(), train("U", "W", "E", 300)) | {"orders": orders}


def problems(data):
    return pointwork.info(project_of(data)).problems


FORMED = {"formed_from": ["In"]}
GIVES, TAKES = {"gives_stock": "p"}, {"takes_stock": "p"}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (line(through(turnaround_s=0)), '"turnaround_s" does nothing'),
        (line(through(stand_before_s=9)), '"stand_before_s" does nothing, because it enters'),
        (line(through(stand_after_s=9)), '"stand_after_s" does nothing, because it leaves'),
        (line(through(**GIVES)), '"gives_stock" does nothing'),
        (line(through(from_edge="A-B")), '"from_edge" does nothing'),
        (line(arrives(**GIVES)), 'no train takes from its pool "p"'),
        (
            terminus(arrives(**GIVES), arrives("B", gives_stock="P"), leaves(**TAKES)),
            'pool "P". Did you mean "p"?',
        ),
        (line(arrives(stand_after_s=9), leaves(**FORMED)), 'until it becomes "Out"'),
        (line(arrives(), leaves(stand_before_s=9, **FORMED)), "from when its stock arrives"),
        (line(arrives(), leaves(units=3, **FORMED)), '1 unit of "In" cannot become 3 of "Out"'),
        (line(arrives(), leaves(length_m=400, **FORMED)), '100 m of "In" become 400 m of "Out"'),
        (
            line(
                arrives(length_m=210),
                arrives("B", entry=200, length_m=210),
                leaves(length_m=400, formed_from=["In", "B"]),
            ),
            '420 m together, "In" and "B" are longer than platform "1"',
        ),
        (line(through(stops=[STOP | {"arrival": 99, "departure": 90}])), "after its departure"),
        (at_switches(arrives()), 'may end at platform "1"'),
        (at_switches(leaves()), 'may start at platform "1"'),
        (at_switches(train("T", "W", "W", stops=[STOP | {"reverse": True}])), "may reverse at"),
        (ordered("A-B", "A-B"), 'only if one of the trains avoids "A-B"'),
        (line(through(), objective={}), 'every weight of "objective" is 0'),
        (line(through(), objective={"total_delay": 0}), 'every weight of "objective" is 0'),
    ],
)
def test_a_doubtful_rule_is_one_warning_and_is_still_solved(data, words):
    (found,) = problems(data)
    assert found.severity == "warning"
    assert words in found.message
    plan = pointwork.solve(project_of(data), "none")
    assert plan.objective is not None
    assert found.kind != "train" or found.message in plan.warnings


@pytest.mark.parametrize(
    "data",
    [
        line(arrives(stand_after_s=9), leaves(cancel_penalty=9, turnaround_s=9, **FORMED)),
        line(arrives(**GIVES), leaves(turnaround_s=9, **TAKES)),
        line(arrives(**GIVES), leaves(**TAKES), leaves("B", cancel_penalty=9, **TAKES)),
        line(arrives(), leaves(length_m=120, **FORMED)),
        line(arrives(), arrives("B"), leaves(length_m=200, formed_from=["In", "B"])),
        line(through(stops=[STOP | {"arrival": 90, "departure": 90}])),
        at_switches(through(stops=[STOP]), arrives(to_platforms=["2"])),
        ordered("W-P", "Q-E"),
    ],
)
def test_a_sound_rule_is_not_doubted(data):
    assert problems(data) == ()


@pytest.mark.parametrize("path", samples(), ids=lambda path: path.stem)
def test_the_samples_raise_no_doubt(path):
    assert pointwork.info(pointwork.load(path)).problems == ()


PINNED_APART = terminus(arrives(to_platforms=["1"]), leaves(from_platforms=["2"], **FORMED))


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (one_way(loop(train("T", "E", "W")), "W-P", "A-B"), 'one-way track "W-P". Allow both'),
        (terminus(train("T", "W", "W", stops=[STOP])), 'reverses at "X". Set "reverse"'),
        (PINNED_APART, '"In" ends at "1", "Out" starts at "2"'),
        (
            terminus(arrives(to_platforms=["1"], **GIVES), leaves(from_platforms=["2"], **TAKES)),
            '"In" ends at "1", "Out" starts at "2"',
        ),
        (
            loop(through(via=["C-D"], stops=[STOP | {"platforms": ["1"]}])),
            'both its pinned route, by "C-D", and its pinned platforms "1"',
        ),
        (
            terminus(*(arrives(name, **GIVES) for name in "ABCD"), leaves(units=4, **TAKES)),
            "of 4 parts, and a pool allows 3",
        ),
        (terminus(arrives(stops=[STOP])), 'it ends at "X", so it cannot also stop there'),
        (terminus(leaves(stops=[STOP])), 'it starts at "X", so it cannot also stop there'),
        (
            terminus(arrives(), train("Out", "B", "W", **FORMED)),
            'Start it from "X", with "1" in "from_platforms"',
        ),
        (line(through(from_edge="nonsense")), 'no edge "nonsense", which is its "from_edge"'),
        (
            terminus(arrives(**GIVES), leaves(**TAKES), leaves("B", **TAKES)),
            'pool "p" is given 1 unit, but "Out" and "B" take 2',
        ),
    ],
)
def test_one_error_names_the_cause(data, words):
    (found,) = problems(data)
    assert found.severity == "error"
    assert words in found.message


def test_a_pool_cannot_split_a_train_into_four():
    found = problems(terminus(arrives(units=4, **GIVES), *(leaves(n, **TAKES) for n in "ABCD")))
    assert ["of 4 parts" in own.message for own in found] == [True] * 4


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (line(through(stops=[{"station": "Gone"}])), "Remove Stop"),
        (line(through(via=["gone"])), "Unpin Route"),
        (line(through(stops=[STOP | {"platforms": ["1", "9"]}])), "Unpin Platform"),
        (PINNED_APART, "Unpin Platform"),
    ],
)
def test_a_fix_does_not_depend_on_the_wording(data, name):
    project, (found,) = project_of(data), problems(data)
    fix = train_fix(project, derive(project), replace(found, message=""))
    assert fix.name == name
    assert pointwork.info(fix.apply(project)).problems == ()
