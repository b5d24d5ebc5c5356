import gc

import pytest

from pointwork.gui.theme import LIGHT
from pointwork.gui.window import Window


@pytest.fixture(autouse=True)
def _collect_on_this_thread_only():
    gc.disable()
    yield
    gc.enable()
    gc.collect(1)


@pytest.fixture
def window(qtbot):
    window = Window(LIGHT)
    window.showNormal()
    window.resize(1366, 768)
    window.activateWindow()
    qtbot.waitActive(window)
    yield window
    window.filing.may_discard = lambda: True
    window.close()
    window.deleteLater()
