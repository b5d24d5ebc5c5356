"""Rows of a list that wrap. Qt's own cut a text short that only just fits its line."""

from PySide6.QtCore import QMargins, QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QListWidget, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from pointwork.gui.widgets.tables import Index

_PADDING = QMargins(4, 3, 4, 3)
_WRAPPED = Qt.TextFlag.TextWordWrap


class WrappedRows(QStyledItemDelegate):
    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        self.initStyleOption(own := QStyleOptionViewItem(option), index)
        row = QRect(0, 0, self._view.viewport().width(), 100)
        text = own.fontMetrics.boundingRect(row.marginsRemoved(_PADDING), _WRAPPED, own.text)
        return QSize(row.width(), text.marginsAdded(_PADDING).height())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        self.initStyleOption(own := QStyleOptionViewItem(option), index)
        text, own.text = own.text, ""
        self._view.style().drawControl(
            QStyle.ControlElement.CE_ItemViewItem, own, painter, self._view
        )
        chosen, role = own.state & QStyle.StateFlag.State_Selected, QPalette.ColorRole
        painter.save()
        painter.setFont(own.font)
        painter.setPen(own.palette.color(role.HighlightedText if chosen else role.Text))
        painter.drawText(own.rect.marginsRemoved(_PADDING), _WRAPPED, text)
        painter.restore()
