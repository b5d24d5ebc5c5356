import json
import os
import re
import subprocess
import sys

import pytest

from pointwork.gui import qt_check
from support.commands import command, written
from support.projects import CASES, case, item

MEET = CASES / "meet.json"


def test_info_as_json():
    assert command("info", MEET, "--json").json == {
        "name": "Meet at a loop",
        "switches": 2,
        "signals": 6,
        "platforms": 2,
        "track_circuits": 6,
        "block_sections": 10,
        "through_routes": 4,
        "length_km": 5.1,
        "trains": 2,
        "borders": ["W", "E"],
        "border_pairs": [["W", "E"], ["E", "W"]],
        "problems": [],
    }


def test_tables_are_printed_without_json_and_keep_names_as_typed(tmp_path):
    data = case("following")
    data["trains"][0]["id"] = "[bold]A"
    assert re.search("Track circuits +3\n", command("info", written(tmp_path, data)).out)
    assert (
        "60 s at W for [bold]A" in command("solve", written(tmp_path, data), "--method", "fifo").out
    )


def test_the_real_command_prints_one_json_object_and_nothing_else(tmp_path):
    arguments = ["solve", MEET, "--method", "milp", "--json", "-o", tmp_path / "plan.json"]
    result = subprocess.run([sys.executable, "-m", "pointwork", *arguments], capture_output=True)
    plan = json.loads(result.stdout)
    assert result.returncode == 0
    assert plan == json.loads((tmp_path / "plan.json").read_text())
    assert (plan["status"], plan["method"], plan["conflicts"]) == ("optimal", "milp", [])
    assert plan["trains"][0].keys() >= {
        "id",
        "edges",
        "entry_s",
        "exit_s",
        "delay_s",
        "waits",
        "reservations",
    }
    assert command("check", MEET, tmp_path / "plan.json").status == 0


def test_conflicts_are_no_failure_of_solve_but_are_one_of_check(tmp_path):
    assert command("solve", MEET, "--method", "none", "-o", tmp_path / "plan.json").status == 0
    verdict = command("check", MEET, tmp_path / "plan.json")
    assert verdict.status == 1
    assert '"Up" and "Down" both reserve' in verdict.out


def test_no_plan_is_status_1_and_spares_an_earlier_plan(tmp_path):
    earlier = written(tmp_path, "earlier", "plan.json")
    outcome = command("solve", CASES / "fixed_entry_infeasible.json", "--json", "-o", earlier)
    assert (outcome.status, outcome.json["status"], outcome.json["objective"]) == (
        1,
        "infeasible",
        None,
    )
    assert '"A" and "B"' in outcome.json["reason"]
    assert earlier.read_text() == '"earlier"'


def test_a_plan_never_overwrites_its_project(tmp_path):
    path = written(tmp_path, case("meet"))
    assert command("solve", path, "-o", path).status == 2
    assert json.loads(path.read_text()) == case("meet")


@pytest.mark.parametrize("verb", ["info", "solve", "convert"])
@pytest.mark.parametrize(
    ("kind", "name", "change", "words"),
    [
        ("edges", "W-A", {"to": "Nowhere"}, 'edge "W-A": there is no node "Nowhere"'),
        ("edges", "A-P", {"max_speed_kmh": 0}, 'edge "A-P", "max_speed_kmh": 0 is out of range'),
        ("trains", "Up", {"max_speed_kmh": 0}, 'train "Up", "max_speed_kmh": 0 is out of range'),
        ("trains", "Up", {"id": "Down"}, 'train "Down": this id is used 2 times'),
        (
            "trains",
            "Up",
            {"to": "e"},
            'train "Up": there is no node "e", and no such station. Did you mean "E"?',
        ),
        ("trains", "Up", {"to": "A"}, 'train "Up": node "A" is not a border'),
        ("trains", "Up", {"entry": "8.05"}, 'train "Up", "entry": "8.05" is not a time'),
        ("trains", "Up", {"wieght": 2}, 'train "Up": unknown key "wieght". Did you mean "weight"?'),
        ("trains", "Up", {"stops": [{"station": "Midwy"}]}, 'Did you mean "Midway"?'),
        ("trains", "Up", {"stops": [{"station": "Midway"}] * 2}, 'train "Up": no route'),
        ("nodes", "P", {"moves": []}, 'train "Up": no route leads from "W" to "E"'),
        ("signals", "S1", {"edge": "B-E"}, 'signal "S1": edge "B-E" does not touch node "A"'),
        ("signals", "S1", {"node": "P"}, 'signal "S1": node "P" is a switch'),
        (
            "platforms",
            "1",
            {"edges": ["M1-M2", "L1-L2"]},
            'platform "1": its edges do not form one',
        ),
    ],
)
def test_bad_items_are_named(tmp_path, verb, kind, name, change, words):
    data = case("meet")
    item(data, kind, name).update(change)
    path, target = written(tmp_path, data), tmp_path / "out.json"
    outcome = command(verb, path, *[target] * (verb == "convert"))
    assert outcome.status == 2
    assert f"{path}: " in outcome.err
    assert words in outcome.err
    assert not target.exists()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\n".join(MEET.read_bytes().splitlines()[:19])[:-9], "cut off at line 19"),
        (MEET.read_bytes().replace(b'"x": 200,', b'"x": 200'), "broken at line 8"),
        (MEET.read_bytes().replace(b'"version": 1', b'"version": 7'), "has version 7"),
        (MEET.read_bytes().replace(b'"x": 200', b'"x": 1, "x": 2'), '"x" is given twice in "A"'),
        (MEET.read_bytes().replace(b"Meet", b"M\xf8te"), "line 4 is not UTF-8"),
        (b"", "empty"),
        (b"\x89PNG", "format is unknown"),
        (b"[" * 100_000 + b"]" * 100_000, "nested too deeply"),
        (b"{}", "not a Pointwork project"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_are_named(tmp_path, content, words):
    (tmp_path / "bad.json").write_bytes(content)
    outcome = command("solve", tmp_path / "bad.json", "--json")
    assert outcome.status == 2
    assert "bad.json: " in outcome.err
    assert words in outcome.json["error"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "absent.json"], "absent.json: there is no such file"),
        (["solve", MEET, "--method", "magic"], "magic"),
        (["solve", MEET, "--time-limit", "0"], "--time-limit"),
        (["solve", MEET, "-o", "no/folder/plan.json"], "there is no folder"),
        (["slove", MEET], "slove"),
        (["check", MEET, MEET], "this is a project"),
        (["plot", MEET, "-o", "x.bmp"], ".png, .svg, .pdf, .gif or .webp"),
    ],
)
def test_bad_usage_is_status_2(arguments, words):
    outcome = command(*arguments)
    assert outcome.status == 2
    assert words in outcome.err


linux_only = pytest.mark.skipif(not sys.platform.startswith("linux"), reason="checks for X11")


@linux_only
def test_without_a_display_the_window_gives_advice(monkeypatch):
    for name in "QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY":
        monkeypatch.delenv(name, raising=False)
    outcome = command(MEET)
    assert outcome.status == 2
    assert "there is no display" in outcome.err


@linux_only
@pytest.mark.parametrize("agreed", [False, True])
def test_a_missing_library_gives_the_package_line_and_offers_to_run_it(monkeypatch, agreed):
    ran = []
    monkeypatch.setattr(qt_check, "_BASE", {"libabsent.so.9": ("libabsent9", "absent", "absent")})
    monkeypatch.setattr(qt_check.shutil, "which", lambda tool: tool == "apt-get")
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(qt_check, "_agreed", lambda question: agreed)
    monkeypatch.setattr(qt_check.subprocess, "run", lambda line, **_: ran.append(line))
    outcome = command(MEET)
    line = "sudo apt-get update && sudo apt-get install -y libabsent9"
    assert (outcome.status, ran) == (2, [line] * agreed)
    assert line in outcome.err


def test_an_impossible_name_is_refused():
    assert command("solve", MEET, "-o", "x" * 300).status == 2
    assert command("solve", "x" * 300).status == 2
