"""Files, and what is remembered."""

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent

import pointwork
from pointwork.gui.theme import DARK, LIGHT
from support.commands import written
from support.projects import CASES, case
from support.window_steps import (
    PATIENCE_MS,
    User,
    answer_next_question,
    colour_at,
    control,
    open_file,
    solve,
)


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
    edited.window.inspector.headings["Interlocking"].click()
    control(edited.window, "Release time").setFocus()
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
    with edited.qtbot.waitSignal(edited.window.document.edited, timeout=PATIENCE_MS):
        pass  # the window notices by itself
    assert "has changed on disk" in asked[0]
    assert (edited.project.name, edited.window.isWindowModified()) == ("Theirs", False)
    edited.window.document.undo()
    assert edited.project.name == "Mine"


def test_saving_over_a_file_changed_on_disk_asks_first(edited, path):
    written(path.parent, case("meet") | {"name": "Theirs"})
    answer_next_question(edited.window, "Cancel")
    assert not edited.window.filing.save()
    assert pointwork.load(path).name == "Theirs"


def test_a_dropped_file_opens(window, qtbot):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(CASES / "diamond.json")])
    with qtbot.waitSignal(window.document.opened):
        window.dropEvent(QDropEvent(QPointF(), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier))
    assert window.document.title == "A diamond crossing"


def test_a_diagram_leaves_a_dropped_file_to_the_window(window, qtbot):
    open_file(qtbot, window, CASES / "meet.json")
    solve(qtbot, window)
    assert not window.diagram.chart.viewport().acceptDrops()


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
