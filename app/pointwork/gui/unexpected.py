"""Logs the errors that nothing else catches, and tells the user, one box at a time."""

import sys
import threading
import time
import traceback

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QMessageBox

from pointwork import log

# An error in painting or in a timer comes again at once. That is no news.
_QUIET_S = 3.0
_MOST_CHARACTERS = 500


class UnexpectedErrors(QObject):
    _caught = Signal(str, str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._last_seen: dict[str, float] = {}  # by where in the code it arose
        self._muted: set[str] = set()
        self._box: QMessageBox | None = None
        self._shown = ""
        # Queued: the error may come from another thread, or from the middle of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def catch_all(self) -> None:
        sys.excepthook = lambda _kind, error, _trace: self._catch(error)
        threading.excepthook = lambda hook: self._catch(hook.exc_value)

    def _catch(self, error: BaseException | None) -> None:
        if error is None or isinstance(error, SystemExit):
            return
        steps = traceback.walk_tb(error.__traceback__)
        place = repr([type(error), *[(frame.f_code, line) for frame, line in steps][-1:]])
        before, self._last_seen[place] = self._last_seen.get(place), time.monotonic()
        if before is None or time.monotonic() - before > _QUIET_S:
            self._caught.emit(place, describe(error))
        # A painter that a frame keeps active would crash Qt.
        traceback.clear_frames(error.__traceback__)

    def _show(self, place: str, text: str) -> None:
        if place in self._muted or (self._box is not None and self._box.isVisible()):
            return
        headline = "Something went wrong in Pointwork. Your project is still open."
        self._shown, self._box = place, error_box(headline, text)
        self._box.setCheckBox(QCheckBox("Do not show this error again", self._box))
        self._box.finished.connect(self._dismissed)
        self._box.show()

    def _dismissed(self) -> None:
        self._last_seen[self._shown] = time.monotonic()  # closing the box repaints the window
        if self._box is not None and self._box.checkBox().isChecked():
            self._muted.add(self._shown)


def describe(error: BaseException) -> str:
    """Also logs it."""
    summary = f"{type(error).__name__}: {error}"[:_MOST_CHARACTERS]
    return f"{summary}\n\n{log.record(error)}"


def error_box(headline: str, text: str) -> QMessageBox:
    box = QMessageBox(QMessageBox.Icon.Critical, "Pointwork", f"{headline}\n\n{text}")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box
