"""The menu of a right-click: the commands that suit what is selected."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from pointwork.gui.actions import Actions
from pointwork.gui.document import Document

_FOR_ITEMS = ("rename", "flip", "buffer", "repeat")
_FOR_TRAINS = ("pin_route", "pin_platforms", "pin_order", "unpin", "connection")
_FOR_TRACK = ("closure", "speed_limit")
_ALWAYS = ("cut", "copy", "paste", "duplicate", "delete", "fit")


def show_context_menu(parent: QWidget, commands: Actions, document: Document, at: QPoint) -> None:
    kinds = {ref.kind for ref in document.selection}
    rules = _FOR_TRAINS * ("train" in kinds) + _FOR_TRACK * bool(kinds & {"edge", "platform"})
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for group in _FOR_ITEMS, rules, _ALWAYS:
        menu.addActions([commands[name] for name in group if commands[name].isEnabled()])
        menu.addSeparator()
    menu.popup(at)
