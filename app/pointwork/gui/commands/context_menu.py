"""The menu of a right-click: the commands that suit what is selected."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QWidget

from pointwork.gui.commands.actions import Actions
from pointwork.gui.state.document import Document

_FOR_ITEMS = ("rename", "flip", "buffer", "repeat")
_FOR_TRAINS = ("pin_route", "pin_platforms", "pin_order", "unpin", "connection")
_FOR_TRACK = ("closure", "speed_limit")
_FOR_RUNNING_TRAINS = ("hold_train", "long_dwell", "late_entry")
_FOR_TRACK_IN_USE = ("close_now", "slow_running")
_ALWAYS = ("cut", "copy", "paste", "duplicate", "delete", "fit")


def show_context_menu(parent: QWidget, commands: Actions, document: Document, at: QPoint) -> None:
    kinds = {ref.kind for ref in document.selection}
    trains, track = "train" in kinds, bool(kinds & {"edge", "platform"})
    rules = _FOR_TRAINS * trains + _FOR_TRACK * track
    what_if = _FOR_RUNNING_TRAINS * trains + _FOR_TRACK_IN_USE * track
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    for group in what_if, _FOR_ITEMS, rules, _ALWAYS:
        for action in (commands[name] for name in group if commands[name].isEnabled()):
            # Without its mnemonic, since those of different menus clash here.
            own = menu.addAction(action.icon(), action.text().replace("&", ""), action.trigger)
            own.setShortcut(action.shortcut())
            own.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        menu.addSeparator()
    menu.popup(at)
