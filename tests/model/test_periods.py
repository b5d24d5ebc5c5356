"""Projects with a period. The line's times are given in `support.operating_cases`."""

import json

import pytest

import pointwork
from pointwork.model.fingerprint import fingerprint
from pointwork.model.periods import origins, unrolled
from support.commands import command, written
from support.operating_cases import line, twin
from support.projects import case, project_of, train


def call(**times):
    return [{"station": "X", "dwell_s": 30, **times}]


def by_id(project):
    return {own.id: own for own in project.trains}


def test_trains_repeat_but_their_delays_and_closures_do_not():
    first = train("A", "W", "E", 100, exit=400, delay_s=20, stops=call(arrival=170, departure=200))
    data = line(first, period_s=600, periods=2)
    data["closures"] = [{"edge": "B-E", "from": 0, "until": 50}]
    project = unrolled(project_of(data))
    assert [
        (t.id, t.entry, t.stops[0].arrival, t.stops[0].departure, t.exit, t.delay_s)
        for t in project.trains
    ] == [("A", 100, 170, 200, 400, 20), ("A #2", 700, 770, 800, 1000, 0)]
    assert len(project.closures) == 1
    assert unrolled(project) is project
    assert len(unrolled(project_of(data), 5).trains) == 5


def test_a_run_never_takes_the_name_of_a_train():
    data = line(train("A", "W", "E"), train("A #2", "W", "E", 200), period_s=600, periods=2)
    assert origins(project_of(data)) == {
        "A": ("A", 0),
        "A #2": ("A #2", 0),
        "A ##2": ("A", 1),
        "A #2 ##2": ("A #2", 1),
    }


@pytest.mark.parametrize(
    ("feeder", "receiver", "pairs"),
    [
        ((0, {"arrival": 70}), (0, {"departure": 100}), ["A>B", "A #2>B #2"]),
        ((500, {"arrival": 570}), (0, {"departure": 100}), ["A>B #2"]),
        ((0, {"arrival": 70}), (590, {"departure": 690}), ["A #2>B"]),
        ((60, {}), (0, {}), ["A>B", "A #2>B #2"]),
        ((550, {}), (0, {}), ["A>B #2"]),
    ],
)
def test_a_connection_is_to_the_next_departure(feeder, receiver, pairs):
    data = twin(
        train("A", "W", "E", feeder[0], stops=call(**feeder[1])),
        train("B", "w", "e", receiver[0], stops=call(**receiver[1])),
        period_s=600,
        periods=2,
    )
    data["connections"] = [{"from": "A", "to": "B", "station": "X"}]
    assert [f"{c.from_}>{c.to}" for c in unrolled(project_of(data)).connections] == pairs


@pytest.mark.parametrize(
    ("gives", "takes"),
    [({}, {"formed_from": ["In"]}), ({"gives_stock": "pool"}, {"takes_stock": "pool"})],
)
def test_stock_turns_round_across_the_boundary(gives, takes):
    project = project_of(
        line(
            train("Out", "X", "W", 0, **takes),
            train("In", "W", "X", 300, exit=370, delay_s=100, **gives),
            period_s=600,
        )
    )
    assert pointwork.info(project).problems == ()
    plan = pointwork.solve(project, "fifo")
    assert pointwork.check(project, plan) == []
    # The late train arrives at 470, and needs 180 s to turn.
    assert [(t.entry_s, t.formed_from) for t in plan.trains if t.id.startswith("Out")] == [
        (0, ()),
        (650, ("In",)),
        (1200, ("In #2",)),
    ]


def shuttle(**settings):
    data = line(
        train("Up", "X", "Y", 0, formed_from=["Down"]),
        train("Down", "Y", "X", 300, formed_from=["Up"]),
        **settings,
    )
    data["platforms"].append({"id": "last", "station": "Y", "edges": ["B-E"]})
    return project_of(data)


def test_stock_may_go_round_in_a_circle_only_with_a_period():
    assert any("in a circle" in p.message for p in pointwork.info(shuttle()).problems)
    project = shuttle(period_s=600)
    assert pointwork.info(project).problems == ()
    assert by_id(unrolled(project))["Up #3"].formed_from == ("Down #2",)
    # 50 s to the end of Y, 20 s back through X, and two turnarounds.
    figures = pointwork.capacity(project, pointwork.solve(project, "fifo"))
    assert figures.min_cycle_s == 50 + 20 + 2 * 180


def test_a_fault_is_told_once_for_all_periods():
    data = line(train("Out", "X", "W", takes_stock="pool"), period_s=600)
    assert [p.id for p in pointwork.info(project_of(data)).problems] == ["Out"]


def test_the_commands_run_every_period(tmp_path):
    data = case("following")
    data["settings"] |= {"period_s": 120, "periods": 2}
    path, plan = written(tmp_path, data), tmp_path / "plan.json"
    assert "B #2" in command("solve", path, "--method", "fifo", "-o", plan).out
    assert [t["entry_s"] for t in json.loads(plan.read_text(encoding="utf-8"))["trains"]] == [
        0,
        70,
        140,
        210,
    ]
    assert command("check", path, plan)[::2] == (0, "")
    assert command("report", path, plan, "-o", tmp_path / "table.csv").status == 0
    assert "B #2" in (tmp_path / "table.csv").read_text(encoding="utf-8")


def test_the_period_is_saved_only_where_there_is_one(tmp_path):
    plain, periodic = project_of(line()), project_of(line(period_s=900, periods=4))
    pointwork.save(plain, tmp_path / "a.json")
    assert "period" not in (tmp_path / "a.json").read_text(encoding="utf-8")
    pointwork.save(periodic, tmp_path / "a.json")
    assert pointwork.load(tmp_path / "a.json") == periodic


def test_a_plan_notices_a_new_period():
    projects = (line(train("A", "W", "E"), period_s=s) for s in (None, 600, 900))
    assert len({fingerprint(project_of(data)) for data in projects}) == 3
