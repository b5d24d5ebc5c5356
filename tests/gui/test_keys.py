"""The keys and mnemonics of the commands, and the gestures of a trackpad."""

from collections import Counter

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QKeySequence, QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtWidgets import QApplication

from pointwork.editing.items import Ref
from pointwork.gui.commands.actions import MENUS, Command, Menu
from pointwork.gui.displib.window import _MENUS as DISPLIB_MENUS

# In Qt's spelling, where Ctrl is a Mac's Cmd, and Meta is its Control or the Windows key.
KEPT_BY_MACOS = (
    "Ctrl+H Ctrl+M Ctrl+Space Ctrl+Tab Ctrl+` Ctrl+F1 Ctrl+F2 Ctrl+F3 Ctrl+F5 Ctrl+Shift+Q "
    "Ctrl+Shift+3 Ctrl+Shift+4 Ctrl+Shift+5 Ctrl+Shift+6 Ctrl+Shift+/ F11"
)
KEPT_BY_WINDOWS = "Ctrl+Esc Ctrl+Shift+Esc Ctrl+Shift+0 F10 Shift+F10 F12 Print"
BOTH_WINDOWS = pytest.mark.parametrize("menus", [MENUS, DISPLIB_MENUS], ids=["main", "displib"])


def within(entries):
    for entry in filter(None, entries):
        yield entry
        if isinstance(entry, Menu):
            yield from within(entry.entries)


def commands(menus):
    return [entry for entry in within(menus) if isinstance(entry, Command)]


def repeated(items):
    return [item for item, count in Counter(items).items() if count > 1]


@BOTH_WINDOWS
def test_no_two_commands_share_a_key(menus, qapp):
    keys = [key.toString() for command in commands(menus) for key in command.sequences()]
    assert "" not in keys  # which a misspelt one would give
    assert repeated(keys) == []


@BOTH_WINDOWS
def test_no_command_takes_a_key_that_macos_or_windows_keeps(menus, qapp):
    kept = {QKeySequence(key) for key in f"{KEPT_BY_MACOS} {KEPT_BY_WINDOWS}".split()}
    for command in commands(menus):
        for key in command.sequences() if isinstance(command.shortcut, str) else ():
            assert key not in kept, command.name
            # Alt opens menus, Ctrl+Alt is AltGr, and Meta belongs to the system.
            assert not key[0].keyboardModifiers() & (Qt.AltModifier | Qt.MetaModifier), command.name


@BOTH_WINDOWS
def test_no_menu_has_a_mnemonic_twice(menus):
    for entries in menus, *(own.entries for own in within(menus) if isinstance(own, Menu)):
        assert repeated(own.text.split("&")[1][0].lower() for own in entries if own) == []


def test_backspace_deletes_the_selection_but_not_while_drawing(user):
    user.draw((0, 0), (200, 0))
    user.window.document.select([Ref("edge", user.project.edges[0].id)])
    user.click((0, 100))
    user.keys("Backspace", "Backspace")
    assert len(user.project.edges) == 1
    user.keys("V", "Backspace")
    assert not user.project.edges


def scroll(canvas, phase, held=Qt.NoModifier):
    at, pixels, angle = QPointF(50, 50), QPoint(30, 20), QPoint(0, 120)
    QApplication.sendEvent(
        canvas, QWheelEvent(at, at, pixels, angle, Qt.NoButton, held, phase, False)
    )


def test_two_fingers_pan_while_a_wheel_and_a_pinch_zoom(user):
    canvas = user.canvas
    scale, origin = canvas.view.scale, canvas.view.to_screen((0, 0))
    scroll(canvas, Qt.ScrollUpdate)
    assert canvas.view.scale == scale
    assert canvas.view.to_screen((0, 0)) - origin == QPointF(30, 20)
    scroll(canvas, Qt.NoScrollPhase)
    scroll(canvas, Qt.ScrollUpdate, Qt.ControlModifier)
    assert canvas.view.scale == pytest.approx(scale * 1.25**2)
    at, device = QPointF(50, 50), QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(Qt.ZoomNativeGesture, device, 2, at, at, at, -0.25, QPointF())
    QApplication.sendEvent(canvas, pinch)
    assert canvas.view.scale == pytest.approx(scale * 1.25)
