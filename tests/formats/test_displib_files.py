"""Reading and writing DISPLIB files, and what is derived for their charts."""

import csv
import json
from math import inf

import pytest
from msgspec.structs import replace

import pointwork
from pointwork.formats.displib import sound_problem, sound_solution
from pointwork.plan.displib.rows import resources_in_line
from pointwork.plan.displib.timeline import Timeline
from support.commands import written
from support.displib_problems import MEET_EVENTS, MEET_OPTIMUM, meet, operation, solution
from support.projects import real_file

MISSING = object()


def meet_with(path, value):
    owner = problem = meet()
    for key in path[:-1]:
        owner = owner[key]
    if value is MISSING:
        del owner[path[-1]]
    else:
        owner[path[-1]] = value
    return problem


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_problem_is_recognised_in_any_encoding_and_under_any_name(tmp_path, encoding):
    (tmp_path / "a.txt").write_text(json.dumps(meet(), indent=1), encoding=encoding)
    second = pointwork.load(tmp_path / "a.txt").trains[1][1]
    assert (second.start_lb, second.start_ub, second.resources[0].release_time) == (2, 30, 4)


def test_whole_floats_are_integers(tmp_path):
    as_floats = json.loads(json.dumps(meet()), parse_int=float)
    problem = pointwork.load(written(tmp_path, as_floats))
    assert problem == sound_problem(meet())
    assert type(problem.trains[1][1].resources[0].release_time) is int


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (
            ("trains", 1, 2, "min_duration"),
            -1,
            'train 1, operation 2, "min_duration": -1 is out of',
        ),
        (("trains", 1, 2, "min_duration"), 1.5, "1.5 is not allowed. Give a whole number"),
        (("trains", 1, 2, "min_duration"), True, "true is not allowed. Give a whole number"),
        (("trains", 1, 2, "min_duration"), MISSING, 'operation 2: "min_duration" is missing'),
        (("trains", 1, 2, "start_lb"), 10**10 + 1, "Make it at most 1e+10"),
        (("trains", 1, 2, "start_ub"), 10**400, "Make it at most 1e+10"),
        (("trains", 1, 2, "startlb"), 0, 'unknown key "startlb". Did you mean "start_lb"?'),
        (("trains", 1, 2, "resources", 0, "release"), 1, 'resource 0: unknown key "release". Did'),
        (("trains", 1, 2, "resources", 0, "resource"), 7, "Give text in double quotes"),
        (("trains", 1, 2, "successors"), [5], "there is no operation 5. Use 3 to 4."),
        (("trains", 1, 2, "successors"), [2], "2 is not later in the list"),
        (("trains", 1, 2, "successors"), [], "only the last operation, 4, is the exit"),
        (("trains", 1, 4, "successors"), [5], "Leave the exit's list empty"),
        (("trains", 0, 0, "successors"), [1], "train 0, operation 2: nothing leads to it"),
        (("trains", 1), [], "train 1 has no operations"),
        (("trains", 1), {}, "train 1: {} is not allowed. Give a list"),
        (("objective", 1, "train"), 2, 'objective component 1, "train": there is no train 2'),
        (("objective", 1, "operation"), 5, "train 1 has 5 operations. Use 0 to 4."),
        (("objective", 1, "type"), "delay", '"delay" is not allowed. Use "op_delay"'),
        (("objective", 1, "coeff"), -1, "Make it at least 0"),
        (("objective",), MISSING, '"objective" is missing'),
        (("trains",), MISSING, '"trains" is missing'),
        (("objectives",), [], 'Did you mean "objective"?'),
    ],
)
def test_a_faulty_problem_is_refused_by_item(tmp_path, path, value, words):
    file = written(tmp_path, meet_with(path, value))
    with pytest.raises(pointwork.InputError) as refusal:
        pointwork.load(file)
    assert str(refusal.value).startswith(f"{file}: ")
    assert words in str(refusal.value)


def test_a_repeated_key_is_refused(tmp_path):
    (tmp_path / "p").write_text(
        json.dumps(meet()).replace('"coeff": 1', '"coeff": 1, "coeff": 9'), encoding="utf-8"
    )
    with pytest.raises(pointwork.InputError, match='"coeff" is given twice'):
        pointwork.load(tmp_path / "p")


def test_a_faulty_solution_is_refused_by_event(tmp_path):
    with pytest.raises(pointwork.InputError, match='event 1, "time": -3 is out of range'):
        pointwork.load_plan(written(tmp_path, solution(0, (0, 0, 0), (-3, 0, 1))))


def test_what_is_saved_reads_back(tmp_path):
    document = solution(MEET_OPTIMUM, *MEET_EVENTS)
    pointwork.save(sound_solution(document), tmp_path / "s")
    assert json.loads((tmp_path / "s").read_text(encoding="utf-8")) == document
    pointwork.save(problem := sound_problem(meet()), tmp_path / "p")
    assert pointwork.load(tmp_path / "p") == problem
    assert "null" not in (tmp_path / "p").read_text(encoding="utf-8")


def test_a_problem_made_in_python_is_validated():
    problem = sound_problem(meet())
    with pytest.raises(pointwork.InputError, match="there is no train 1"):
        pointwork.solve(replace(problem, trains=problem.trains[:1]))


def test_the_published_problems_have_the_listed_sizes():
    table = real_file("displib/best_known.tsv")
    for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines(), delimiter="\t"):
        info = pointwork.info(pointwork.load(table.parent / "problems" / f"{row['instance']}.json"))
        assert (info.trains, info.operations) == (int(row["trains"]), int(row["operations"]))
        assert info.problems == ()


def test_rows_follow_the_line_whichever_way_trains_run():
    def run(names):
        return [*(operation(1, [i + 1], name) for i, name in enumerate(names)), operation(0, [])]

    problem = sound_problem({"trains": [run("gfe"), run("bcde"), run("cba")], "objective": []})
    assert "".join(resources_in_line(problem)) in ("abcdefg", "gfedcba")


def test_the_timeline_has_holds_delays_and_costs():
    timeline = Timeline(sound_problem(meet()), sound_solution(solution(25, *MEET_EVENTS)))
    assert timeline.holds[1] == [("east", 2, 12, 16), ("main", 12, 20, 20), ("west", 20, 40, 40)]
    assert timeline.delays[1] == [(2, 0), (12, 0), (20, 3), (40, 3)]
    assert (timeline.costs, timeline.clashes) == ([5, 20], [])


def test_an_exit_holds_for_good_and_clashes_with_later_trains():
    trains = [[operation(0, [], "r")], [operation(1, [1], "r"), operation(0, [])]]
    events = solution(0, (0, 0, 0), (7, 1, 0), (9, 1, 1))
    timeline = Timeline(sound_problem({"trains": trains, "objective": []}), sound_solution(events))
    assert timeline.holds[0] == [("r", 0, inf, inf)]
    assert timeline.clashes == [("r", (0, 1), 7, 9)]
