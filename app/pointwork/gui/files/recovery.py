"""Keeps a copy of unsaved work, and finds the copies that a crash or a kill left behind."""

import json
import secrets
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from pointwork.errors import InputError
from pointwork.formats.files import read_bytes, write_atomically
from pointwork.formats.project_file import project_to_json
from pointwork.gui.files.disk_watch import Stamp, stamp_of
from pointwork.gui.state.document import Document
from pointwork.gui.work.background import Background

_AFTER_MS = 1000
_RETRY_MS = 5000


class Slot(NamedTuple):
    """One window's copy: an ordinary project file, with the original's name beside it."""

    path: Path
    lock: QLockFile

    def original(self) -> tuple[Path | None, Stamp]:
        """The file that was being edited, and how it stood on disk then."""
        with suppress(ValueError, RecursionError):
            # Python's own JSON, which keeps a path that is not Unicode.
            match json.loads(read_bytes(self.path.with_suffix(".from"))):
                case [str(name), [int(time_ns), int(size)]] if _is_path(name):
                    return Path(name), (time_ns, size)
                case [str(name), None] if _is_path(name):
                    return Path(name), None
        return None, None

    def clear(self) -> None:
        for path in self.path, self.path.with_suffix(".from"):
            with suppress(OSError):
                path.unlink()

    def set_aside(self) -> Path:
        """So that it is not offered again. Returns where it now is."""
        try:
            return self.path.replace(self.path.with_suffix(".damaged"))
        except OSError:
            return self.path

    def take(self) -> bool:
        """False while a window holds it."""
        if self.lock.tryLock(0):
            return True
        # Qt judges by what the lock says, which a full disk or a power cut may have spoilt.
        # The system does not let it remove a lock that is really held.
        self.lock.removeStaleLockFile()
        return self.lock.tryLock(0) or self.lock.error() != QLockFile.LockError.LockFailedError


def _is_path(name: str) -> bool:
    return Path(name).is_absolute() and "\0" not in name


def _slot(path: Path) -> Slot:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old
    return Slot(path, lock)


class Recovery(QObject):
    trouble = Signal(str)  # why the copy cannot be written; empty once that is over

    def __init__(self, document: Document, folder: Path, seen: Callable[[], Stamp]) -> None:
        super().__init__(document)
        self._document, self._folder, self._seen = document, folder, seen
        self._slot = _slot(folder / f"{secrets.token_hex(6)}.json")
        self._background = Background(self)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._keep)
        document.changed.connect(self._note_change)
        document.saved.connect(self._note_change)

    def orphans(self) -> Iterator[Slot]:
        """Copies whose window is gone, the newest first. Each is locked while it is in hand."""
        found: dict[Path, tuple[int, int]] = {}
        with suppress(OSError):
            found = {path: own for path in self._folder.glob("*.json") if (own := stamp_of(path))}
        for path in sorted(found, key=found.__getitem__, reverse=True):
            if path != self._slot.path and (slot := _slot(path)).take():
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
        elif not self._timer.isActive() or self._timer.remainingTime() > _AFTER_MS:
            self._timer.start(_AFTER_MS)

    def _discard(self) -> None:
        self._timer.stop()
        self._background.join()
        self._slot.clear()
        self.trouble.emit("")

    def _keep(self) -> None:
        project, original, slot = self._document.project, self._document.path, self._slot
        # Not resolved, which would wait for the original's drive.
        origin = json.dumps([str(original.absolute()) if original else None, self._seen()])

        def write() -> None:
            self._folder.mkdir(parents=True, exist_ok=True)
            slot.lock.tryLock(0)
            write_atomically(slot.path.with_suffix(".from"), origin.encode())
            write_atomically(slot.path, project_to_json(project).encode())

        self._background.start(write, lambda _: self.trouble.emit(""), self._complain)

    def _complain(self, error: Exception) -> None:
        self.trouble.emit(str(error) or type(error).__name__)
        if not isinstance(error, InputError | OSError):
            raise error
        if not self._timer.isActive():
            self._timer.start(_RETRY_MS)
