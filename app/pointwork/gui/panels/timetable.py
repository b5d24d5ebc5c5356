"""The timetable: every field of every train, and each one's result once there is a plan."""

from functools import partial
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QPoint,
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QLineEdit,
    QStyledItemDelegate,
    QWidget,
)

from pointwork.editing import pasting
from pointwork.editing.items import Ref, ids_of
from pointwork.editing.text.columns import Column
from pointwork.editing.text.train_columns import COLUMNS
from pointwork.editing.timetable import columns_for, set_cells
from pointwork.errors import InputError, sentence
from pointwork.formats.reports.csv_table import pasted_rows, table_text
from pointwork.gui.look import Look
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.messages import tell
from pointwork.gui.widgets.tables import RIGHT, ROOT, Index, Role, TableView, tooltip
from pointwork.interlocking.findings.finding import Finding
from pointwork.model.project import Project
from pointwork.plan.wording import describe_waits

_RESULTS = ("Delay (s)", "Waits")
_EXAMPLE = Role.UserRole  # what an empty cell shows while it is edited
_UNITLESS_NUMBERS = (
    "weight",
    "entry",
    "exit",
    "units",
    "time_factor",
    "cancel_penalty",
    "uncoupled_penalty",
)


class TimetableModel(QAbstractTableModel):
    def __init__(self, document: Document, look: Look) -> None:
        super().__init__()
        self._document, self._look = document, look
        self._count = 0
        self.columns = columns_for([])  # of the trains; the results follow
        self._shown: object = None
        self._faults: dict[str, Finding] = {}
        for signal in (
            document.changed,
            document.plan_changed,
            document.derived_changed,
            look.changed,
        ):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        derived, count = self._document.derived, len(self._document.project.trains)
        found = (remark.finding for remark in derived.remarks) if derived else ()
        self._faults = {f.id: f for f in found if f.kind == "train" and f.severity == "error"}
        project = self._document.project
        columns = columns_for(project.trains, project.settings.dynamics)
        shown = project.trains, columns, self._document.replay, self._faults, self._look.theme
        if shown == self._shown:
            return
        self._shown = shown
        self._show_columns(columns)
        if count != self._count:
            self.beginResetModel()
            self._count = count
            self.endResetModel()
        elif count:
            self.dataChanged.emit(self.index(0, 0), self.index(count - 1, self.columnCount() - 1))

    def _show_columns(self, wanted: tuple[Column, ...]) -> None:
        """One by one, since a reset would lose the current cell."""
        for i in reversed(range(len(self.columns))):
            if self.columns[i] not in wanted:
                self.beginRemoveColumns(ROOT, i, i)
                self.columns = self.columns[:i] + self.columns[i + 1 :]
                self.endRemoveColumns()
        for i, column in enumerate(wanted):
            if column not in self.columns:
                self.beginInsertColumns(ROOT, i, i)
                self.columns = (*self.columns[:i], column, *self.columns[i:])
                self.endInsertColumns()

    def heading(self, column: int) -> str:
        return (*(own.heading for own in self.columns), *_RESULTS)[column]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns) + len(_RESULTS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() < len(self.columns) else flags

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == Role.DisplayRole else None
        if role == Role.ToolTipRole and section < len(self.columns):
            return self.columns[section].tip or None
        return self.heading(section).replace(" (", "\n(") if role == Role.DisplayRole else None

    def text(self, row: int, column: int) -> str:
        train, is_delay = self._document.project.trains[row], column == len(self.columns)
        if column < len(self.columns):
            return self.columns[column].text(train)
        if (replay := self._document.replay) is None:
            return ""
        if train.id not in replay.number:
            absent = "not needed" if train.id in replay.spare else "cancelled"
            return absent if is_delay else ""
        planned = replay.motions[replay.number[train.id]].planned
        return f"{planned.delay_s:.1f}" if is_delay else describe_waits(planned.waits)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column, trains = index.row(), index.column(), self._document.project.trains
        if row >= len(trains):
            return None
        fault, is_delay = self._faults.get(trains[row].id), column == len(self.columns)
        if role in (Role.DisplayRole, Role.EditRole):
            return fault.code.replace("-", " ") if fault and is_delay else self.text(row, column)
        if role == _EXAMPLE:
            platforms = self._document.project.platforms
            is_stops = platforms and self.columns[column].field == "stops"
            return f"{platforms[0].station} 2 min; …" if is_stops else ""
        if role == Role.ToolTipRole:
            long = column >= len(COLUMNS) - 1
            return tooltip(fault.message if fault else self.text(row, column) if long else "")
        if role == Role.DecorationRole and column == 0:
            return self._look.theme.colour_of(row)
        if role == Role.ForegroundRole and fault:
            return QColor(self._look.theme.reserved)
        own = self.columns[column : column + 1]
        number = is_delay or any(c.unit or c.field in _UNITLESS_NUMBERS for c in own)
        return RIGHT if role == Role.TextAlignmentRole and number else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row, column = index.row(), self.columns[index.column()]

        def edit(project: Project) -> tuple[Project, list[Ref]]:
            project = set_cells(project, [(row, column, str(value))])
            return project, [Ref("train", project.trains[row].id)]

        return self._document.apply(f"Change {column.title}", edit)


class _Cells(QStyledItemDelegate):
    """What is typed is never thrown away: not by a plan that arrives, nor by a refusal."""

    def __init__(self, table: TableView) -> None:
        super().__init__(table)
        self._table = table

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit):
            editor.setPlaceholderText(index.data(_EXAMPLE))
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if (
            isinstance(editor, QLineEdit)
            and not model.setData(index, editor.text())
            and editor.hasFocus()
        ):
            QTimer.singleShot(
                0, self, partial(self._reopen, index.row(), index.column(), editor.text())
            )

    def _reopen(self, row: int, column: int, text: str) -> None:
        self._table.setCurrentIndex(index := self._table.model().index(row, column))
        self._table.edit(index)
        if isinstance(editor := self._table.indexWidget(index), QLineEdit):
            editor.setText(text)
            editor.setModified(True)


class Timetable(TableView):
    menu_requested = Signal(QPoint)  # on the screen
    import_requested = Signal(str)  # a pasted timetable of another shape

    def __init__(self, document: Document, look: Look) -> None:
        self.rows = TimetableModel(document, look)
        super().__init__(
            self.rows,
            "No trains yet. Press N and click start and end, or paste rows from a spreadsheet.",
        )
        self._document = document
        self._following = False
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.setShowGrid(True)
        self.setAlternatingRowColors(False)
        self.setIconSize(QSize(9, 9))
        self.verticalHeader().show()
        self.horizontalHeader().setMinimumSectionSize(
            self.fontMetrics().horizontalAdvance("8:00:00") + 6
        )
        self.setItemDelegate(_Cells(self))
        self.selectionModel().selectionChanged.connect(self._tell_selection)
        document.selection_changed.connect(self._follow_selection)
        for signal in self.rows.modelReset, self.rows.dataChanged:
            signal.connect(self.fit_columns)
        self.fit_columns()

    def _fit(self) -> None:
        """Stops and then long names give way, so that the delays stay in view."""
        super()._fit()
        least_px, count = self.fontMetrics().horizontalAdvance("M" * 6), len(self.rows.columns)
        fields = [column.field for column in self.rows.columns]
        for field, spare_px in ("stops", least_px), ("to", 0), ("from_", 0):
            over_px = sum(map(self.columnWidth, range(count + 1))) - self.viewport().width()
            width_px = self.columnWidth(at := fields.index(field))
            if over_px + spare_px > 0 and width_px > least_px:
                self.setColumnWidth(at, max(width_px - over_px - spare_px, least_px))

    def copy(self) -> None:
        """Whole rows go with their headings, so that they can come back in any order."""
        count = len(self.rows.columns)
        cells = [
            index for index in self.selectedIndexes() if index.column() < count
        ] or self.selectedIndexes()
        rows, columns = sorted({c.row() for c in cells}), sorted({c.column() for c in cells})
        headings = [[self.rows.heading(c) for c in columns]] if len(columns) == count else []
        texts = [[self.rows.text(row, column) for column in columns] for row in rows]
        QApplication.clipboard().setText(table_text(headings + texts, "\t"))

    def paste(self) -> None:
        text, cells = QApplication.clipboard().text(), self.selectedIndexes()
        row = min((cell.row() for cell in cells), default=self.rows.rowCount())
        column = min((cell.column() for cell in cells), default=0)
        try:
            if pasting.has_another_shape(self._document.project, rows := pasted_rows(text)):
                self.import_requested.emit(text)
            else:
                pasted = pasting.paste(self._document.project, rows, row, column)
                self._document.apply("Paste Trains", lambda _: pasted)
        except InputError as error:  # in a dialog, which stays while the sheet is mended
            faults = "\n".join(map(sentence, str(error).splitlines()))
            tell(self.window(), "Nothing was pasted.", faults)

    def clear_cells(self) -> bool:
        """Empty the selected cells. False if they are not cells but whole trains."""
        cells = [
            (i.row(), self.rows.columns[i.column()], "")
            for i in self.selectedIndexes()
            if i.column() < len(self.rows.columns)
        ]
        if not self.hasFocus() or any(column.field == "id" for _, column, _ in cells):
            return False
        self._document.apply("Clear", lambda project: set_cells(project, cells))
        return True

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_requested.emit(event.globalPos())

    def event(self, event: QEvent) -> bool:
        """Typing edits a cell, and must not be taken for the key of a tool."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            commands = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
            text = event.text().strip()  # Space still plays
            typed = text and text.isprintable() and not event.modifiers() & commands
            if self.selectedIndexes() and (typed or event.key() == Qt.Key.Key_F2):
                event.accept()
                return True
        return super().event(event)

    def _selected_trains(self) -> set[str]:
        trains = self._document.project.trains
        spans = self.selectionModel().selection()
        return {t.id for span in spans.toList() for t in trains[span.top() : span.bottom() + 1]}

    def _tell_selection(self) -> None:
        if not self._following:
            self._document.select(Ref("train", name) for name in self._selected_trains())

    def _follow_selection(self) -> None:
        names = ids_of(self._document.selection, "train")
        if names == self._selected_trains():
            return
        selection, last = QItemSelection(), self.rows.columnCount() - 1
        for row, train in enumerate(self._document.project.trains):
            if train.id in names:
                selection.select(self.rows.index(row, 0), self.rows.index(row, last))
                self.scrollTo(self.rows.index(row, 0))
        self._following = True
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False
