"""Play and pause, the time slider, and the speed."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSlider, QToolButton, QWidget

from pointwork.gui.clock import Clock
from pointwork.gui.panels.widgets import named
from pointwork.model.clock import format_clock

_SPEEDS = (1, 2, 5, 10, 30, 60, 120, 300)
_NOTCHES = 10_000


class PlaybackBar(QWidget):
    def __init__(self, clock: Clock, play: QAction) -> None:
        super().__init__()
        self._clock = clock
        self.button = QToolButton(autoRaise=True)
        self.button.setDefaultAction(play)
        self.time = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.time.setMinimumWidth(self.fontMetrics().horizontalAdvance("-00:00:00"))
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Time")
        self.slider.setMaximum(_NOTCHES)
        self.slider.setSingleStep(_NOTCHES // 500)
        self.slider.setPageStep(_NOTCHES // 20)
        self.speed = named(QComboBox(), "Playback speed")
        for speed in _SPEEDS:
            self.speed.addItem(f"{speed:g}×", float(speed))
        self.speed.setCurrentIndex(self.speed.findData(clock.speed))
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 6, 3)
        for widget in self.button, self.time, self.slider, self.speed:
            row.addWidget(widget)

        self.slider.valueChanged.connect(self._scrub)
        self.speed.currentIndexChanged.connect(self._set_speed)
        clock.moved.connect(self._follow)
        self._follow()

    def _scrub(self, notch: int) -> None:
        clock = self._clock
        clock.set_time(clock.start_s + (clock.end_s - clock.start_s) * notch / _NOTCHES)

    def _set_speed(self) -> None:
        self._clock.speed = self.speed.currentData()

    def _follow(self) -> None:
        clock = self._clock
        self.time.setText(format_clock(clock.time_s))
        self.slider.blockSignals(True)
        self.slider.setValue(
            round(_NOTCHES * (clock.time_s - clock.start_s) / (clock.end_s - clock.start_s or 1))
        )
        self.slider.blockSignals(False)
