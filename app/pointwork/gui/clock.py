"""The playback clock that the canvas and the diagrams share."""

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

_FRAME_MS = 16


class Clock(QObject):
    moved = Signal()
    state_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.start_s = self.end_s = self.time_s = 0.0
        self.speed = 10.0
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self._since_tick = QElapsedTimer()

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_range(self, start_s: float, end_s: float) -> None:
        """The time stays where it is, if the new range holds it."""
        keep = self.start_s < self.time_s < self.end_s and start_s <= self.time_s <= end_s
        self.start_s, self.end_s = start_s, end_s
        self.set_time(self.time_s if keep else start_s)
        self.state_changed.emit()

    def set_time(self, time_s: float) -> None:
        self.time_s = min(max(time_s, self.start_s), self.end_s)
        self.moved.emit()

    def play(self) -> None:
        if self.time_s >= self.end_s:
            self.set_time(self.start_s)
        self._since_tick.start()
        self._timer.start()
        self.state_changed.emit()

    def pause(self) -> None:
        self._timer.stop()
        self.state_changed.emit()

    def toggle(self) -> None:
        if self.playing:
            self.pause()
        else:
            self.play()

    def _tick(self) -> None:
        self.set_time(self.time_s + self.speed * self._since_tick.restart() / 1000)
        if self.time_s >= self.end_s:
            self.pause()
