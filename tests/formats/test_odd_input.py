"""Rare faults of files and of their names, each of which has one right answer."""

import errno
import io
import os
import sys

import pytest

import pointwork
from pointwork import InputError
from pointwork.analysis.study.journal import Journal
from pointwork.editing.review import review
from pointwork.editing.text.columns import split_names
from pointwork.editing.text.stock import effort_rows, typed_effort
from pointwork.formats.json_text import parse_json
from pointwork.formats.reading import read_project
from pointwork.formats.yaml_text import parse_yaml
from pointwork.interlocking.derive import derive
from support.fuzzing import samples
from support.fuzzing.mutations import members_of
from support.fuzzing.mutations import zipped as zip_of
from support.imported import noted
from support.maps import station
from support.projects import case, project_of, train
from support.saved_files import STUDY
from support.small_feed import LOCAL, tables, zipped
from support.timetables import opened


def load(folder, data, name="input"):
    (folder / name).write_bytes(data)
    return read_project(folder / name).project


@pytest.mark.parametrize("root", ["railml", "osm"])
@pytest.mark.parametrize("declaration", ["", '<?xml version="1.0"?>'])
def test_blank_lines_before_xml_count(root, declaration, tmp_path):
    with pytest.raises(InputError, match="line 4"):
        load(tmp_path, f"\n\n{declaration}<{root}>\n<a></b></{root}>".encode())


@pytest.mark.parametrize("start", ['{"name":\n"\u010a', "<railml>\n<a>\u010a"])
@pytest.mark.parametrize(
    ("encoding", "name"), [("utf-8", "UTF-8"), ("utf-8-sig", "UTF-8"), ("utf-16", "UTF-16")]
)
def test_broken_text_is_named_with_its_line_and_encoding(start, encoding, name, tmp_path):
    """In UTF-16, one byte of that letter is a line feed."""
    with pytest.raises(InputError, match=f"line 3 is not {name} text"):
        load(tmp_path, f"{start}\n".encode(encoding) + b"\xdc")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
@pytest.mark.parametrize(
    ("name", "expected"), [(b"M\xfcnchen.osm", "M?nchen"), (b"Mu\xcc\x88nchen.osm", "München")]
)
def test_a_project_named_after_an_odd_file_can_be_saved(name, expected, tmp_path):
    pointwork.save(load(tmp_path, station().xml(), os.fsdecode(name)), tmp_path / "saved.json")
    assert pointwork.load(tmp_path / "saved.json").name == expected


def test_a_feed_whose_stop_has_neither_id_nor_name_is_refused(tmp_path):
    content = tables()
    content["stops"] = content["stops"].replace("B,B,", ",,")
    content["stop_times"] = content["stop_times"].replace(",B,", ",,")
    with pytest.raises(InputError, match=r"stops\.txt, line 3: .*stop_id"):
        read_project(zipped(tmp_path, content))


def test_a_negative_number_of_a_shared_text_is_damage():
    members, sheet = members_of(samples.workbook()), samples.SHEET
    assert b't="s"><v>0<' in members[sheet]
    members[sheet] = members[sheet].replace(b't="s"><v>0<', b't="s"><v>-1<')
    with pytest.raises(InputError, match="damaged"):
        opened(zip_of(members))


def test_a_typed_name_without_an_end_is_refused():
    with pytest.raises(InputError, match="Close its quote"):
        split_names('"' + "x" * 200_000)


def test_the_longest_curve_that_is_imported_can_be_edited():
    curve = tuple((i / 100, 50.0) for i in range(10_000))
    assert typed_effort(effort_rows(curve)) == curve


def test_results_that_cannot_be_cut_short_are_reported(tmp_path):
    class Failing(io.BytesIO):
        def truncate(self, size):
            raise OSError(errno.EIO, "Input/output error")

    with pytest.raises(InputError, match="cannot be written: Input/output error"):
        list(Journal(Failing(), tmp_path, STUDY, ["a"], own=False).recorded())


def test_the_window_lists_too_many_choices_of_stock_as_a_problem():
    parts = {"formed_from": ["In"], "cancel_penalty": 1, "from_platforms": ["1"]}
    trains = [train(f"Out {i}", "Midway", "E", **parts) for i in range(11)]
    project = project_of(case("meet") | {"trains": [train("In", "W", "Midway"), *trains]})
    first = review(project, derive(project))[0].finding
    assert (first.severity, first.id) == ("error", "Out 0")
    with pytest.raises(InputError, match="more than 10 trains"):
        pointwork.solve(project, "fifo")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "the file is empty"),
        ('{"a": [1,\n2,\n\n]}', "line 2: a comma follows the last item"),
        ('{"a": 1,\n}', "line 1: a comma follows the last item"),
        ('{"a": 1,\n// why\n"b": 2}', "line 2, column 1: it allows no comments"),
    ],
)
def test_slips_in_typed_json_are_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_json(text.encode())


def test_a_no_break_space_in_yaml_is_named():
    with pytest.raises(InputError, match="no-break space after the colon in line 2"):
        parse_yaml("---\na:\xa01\nb: 2\n".encode())


def test_a_whole_number_may_have_a_point():
    assert project_of(case("meet") | {"settings": {"aspects": 3.0}}).settings.aspects == 3
    for wrong, message in (2.5, "Give a whole number"), (11.0, "at most 10"):
        with pytest.raises(InputError, match=message):
            project_of(case("meet") | {"settings": {"aspects": wrong}})


def test_nan_is_called_no_number():
    with pytest.raises(InputError, match='"release_s": NaN is not a number'):
        project_of(case("meet") | {"settings": {"release_s": float("nan")}})


def test_trips_whose_service_is_misspelt_are_reported(tmp_path):
    content = tables({"local": LOCAL, "lost": LOCAL})
    content["trips"] = content["trips"].replace("week,lost", "Week,lost")
    assert noted(read_project(zipped(tmp_path, content)), "left out", "no calendar") == ["Week"]


def test_the_window_lists_too_many_periods_as_a_problem():
    trains = [train(f"T{i}", "W", "E") for i in range(1001)]
    settings = {"period_s": 3600, "periods": 100}
    project = project_of(case("meet") | {"trains": trains, "settings": settings})
    assert "100,000 trains" in review(project, derive(project))[0].finding.message
