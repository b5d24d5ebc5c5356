"""Other programs' formats: which one a name's ending asks for, and which file is a timetable."""

from collections.abc import Callable
from pathlib import Path

from pointwork.errors import InputError, quoted
from pointwork.formats import displib
from pointwork.formats.files import check_writable, read_bytes, write_atomically
from pointwork.formats.gtfs.recognising import is_feed
from pointwork.model.displib import DisplibProblem
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project

LAYOUT_SUFFIXES = (".railml", ".xml", ".graphml", ".geojson")
TIMETABLE_SUFFIXES = (".csv", ".xlsx")
MILP_SUFFIXES = (".lp", ".mps")
SUFFIXES = (*LAYOUT_SUFFIXES, *TIMETABLE_SUFFIXES, *MILP_SUFFIXES)


def holds_timetable(path: Path) -> bool:
    if is_feed(path):
        return False
    try:
        data = read_bytes(path)
    except InputError:
        return False
    if data.lstrip()[:1] in (b"{", b"<"):  # which saves loading the reader
        return False
    from pointwork.formats.rolling_stock.recognising import kind_of
    from pointwork.timetable_files import is_timetable

    return kind_of(data) is None and is_timetable(data)


def export(
    item: Project | DisplibProblem, path: Path, progress: Callable[[float], None]
) -> list[str]:
    """Returns what the format cannot hold. `progress` may raise, to give up."""
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: end the name with {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}.")
    check_writable(path)
    item = displib.sound_problem(item) if isinstance(item, DisplibProblem) else sound_project(item)
    if suffix in MILP_SUFFIXES:
        from pointwork.dispatch.milp_export import milp_file, problem_to_export

        problem, notes = problem_to_export(item)
        data = milp_file(problem, suffix, progress)
    elif isinstance(item, DisplibProblem):
        raise InputError(
            "this is a DISPLIB problem, which has no track layout. "
            f"Only its MILP can be written, as {quoted(MILP_SUFFIXES, 'or')}."
        )
    else:
        data, notes = _file_of(item, suffix)
    write_atomically(path, data)
    return notes


def _file_of(project: Project, suffix: str) -> tuple[bytes, list[str]]:
    if suffix in TIMETABLE_SUFFIXES:
        from pointwork.timetable_files import timetable_bytes

        return timetable_bytes(project, suffix), []
    if suffix == ".graphml":
        from pointwork.formats.graph_export.graphml import graphml_bytes

        return graphml_bytes(project), []
    if suffix == ".geojson":
        from pointwork.formats.graph_export.geojson import geojson_bytes, geojson_notes

        return geojson_bytes(project), geojson_notes(project)
    from pointwork.formats.railml2.export.document import railml2_bytes, railml2_notes

    return railml2_bytes(project), railml2_notes(project)
