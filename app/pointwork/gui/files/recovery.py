"""Keeps a copy of unsaved work, and finds the copies that a crash or a kill left behind."""

import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from pointwork.errors import InputError
from pointwork.formats.files import write_atomically
from pointwork.formats.project_file import project_to_json
from pointwork.gui.state.document import Document
from pointwork.gui.work.background import Background

_AFTER_MS = 1000


class Slot(NamedTuple):
    """One window's copy: an ordinary project file, with the original's name beside it."""

    path: Path
    lock: QLockFile

    def original(self) -> Path | None:
        try:
            return (
                Path(name) if (name := self.path.with_suffix(".from").read_text("utf-8")) else None
            )
        except (OSError, ValueError):
            return None

    def clear(self) -> None:
        for path in self.path, self.path.with_suffix(".from"):
            with suppress(OSError):
                path.unlink()


def _slot(path: Path) -> Slot:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old
    return Slot(path, lock)


class Recovery(QObject):
    def __init__(self, document: Document, folder: Path) -> None:
        super().__init__(document)
        self._document = document
        self._folder = folder
        self._slot = _slot(folder / f"{secrets.token_hex(6)}.json")
        self._background = Background(self)
        self._timer = QTimer(self, singleShot=True, interval=_AFTER_MS)
        self._timer.timeout.connect(self._keep)
        document.changed.connect(self._note_change)
        document.saved.connect(self._note_change)

    def orphans(self) -> Iterator[Slot]:
        """Copies whose window is gone, the newest first. Each is locked while it is in hand."""
        for path in sorted(self._folder.glob("*.json"), key=lambda p: -p.stat().st_mtime):
            slot = _slot(path)
            if path != self._slot.path and slot.lock.tryLock(0):
                yield slot

    def adopt(self, slot: Slot) -> None:
        """Go on with a recovered copy, so that the work is never without one."""
        self.shut_down()
        self._slot = slot

    def shut_down(self) -> None:
        self._discard()
        self._slot.lock.unlock()

    def _note_change(self) -> None:
        if not self._document.modified:
            self._discard()
        elif not self._timer.isActive():
            self._timer.start()

    def _discard(self) -> None:
        self._timer.stop()
        self._background.join()
        self._slot.clear()

    def _keep(self) -> None:
        project, original, slot = self._document.project, self._document.path, self._slot

        def write() -> None:
            self._folder.mkdir(parents=True, exist_ok=True)
            slot.lock.tryLock(0)
            name = str(original.resolve()) if original else ""
            write_atomically(slot.path.with_suffix(".from"), name.encode(errors="replace"))
            write_atomically(slot.path, project_to_json(project).encode())

        self._background.start(write, lambda _: None, self._complain)

    def _complain(self, error: Exception) -> None:
        if not isinstance(error, InputError | OSError):
            raise error
        self._document.refused.emit(f"autosave failed, so save your work yourself. {error}")
