"""The menu of recent files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from pointwork.gui.preferences import Preferences


def list_recent(menu: QMenu, preferences: Preferences, open_file: Callable[[Path], None]) -> None:
    def fill() -> None:
        menu.clear()
        for path in preferences.recent():
            menu.addAction(str(path).replace("&", "&&"), partial(open_file, path))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    menu.aboutToShow.connect(fill)
