"""Notices when another program changes the open project's file."""

from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from pointwork.gui.state.document import Document
from pointwork.gui.work.background import Reading

_EVERY_MS = 1500

Stamp = tuple[int, int] | None


def stamp_of(path: Path | None) -> Stamp:
    """Its time and size; None if there is no such file."""
    try:
        return None if path is None else ((stat := path.stat()).st_mtime_ns, stat.st_size)
    except (OSError, ValueError):
        return None


class DiskWatch(QObject):
    """Polls, since a watcher loses a file that is replaced, and misses network drives."""

    differs = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.seen: Stamp = None  # the file as it was last read or written here
        self._document, self._background = document, Reading()
        self._timer = QTimer(self, interval=_EVERY_MS)
        self._timer.timeout.connect(self._look)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        self._background.drop()

    def _look(self) -> None:
        """Off the GUI thread, which a dead network drive would hang."""
        if (path := self._document.path) is not None and not self._background.busy:
            self._background.start(lambda: stamp_of(path), self._compare)

    def _compare(self, stamp: Stamp) -> None:
        if stamp != self.seen:
            self.differs.emit()
