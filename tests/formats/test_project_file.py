import json
import os

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

import pointwork
from pointwork.bundled import RESOURCES
from pointwork.formats.project_file import project_schema, project_to_json
from pointwork.model.clock import format_clock, parse_clock
from support.generate import random_project
from support.projects import CASES, case, project_of

SCHEMA = json.loads((RESOURCES / "project.schema.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("8:05", 29100), ("08:05:30", 29130), ("25:00:00.5", 90000.5), ("8:60", None), ("805", None)],
)
def test_clock_times(text, seconds):
    assert parse_clock(text) == seconds


@given(st.integers(0, 10**8))
def test_a_formatted_time_reads_back(milliseconds):
    assert parse_clock(format_clock(milliseconds / 1000, 3)) == pytest.approx(
        milliseconds / 1000, abs=1e-9
    )


@given(st.integers(0, 10**6), st.floats(0, 200_000), st.text(max_size=9))
def test_saving_and_loading_changes_nothing(tmp_path_factory, seed, entry, name):
    data = random_project(seed) | {"name": name}
    data["trains"][0]["entry"] = entry
    path = tmp_path_factory.mktemp("save") / "på sporet.json"
    pointwork.save(project_of(data), path)
    assert pointwork.load(path) == project_of(data)
    jsonschema.Draft202012Validator(SCHEMA).validate(json.loads(path.read_bytes()))


def test_a_saved_file_has_one_item_per_line_and_clock_times():
    lines = project_to_json(project_of(case("overtake"))).splitlines()
    assert '    {"id": "W", "x": 0, "y": 0},' in lines
    assert any('"id": "Express"' in line and '"entry": "8:02:10"' in line for line in lines)


def test_the_schema_is_current_and_tells_good_from_bad():
    assert json.loads(project_schema()) == SCHEMA
    jsonschema.validate(case("overtake"), SCHEMA)
    for spoil in {"entry": "8h"}, {"max_speed_kmh": 0}, {"lenght_m": 1}:
        data = case("overtake")
        data["trains"][0] |= spoil
        with pytest.raises(jsonschema.ValidationError):
            jsonschema.validate(data, SCHEMA)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_other_encodings_and_line_ends_read_the_same(tmp_path, encoding):
    text = (
        (CASES / "meet.json")
        .read_text(encoding="utf-8")
        .replace("Midway", "Mjøndalen")
        .replace("\n", "\r\n")
    )
    (tmp_path / "project").write_bytes(text.encode(encoding))
    assert pointwork.load(tmp_path / "project") == project_of(json.loads(text))


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path, project = tmp_path / "project.json", project_of(case("meet"))
    pointwork.save(project, path)

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(pointwork.InputError, match="No space left"):
        pointwork.save(replace(project, name="Changed"), path)
    assert pointwork.load(path) == project
    assert list(tmp_path.iterdir()) == [path]


def test_a_project_built_in_code_is_checked_like_a_file(tmp_path):
    project = project_of(case("meet"))
    project = replace(project, trains=(replace(project.trains[0], length_m=-1),))
    for use in pointwork.solve, pointwork.info, lambda p: pointwork.save(p, tmp_path / "x.json"):
        with pytest.raises(pointwork.InputError, match='train "Up", "length_m"'):
            use(project)


def places(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(inner, dict | list):
            yield from places(inner)


@pytest.mark.parametrize("junk", [None, True, -1, 1e300, float("nan"), "", "A", [], [[]], {}])
def test_junk_anywhere_is_used_or_refused_without_a_crash(junk):
    data = case("overtake")
    data["nodes"][2]["moves"] = [["A-P", "P-M1"]]
    data["edges"][0]["via"] = [[100, 0]]
    refused = 0
    for owner, key in list(places(data)):
        kept, owner[key] = owner[key], junk
        try:
            pointwork.solve(project_of(data), "fifo")
        except pointwork.InputError:
            refused += 1
        owner[key] = kept
    assert refused > 100
