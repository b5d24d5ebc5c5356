"""Work that may take long: off the GUI thread, with a dialog that shows progress and can cancel."""

from collections.abc import Callable
from threading import Event
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from pointwork.dispatch.watch import GivenUpError
from pointwork.errors import InputError
from pointwork.gui.widgets.controls import plain_label
from pointwork.gui.work.background import Background

T = TypeVar("T")

_QUIET_MS = 400


def start_long_work(
    window: QWidget,
    background: Background,
    text: str,
    work: Callable[[Callable[[float], None]], T],
    done: Callable[[T], None],
    refused: Callable[[InputError], None],
    cancelled: Event | None = None,
) -> None:
    """`work` is given a function to tell the share done, which raises after Cancel.

    Cancel also sets `cancelled`, for work that watches an event.
    """
    dialog, bar, cancel, shown = QProgressDialog(window), QProgressBar(), cancelled or Event(), 0
    dialog.setWindowTitle("Pointwork")
    dialog.setLabel(plain_label(text))
    dialog.setBar(bar)
    dialog.setRange(0, 0)
    dialog.reset()  # or it would show itself, on a timer of its own
    dialog.setWindowModality(Qt.WindowModality.WindowModal)
    dialog.canceled.connect(cancel.set)
    timer = QTimer(dialog, singleShot=True, interval=_QUIET_MS)
    timer.timeout.connect(dialog.show)
    timer.start()
    closed = False

    def show(percent: int) -> None:
        if not closed:
            bar.setMaximum(100)
            bar.setValue(percent)

    def progress(share: float) -> None:
        nonlocal shown
        if cancel.is_set():
            raise GivenUpError
        if shown != (shown := int(100 * share)):
            background.post(lambda: show(shown))

    def close() -> bool:
        """Returns whether the outcome is still wanted."""
        nonlocal closed
        wanted = not (closed or cancel.is_set())
        if not closed:
            closed = True
            cancel.set()
            timer.stop()
            dialog.hide()
            dialog.deleteLater()
        return wanted

    def failed(error: Exception) -> None:
        if close() and isinstance(error, InputError):
            refused(error)
        elif not isinstance(error, InputError | GivenUpError):
            raise error

    background.start(
        lambda: work(progress), lambda result: done(result) if close() else None, failed, close
    )
