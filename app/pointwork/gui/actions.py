"""Every command of the window, as data. Menus, toolbars and shortcuts are built from this."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import qtawesome
from PySide6.QtGui import QAction, QIcon, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

_Key = QKeySequence.StandardKey


class Command(NamedTuple):
    name: str
    text: str
    shortcut: str | QKeySequence.StandardKey = ""
    icon: str = ""


MENUS: dict[str, list[Command | None]] = {
    "&File": [
        Command("open", "&Open…", _Key.Open, "folder-open-outline"),
        Command("welcome", "Sa&mples", "Ctrl+Shift+O", "view-grid-outline"),
        None,
        Command("save", "&Save", _Key.Save, "content-save-outline"),
        Command("save_as", "Save &As…", "Ctrl+Shift+S"),
        None,
        Command("export_diagram", "&Export Diagram…", "Ctrl+E", "export-variant"),
        Command("export_layout", "Export &Layout…", "Ctrl+Shift+E"),
        None,
        Command("quit", "&Quit", "Ctrl+Q"),
    ],
    "&Trains": [
        Command("add_train", "&Add Train…", "Ctrl+T", "train"),
        Command("edit_train", "&Edit Train…", "F2"),
        Command("remove_train", "&Remove Train", _Key.Delete),
    ],
    "&Plan": [
        Command("solve", "&Solve", "F5", "lightning-bolt"),
        Command("stop", "S&top Solving", "Shift+F5", "stop"),
        None,
        Command("play", "&Play", "Space", "play"),
    ],
    "&View": [
        Command("zoom_in", "Zoom &In", _Key.ZoomIn, "magnify-plus-outline"),
        Command("zoom_out", "Zoom &Out", _Key.ZoomOut, "magnify-minus-outline"),
        Command("fit", "&Fit Layout", "F", "fit-to-screen-outline"),
        None,
    ],
}


def icon(name: str) -> QIcon:
    """Drawn from a font, so crisp at any size."""
    result: QIcon = qtawesome.icon(f"mdi6.{name}")
    return result


def build_menus(
    window: QMainWindow, handlers: Mapping[str, Callable[[], object]]
) -> tuple[dict[str, QAction], dict[str, QMenu]]:
    actions, menus = {}, {}
    for title, commands in MENUS.items():
        menu = menus[title.replace("&", "")] = window.menuBar().addMenu(title)
        for command in commands:
            if command is None:
                menu.addSeparator()
                continue
            action = actions[command.name] = menu.addAction(command.text)
            action.setShortcut(QKeySequence(command.shortcut))
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip(f"{action.toolTip()} ({keys})" if keys else action.toolTip())
            if command.icon:
                action.setIcon(icon(command.icon))
            action.triggered.connect(lambda _=False, run=handlers[command.name]: run())
    return actions, menus
