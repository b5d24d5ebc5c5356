"""What a project is called where it has no name of its own."""

from pathlib import Path

from msgspec.structs import replace

from pointwork.model.project import Project

UNTITLED = "Untitled"


def title_of(project: Project, file: Path | None = None) -> str:
    return project.name or (file.stem if file else UNTITLED)


def titled(project: Project, file: Path | None) -> Project:
    """For a picture or a report. A plan still fits it, whatever its name."""
    return project if project.name else replace(project, name=title_of(project, file))
