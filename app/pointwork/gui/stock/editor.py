"""The editor of rolling stock. It stays open beside the window, and shares its history."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QDragEnterEvent,
    QDropEvent,
    QKeyEvent,
    QKeySequence,
    QPalette,
    QShortcut,
)
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pointwork.editing import rolling_stock as edits
from pointwork.editing.text.columns import Column
from pointwork.editing.text.stock import STOCK_COLUMNS
from pointwork.editing.values import set_settings
from pointwork.errors import InputError, counted, quoted, sentence
from pointwork.gui.look import Look
from pointwork.gui.state.document import Document
from pointwork.gui.stock.effort_table import EffortTable, Reading
from pointwork.gui.stock.figures import forces
from pointwork.gui.widgets.controls import named, plain_label
from pointwork.gui.widgets.figure_view import FigureView
from pointwork.gui.widgets.messages import ask
from pointwork.gui.widgets.windows import dragged_file
from pointwork.model.built_in_stock import BUILT_IN, DEFAULT_STOCK
from pointwork.model.project import Project, RollingStock


class StockEditor(QDialog):
    import_requested = Signal()
    dropped = Signal(Path)

    def __init__(self, parent: QWidget, document: Document, look: Look) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rolling Stock")
        self._document, self._look = document, look
        self._names: list[str] = []
        self.name = DEFAULT_STOCK
        self.types = named(QListWidget(), "The types of rolling stock")
        self.inputs = {title: QLineEdit() for title in ("Name", *(c.title for c in STOCK_COLUMNS))}
        self.effort = EffortTable()
        self.plot = FigureView(look, lambda theme: forces(self.stock, theme))
        self.note = plain_label(wrap=True)
        self.dynamics = QCheckBox("&Train dynamics")
        self.buttons: dict[str, QPushButton] = {}
        self._lay_out()
        self.types.currentRowChanged.connect(lambda row: self.choose(self._names[row]))
        self.inputs["Name"].editingFinished.connect(self._rename)
        for column in STOCK_COLUMNS:
            self.inputs[column.title].editingFinished.connect(partial(self._put, column))
        self.effort.entered.connect(self._put_effort)
        self.dynamics.clicked.connect(self._put_dynamics)
        QShortcut(QKeySequence.StandardKey.Undo, self, document.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self, document.redo)
        document.changed.connect(self._follow)
        self.setAcceptDrops(True)
        self.resize(1040, 580)

    @property
    def stock(self) -> RollingStock:
        return edits.stock_types(self._document.project).get(self.name, BUILT_IN[DEFAULT_STOCK])

    def choose(self, name: str) -> None:
        project = self._document.project
        names = list(edits.stock_types(project))
        if name not in names:  # it was deleted or renamed, so the one in its place is meant
            name = names[min(max(self.types.currentRow(), 0), len(names) - 1)]
        self.name, self._names, own = name, names, edits.is_own(project, name)
        texts = [n if edits.is_own(project, n) else f"{n} (built in)" for n in names]
        self.types.blockSignals(True)
        if texts != [self.types.item(i).text() for i in range(self.types.count())]:
            self.types.clear()
            self.types.addItems(texts)
        self.types.setCurrentRow(names.index(name))
        self.types.blockSignals(False)
        values = name, *(column.text(self.stock) for column in STOCK_COLUMNS)
        for line, text in zip(self.inputs.values(), values, strict=True):
            line.setText(text)
            line.setCursorPosition(0)
            line.setEnabled(own)
        self.effort.show_effort(self.stock.tractive_effort, own)
        self.buttons["Delete"].setEnabled(own)
        self.dynamics.setChecked(project.settings.dynamics)
        self.plot.redraw()
        users = edits.users_of(project, name)
        used = f"Used by {quoted(users, 'and')}." if users else "No train uses it."
        self._say(used if own else f"Built in: duplicate it to change it. {used}")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(dragged_file(event) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := dragged_file(event):
            self.dropped.emit(path)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """A field in which nothing is being typed leaves Undo and Redo to the project."""
        key = QKeySequence.StandardKey
        return (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and (event.matches(key.Undo) or event.matches(key.Redo))
            and isinstance(watched, QLineEdit)
            and not watched.isModified()
        )

    def _lay_out(self) -> None:
        for text, handler in (
            ("&Add", lambda: self._add("Add", replace(BUILT_IN[DEFAULT_STOCK], id="new type"))),
            ("D&uplicate", lambda: self._add("Duplicate", self.stock)),
            ("&Delete", self._delete),
            ("&Import…", self.import_requested.emit),
            ("&Close", self.close),
        ):
            button = self.buttons[text.replace("&", "")] = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, handler=handler: handler())
        *editing, close = self.buttons.values()
        listing = QGridLayout()
        listing.addWidget(self.types, 0, 0, 1, 2)
        for i, button in enumerate(editing):
            listing.addWidget(button, 1 + i // 2, i % 2)
        form = QGridLayout()
        form.setVerticalSpacing(4)
        for i, (title, line) in enumerate(self.inputs.items()):
            line.setAccessibleName(title)
            line.installEventFilter(self)
            form.addWidget(plain_label(title), i, 0)
            form.addWidget(line, i, 1, 1, 1 if i else 2)
        for i, column in enumerate(STOCK_COLUMNS, 1):
            self.inputs[column.title].setToolTip(column.tip)
            self.inputs[column.title].setPlaceholderText(column.empty)
            form.addWidget(plain_label(column.unit), i, 2)
        form.addWidget(self.effort, len(self.inputs), 0, 1, 3)
        body, foot = QHBoxLayout(), QHBoxLayout()
        body.addLayout(listing, 2)
        body.addLayout(form, 3)
        body.addWidget(self.plot, 6)
        self.note.setMinimumHeight(2 * self.fontMetrics().height())
        foot.addWidget(self.note, 1)
        foot.addWidget(self.dynamics)
        foot.addWidget(close)
        page = QVBoxLayout(self)
        page.addLayout(body, 1)
        page.addLayout(foot)

    def _follow(self) -> None:
        if self.isVisible():
            self.choose(self.name)

    def _say(self, text: str, refusal: bool = False) -> None:
        palette = QPalette()
        if refusal:
            palette.setColor(QPalette.ColorRole.WindowText, QColor(self._look.theme.reserved))
        self.note.setPalette(palette)
        self.note.setText(text)

    def _apply(self, step: str, edit: Callable[[Project], Project], item: str = "") -> bool:
        """A refusal is told here, since the window's own notice may be covered."""
        try:
            project = edit(self._document.project)
        except InputError as error:
            self.choose(self.name)
            self._say(f"{item}: {error}" if item else sentence(str(error)), refusal=True)
            return False
        self._document.apply(step, lambda _: project)
        self.choose(self.name)
        return True

    def _typed(self, title: str) -> str | None:
        line = self.inputs[title]
        modified = line.isModified()
        line.setModified(False)
        return line.text().strip() if modified else None

    def _put(self, column: Column) -> None:
        if (text := self._typed(column.title)) is not None:
            self._apply(
                f"Change {column.title}",
                lambda p: edits.change_stock(p, self.name, **{column.field: column.read(text, p)}),
                column.title,
            )

    def _put_effort(self, read: Reading) -> None:
        self._apply(
            "Change Tractive Effort",
            lambda p: edits.change_stock(p, self.name, tractive_effort=read()),
        )

    def _put_dynamics(self, on: bool) -> None:
        self._apply("Change Train dynamics", lambda p: set_settings(p, dynamics=on))

    def _rename(self) -> None:
        if (new := self._typed("Name")) is not None and self._apply(
            "Rename Rolling Stock", lambda p: edits.rename_stock(p, self.name, new)
        ):
            self.choose(new)

    def _add(self, verb: str, stock: RollingStock) -> None:
        if self._apply(f"{verb} Rolling Stock", lambda p: edits.add_stock(p, [stock])):
            self.choose(self._document.project.rolling_stock[-1].id)
            self.inputs["Name"].setFocus(Qt.FocusReason.TabFocusReason)

    def _delete(self) -> None:
        name = self.name
        if users := edits.users_of(self._document.project, name):
            fate = (
                "The built-in type of that name takes its place."
                if name in BUILT_IN
                else "Problems will ask for another type."
            )
            text = f"It is the type of {counted(len(users), 'train')}: {quoted(users, 'and')}."
            if ask(self, f'Delete "{name}"?', f"{text} {fate}", "Delete", "Cancel") != "Delete":
                return
        self._apply("Delete Rolling Stock", lambda p: edits.delete_stock(p, name))
