"""Arranges the panels around the canvas, and remembers how the user left them."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu, QTabWidget, QWidget

from pointwork.gui.preferences import Preferences

_Area = Qt.DockWidgetArea
_ON_DEMAND = ("Changes",)  # closed until they have something to show


class Docks(dict[str, QDockWidget]):
    def __init__(
        self,
        window: QMainWindow,
        preferences: Preferences,
        menu: QMenu,
        home: QWidget,
        side: Mapping[str, QWidget],
        tables: Mapping[str, QWidget],
        charts: Mapping[str, QWidget],
    ) -> None:
        """`home` gets the focus from a panel that goes out of sight."""
        super().__init__()
        self._window, self._preferences, self._home = window, preferences, home
        self._side, self._tables, self._charts = list(side), list(tables), list(charts)
        self._state: QByteArray = preferences.blob("docks")
        self._shown = False
        window.setTabPosition(_Area.AllDockWidgetAreas, QTabWidget.TabPosition.South)
        for title, widget in {**side, **tables, **charts}.items():
            dock = self[title] = QDockWidget(title, window)
            dock.setObjectName(title)
            dock.setWidget(widget)
            dock.hide()
            dock.visibilityChanged.connect(partial(self._pass_focus, dock))
            menu.addAction(dock.toggleViewAction())
        self._arrange()

    def set_shown(self, shown: bool) -> None:
        """The welcome view has no panels."""
        if shown and not self._shown and not self._window.restoreState(self._state, len(self)):
            self.reset()
        elif not shown:
            self.remember()
            for dock in self.values():
                dock.hide()
        self._shown = shown

    def remember(self) -> None:
        if self._shown:
            # As its version, so that an arrangement which lacks a panel is not restored.
            self._state = self._window.saveState(len(self))
            self._preferences.store("docks", self._state)

    def reset(self) -> None:
        window = self._window
        self._arrange()
        for title, dock in self.items():
            dock.setVisible(title not in _ON_DEMAND)
        table, chart = self[self._tables[0]], self[self._charts[0]]
        for dock in table, chart, self[self._side[0]]:
            dock.raise_()
        window.resizeDocks(
            [table, chart],
            [window.width() * 11 // 20, window.width() * 9 // 20],
            Qt.Orientation.Horizontal,
        )
        window.resizeDocks([table], [window.height() * 36 // 100], Qt.Orientation.Vertical)
        window.resizeDocks([self[self._side[0]]], [275], Qt.Orientation.Horizontal)

    def bring_up(self, title: str) -> None:
        self[title].show()
        self[title].raise_()

    def show_count(self, title: str, count: str) -> None:
        self[title].setWindowTitle(f"{title} ({count})" if count else title)

    def _pass_focus(self, dock: QDockWidget, seen: bool) -> None:
        """A panel behind another's tab would keep it, and take keys where nobody sees them."""
        covered = not seen and not self._window.isMinimized()
        if covered and (focus := self._window.focusWidget()) and dock.isAncestorOf(focus):
            self._home.setFocus()

    def _arrange(self) -> None:
        window = self._window
        for dock in self.values():  # or each would split the group that it is already in
            dock.setFloating(False)
            window.removeDockWidget(dock)
        for group, area in (
            (self._side, _Area.RightDockWidgetArea),
            (self._tables, _Area.BottomDockWidgetArea),
            (self._charts, _Area.BottomDockWidgetArea),
        ):
            window.addDockWidget(area, self[group[0]])
            for title in group[1:]:
                window.tabifyDockWidget(self[group[0]], self[title])
