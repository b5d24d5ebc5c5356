"""The Help menu."""

import tomllib

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QTextDocument
from PySide6.QtTest import QTest

from pointwork.bundled import DOCS, README
from support.window_steps import dismiss_message

PROJECT = tomllib.loads((README.parent / "pyproject.toml").read_text(encoding="utf-8"))


def click_link(page, text):
    cursor = page.document().find(text, 0, QTextDocument.FindCaseSensitively)
    cursor.setPosition(cursor.selectionStart() + 2)
    page.setTextCursor(cursor)
    QTest.mouseClick(page.viewport(), Qt.LeftButton, pos=page.cursorRect().center())


def test_a_link_of_the_manual_opens_its_page_and_back_returns(window):
    window.commands["manual"].trigger()
    page = window.help.manual.page
    click_link(page, "Playback and diagrams")
    assert page.source().fileName() == "playback.md"
    assert page.toPlainText().startswith("Playback and diagrams")
    page.backward()
    assert page.source().fileName() == "README.md"


def test_a_link_to_a_heading_scrolls_to_it(window):
    window.help.manual.show_page(DOCS / "editor.md")
    page = window.help.manual.page
    page.anchorClicked.emit(QUrl("playback.md#two-ways-to-wait"))
    top = page.cursorForPosition(page.viewport().rect().topLeft())
    assert top.block().text() == "Two ways to wait"


def test_a_picture_is_found_beside_its_page_and_fits_the_window(window, tmp_path):
    (folder := tmp_path / "é m").mkdir()
    window.grab().save(str(folder / "wide.png"))
    (folder / "page.md").write_text("![A picture](wide.png)", encoding="utf-8")
    window.help.manual.show_page(folder / "page.md")
    page = window.help.manual.page
    picture = page.document().resource(QTextDocument.ImageResource, QUrl("wide.png"))
    assert page.width() / 2 < picture.width() < page.viewport().width() < window.width()


def test_a_missing_page_is_named(window, qtbot):
    window.help.manual.show_page(DOCS / "lost.md")
    assert "lost.md" in dismiss_message(qtbot, window.help.manual)


def test_the_wheel_carries_the_manual_where_its_links_expect_it():
    carried = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    for name in "README.md", "docs", "resources":
        assert carried[name] == f"pointwork/{name}"


def test_the_list_of_shortcuts_gives_menu_command_and_keys(window):
    window.commands["shortcuts"].trigger()
    assert window.help.shortcuts.isVisible()
    assert ("Plan", "Solve", "F5") in window.help.shortcuts.rows
    assert ("View > Overlay", "Track Circuits", "1") in window.help.shortcuts.rows


def test_about_gives_the_version_and_the_warning(window, qtbot):
    window.commands["about"].trigger()
    text = dismiss_message(qtbot, window)
    assert f"Pointwork {PROJECT['project']['version']}" in text
    assert "not a safety system" in text
