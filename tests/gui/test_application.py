"""Files, recovery and what is remembered."""

import subprocess
import sys

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

import pointwork
from pointwork.gui.theme import DARK, LIGHT
from support.commands import written
from support.driving import User, answer_next_question, colour_at, dismiss_message, open_file
from support.projects import CASES, case


@pytest.fixture
def path(qtbot, window, tmp_path):
    open_file(qtbot, window, path := written(tmp_path, case("meet")))
    return path


@pytest.fixture
def edited(qtbot, window, path):
    user = User(qtbot, window)
    user.set_field("Name", "Mine")
    return user


def test_the_title_marks_changes_until_they_are_saved(edited, path):
    assert edited.window.windowHandle().title() == "Mine* – Pointwork"
    edited.keys("Ctrl+S")
    assert edited.window.windowHandle().title() == "Mine – Pointwork"
    assert pointwork.load(path).name == "Mine"


def test_text_still_being_typed_is_saved(edited, path):
    edited.window.inspector.control("Release time").setFocus()
    edited.keys("Ctrl+A")
    edited.type("7")
    edited.keys("Ctrl+S")
    assert pointwork.load(path).settings.release_s == 7


@pytest.mark.parametrize(
    ("answer", "closes", "on_disk"),
    [
        ("Cancel", False, "Meet at a loop"),
        ("Discard", True, "Meet at a loop"),
        ("Save", True, "Mine"),
    ],
)
def test_closing_asks_first(edited, path, answer, closes, on_disk):
    answer_next_question(edited.window, answer)
    assert (edited.window.close(), pointwork.load(path).name) == (closes, on_disk)


def test_a_file_changed_on_disk_can_be_reloaded_and_that_undone(edited, path):
    written(path.parent, case("meet") | {"name": "Theirs"})
    asked = answer_next_question(edited.window, "Reload")
    edited.window.filing.check_disk()
    assert "has changed on disk" in asked[0]
    assert (edited.project.name, edited.window.isWindowModified()) == ("Theirs", False)
    edited.window.document.undo()
    assert edited.project.name == "Mine"


def test_saving_over_a_file_changed_on_disk_asks_first(edited, path):
    written(path.parent, case("meet") | {"name": "Theirs"})
    answer_next_question(edited.window, "Cancel")
    assert not edited.window.filing.save()
    assert pointwork.load(path).name == "Theirs"


KILLED = """
import os, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from msgspec.structs import replace
import pointwork
from pointwork.gui.preferences import Preferences
from pointwork.gui.window import Window

folder, path = map(Path, sys.argv[1:])
application = QApplication([])
window = Window(Preferences(folder))
window.document.open(pointwork.load(path), path)
window.document.apply("Rename", lambda project: replace(project, name="Unsaved"))
timer = QTimer(interval=20)
timer.timeout.connect(lambda: list(folder.glob("recovery/*.json")) and os._exit(9))
timer.start()
application.exec()
"""


def test_unsaved_work_is_recovered_after_a_kill(window, tmp_path):
    path = written(tmp_path, case("meet"))
    killed = subprocess.run(
        [sys.executable, "-c", KILLED, tmp_path / "preferences", path], timeout=120
    )
    assert killed.returncode == 9
    answer_next_question(window, "Recover")
    window.filing.offer_recovery()
    document = window.document
    assert (document.project.name, document.path, document.modified) == ("Unsaved", path, True)
    window.filing.save()
    assert pointwork.load(path).name == "Unsaved"
    assert list(tmp_path.glob("preferences/recovery/*.json")) == []


def test_a_running_windows_copy_is_not_offered(edited, new_window, qtbot, tmp_path):
    qtbot.waitUntil(
        lambda: bool(list(tmp_path.glob("preferences/recovery/*.json"))), timeout=60_000
    )
    assert list(new_window().filing.recovery.orphans()) == []


def test_a_damaged_copy_is_set_aside(window, qtbot, tmp_path):
    (folder := tmp_path / "preferences" / "recovery").mkdir(parents=True)
    (folder / "old.json").write_text('{"format": "poi')
    window.filing.offer_recovery()
    assert "damaged" in dismiss_message(qtbot, window)
    assert (folder / "old.damaged").exists()


def test_a_dropped_file_opens(window, qtbot):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(CASES / "diamond.json")])
    with qtbot.waitSignal(window.document.opened):
        window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    assert window.document.title == "A diamond crossing"


def test_docks_and_recent_files_are_remembered(window, path, new_window, qtbot):
    window.docks["Inspector"].close()
    window.close()
    later = new_window()
    with qtbot.waitSignal(later.document.opened):
        qtbot.mouseClick(later.welcome.recent_buttons[0], Qt.LeftButton)
    assert later.document.path == path
    assert (later.docks["Inspector"].isVisible(), later.docks["Timetable"].isVisible()) == (
        False,
        True,
    )


def test_the_theme_follows_the_system_unless_one_is_chosen(window, path):
    window.look.follow(Qt.ColorScheme.Dark)
    assert colour_at(window.canvas, (100, 30)) == DARK.paper
    window.commands["theme_light"].trigger()
    window.look.follow(Qt.ColorScheme.Dark)
    assert colour_at(window.canvas, (100, 30)) == LIGHT.paper


def test_no_two_commands_share_a_key(window):
    keys = [key.toString() for action in window.commands.values() for key in action.shortcuts()]
    assert len(keys) == len(set(keys)) > 40
