"""Small conveniences for building forms."""

from typing import TypeVar

from PySide6.QtWidgets import QWidget

W = TypeVar("W", bound=QWidget)


def named(widget: W, name: str) -> W:
    """Names a control that has no label, for the pointer and for screen readers."""
    widget.setToolTip(name)
    widget.setAccessibleName(name)
    return widget
