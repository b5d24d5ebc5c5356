"""Writes a project for a command, which cannot ask before it replaces one."""

from contextlib import suppress
from pathlib import Path

from pointwork import api
from pointwork.cli.messages import warn
from pointwork.errors import InputError
from pointwork.formats.overwriting import keep_backup
from pointwork.formats.reading import read_project
from pointwork.model.project import Project


def save_with_backup(project: Project, target: Path) -> None:
    """Running a command again must not wipe out what was done by hand to an earlier result."""
    if target.is_file() and target.stat().st_size and not _holds(target, project):
        warn(f"{target} held something else. Its old content is in {keep_backup(target)}.")
    api.save(project, target)


def _holds(target: Path, project: Project) -> bool:
    with suppress(InputError):  # what cannot be read may still be worth mending
        return read_project(target).project == project
    return False
