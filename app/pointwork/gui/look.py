"""The current theme, which follows the system unless the user has chosen one."""

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from pointwork.gui.theme import DARK, LIGHT, palette

MODES = ("system", "light", "dark")


class Look(QObject):
    changed = Signal()

    def __init__(self, parent: QObject, mode: str) -> None:
        super().__init__(parent)
        self.theme = LIGHT
        self.set_mode(mode)
        QApplication.styleHints().colorSchemeChanged.connect(self.follow)

    def set_mode(self, mode: str) -> None:
        self.mode = mode
        self.follow(QApplication.styleHints().colorScheme())

    def follow(self, system: Qt.ColorScheme) -> None:
        dark = system == Qt.ColorScheme.Dark if self.mode == "system" else self.mode == "dark"
        self.theme = DARK if dark else LIGHT
        QApplication.setPalette(palette(self.theme))
        boxes = palette(self.theme)  # an empty check box has no outline in the dark
        boxes.setColor(
            QPalette.ColorRole.Base, QColor(self.theme.rule if dark else self.theme.paper)
        )
        QApplication.setPalette(boxes, "QCheckBox")  # type: ignore[arg-type]
        sliders = palette(self.theme)  # nor has a slider's groove
        sliders.setColor(QPalette.ColorRole.Button, QColor(self.theme.faint_ink))
        QApplication.setPalette(sliders if dark else palette(self.theme), "QSlider")  # type: ignore[arg-type]
        self.changed.emit()
