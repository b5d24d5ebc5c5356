"""Imports railways from OpenStreetMap: XML, PBF and Overpass JSON.

The libraries for maps load slowly, so they are imported only once a file is known to be a map.
"""

import re
from typing import TYPE_CHECKING, Any

from pointwork.errors import InputError
from pointwork.formats.json_text import parse_json
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.packed import unpacked
from pointwork.formats.unicode_text import head_text

if TYPE_CHECKING:
    from pointwork.formats.osm.extract import Extract

_HEAD_BYTES = 2**16
_XML_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->)*+<(?:!DOCTYPE\s+)?osm(?:Change)?[\s>/\[]", re.S
)
_ENDINGS = re.compile(r"(\.(osm|xml|pbf|overpass|json))+$", re.I)


def is_osm(data: bytes) -> bool:
    """Whether these bytes are OpenStreetMap's XML or PBF."""
    return _is_pbf(data) or bool(_XML_ROOT.match(head_text(data, _HEAD_BYTES)))


def is_overpass(document: Any) -> bool:
    """Whether parsed JSON is an answer of Overpass or of OpenStreetMap's own API."""
    return isinstance(document, dict) and "elements" in document and "format" not in document


def read_osm(data: bytes, name: str, options: ImportOptions) -> Opened:
    return _imported(_extract(data), name, options)


def read_overpass(document: dict[str, Any], name: str, options: ImportOptions) -> Opened:
    from pointwork.formats.osm.json_reader import extract_from_json

    return _imported(extract_from_json(document), name, options)


def station_names(data: bytes, trams: bool = False) -> list[str]:
    """The stations to crop around, sorted. `data` is a whole map file, packed or not."""
    from pointwork.formats.osm.stations import Stations

    return Stations(_extract(unpacked(data)), trams).names()


def _imported(extract: "Extract", name: str, options: ImportOptions) -> Opened:
    from pointwork.formats.osm.surveying import survey_of
    from pointwork.formats.survey.assembly import assemble

    survey = survey_of(extract, _ENDINGS.sub("", name), options)
    return assemble(survey, "OpenStreetMap", extract.notes)


def _extract(data: bytes) -> "Extract":
    if _is_pbf(data):
        from pointwork.formats.osm.pbf_reader import extract_from_pbf

        return extract_from_pbf(data)
    if is_osm(data):
        from pointwork.formats.osm.xml_reader import extract_from_xml

        return extract_from_xml(data)
    if head_text(data, _HEAD_BYTES).lstrip().startswith("{") and is_overpass(
        document := parse_json(data)
    ):
        from pointwork.formats.osm.json_reader import extract_from_json

        return extract_from_json(document)
    raise InputError("this is not OpenStreetMap data. Name an XML, PBF or Overpass JSON file.")


def _is_pbf(data: bytes) -> bool:
    return data.startswith(b"\0\0") and b"\x0a\x09OSMHeader" in data[4:32]
