"""No output takes the place of a file that the user still needs."""

import json
import os
import shutil
from pathlib import Path

import pytest

from pointwork.formats import files
from support.commands import command, written
from support.projects import CASES, case


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "a.json", "b.json":
        shutil.copy(CASES / "meet.json", name)
    os.link("a.json", "twin.csv")
    for name in "t.csv", "table.json":
        Path(name).write_bytes(b"train,from,to,entry\nX,W,E,8:00\n")
    return tmp_path


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve a.json --timetable t.csv -o t.csv", "t.csv: this would overwrite the input"),
        ("report a.json t.csv -o t.csv", "t.csv: this would overwrite the input"),
        ("convert a.json twin.csv", "twin.csv: this would overwrite the input"),
        ("convert table.json table.json --layout a.json", "this would overwrite the input"),
        ("solve a.json -o b.json", "b.json: this would overwrite a project"),
        ("energy a.json -o b.json", "b.json: this would overwrite a project"),
        ("control a.json -o b.json", "b.json: this would overwrite a project"),
        ("control a.json -o c.json --project ./c.json", "c.json: this file is named twice"),
        ("control a.json --disturbances c.json", "c.json: there is no such file"),
        ("energy a.json --advice c.xlsx", "c.xlsx: the advice is written as CSV"),
    ],
)
def test_a_refused_command_changes_no_file(folder, line, words):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    outcome = command(*line.split())
    assert (outcome.status, words in outcome.err) == (2, True)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_converting_again_keeps_each_version_that_differs(folder):
    versions = [case("meet") | {"signals": []}, case("meet") | {"name": "Mine"}, "damaged"]
    for version in versions:
        written(folder, version, "b.json")
        assert "Its old content is in b.json." in command("convert", "a.json", "b.json").err
    assert command("convert", "a.json", "b.json").err == ""
    backups = ["b.json.bak", "b.json.2.bak", "b.json.3.bak"]
    assert [json.loads(Path(name).read_bytes()) for name in backups] == versions


@pytest.mark.parametrize(("refusals", "status"), [(2, 0), (9, 2)])
def test_a_file_that_another_program_holds_is_tried_again(folder, monkeypatch, refusals, status):
    """As Windows answers."""
    replace, errors = Path.replace, [PermissionError(13, "Access is denied")] * refusals

    def held(draft, target):
        if errors:
            raise errors.pop()
        return replace(draft, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(files, "_PAUSES_S", (0, 0, 0))
    outcome = command("convert", "a.json", "t.csv")
    assert (outcome.status, "Close the program" in outcome.err) == (status, bool(status))
    assert (b"Down" in Path("t.csv").read_bytes(), list(folder.glob(".*"))) == (not status, [])
