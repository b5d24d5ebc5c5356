"""A step changes, lists and works out no more than it must."""

from threading import Event

import pytest
from msgspec.structs import replace

import pointwork
from pointwork import HeldTrain, LateEntry, replan
from pointwork.analysis.control import comparing, horizon, loop
from pointwork.analysis.control.completing import completions
from pointwork.analysis.control.course import course_of
from pointwork.analysis.control.replanning import options_for
from pointwork.analysis.control.retranslating import retranslated
from pointwork.dispatch.engines.report import Report
from pointwork.dispatch.translation.translate import translate
from pointwork.dispatch.watch import GivenUpError, Watch
from pointwork.model.project import Closure
from support.generate import random_project
from support.generate_operating import random_mix
from support.projects import layout, project_of, train


def blocks(*trains):
    """Five of 2 km, which take 100 s each at 72 km/h."""
    nodes = {name: (100 * i, 0) for i, name in enumerate("ABCDEF")}
    edges = dict.fromkeys(["A-B", "B-C", "C-D", "D-E", "E-F"], 2000)
    return project_of(layout(nodes, edges, "B>C C>D D>E E>F", (), trains))


def course(project):
    return course_of(project, pointwork.solve(project, "fifo"))


def comparable(meanings):
    """Legs and runs are equal only to themselves."""
    return [[m._replace(leg=m.leg and m.leg.arcs, run=None) for m in own] for own in meanings]


def test_a_later_train_that_is_in_nobodys_way_keeps_its_track():
    nodes = {"W": (0, 0), "A": (100, 0), "B": (150, 0), "C": (250, 0), "D": (300, 0)}
    nodes |= {"E": (400, 0), "F": (150, 40), "G": (250, 40)}
    edges = {"W-A": 4000, "D-E": 4000, "B-C": 400, "F-G": 400}
    edges |= dict.fromkeys(["A-B", "C-D", "A-F", "G-D"], 100)
    trains = [train("1", "W", "E"), train("2", "W", "E", 36_000)]
    project = project_of(layout(nodes, edges, "C>D G>D", (), trains))
    used = set()
    for closed in "B-C", "F-G":  # whichever track insertion prefers, one of these is the other
        closure = Closure(edge=closed, from_=30_000, until=40_000)
        own = course_of(project, pointwork.solve(replace(project, closures=(closure,)), "search"))
        kept = own.schedule
        assert next(completions(own.translation.problem, kept, {0: kept[0]})) == kept
        used.add(kept[1].path)
    assert len(used) == 2


def test_following_a_slow_train_is_one_line():
    project = blocks(train("1", "A", "F", max_speed_kmh=36), train("2", "A", "F", 1000))
    plan = pointwork.solve(project, "fifo")
    result = replan(project, plan, -20, [LateEntry(train="1", delay_s=770)], method="none")
    # It reaches B at 1100, and may go on at 1195. Each block adds 100 s.
    assert [action.text for action in result.actions] == [
        "Hold 2 at signal B>C for 1 min 35 s, for 1, and 3 more times after that: 6 min 35 s in all"
    ]


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 6, 7, 8, 10, 11, 12, 13])
def test_trains_that_are_kept_give_the_same_translation(seed):
    data = random_project(seed, 4) if seed % 3 == 0 else random_mix(seed, uncoupling=seed % 6 == 1)
    own = course(project := project_of(data))
    for i, late in enumerate(project.trains):
        trains = list(project.trains)
        trains[i] = replace(late, delay_s=late.delay_s + 300)
        after = replace(project, trains=tuple(trains))
        a, b = retranslated(own, after, own.interlocking), translate(after, own.interlocking)
        assert (a.problem, a.origin_s, a.restricted) == (b.problem, b.origin_s, b.restricted)
        assert comparable(a.meanings) == comparable(b.meanings)


def test_only_the_late_train_is_built_again():
    own = course(blocks(train("1", "A", "F"), train("2", "A", "F", 1000)))
    first, second = own.project.trains
    after = replace(own.project, trains=(first, replace(second, delay_s=60)))
    graphs = retranslated(own, after, own.interlocking).problem.trains
    assert [a is b for a, b in zip(graphs, own.translation.problem.trains, strict=True)] == [
        True,
        False,
    ]


def test_trains_that_come_into_view_unhindered_cost_no_freezing(monkeypatch):
    monkeypatch.setattr(loop, "freeze", None)
    own = course(blocks(*(train(str(i), "A", "F", 2000 * i) for i in range(4))))
    controller = loop.Controller(options_for("auto"), 60.0, 60.0, 60.0)
    assert len(loop.run_loop(own, [LateEntry(train="0", delay_s=60)], controller).steps) == 1


def test_the_engines_get_their_time_however_long_freezing_took(monkeypatch):
    given = []

    def find(problem, options, watch, warnings, start):
        given.append(watch.time_limit_s)
        return Report(start)

    monkeypatch.setattr(horizon, "find_schedule", find)
    watch = Watch(30.0)
    watch.deadline -= 60
    own = course(blocks(train("1", "A", "F"), train("2", "A", "F", 10)))
    horizon.optimise(own, -20, 60, options_for("auto"), watch)
    assert given == [1.0]


@pytest.mark.parametrize("runs", [1, 2, 3])
def test_raising_from_progress_ends_whichever_run_is_going(runs, monkeypatch):
    """That is how the window cancels."""
    begun, real = [], comparing.run_loop

    def counted(*arguments):
        begun.append(arguments)
        return real(*arguments)

    def progress(share):
        if len(begun) == runs:
            raise GivenUpError

    monkeypatch.setattr(comparing, "run_loop", counted)
    events = [HeldTrain(train="1", hold_s=60)]
    with pytest.raises(GivenUpError):
        pointwork.control(blocks(train("1", "A", "F")), events, method="fifo", progress=progress)
    assert len(begun) == runs


def test_a_closure_with_no_trains_costs_nothing():
    event = pointwork.ClosedTrack(edge="A-B", from_=0, until=60)
    assert pointwork.control(blocks(), [event]).controlled.plan.objective == 0


def test_an_interrupted_run_says_so():
    (cancel := Event()).set()
    controller = loop.Controller(options_for("auto"), 60.0, 60.0, 60.0, cancel)
    result = loop.run_loop(course(blocks(train("1", "A", "F"))), [], controller)
    assert result.warnings == ("control was interrupted, and took no action from then on.",)
