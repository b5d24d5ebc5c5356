"""What the program's windows share: their first size, and taking a dropped file."""

from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QWidget

_ROOMY = QSize(1500, 920)


def make_roomy(window: QWidget) -> None:
    window.resize(window.screen().availableSize().boundedTo(_ROOMY))
    if window.size() != _ROOMY:
        window.setWindowState(Qt.WindowState.WindowMaximized)


def dragged_file(event: QDropEvent) -> Path | None:
    urls = event.mimeData().urls()
    return next((Path(url.toLocalFile()) for url in urls if url.isLocalFile()), None)
