"""The toolbar along the top, and the palette of tools at the side."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from pointwork.gui.commands.actions import Actions
from pointwork.gui.tools.toolbox import TOOLS

_Style = Qt.ToolButtonStyle
# The style's own mark for a checked button is too faint in the dark.
_CHECKED_TOOL = """
QToolButton { border: 1px solid transparent; border-radius: 4px; padding: 3px }
QToolButton:hover { background: rgba(128, 128, 128, 40) }
QToolButton:checked { background: rgba(74, 168, 240, 60); border-color: rgb(74, 168, 240) }
"""


def build_toolbars(
    window: QMainWindow, actions: Actions, solving: QWidget, finder: QWidget
) -> list[QToolBar]:
    top = _toolbar(window, "Toolbar", Qt.ToolBarArea.TopToolBarArea)
    for group in ("new", "open", "save"), ("undo", "redo", "fit"):
        top.addActions([actions[name] for name in group])
        top.addSeparator()
    top.addWidget(_menu_button("Insert", actions.menus["Insert"]))
    top.addWidget(_labelled(actions, "place_signals"))
    top.addWidget(_menu_button("Overlay", actions.menus["Overlay"]))
    top.addSeparator()
    _add_solving(top, actions, solving)
    gap = QWidget()
    gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    top.addWidget(gap)
    top.addWidget(finder)

    side = _toolbar(window, "Tools", Qt.ToolBarArea.LeftToolBarArea)
    side.setToolButtonStyle(_Style.ToolButtonTextUnderIcon)
    side.setStyleSheet(_CHECKED_TOOL)
    side.addActions([actions[name] for name in TOOLS])
    for button in side.findChildren(QToolButton):
        button.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        button.setMinimumWidth(62)
    return [top, side]


def build_displib_toolbar(window: QMainWindow, actions: Actions, solving: QWidget) -> None:
    top = _toolbar(window, "Toolbar", Qt.ToolBarArea.TopToolBarArea)
    top.addActions([actions[name] for name in ("open", "open_plan", "save_plan", "fit")])
    top.addSeparator()
    _add_solving(top, actions, solving)


def _add_solving(top: QToolBar, actions: Actions, solving: QWidget) -> None:
    top.addWidget(_labelled(actions, "solve"))
    top.addAction(actions["stop"])
    solving.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
    top.addWidget(solving)
    top.addWidget(_labelled(actions, "solve_settings"))
    top.addSeparator()
    top.addWidget(_menu_button("Export", actions.menus["Export"]))


def _toolbar(window: QMainWindow, title: str, area: Qt.ToolBarArea) -> QToolBar:
    toolbar = QToolBar(title, movable=False, iconSize=QSize(20, 20))
    toolbar.setObjectName(title)
    toolbar.toggleViewAction().setVisible(False)
    window.addToolBar(area, toolbar)
    return toolbar


def _labelled(actions: Actions, name: str) -> QToolButton:
    button = QToolButton(toolButtonStyle=_Style.ToolButtonTextBesideIcon)
    button.setDefaultAction(actions[name])
    return button


def _menu_button(text: str, menu: QMenu) -> QToolButton:
    button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setText(f"{text}  ")  # room for the arrow
    button.setMenu(menu)
    return button
