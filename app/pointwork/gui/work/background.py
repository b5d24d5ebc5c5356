"""Work off the GUI thread, with its result handed back on it."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from PySide6.QtCore import QCoreApplication, QObject, Qt, Signal

T = TypeVar("T")


class Background(QObject):
    """Runs one piece of work at a time. A newer one takes over, and the older result is dropped."""

    _arrived = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._arrived.connect(self._call, Qt.ConnectionType.QueuedConnection)
        self._thread: threading.Thread | None = None
        self._next: Callable[[], None] | None = None
        self._dropped: Callable[[], object] | None = None
        self._turn = 0

    @property
    def busy(self) -> bool:
        return self._thread is not None

    def start(
        self,
        work: Callable[[], T],
        done: Callable[[T], None],
        failed: Callable[[Exception], None] | None = None,
        dropped: Callable[[], object] | None = None,
    ) -> None:
        """Without `failed`, an exception is raised again on the GUI thread."""
        self.drop()
        turn, self._dropped = self._turn, dropped

        def run() -> None:
            try:
                result = work()
                self.post(lambda: self._finish(turn, done, result))
            except Exception as error:
                cause = error
                self.post(lambda: self._finish(turn, failed or _raise, cause))

        self._next = run
        self._start_next()

    def post(self, call: Callable[[], None]) -> None:
        """From any thread: have `call` run on the GUI thread."""
        self._arrived.emit(call)

    def drop(self) -> None:
        """Forget what is running or queued."""
        self._turn += 1
        self._next = None
        dropped, self._dropped = self._dropped, None
        if dropped is not None:
            dropped()

    def join(self) -> None:
        self.drop()
        if self._thread is not None:
            self._thread.join()

    def _call(self, call: Callable[[], None]) -> None:
        call()

    def _start_next(self) -> None:
        if self._thread is None and self._next is not None:
            self._thread = threading.Thread(target=self._next, daemon=True)
            self._next = None
            self._thread.start()

    def _finish(self, turn: int, receive: Callable[[Any], None], value: object) -> None:
        self._thread = None
        self._start_next()
        if turn == self._turn:
            self._dropped = None
            receive(value)


class Reading(Background):
    """For work that changes nothing and cannot be stopped, such as parsing a file.

    Once dropped it is not waited for, so it may outlive its window.
    """

    def __init__(self) -> None:
        super().__init__(cast(QObject, QCoreApplication.instance()))

    def drop(self) -> None:
        self._thread = None
        super().drop()

    def _finish(self, turn: int, receive: Callable[[Any], None], value: object) -> None:
        if turn == self._turn:
            super()._finish(turn, receive, value)


def _raise(error: Exception) -> None:
    raise error
