"""The open project, its file, and the plan that belongs to it."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from pointwork.model.project import Project
from pointwork.plan.replay import Replay


class Document(QObject):
    opened = Signal()
    changed = Signal()
    saved = Signal()
    plan_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.project = Project()
        self.path: Path | None = None
        self._on_disk: Project | None = self.project
        self._replay: Replay | None = None

    @property
    def modified(self) -> bool:
        return self.project != self._on_disk

    @property
    def title(self) -> str:
        return self.project.name or (self.path.stem if self.path else "Untitled")

    @property
    def replay(self) -> Replay | None:
        """The plan, but only while it is one for the project as it stands."""
        return self._replay if self._replay and self._replay.project is self.project else None

    def open(self, project: Project, path: Path | None) -> None:
        """`path` is None for a sample or an import, which Save must not overwrite."""
        self.path, self._on_disk = path, project
        self.edit(project)
        self.opened.emit()

    def edit(self, project: Project) -> None:
        self.project = project
        self.changed.emit()
        self.plan_changed.emit()

    def mark_saved(self, path: Path) -> None:
        self.path, self._on_disk = path, self.project
        self.saved.emit()

    def show_plan(self, replay: Replay | None) -> None:
        self._replay = replay
        self.plan_changed.emit()
