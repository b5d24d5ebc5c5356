"""What the Help menu does."""

from collections.abc import Callable, Sequence
from functools import cached_property
from importlib.metadata import version

from PySide6.QtWidgets import QMainWindow

from pointwork.bundled import DOCS, README
from pointwork.gui.commands.actions import Menu
from pointwork.gui.help.manual import Manual
from pointwork.gui.help.shortcuts import Shortcuts
from pointwork.gui.widgets.controls import bring_forward
from pointwork.gui.widgets.messages import tell

_ABOUT = (
    "Railway dispatching: from a track layout to the conflict-free plan with the least delay.\n\n"
    "Pointwork is a planning tool. It is not a safety system, and no certified interlocking."
)


class HelpCommands:
    def __init__(self, window: QMainWindow, menus: Sequence[Menu]) -> None:
        self._window, self._menus = window, menus

    @cached_property
    def manual(self) -> Manual:
        return Manual(self._window)

    @cached_property
    def shortcuts(self) -> Shortcuts:
        return Shortcuts(self._window, self._menus)

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {
            "manual": lambda: self.manual.show_page(README),
            "tutorial": lambda: self.manual.show_page(DOCS / "tutorial.md"),
            "shortcuts": lambda: bring_forward(self.shortcuts),
            "about": self._about,
        }

    def _about(self) -> None:
        tell(self._window, f"Pointwork {version('pointwork')}", _ABOUT, warning=False)
