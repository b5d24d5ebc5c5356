"""The operating rules in explanations, tables and standing positions. All run 20 m a second."""

import openpyxl
import pytest
from msgspec.structs import replace

import pointwork
from pointwork.model.project import Mix
from pointwork.plan.playback.causes import causes, explain, holds_of
from pointwork.plan.playback.corridor import busiest_corridor
from pointwork.plan.playback.lost_time import explain_slowing
from pointwork.plan.tables import comparison_table
from pointwork.plan.wording import describe_plan
from support.commands import command, written
from support.projects import case, project_of, train
from support.rule_projects import CLOSED, RULES, line, replayed


@pytest.mark.parametrize(
    ("rule", "train", "words"),
    [
        # At Q after 120 s; the route is set 10 s after the track opens.
        ("closure", "T", "until 0:05:10, because B-E is closed until 0:05:00."),
        (
            "timing",
            "T",
            "until 0:01:20, to time its run: the limit of 9 km/h on A-P ends at 0:01:20",
        ),
        # In arrives after 120 s; Out is ready at 200 s.
        ("turnaround", "Out", "100 s at platform 1, until 0:05:00, for the turnaround"),
        ("connection", "On", "until 0:05:20, for the connection from In at Mid"),
    ],
)
def test_each_kind_of_wait_is_explained(rule, train, words):
    replay = replayed(RULES[rule])
    hold = holds_of(replay, train)[-1]
    assert words in explain(replay, hold)
    assert causes(replay, hold) == []


@pytest.mark.parametrize(
    ("objective", "words"),
    [
        ("total_delay", "weighted delay 190.00 s"),
        ("max_delay", "largest delay 190.00 s"),
        ("delayed_trains", "delayed trains 1"),
        ("recovery_time", "last late arrival 0:06:00"),
        (Mix(max_delay=2, delayed_trains=60), "2 × largest delay + 60 × delayed trains = 440.00"),
    ],
)
def test_the_summary_names_the_chosen_objective(objective, words):
    """The closure makes T leave at 360 s instead of 170 s."""
    project = project_of(RULES["closure"])
    project = replace(project, settings=replace(project.settings, objective=objective))
    assert describe_plan(project, pointwork.solve(project)) == f"Optimal plan: {words}"


def slowings(data):
    return [f"T {loss}" for loss in explain_slowing(replayed(data), "T")]


def test_time_lost_on_the_move_is_explained():
    """1000 m at 10 m a second take 50 s more. The closure holds T at a signal."""
    data = line(
        train("T", "W", "E", braking_loss_s=8, restart_loss_s=12),
        closures=CLOSED,
        speed_limits=[{"edge": "A-P", "max_speed_kmh": 36, "from": 0, "until": 900}],
    )
    data["settings"] = data.get("settings", {}) | {"entry": "fixed"}
    assert slowings(data) == [
        "T loses 50 s to the limit of 36 km/h on A-P, which ends at 0:15:00.",
        "T loses 20 s in braking and restarting where it is held.",
    ]


@pytest.mark.parametrize("rule", ["timing", "reversal", "closure", "inside", "shunting"])
def test_a_train_at_its_full_speed_loses_nothing_on_the_move(rule):
    assert slowings(RULES[rule]) == []


def test_waits_and_a_slower_route_make_up_the_delay():
    replay = replayed(case("meet"))
    waited_s = sum(h.wait.until_s - h.wait.from_s for h in holds_of(replay, "Up"))
    rest_s = replay.traffic.planned["Up"].delay_s - waited_s
    assert explain_slowing(replay, "Up") == [f"loses {rest_s:.0f} s on a slower route."]


def test_a_closure_is_not_counted_as_a_train():
    replay = replayed(RULES["closure"], "none")
    assert describe_plan(replay.project, replay.plan) == "Not dispatched: 1 conflict with closures"


@pytest.mark.parametrize(
    ("rule", "lines"),
    [
        (
            "cancelled",
            [
                "Gone - - - - - cancelled",
                "Penalties 5",
                "Gone is cancelled, at a penalty of 5.",
                "Optimal plan: weighted delay 0.00 s + penalties 5; 1 train cancelled",
            ],
        ),
        ("missed", ["The connection from In to On at Mid is missed, at a penalty of 7."]),
        (
            "connection",  # On leaves Mid at 320 s instead of 250 s, and runs 50 s more
            [
                "Weighted delay 70.00 s",
                "Weighted delay with stops 70.00 s",
                "Largest delay 70.00 s",
                "Largest sum of one train's delays 70.00 s",
                "Delayed stops 0",
                "Delayed trains 1",
                "Last late arrival 0:06:10",
            ],
        ),
    ],
)
def test_the_printed_table(tmp_path, rule, lines):
    out = command("solve", written(tmp_path, RULES[rule])).out
    assert set(lines) <= {" ".join(line.split()) for line in out.splitlines()}


def test_the_workbook_has_measures_and_connections_even_if_the_plan_lacks_them(tmp_path):
    plan = pointwork.solve(project_of(RULES["missed"]))
    pointwork.save(replace(plan, measures={}, missed_connections=None), tmp_path / "plan.json")
    files = written(tmp_path, RULES["missed"]), tmp_path / "plan.json"
    assert command("report", *files, "-o", tmp_path / "r.xlsx").status == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    measures = {name: value for name, value, *_ in book["Measures"].values}
    assert (measures["Penalties"], measures["Objective"], measures["Missed connections"]) == (
        7,
        7,
        1,
    )
    assert list(book["Connections"].values)[1] == ("In", "On", "Mid", 200, 7, "missed")


def test_a_cancellation_is_no_gain_in_a_comparison():
    best, timetable = (replayed(RULES["cancelled"], method) for method in ("auto", "none"))
    rows = comparison_table(best.project, best.plan, timetable.plan).rows
    assert rows[2] == ("Gone", "cancelled", 0, "", "")


def covered_m(replay, time_s):
    """From where to where each train is drawn, in metres from W."""
    covered = {}
    for position in replay.positions_at(time_s):
        motion = replay.motions[position.train]
        origin_m = 5 * replay.interlocking.network.point(motion.nodes[0])[0]
        sign = 1 if motion.arcs[0].edge.startswith(motion.nodes[0]) else -1
        ends_m = (position.head_m - behind_m for behind_m in (0, motion.train.length_m))
        covered[motion.train.id] = sorted(round(origin_m + sign * at_m) for at_m in ends_m)
    return covered


@pytest.mark.parametrize(
    ("rule", "changeover_s", "before", "after"),
    [
        ("turnaround", 210, {"In": [2300, 2400]}, {"Out": [2300, 2400]}),
        ("split", 260, {"In": [2200, 2400]}, {"East": [2300, 2400], "West": [2200, 2300]}),
        ("join", 460, {"One": [2300, 2400], "Two": [2200, 2300]}, {"Out": [2200, 2400]}),
        ("head_on_join", 460, {"One": [2200, 2300], "Two": [2300, 2400]}, {"Out": [2200, 2400]}),
    ],
)
def test_departing_trains_take_the_places_of_those_that_came(rule, changeover_s, before, after):
    replay = replayed(RULES[rule])
    assert covered_m(replay, changeover_s - 0.01) == before
    assert covered_m(replay, changeover_s) == after


def test_the_corridor_runs_on_past_a_platform_where_trains_end():
    nodes = busiest_corridor(replayed(RULES["split"])).nodes
    assert (nodes[0], nodes[-1]) == ("W", "E")


@pytest.mark.parametrize(
    ("name", "reasons"), [("terminus", {"turnaround"}), ("single_line", {"connection", "closure"})]
)
def test_the_rules_of_a_sample_hold_its_trains(name, reasons):
    project = pointwork.load(next(path for path in pointwork.samples() if path.stem == name))
    best, fifo = (pointwork.solve(project, method) for method in ("auto", "fifo"))
    assert (best.status, best.objective < fifo.objective) == ("optimal", True)
    assert reasons <= {wait.reason for train in best.trains for wait in train.waits}
