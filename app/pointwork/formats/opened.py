"""What a reader returns."""

from typing import NamedTuple

from pointwork.model.project import Project


class Opened(NamedTuple):
    project: Project
    imported_from: str | None = None  # the format, unless it is Pointwork's own
    notes: tuple[str, ...] = ()  # what the import assumed, repaired or left out
