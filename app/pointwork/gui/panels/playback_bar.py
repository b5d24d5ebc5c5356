"""The playback controls, and the choice of which plans are played."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QToolButton,
    QWidget,
)

from pointwork.errors import sentence
from pointwork.gui.state.clock import SPEEDS, Clock
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.controls import named
from pointwork.gui.widgets.slider import JumpingSlider
from pointwork.model.clock import format_clock

_NOTCHES = 10_000
_BUTTONS = ("previous_event", "step_back", "play", "step", "next_event")


class PlaybackBar(QWidget):
    def __init__(self, document: Document, clock: Clock, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._document, self._clock = document, clock
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 3, 4, 3)
        row.setSpacing(4)
        for name in _BUTTONS:
            row.addWidget(button := QToolButton(autoRaise=True))
            button.setDefaultAction(actions[name])
        self.time = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.time.setFixedWidth(self.fontMetrics().horizontalAdvance("-00:00:00.0"))
        self.slider = named(JumpingSlider(), "Time")
        self.slider.setMaximum(_NOTCHES)
        self.slider.setSingleStep(_NOTCHES // 500)
        self.slider.setPageStep(_NOTCHES // 20)
        self.speed = named(QComboBox(), "Playback speed")
        self.speed.addItems([f"{speed:g}×" for speed in SPEEDS])
        self.step = named(
            QDoubleSpinBox(prefix="±", suffix=" s", decimals=1, minimum=0.1, maximum=999),
            "Time step",
        )
        self.step.setValue(clock.step_s)
        self.showing = named(QComboBox(), "The plan on show")
        self.comparing = named(QComboBox(), "A second plan, played below on the same clock")
        for box in self.showing, self.comparing:
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        for widget in self.time, self.slider, self.speed, self.step, self.showing, self.comparing:
            row.addWidget(widget)
        self.replan = QToolButton(toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.replan.setDefaultAction(actions["replan"])
        row.addWidget(self.replan)

        self.slider.valueChanged.connect(self._scrub)
        self.speed.activated.connect(lambda i: clock.set_speed(SPEEDS[i]))
        self.step.valueChanged.connect(lambda step_s: setattr(clock, "step_s", step_s))
        self.showing.activated.connect(
            lambda: document.set_view(showing=self.showing.currentData())
        )
        self.comparing.activated.connect(
            lambda: document.set_view(comparing=self.comparing.currentData())
        )
        clock.moved.connect(self._follow)
        clock.state_changed.connect(self._refresh)
        document.plan_changed.connect(self._refresh)
        self._refresh()

    def _scrub(self, notch: int) -> None:
        clock = self._clock
        clock.set_time(clock.start_s + (clock.end_s - clock.start_s) * notch / _NOTCHES)

    def _refresh(self) -> None:
        document = self._document
        self.setEnabled(document.replay is not None)
        self.speed.setCurrentIndex(SPEEDS.index(self._clock.speed))
        self.showing.clear()
        self.comparing.clear()
        self.comparing.addItem("Compare…" if not document.compared else "Compare: off", "")
        for name in document.plans or ["optimised"]:
            self.showing.addItem(sentence(name), name)
        for name in document.comparable:
            self.comparing.addItem(f"against {name}", name)
        self.showing.setCurrentIndex(max(self.showing.findData(document.showing), 0))
        self.comparing.setCurrentIndex(max(self.comparing.findData(document.comparing), 0))
        self._follow()

    def _follow(self) -> None:
        clock = self._clock
        fine = not clock.playing and clock.step_s % 1 != 0
        self.time.setText(format_clock(clock.time_s, decimals=int(fine)))
        self.slider.blockSignals(True)
        self.slider.setValue(
            round(_NOTCHES * (clock.time_s - clock.start_s) / (clock.end_s - clock.start_s or 1))
        )
        self.slider.blockSignals(False)
