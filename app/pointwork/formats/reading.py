"""Opens any file that Pointwork reads, recognising its format by content."""

from pathlib import Path

from pointwork.errors import InputError
from pointwork.formats import displib, osm
from pointwork.formats.files import read_bytes
from pointwork.formats.gtfs.recognising import is_feed
from pointwork.formats.json_text import parse_json
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.packed import unpacked
from pointwork.formats.project_file import project_from_json
from pointwork.formats.sources import bare_name, reading
from pointwork.formats.unicode_text import head_text
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.model.gc_pause import collector_paused

_AS_IT_IS = ImportOptions()
_KEYS_OF_DYNAMICS = {"schema", "effort_curves", "effort_curve"}


def read_file(
    path: Path, options: ImportOptions = _AS_IT_IS
) -> Opened | DisplibProblem | DisplibSolution:
    with reading(path), collector_paused():
        if is_feed(path):
            from pointwork.formats.gtfs.reading import read_gtfs

            return read_gtfs(path, bare_name(path.resolve()), options)
        return _read(unpacked(read_bytes(path)), bare_name(path), options)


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


def _refuse_dynamics(data: bytes) -> None:
    from pointwork.formats.rolling_stock.recognising import advice, kind_of

    if kind := kind_of(data):
        raise InputError(advice(kind))


def _read(
    data: bytes, name: str, options: ImportOptions
) -> Opened | DisplibProblem | DisplibSolution:
    if osm.is_osm(data):
        return osm.read_osm(data, name, options)
    text = head_text(data, 4096).lstrip()
    if text.startswith("<"):
        from pointwork.formats.railml2 import read_railml2
        from pointwork.formats.xml_text import parse_xml

        root = parse_xml(data)
        if next(root.iter("netElements", "functionalInfrastructure"), None) is not None:
            from pointwork.formats.railml3 import read_railml3

            return read_railml3(root, name)
        return read_railml2(root, name)
    if text.startswith(("{", "[")) or '"pointwork"' in text:
        document = parse_json(data)
        if not isinstance(document, dict) or document.keys() & _KEYS_OF_DYNAMICS:
            _refuse_dynamics(data)
        if isinstance(document, dict) and document.keys() & {"track_sections", "railjson_version"}:
            from pointwork.formats.railjson import read_railjson

            return read_railjson(document, name)
        if isinstance(document, dict) and document.get("type") == "FeatureCollection":
            raise InputError(
                "this is GeoJSON, which does not say how tracks join. "
                "Export the map as OpenStreetMap XML, PBF or Overpass JSON."
            )
        if osm.is_overpass(document):
            return osm.read_overpass(document, name, options)
        if displib.is_problem(document):
            return displib.sound_problem(document)
        if displib.is_solution(document):
            return displib.sound_solution(document)
        return Opened(project_from_json(document))
    if not data.strip():
        raise InputError("the file is empty.")
    _refuse_dynamics(data)
    raise InputError(
        "the format is unknown. Pointwork reads its own projects, railML, OpenStreetMap, "
        "RailJSON, GTFS, DISPLIB, and timetables as CSV or xlsx."
    )
