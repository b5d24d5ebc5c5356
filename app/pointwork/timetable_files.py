"""Timetables in CSV and xlsx files: `formats` has their cells, and `editing` their meaning."""

from pointwork.editing.timetable_rows.names import Names
from pointwork.editing.timetable_rows.reading import is_heading, with_timetable
from pointwork.editing.timetable_rows.writing import timetable_rows
from pointwork.formats.notes import Notes
from pointwork.formats.opened import Opened
from pointwork.formats.timetable import is_table, read_sheets
from pointwork.formats.timetable.writing import sheet_bytes
from pointwork.model.gc_pause import collector_paused
from pointwork.model.project import Project


def is_timetable(data: bytes) -> bool:
    """By content. Also for .xls and .ods, which `import_timetable` refuses with the remedy."""
    return is_table(data, is_heading)


def import_timetable(project: Project, data: bytes, replace: bool) -> Opened:
    """The project with the file's trains: instead of its own, or besides those of other names."""
    notes, places = Notes(), Names(project).places
    with collector_paused():
        kind, sheets = read_sheets(
            data, lambda text: is_heading(text) or bool(places.matches(text)), notes
        )
        project = with_timetable(project, sheets, replace, notes)
    return Opened(project, f"{kind} timetable", notes.report())


def timetable_bytes(project: Project, suffix: str) -> bytes:
    """A ".csv" or ".xlsx" file that imports to the same trains."""
    words = "".join(c if c.isprintable() else " " for c in project.attribution).split()
    title = " ".join(["Source:", *words]) if words else ""
    with collector_paused():
        return sheet_bytes(title, timetable_rows(project), suffix)
