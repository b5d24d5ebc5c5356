"""The list of a window's keys, made from its table of commands."""

from collections.abc import Iterator, Sequence

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from pointwork.gui.commands.actions import Command, Menu
from pointwork.gui.widgets.tables import Rows, TableView


class Shortcuts(QDialog):
    def __init__(self, parent: QWidget, menus: Sequence[Menu]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keyboard Shortcuts")
        self.rows = [row for menu in menus for row in _rows(menu, "")]
        model = Rows(("Menu", "Command", "Keys"))
        model.show_rows(len(self.rows), self.rows.__getitem__)
        table = TableView(model, "")
        model.setParent(table)
        table.fit_columns()
        QVBoxLayout(self).addWidget(table)
        self.resize(560, 620)


def _rows(menu: Menu, above: str) -> Iterator[tuple[str, str, str]]:
    title = above + menu.text.replace("&", "")
    for entry in menu.entries:
        if isinstance(entry, Menu):
            yield from _rows(entry, f"{title} > ")
        elif entry is not None and entry.sequences():
            yield title, entry.text.replace("&", "").rstrip("…"), _spelt(entry)


def _spelt(command: Command) -> str:
    """As the platform does. Its further keys for a standard command are of rare keyboards."""
    keys = command.sequences() if isinstance(command.shortcut, str) else command.sequences()[:1]
    return " or ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in keys)
