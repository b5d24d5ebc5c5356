"""Small conveniences for building forms."""

from typing import TypeVar

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QSizePolicy,
    QStyle,
    QStyleOptionToolButton,
    QToolButton,
    QWidget,
)

W = TypeVar("W", bound=QWidget)

DELETE_KEYS = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)  # a Mac's delete key is the second


def named(widget: W, name: str) -> W:
    """Names a control that has no label, for the pointer and for screen readers."""
    widget.setToolTip(name)
    widget.setAccessibleName(name)
    return widget


def bring_forward(window: QWidget) -> None:
    window.show()
    window.raise_()
    window.activateWindow()


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    """For text that may hold names which users typed."""
    return QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)


def labelled_row(controls: dict[str, QWidget]) -> QHBoxLayout:
    row = QHBoxLayout()
    for text, control in controls.items():
        label = QLabel(text)
        label.setBuddy(control)
        row.addWidget(label)
        row.addWidget(control)
    return row


class SteadyChoice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling a form must not change what passes under the pointer."""
        event.ignore()


class Heading(QToolButton):
    """The title of a group of rows. It is checked while the group is open."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.setText(title.replace("&", "&&"))
        self.setCheckable(True)
        self.setChecked(True)
        self.setIconSize(QSize(10, 10))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Without a button's frame. A style sheet would keep the colours of an earlier theme."""
        option = QStyleOptionToolButton()
        self.initStyleOption(option)
        font = self.font()
        font.setBold(True)
        font.setUnderline(self.hasFocus())
        option.font = font
        option.toolButtonStyle = Qt.ToolButtonStyle.ToolButtonTextBesideIcon
        option.features |= QStyleOptionToolButton.ToolButtonFeature.Arrow
        option.arrowType = Qt.ArrowType.DownArrow if self.isChecked() else Qt.ArrowType.RightArrow
        with QPainter(self) as painter:
            label = QStyle.ControlElement.CE_ToolButtonLabel
            self.style().drawControl(label, option, painter, self)
