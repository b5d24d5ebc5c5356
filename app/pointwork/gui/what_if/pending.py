"""The disturbances that wait for Replan, and the strip that shows them."""

from collections.abc import Iterable
from functools import partial
from math import ceil
from typing import NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSizePolicy, QToolButton, QWidget

from pointwork.analysis.control import ClosedTrack, Disturbance, SlowRunning
from pointwork.gui.look import Look
from pointwork.gui.widgets.controls import named


class Request(NamedTuple):
    """Its times count from the replan, so moving the clock first cannot disturb the past."""

    text: str
    events: tuple[Disturbance, ...]

    def at(self, now_s: float) -> list[Disturbance]:
        return [
            replace(event, from_=now_s + event.from_, until=float(ceil(now_s + event.until)))
            if isinstance(event, ClosedTrack | SlowRunning)
            else event
            for event in self.events
        ]


class Pending(QWidget):
    """Hidden while it is empty."""

    changed = Signal()

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self.requests: list[Request] = []
        self.buttons: list[QToolButton] = []
        self.setObjectName("pending")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        # However many there are, they must not widen the window.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(8, 4, 8, 4)
        self._row.addWidget(QLabel("Press Replan to apply:"))
        self._row.addStretch()
        look.changed.connect(self._recolour)
        self._recolour()
        self.hide()

    def add(self, request: Request) -> None:
        self._show([*self.requests, request])

    def clear(self) -> None:
        self._show([])

    def withdraw(self, at: int) -> None:
        self._show(own for i, own in enumerate(self.requests) if i != at)

    def _show(self, requests: Iterable[Request]) -> None:
        self.requests = list(requests)
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.buttons = []
        for i, request in enumerate(self.requests):
            button = named(QToolButton(), f"Withdraw: {request.text}")
            button.setText(f"{request.text.replace('&', '&&')}  \N{MULTIPLICATION SIGN}")
            button.setMinimumWidth(30)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(partial(self.withdraw, i))
            self._row.insertWidget(self._row.count() - 1, button)
            self.buttons.append(button)
        self.setVisible(bool(self.requests))
        self.changed.emit()

    def _recolour(self) -> None:
        theme = self._look.theme
        self.setStyleSheet(
            f"#pending {{background: {theme.panel}; border-top: 2px solid {theme.warning}}}"
            f"QLabel, QToolButton {{color: {theme.ink}}}"
            f"QToolButton {{background: {theme.paper}; border: 1px solid {theme.warning};"
            "border-radius: 4px; padding: 1px 4px}"
        )
