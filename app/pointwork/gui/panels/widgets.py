"""Small conveniences for building forms."""

from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

W = TypeVar("W", bound=QWidget)


def named(widget: W, name: str) -> W:
    """Names a control that has no label, for the pointer and for screen readers."""
    widget.setToolTip(name)
    widget.setAccessibleName(name)
    return widget


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    """For text that may hold names which users typed."""
    return QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
