"""Opens any file that Pointwork reads, recognising its format by content."""

import json
from pathlib import Path

from pointwork.errors import InputError
from pointwork.formats import displib, osm
from pointwork.formats.files import read_bytes
from pointwork.formats.json_text import parse_json
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.packed import unpacked
from pointwork.formats.project_file import project_from_json
from pointwork.model.bulk import collector_paused
from pointwork.model.displib import DisplibProblem, DisplibSolution

_AS_IT_IS = ImportOptions()


def read_file(
    path: Path, options: ImportOptions = _AS_IT_IS
) -> Opened | DisplibProblem | DisplibSolution:
    try:
        with collector_paused():
            return _read(unpacked(read_bytes(path)), _bare_name(path), options)
    except InputError as error:
        raise error.in_file(path) from None


def read_solvable(path: Path, options: ImportOptions = _AS_IT_IS) -> Opened | DisplibProblem:
    content = read_file(path, options)
    if isinstance(content, DisplibSolution):
        raise InputError(f"{path}: this is a DISPLIB solution. Name the problem that it solves.")
    return content


def read_project(path: Path, options: ImportOptions = _AS_IT_IS) -> Opened:
    content = read_solvable(path, options)
    if isinstance(content, DisplibProblem):
        raise InputError(
            f"{path}: this is a DISPLIB problem, which has no track layout. "
            "Name a project, or use info, solve, check or plot."
        )
    return content


def _bare_name(path: Path) -> str:
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def _read(
    data: bytes, name: str, options: ImportOptions
) -> Opened | DisplibProblem | DisplibSolution:
    if osm.is_osm(data):
        return osm.read_osm(data, name, options)
    text = data[:4096].decode(json.detect_encoding(data), "ignore").lstrip()
    if text.startswith("<"):
        from pointwork.formats.railml2 import read_railml2
        from pointwork.formats.xml_text import parse_xml

        if (root := parse_xml(data)).find(".//netElements") is not None:
            from pointwork.formats.railml3 import read_railml3

            return read_railml3(root, name)
        return read_railml2(root, name)
    if text.startswith(("{", "[")) or '"pointwork"' in text:
        document = parse_json(data)
        if isinstance(document, dict) and document.keys() & {"track_sections", "railjson_version"}:
            from pointwork.formats.railjson import read_railjson

            return read_railjson(document, name)
        if osm.is_overpass(document):
            return osm.read_overpass(document, name, options)
        if displib.is_problem(document):
            return displib.sound_problem(document)
        if displib.is_solution(document):
            return displib.sound_solution(document)
        return Opened(project_from_json(document))
    if not data.strip():
        raise InputError("the file is empty.")
    raise InputError(
        "the format is unknown. Pointwork reads its own projects, railML, OpenStreetMap, "
        "RailJSON, DISPLIB, and timetables as CSV or xlsx."
    )
