"""Other people's files, against the counts that `sources.tsv` gives for them."""

import csv
import re

import pytest

import pointwork
from pointwork.formats.reading import read_project
from support.projects import real_file
from support.six_trains import six_trains

FINLAND = "finland_track007_km28-47.railml.xml"
FILES = (
    "eidsvoll.railml",
    FINLAND,
    "nrd_simple_example_rtc_2.4.xml",
    "nrd_simplest_example_2.4.xml",
    "twotrack.railml",
    "weert.railml",
)
DIFFERENCES = {
    # Every leg of its six switches leads to a track that is not in the file. It has no openEnd:
    # the two ends of the line are connections that lead nowhere.
    FINLAND: {"switches": -6, "open": 2},
}


def opened(name):
    return read_project(real_file(f"railml2/{name}"))


def measured(name):
    with real_file("sources.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t")
        return next(row for row in rows if row["path"] == f"railml2/{name}")


@pytest.mark.parametrize("name", FILES)
def test_counts(name):
    """Tracks are not compared: edges end at every switch and signal, and not at a track's end."""
    row, result = measured(name), opened(name)
    project, info = result.project, pointwork.info(result.project)
    detectors = re.findall(
        r'<(?:trainDetector|trackCircuitBorder) [^>]*?\bid="(.*?)"',
        real_file(f"railml2/{name}").read_text(encoding="utf-8"),
    )
    others = [i for note in result.report if "other than main" in note.text for i in note.items]
    found = {
        "switches": info.switches - int(row["crossings"]),  # `info` counts crossings as switches
        "signals": info.signals + len(others),
        "main": info.signals,
        "detectors": sum(
            node.joint and re.sub(r"_\d$", "", node.id) in detectors for node in project.nodes
        ),
        "platforms": info.platforms,
        "buffers": sum(node.kind == "buffer" for node in project.nodes),
        "open": len(info.borders),
    }
    differences = {key: n - int(row[key]) for key, n in found.items() if n != int(row[key])}
    assert differences == DIFFERENCES.get(name, {})
    assert info.length_km == pytest.approx(float(row["km"]), abs=0.0051)
    # The Finnish file has the signals of both tracks of its line on one.
    assert {p.code for p in info.problems} == ({"repeated-signal"} if name == FINLAND else set())


@pytest.mark.parametrize("name", FILES)
def test_six_trains_are_dispatched(name):
    assert six_trains(opened(name).project).objective > 0


def test_the_finnish_file_names_each_dangling_reference():
    text = real_file(f"railml2/{FINLAND}").read_text(encoding="utf-8")
    refs = dict(re.findall(r'<connection id="(.*?)" ref="(.*?)"', text))
    dangling = [f"{own} -> {named}" for own, named in refs.items() if named not in refs]
    assert len(dangling) == 39
    (note,) = (note for note in opened(FINLAND).notes if "39 dangling references" in note)
    assert sorted(re.findall('"(.*?)"', note)) == sorted(dangling)


def test_the_finnish_line_is_mended_where_a_kilometre_is_skipped():
    info = pointwork.info(opened(FINLAND).project)
    assert info.border_pairs == (("tb_28", "te_47"), ("te_47", "tb_28"))


def test_the_coordinates_of_eidsvoll_are_those_of_a_drawing():
    assert not any(node.geo for node in opened("eidsvoll.railml").project.nodes)
