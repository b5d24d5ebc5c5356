"""The playback clock that the canvas and the diagrams share."""

from PySide6.QtCore import QElapsedTimer, QObject, Qt, QTimer, Signal

SPEEDS = (0.25, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 600.0)
_FRAME_MS = 16


class Clock(QObject):
    moved = Signal()
    state_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.start_s = self.end_s = self.time_s = 0.0
        self.speed = 10.0
        self.step_s = 5.0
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

    def set_speed(self, speed: float) -> None:
        self.speed = speed
        self.state_changed.emit()

    def change_speed(self, notches: int) -> None:
        self.set_speed(SPEEDS[min(max(SPEEDS.index(self.speed) + notches, 0), len(SPEEDS) - 1)])

    def step(self, steps: int) -> None:
        self.pause()
        self.set_time(self.time_s + steps * self.step_s)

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
