"""Opens the files that a command names, and names the file in an error."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pointwork.cli.messages import print_note
from pointwork.errors import InputError
from pointwork.exchange import holds_timetable
from pointwork.formats.files import read_bytes
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.reading import read_project, read_solvable
from pointwork.formats.sources import reading
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project


@contextmanager
def _minding_timetables(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        if not holds_timetable(file):
            raise
        raise InputError(
            f"{file}: this is a timetable, which needs a layout. "
            f"Use: pointwork convert {file.name} OUT.json --layout LAYOUT"
        ) from None


def read_named(file: Path) -> Opened | DisplibProblem:
    with _minding_timetables(file):
        return read_solvable(file)


def read_layout(file: Path, options: ImportOptions) -> Opened:
    with _minding_timetables(file):
        return read_project(file, options)


def open_project(file: Path) -> Project:
    return _noted(read_layout(file, ImportOptions()))


def with_timetable(project: Project, timetable: Path | None) -> Project:
    """The timetable's trains take the place of the project's."""
    if timetable is None:
        return project
    from pointwork.timetable_files import import_timetable

    with reading(timetable):
        return _noted(import_timetable(project, read_bytes(timetable), True))


def open_solvable(file: Path) -> Project | DisplibProblem:
    opened = read_named(file)
    return opened if isinstance(opened, DisplibProblem) else _noted(opened)


def _noted(opened: Opened) -> Project:
    for note in opened.notes:
        print_note(note)
    return opened.project


@contextmanager
def blaming(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(file) from None
