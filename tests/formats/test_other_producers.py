"""Files as other programs pack them, or with optional parts missing."""

import bz2
import io
import json
import lzma
import zipfile

import pytest

from pointwork import InputError
from pointwork.formats import packed
from pointwork.formats.reading import read_project
from support import railml2_text
from support.commands import command
from support.imported import noted
from support.maps import station
from support.projects import ROOT
from support.railml2_text import element, track

LOOP = (ROOT / "tests/formats/railml/loop3.xml").read_text(encoding="utf-8")


@pytest.fixture
def read(tmp_path):
    def read(data, name="file"):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return read_project(tmp_path / name)

    return read


def zipped(data, *names, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name in names or ("a/map.osm", "__MACOSX/a/._map.osm", "README.txt"):
            archive.writestr(name, data)
    return file.getvalue()


PACKERS = [("bz2", lambda data: bz2.compress(data, 5)), ("xz", lzma.compress), ("zip", zipped)]


@pytest.mark.parametrize(("suffix", "pack"), PACKERS)
def test_a_packed_file_is_read(read, suffix, pack):
    data = station().xml()
    assert read(pack(data), f"town.osm.{suffix}") == read(data, "town.osm")


def test_bzip2_in_parts_is_read(read):
    data = station().xml()
    assert read(bz2.compress(data[:99]) + bz2.compress(data[99:])) == read(data)


@pytest.mark.parametrize("pack", [pack for _, pack in PACKERS])
def test_unpacking_ends_at_the_limit_and_at_damage(pack, monkeypatch):
    monkeypatch.setattr(packed, "MOST_BYTES", 2**24)
    data = pack(station().xml())
    for broken in data[:-30], data[:50] + bytes(20) + data[70:]:
        with pytest.raises(InputError, match=r"damaged|cut off"):
            packed.unpacked(broken)
    large = zipped(bytes(2**24 + 1), "a.xml") if pack is zipped else pack(bytes(2**20)) * 17
    with pytest.raises(InputError, match="unpacks to more than 16 MB"):
        packed.unpacked(large)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped(LOOP, "a.xml", "b.railml"), 'holds "a.xml" and "b.railml"'),
        (zipped(LOOP, "a.xml", method=zipfile.ZIP_BZIP2), "unusual way"),
        (zipped("", "stops.txt"), "format is unknown"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON.*Overpass JSON"),
        ("<railML><functionalInfrastructure/></railML>", "railML 3 file has no netElements"),
        ('<!DOCTYPE osm [<!ATTLIST a b CDATA "c">]><osm><a/></osm>', "declares attributes"),
        ('<!DOCTYPE osm SYSTEM "absent.dtd"><osm><a b="K&ouml;ln"/></osm>', "entities"),
    ],
    ids=range(7),
)
def test_a_refusal_names_the_cause(read, data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_empty_bounds_are_passed_over(read):
    data = station().xml()
    assert read(data.replace(b"<node", b"<bounds/><node", 1)) == read(data)


def test_no_train_turns_from_leg_to_leg_where_navigability_is_missing(read):
    opened = read(LOOP.replace(' navigability="None"', "").replace(' navigability="Both"', ""))
    assert opened.project == read(LOOP).project
    assert noted(opened, "assumed", "are closed") == ["ms"]


def test_the_largest_level_without_a_description_is_micro(read):
    levels = (
        '<level id="coarse"><networkResource ref="all"/></level>'
        '<level id="fine"><networkResource ref="a"/><networkResource ref="b"/></level>'
    )
    lengths = {"a": 100, "b": 200, "all": 300}
    parts = (element("netElement", id=name, length=m) for name, m in lengths.items())
    opened = read(element("railML", element("netElements", *parts), levels))
    assert sorted(edge.length_m for edge in opened.project.edges) == [100, 200]
    assert noted(opened, "assumed", "descriptionLevel") == ["fine"]


@pytest.mark.parametrize(
    ("other", "kept", "kind"), [("distant", "bare", "assumed"), ("main", "other", "left out")]
)
def test_a_railml_2_signal_without_a_type_is_main_if_none_is_marked(other, kept, kind):
    signals = (
        element("signal", id="bare", pos=200, dir="up"),
        element("signal", element("speed"), id="board", pos=400, dir="up"),
        element("signal", id="fixed", pos=500, dir="up", switchable="false"),
        element("signal", id="other", pos=600, dir="up", type=other),
    )
    opened = railml2_text.read(track("t", "W", "E", *signals))
    assert [signal.id for signal in opened.project.signals] == [kept]
    assert noted(opened, kind, "of no stated type") == ["bare"]


def test_null_in_railjson_is_as_if_absent(read):
    section = {"id": "a", "length": 1000}
    nulls = dict.fromkeys(("version", "switches", "extended_switch_types", "signals"))
    sparse = json.dumps({"track_sections": [section | {"slopes": None}], **nulls})
    assert read(sparse) == read(json.dumps({"track_sections": [section]}))


def test_convert_does_not_write_over_the_file_that_it_imports(tmp_path):
    (path := tmp_path / "map.json").write_bytes(data := station().overpass())
    outcome = command("convert", path, path)
    assert (outcome.status, path.read_bytes()) == (2, data)
    assert "overwrite the OpenStreetMap file" in outcome.err
