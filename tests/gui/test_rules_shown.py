"""The operating rules in playback, the diagrams and the report."""

import json

import numpy as np
import pytest
from lxml import etree, html
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage, QPainter

import pointwork
from pointwork.editing.items import Ref
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.naming import name_platforms
from pointwork.gui.canvas.restriction_painting import name_restrictions
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.charts.occupation import occupation
from pointwork.gui.charts.speed import speed
from pointwork.gui.charts.time_distance import time_distance
from pointwork.gui.theme import LIGHT
from pointwork.plan.playback.corridor import busiest_corridor
from support.commands import command, written
from support.projects import project_of
from support.rule_projects import RULES, replayed
from support.window_steps import (
    PATIENCE_MS,
    User,
    colour_at,
    control,
    finish_work,
    open_file,
    solve,
)

pytestmark = pytest.mark.usefixtures("qapp")

# What the legend of the time-distance diagram gains by each rule.
KEYS = {
    "overlap": {"overlap"},
    "one_way": set(),
    "closure": {"closed"},
    "limit": {"speed limit"},
    "timing": {"speed limit"},
    "reversal": {"at a platform", "reverses"},
    "inside": {"at a platform"},
    "standing": {"at a platform"},
    "shunting": {"at a platform"},
    **{
        rule: {"at a platform", "turnaround"}
        for rule in ("turnaround", "stock", "split", "join", "head_on_join", "uncoupled")
    },
    "connection": {"at a platform", "connection"},
    "missed": {"at a platform", "missed connection"},
    "cancelled": {"cancelled"},
    "all_cancelled": {"cancelled", "closed"},
}


@pytest.fixture
def play(qtbot, window, tmp_path):
    def play(rule):
        open_file(qtbot, window, written(tmp_path, RULES[rule]))
        solve(qtbot, window, "auto")
        qtbot.waitUntil(lambda: "timetable" in window.document.plans, timeout=PATIENCE_MS)
        return window

    return play


def colour_near(window, time_s, at_m, below_px=0):
    window.clock.set_time(time_s)
    view = window.canvas.view
    return colour_at(
        window.canvas, view.to_drawing(view.to_screen((at_m / 5, 0)) + QPointF(0, below_px))
    )


def measures_in(window):
    text = html.fromstring(f"<p>{window.measures.text()}</p>".replace("&nbsp;&nbsp;&nbsp; ", "|"))
    return set(text.text_content().replace("\xa0", " ").split("|"))


def captions(figure):
    """Each box by what hovering says of it."""
    parts = (part for parts in figure.boxes.values() for part in parts if part.caption)
    return {part.caption(i): row for part in parts for i, row in enumerate(part.rows.tolist())}


@pytest.mark.parametrize("rule", RULES)
def test_every_rule_plays_back_and_is_drawn(play, qtbot, tmp_path, rule):
    window = play(rule)
    document = window.document
    legend = {key.text for key in window.diagram.chart.figure.legend}
    assert legend - {"achieved", "planned", "reserved"} == KEYS[rule]
    for showing, profile in ("timetable", "slow"), ("optimised", "stop"):
        document.set_view(showing=showing, profile=profile)
        for time_s in np.linspace(window.clock.start_s, window.clock.end_s, 8).tolist():
            window.clock.set_time(time_s)
            window.canvas.grab()
        for title in "Occupation", "Speed":
            window.docks.bring_up(title)
            qtbot.wait(1)
        for train in document.project.trains:
            document.select([Ref("train", train.id)])
            assert window.why.toPlainText().startswith(train.id)
    window.filing.dialogs.target = lambda *_: tmp_path / "r.html"
    window.commands["export_report"].trigger()
    finish_work(qtbot, window)
    pictures = len(html.parse(tmp_path / "r.html").xpath("//svg"))
    assert pictures == (4 if rule == "all_cancelled" else 5)


def test_an_overlap_has_its_own_colour_until_the_route_is_set(play):
    """The block from A is set at 40 s, and the one from P at 90 s."""
    window = play("overlap")
    colours = [colour_near(window, time_s, 2200) for time_s in (35, 45, 95)]
    assert colours == [LIGHT.track, LIGHT.overlap, LIGHT.reserved]


def test_a_closure_is_striped_while_it_lasts(play):
    window = play("closure")
    during, after = ({colour_near(window, t, m) for m in range(3000, 3060, 6)} for t in (299, 301))
    assert {LIGHT.closed, LIGHT.paper} <= during
    assert after == {LIGHT.reserved}


def test_a_speed_limit_shows_while_it_is_in_force(play):
    window = play("limit")
    assert [colour_near(window, t, 1300, 5) == LIGHT.paper for t in (199, 201)] == [False, True]


@pytest.mark.parametrize(("rule", "marked"), [("one_way", True), ("overlap", False)])
def test_a_one_way_track_has_an_arrow(play, rule, marked):
    window = play(rule)
    assert ({colour_near(window, 170, m, 5) for m in range(480, 520, 4)} != {LIGHT.paper}) == marked


def test_a_reversing_train_stays_where_it_is(play):
    window = play("reversal")
    assert [colour_near(window, t, 2350) for t in (149.9, 150.1)] == [LIGHT.train] * 2


def test_the_window_names_a_cancellation(play, qtbot):
    window = play("cancelled")
    assert "Gone is cancelled, at a penalty of 5." in window.why.toPlainText()
    rows = [window.results.rows.row(i) for i in range(window.results.rows.count)]
    assert (rows[0][0], rows[0][-1]) == ("Gone", "cancelled")
    assert {"Largest delay: 0.00 s", "Penalties: 5"} <= measures_in(window)
    assert window.diagram.chart.figure.traces["T"][1] == LIGHT.series[1]
    window.docks.bring_up("Results")
    User(qtbot, window).click_cell(window.results, 1, 0)
    assert window.document.selection == {Ref("train", "T")}


def test_the_measures_stand_above_the_trains(play, qtbot):
    window = play("closure")
    window.docks.bring_up("Results")
    qtbot.waitUntil(lambda: not window.measures.visibleRegion().isEmpty())
    assert window.measures.geometry().bottom() < window.results.y()
    window.document.set_view(comparing="timetable")
    assert "Largest delay: 190.00 s, against 0.00 s" in measures_in(window)


def test_the_inspector_names_the_objectives_as_the_results_do(play):
    window = play("closure")
    box = control(window, "Minimise")
    offered = {box.itemText(i) for i in range(box.count())} - {"Weighted sum"}
    assert offered == {text.split(":")[0] for text in measures_in(window)} - {"Penalties"}


def test_why_names_a_part_left_behind(play):
    window = play("uncoupled")
    for name in "Out", "Two":
        window.document.select([Ref("train", name)])
        assert "Out leaves without Two, at a penalty of 60." in window.why.toPlainText()
    window.document.select([Ref("train", "Unused")])
    assert window.why.toPlainText().startswith("Unused is not needed")


def test_why_names_a_speed_limit(play):
    window = play("limit")
    window.document.select([Ref("train", "T")])
    assert window.why.toPlainText().splitlines() == [
        "T leaves 50 s late.",
        "It loses 50 s to the limit of 36 km/h on A-P, which ends at 0:03:20.",
        "It waits for no train.",
    ]


@pytest.mark.parametrize("platform", range(4))
def test_the_sign_of_a_closed_platform_is_nearest_to_that_platform(monkeypatch, platform):
    data = json.loads(next(p for p in pointwork.samples() if p.stem == "terminus").read_text())
    data["closures"] = [{"edge": f"P{platform + 1}-E{platform + 1}", "from": 0, "until": 60}]
    drawn, label = {}, Brush.label

    def spy(brush, text, *args, **options):
        drawn[text] = label(brush, text, *args, **options)
        return drawn[text]

    monkeypatch.setattr(Brush, "label", spy)
    project = project_of(data)
    shapes, image = Shapes(project), QImage(1000, 400, QImage.Format_RGB32)
    points = shapes.node_points
    view = Viewport(1000, 370).fitted((*points.min(axis=0), *points.max(axis=0)))
    with QPainter(image) as painter:
        brush = Brush(painter, view, LIGHT, shapes.grain)
        name_platforms(brush, shapes)
        name_restrictions(Brush(painter, view, LIGHT, shapes.grain), shapes, project, 30)
    sign = drawn["closed until 0:01:00"]
    assert not any(sign.intersects(drawn[p.id]) for p in project.platforms)
    away_px = [
        abs(view.to_screen(tuple(p)).y() - sign.center().y()) for p in shapes.platform_points
    ]
    assert np.argmin(away_px) == platform


def test_a_conflict_with_a_closure_selects_only_the_train(play, qtbot):
    window = play("closure")
    window.docks.bring_up("Conflicts")
    User(qtbot, window).click_cell(window.conflicts, 0, 0)
    assert window.document.selection == {Ref("train", "T")}


def test_where_the_diagram_puts_overlaps_closures_and_connections():
    overlap, closure, connection = (
        time_distance(replay := replayed(RULES[rule]), busiest_corridor(replay), LIGHT)
        for rule in ("overlap", "closure", "connection")
    )
    text = "T reserves tc3 as an overlap, 0:00:40 to 0:01:30 (50 s)"
    assert captions(overlap)[text] == [40, 2000, 90, 2400]
    assert captions(closure)["B-E is closed, 0:00:00 to 0:05:00"] == [0, 2600, 300, 3400]
    assert [s.at for s in connection.spots] == [pytest.approx((t, 2400)) for t in (120, 320)]


def test_a_reversing_train_occupies_a_circuit_twice():
    """Back from Q at 150 s, its head has 300 m to go to P."""
    boxes = captions(occupation(replayed(RULES["reversal"]), LIGHT))
    assert [text for text in boxes if "occupies tc2" in text] == [
        "T occupies tc2, 0:00:50 to 0:01:45",
        "T occupies tc2, 0:02:45 to 0:03:40",
    ]


def test_the_parts_of_a_join_share_their_row():
    boxes = captions(occupation(replayed(RULES["join"]), LIGHT, "platforms"))
    lanes = {text.split()[0]: row[1::2] for text, row in boxes.items() if "occupies" in text}
    assert lanes == {"One": [-0.4, 0], "Two": [0, 0.4], "Out": [-0.4, 0.4]}


def test_the_speed_diagram_has_the_limit_in_force_and_the_distance_run():
    limited, reversing = (speed(replayed(RULES[r]), ["T"], LIGHT) for r in ("limit", "reversal"))
    assert limited.describe(1500, 10) == "1.50 km: 36 km/h, limit 36"
    assert reversing.traces["T"][0][-1, 2] == 2400 + 2300


@pytest.mark.parametrize(
    ("rule", "options", "words"),
    [
        ("closure", ["--at", "0:03"], {"closed until 0:05:00", "closed"}),
        ("limit", ["--at", "0:01"], {"36 km/h until 0:03:20", "limit"}),
        ("split", ["--at", "0:05"], {"East", "West"}),
        ("cancelled", ["--swap-axes"], {"Gone cancelled"}),
        ("cancelled", ["--kind", "speed", "--train", "Gone"], {"Gone is cancelled"}),
        ("all_cancelled", ["--kind", "speed"], {"No train runs"}),
        ("all_cancelled", ["--kind", "occupation"], {"closed", "tc5"}),
    ],
)
def test_plot_names_the_rule(tmp_path, rule, options, words):
    path = tmp_path / "d.svg"
    assert command("plot", written(tmp_path, RULES[rule]), "-o", path, *options).status == 0
    assert words <= {element.text.strip() for element in etree.parse(path).iter("{*}text")}


def test_the_report_lists_measures_and_missed_connections(tmp_path):
    assert (
        command("report", written(tmp_path, RULES["missed"]), "-o", tmp_path / "r.html").status == 0
    )
    page = html.parse(tmp_path / "r.html")
    assert {"Largest delay (s)", "Delayed trains", "missed"} <= set(page.xpath("//td/text()"))
    missed = "The connection from In to On at Mid is missed, at a penalty of 7."
    assert missed in page.xpath("//li/text()")
