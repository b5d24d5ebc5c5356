import gc

import pytest

from pointwork.gui.preferences import Preferences
from pointwork.gui.window import Window
from support.window_steps import User, focus


@pytest.fixture(autouse=True)
def _collect_on_this_thread_only():
    gc.disable()
    yield
    gc.enable()
    gc.collect(1)


@pytest.fixture
def new_window(qtbot, tmp_path):
    """Windows that share one folder of preferences, as one user's do."""
    windows = []

    def new_window():
        windows.append(window := Window(Preferences(tmp_path / "preferences")))
        window.dispatcher.automatic = False
        window.showNormal()
        window.resize(1366, 768)
        focus(qtbot, window)
        return window

    yield new_window
    for window in windows:
        for asker in window.filing, *window.displib_windows:
            asker.may_discard = lambda: True
        window.close()
        window.deleteLater()


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture
def user(qtbot, window):
    """At an empty canvas, where a unit is a pixel and the origin is in the middle."""
    user = User(qtbot, window)
    user.keys("Ctrl+N")
    return user
