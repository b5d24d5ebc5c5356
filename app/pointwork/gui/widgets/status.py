"""The status bar's hint, and the notice that says why an edit was refused."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QLabel, QSizePolicy, QWidget

from pointwork.errors import sentence
from pointwork.gui.look import Look

_SHOWN_MS = 6000


class Hint(QLabel):
    """Gives way when the window is narrow."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, indent=4)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)


class Notice(QLabel):
    """Floats over the top of its parent, where the eye is, and goes by itself."""

    def __init__(self, parent: QWidget, look: Look) -> None:
        super().__init__(parent, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self._over, self._look = parent, look
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._timer = QTimer(self, singleShot=True, interval=_SHOWN_MS)
        self._timer.timeout.connect(self.hide)
        self.hide()

    def say(self, text: str) -> None:
        theme = self._look.theme
        self.setStyleSheet(
            f"background: {theme.panel}; color: {theme.ink}; padding: 6px 10px;"
            f"border: 1px solid {theme.warning}; border-radius: 4px"
        )
        self.setText(sentence(text))
        width = min(self.fontMetrics().horizontalAdvance(self.text()) + 44, self._over.width() - 20)
        self.setGeometry((self._over.width() - width) // 2, 8, width, self.heightForWidth(width))
        self.show()
        self._timer.start()
