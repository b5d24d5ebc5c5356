"""What the table panels share: a read-only model, and a view that explains itself when empty."""

from collections.abc import Callable, Sequence
from functools import cache
from html import escape
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QTableView

from pointwork.plan.tables import cell_text

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

_WIDEST_PX = 300


def tooltip(text: str) -> str:
    """Tooltips are rich text, which also makes them wrap."""
    return f"<p>{escape(text)}</p>" if text else ""


class Rows(QAbstractTableModel):
    """Rows are worked out when they come into view."""

    def __init__(self, header: Sequence[str]) -> None:
        super().__init__()
        self.header = header
        self.count = 0
        self.row: Callable[[int], Sequence[object]] = lambda _: ()

    def show_rows(
        self,
        count: int,
        row: Callable[[int], Sequence[object]],
        header: Sequence[str] | None = None,
    ) -> None:
        self.beginResetModel()
        self.header = self.header if header is None else header
        self.count, self.row = count, cache(row)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self.count

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.header)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        horizontal = orientation == Qt.Orientation.Horizontal
        return (
            self.header[section]
            if horizontal and section < len(self.header) and role == Role.DisplayRole
            else None
        )

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ToolTipRole, Role.TextAlignmentRole):
            return None
        value = self.row(index.row())[index.column()]
        if role == Role.TextAlignmentRole:
            return RIGHT if isinstance(value, float) else None
        text = cell_text(value)
        return text if role == Role.DisplayRole else tooltip(text)


class TableView(QTableView):
    def __init__(self, model: QAbstractTableModel, hint: str) -> None:
        super().__init__()
        self.hint = hint
        self._fitted = True
        self.setModel(model)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        header = self.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(30)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)

    def fit_columns(self) -> None:
        """When the table is next seen: measuring its cells is the slowest part of an edit."""
        self._fitted = False
        self.viewport().update()

    def _fit(self) -> None:
        self._fitted = True
        self.resizeColumnsToContents()
        for column in range(self.model().columnCount() - 1):
            self.setColumnWidth(column, min(self.columnWidth(column) + 4, _WIDEST_PX))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self._fitted:
            self._fit()
        super().paintEvent(event)
        if not self.model().rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(12, 0, -12, 0), flags, self.hint)
