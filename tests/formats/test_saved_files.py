"""A file of each format version opens whole. Once a version is released, its file only grows."""

import csv
import json

import msgspec
import pytest
from msgspec import Struct, inspect

import pointwork
from pointwork.analysis.control.disturbances import Disturbance, sound_disturbances
from pointwork.analysis.study.design import Outcome, Solved
from pointwork.formats.json_text import parse_json
from pointwork.formats.project_file import VERSION
from support.commands import command
from support.saved_files import PROJECT, SAVED, resumed


def fields_of(kind):
    """The names of the fields of each struct within a type."""
    if isinstance(kind, inspect.StructType):
        yield from ((kind.cls.__name__, field.name) for field in kind.fields)
    for value in msgspec.structs.astuple(kind):
        for inner in value if isinstance(value, tuple) else [value]:
            if isinstance(inner, inspect.Type | inspect.Field):
                yield from fields_of(inner)


def fields_used(value):
    """Those that differ from their default somewhere."""
    if isinstance(value, tuple):
        for item in value:
            yield from fields_used(item)
    elif isinstance(value, Struct):
        for field in msgspec.structs.fields(value):
            own = getattr(value, field.name)
            if own != field.default and own != {}:
                yield type(value).__name__, field.name
                yield from fields_used(own)


def unused(kind, value):
    return set(fields_of(inspect.type_info(kind))) - set(fields_used(value))


def test_each_version_has_a_file():
    files = [SAVED / f"project_{version}.json" for version in range(1, VERSION + 1)]
    versions = [json.loads(file.read_bytes())["version"] for file in files]
    assert versions == [*range(1, VERSION + 1)]


def test_a_field_that_a_file_lacks_is_noticed():
    bare = msgspec.structs.replace(PROJECT, trains=PROJECT.trains[:-1], attribution="")
    lacking = {"from_edge", "stand_before_s", "shunting", "attribution"}
    assert {name for _, name in unused(pointwork.Project, bare)} == lacking


@pytest.mark.parametrize(
    ("name", "load", "kind"),
    [
        (f"project_{VERSION}.json", pointwork.load, pointwork.Project),
        ("plan_1.json", pointwork.load_plan, pointwork.Plan),
    ],
)
def test_every_field_is_read_and_written_back(name, load, kind, tmp_path):
    loaded = load(SAVED / name)
    assert unused(kind, loaded) == set()
    pointwork.save(loaded, tmp_path / name)
    assert json.loads((tmp_path / name).read_bytes()) == json.loads((SAVED / name).read_bytes())


def test_the_project_of_version_1_means_what_it_did():
    express, local = PROJECT.trains[:2]
    assert (express.exit, local.stops[0].arrival) == (8 * 3600 + 300.5, 8 * 3600 + 13 * 60)
    assert PROJECT.speed_limits[0].until == 25 * 3600
    assert pointwork.info(PROJECT).problems == ()


def test_every_field_of_disturbances_is_read():
    data = (SAVED / "disturbances_1.json").read_bytes()
    events = sound_disturbances(PROJECT, parse_json(data))
    assert unused(Disturbance, events) == set()
    assert json.loads(msgspec.json.encode({"disturbances": events})) == json.loads(data)


def test_a_study_resumes_from_every_field(tmp_path):
    (path := tmp_path / "results.csv").write_bytes(data := (SAVED / "results_1.csv").read_bytes())
    first = Outcome(
        status="feasible",
        objective=90.5,
        bound=60.0,
        seconds=0.25,
        draw="0123456789abcdef",
        delays_s={"Local": 90.5, "Express": None},
        held_s={"A": 60.5},
        note='=Mjøndalen, "short"',
    )
    assert unused(Outcome, first) == set()
    assert resumed(path) == [Solved(1, (first, Outcome(status="failed", note="The solver died.")))]
    assert path.read_bytes() == data


def test_resuming_reads_long_cells_and_leaves_the_limit_of_other_readers(tmp_path):
    usual, note = csv.field_size_limit(), "x" * 200_000
    data = (SAVED / "results_1.csv").read_bytes().replace(b"The solver died.", note.encode())
    (path := tmp_path / "results.csv").write_bytes(data)
    assert resumed(path)[0].outcomes[1].note == note
    assert csv.field_size_limit() == usual < len(note)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (mark, e)
        for e in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")
        for mark in ("", "\ufeff")
    ],
)
def test_encodings_and_line_ends_change_nothing(mark, encoding, line_end, tmp_path):
    def recoded(name):
        text = (SAVED / name).read_text(encoding="utf-8").replace("\n", line_end)
        (tmp_path / name).write_bytes((mark + text).encode(encoding))
        return tmp_path / name

    assert command("convert", recoded("project_1.json"), tmp_path / "out.json").status == 0
    pointwork.save(PROJECT, tmp_path / "clean.json")
    assert (tmp_path / "out.json").read_bytes() == (tmp_path / "clean.json").read_bytes()
    assert pointwork.load_plan(recoded("plan_1.json")) == pointwork.load_plan(SAVED / "plan_1.json")
