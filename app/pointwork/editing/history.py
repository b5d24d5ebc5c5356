"""Undo and redo. Projects are immutable and share their parts, so each step keeps a whole one."""

from typing import NamedTuple

from pointwork.model.project import Project


class _Step(NamedTuple):
    name: str
    project: Project


class History:
    def __init__(self, project: Project) -> None:
        self._steps = [_Step("", project)]
        self._at = 0

    @property
    def project(self) -> Project:
        return self._steps[self._at].project

    @property
    def undo_name(self) -> str | None:
        return self._steps[self._at].name if self._at else None

    @property
    def redo_name(self) -> str | None:
        return self._steps[self._at + 1].name if self._at + 1 < len(self._steps) else None

    def record(self, name: str, project: Project) -> bool:
        """False, and no step, for an edit that changes nothing."""
        if project == self.project:
            return False
        self.add_step(name, project)
        return True

    def add_step(self, name: str, project: Project) -> None:
        self._at += 1
        self._steps[self._at :] = [_Step(name, project)]

    def undo(self) -> None:
        self._at = max(self._at - 1, 0)

    def redo(self) -> None:
        self._at = min(self._at + 1, len(self._steps) - 1)
