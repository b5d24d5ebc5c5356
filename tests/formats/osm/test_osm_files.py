"""Each encoding of a map gives the same project, and a bad file gets a message."""

import gzip
import json
import zlib

import pytest

import pointwork
from pointwork.errors import InputError
from pointwork.formats.json_text import parse_json
from pointwork.formats.osm import station_names
from pointwork.formats.reading import read_project
from support.maps import Map, ends, length_m, reported, station
from support.projects import CASES, ROOT
from support.six_trains import six_trains


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "map").write_bytes(data)
        return read_project(tmp_path / "map")

    return read


def test_a_station_is_imported_and_dispatched(read, tmp_path):
    opened = read(station().xml())
    project = opened.project
    assert (opened.imported_from, opened.geographic) == ("OpenStreetMap", True)
    assert length_m(project) == pytest.approx(2000 + 420 + 110 + 3 * 8200**0.5, abs=0.05)
    assert [node.id for node in ends(project)[0]] == ["East_12_1", "West_12_1"]
    assert {(p.station, p.id) for p in project.platforms} == {("Süd Halt", "1"), ("Süd Halt", "2")}
    assert pointwork.info(project).through_routes == 4
    pointwork.save(project, tmp_path / "saved.json")
    credit = pointwork.load(tmp_path / "saved.json").attribution
    assert "© OpenStreetMap contributors" in credit
    assert "ODbL" in credit
    six_trains(project)


ENCODINGS = {
    "ways first": lambda m, _: m.xml(ways_first=True),
    "out geom": lambda m, _: m.xml(inline=True),
    "gzip": lambda m, _: gzip.compress(m.xml()),
    "gzip in parts": lambda m, _: gzip.compress(m.xml()[:99]) + gzip.compress(m.xml()[99:]),
    "utf-16": lambda m, _: m.xml().decode().encode("utf-16"),
    "mark and blank": lambda m, _: b"\xef\xbb\xbf\n" + m.xml(),
    "latin-1": lambda m, _: m.xml().decode().replace("?>", ' encoding="latin1"?>').encode("latin1"),
    "pbf": lambda m, folder: m.pbf(folder),
    "pbf, ways first": lambda m, folder: m.pbf(folder, ways_first=True),
    "json": lambda m, _: m.overpass(),
    "json geometry": lambda m, _: m.overpass(geometry=True),
}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_agree(encoding, sign, read, tmp_path):
    data = ENCODINGS[encoding](station(sign), tmp_path)
    assert read(data).project == station(sign).opened().project
    assert station_names(data) == ["Süd Halt"]


def test_ways_without_node_ids_join_by_place(read):
    project = read(station().overpass(geometry=True, node_ids=False)).project
    assert pointwork.info(project) == pointwork.info(station().opened().project)


@pytest.mark.parametrize("encoding", ["gzip", "pbf", "json", "json geometry"])
def test_a_way_is_cut_where_its_nodes_are_missing(encoding, read, tmp_path):
    drawn = Map()
    drawn.rail(*((x, 0) for x in range(0, 700, 100)), tags="service=yard")
    drawn.missing = {(0, 0), (300, 0)}
    opened = read(ENCODINGS[encoding](drawn, tmp_path))
    assert length_m(opened.project) == pytest.approx(300, abs=0.05)
    assert [len(own) for own in ends(opened.project)] == [3, 1]
    assert reported(opened, "nodes are missing") == ["w1"]


def test_stray_characters_are_cleaned_and_unknown_elements_reported(read):
    document = json.loads(station().overpass().replace(b"\\u00fcd ", b"u\\u0308d\\n\\u0000"))
    document["elements"][0]["type"] = " Node"
    document["elements"].append({"type": "stats", "id": 1, "tags": {"note": None}})
    opened = read(json.dumps(document).encode())
    assert opened.project == station().opened().project
    assert reported(opened, "no node, way or relation") == ["stats 1"]


def test_what_an_editor_has_deleted_is_left_out(read):
    opened = read(station().xml().replace(b'<way id="3"', b'<way action="delete" id="3"'))
    assert ends(opened.project)[1] == []
    assert reported(opened, "deleted") == ["w3"]


@pytest.mark.parametrize("path", [CASES / "meet.json", ROOT / "tests/formats/railml/halt.railml"])
def test_other_formats_are_read_from_gzip(path, tmp_path):
    (packed := tmp_path / f"{path.name}.gz").write_bytes(gzip.compress(path.read_bytes()))
    assert read_project(packed) == read_project(path)


def answer(*elements, **more):
    return json.dumps({"elements": elements, **more}).encode()


RAIL = {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"railway": "rail"}}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b'<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "entities"),
        (b'<!DOCTYPE osm [<!ENTITY a SYSTEM "absent.txt">]><osm>&a;</osm>', "entities"),
        (b"<osm>" + b"<a>" * 100, "nested more than 100"),
        (b'<osm>\n<node id="1"', "broken.*line 2"),
        (b'<osm>\n<node id="1" lat="x" lon="1"/></osm>', "line 2: <node> has a broken"),
        (b"<osm><way/></osm>", "<way> has no 'id'"),
        (b'<osm><node id="7" lat="5600000" lon="1"/></osm>', "node 7.*degrees"),
        (b'<?xml version="1.0" encoding="nope"?><osm/>', "encoding"),
        (b"<osmChange/>", "changes"),
        (b"<osm/>", "no railway track"),
        (b"<osm><remark>runtime error: timed out</remark></osm>", "did not finish.*timed out"),
        (answer(remark="runtime error: timed out"), "did not finish"),
        (answer(RAIL), "not their nodes"),
        (answer(RAIL | {"geometry": [None]}), "way 1.*2 nodes but 1 places"),
        (answer(RAIL, {"type": "node", "id": []}), "element 2"),
        (b'{"elements": 3}', "not Overpass JSON"),
        (b'{"elements":' + b"[" * 100 + b"]" * 100 + b"}", "100 levels"),
        (gzip.compress(b"<osm/>")[:-5], "cut off"),
        (gzip.compress(b"<osm/>")[:-8] + bytes(8), "damaged"),
        (gzip.compress(gzip.compress(b"<osm/>")), "twice"),
        (b"BZh91AY&SY", "bzip2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused(data, words, read):
    with pytest.raises(InputError, match=words):
        read(data)


def test_brackets_in_strings_are_not_nesting():
    value = ["\\", '"' + "[" * 200, "", "{" * 2**21, [["]"]]]
    assert parse_json(json.dumps(value).encode()) == value
    assert parse_json(b"[" * 100 + b"]" * 100)


def test_gzip_past_the_limit_is_refused(read):
    with pytest.raises(InputError, match="unpacks to more than 200 MB"):
        read(gzip.compress(bytes(2**20)) * 1000)


def block(size):
    """A PBF block that claims to unpack to `size`, given as a varint."""
    content = zlib.compress(bytes(1000))
    blob = b"\x10" + size + b"\x1a" + bytes([len(content)]) + content
    header = b"\x0a\x07OSMData\x18" + bytes([len(blob)])
    return len(header).to_bytes(4) + header + blob


def test_bad_pbf_is_refused(read, tmp_path):
    data = station().pbf(tmp_path)
    with pytest.raises(InputError, match="cut off"):
        read(data[:-10])
    with pytest.raises(InputError, match="unpacks to more than 200 MB"):
        read(data + block(b"\x80\x80\x80\x08") * 13)  # 16 MB each
    with pytest.raises(InputError, match="PBF data cannot be read"):
        read(data + block(b"\x01"))
