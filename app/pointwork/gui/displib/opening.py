"""The windows of the DISPLIB problems that were opened from the main window."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pointwork.model.displib import DisplibProblem

if TYPE_CHECKING:
    from pointwork.gui.displib.window import DisplibWindow
    from pointwork.gui.window import Window


def show_displib(main: "Window", path: Path, problem: DisplibProblem) -> None:
    # pyqtgraph takes longer to load than the rest of the window.
    from pointwork.gui.displib.window import DisplibWindow

    main.displib_windows.append(window := DisplibWindow(path, problem, main.look))
    window.open_requested.connect(main.filing.open)
    window.projects_requested.connect(main.come_forward)
    window.theme_requested.connect(lambda mode: main.commands[f"theme_{mode}"].trigger())
    window.quit_requested.connect(main.close)
    window.closed.connect(partial(_forget, main, window))
    window.show()
    if not main.opened:  # it holds nothing, so the new window takes its place
        main.hide()


def _forget(main: "Window", window: "DisplibWindow") -> None:
    if window in main.displib_windows:
        main.displib_windows.remove(window)
        window.deleteLater()
        if main.isHidden() and not main.displib_windows:
            main.close()
