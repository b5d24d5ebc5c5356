"""The copy of unsaved work and the settings, when their files are not as they should be."""

import json
import os
import random
import sys
from threading import Event, current_thread

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QByteArray
from PySide6.QtWidgets import QFileDialog

import pointwork
from pointwork.gui.files import filing, recovery
from pointwork.gui.preferences import Preferences
from support.commands import written
from support.fuzzing.mutations import in_bytes, in_json, spoilt
from support.projects import CASES, case
from support.window_steps import (
    PATIENCE_MS,
    answer_next_question,
    dismiss_message,
    open_file,
    solve,
)

JUNK = bytes(range(256)) * 4


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(recovery, "_AFTER_MS", 0)
    monkeypatch.setattr(recovery, "_RETRY_MS", 10)
    (folder := tmp_path / "preferences" / "recovery").mkdir(parents=True)
    return folder


def rename(window, name="Mine"):
    window.document.apply("Rename", lambda project: replace(project, name=name))


def leave_a_copy(qtbot, window, folder, path):
    """As a kill would."""
    open_file(qtbot, window, path)
    rename(window)
    qtbot.waitUntil(lambda: bool(list(folder.glob("*.json"))), timeout=PATIENCE_MS)
    for own in [*folder.glob("*.json"), *folder.glob("*.from")]:
        own.rename(own.with_stem("left"))
    window.document.undo()
    window.close()


def test_recovered_work_does_not_replace_a_newer_file_unasked(qtbot, new_window, folder, tmp_path):
    leave_a_copy(qtbot, new_window(), folder, path := written(tmp_path, case("meet")))
    written(tmp_path, case("meet") | {"name": "Newer"})
    asked = answer_next_question(window := new_window(), "Recover")
    window.filing.begin(None)
    assert "project.json has changed since" in asked[0]
    answer_next_question(window, "Cancel")
    assert (window.filing.save(), pointwork.load(path).name) == (False, "Newer")


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="names are Unicode elsewhere")
def test_a_copy_keeps_a_path_that_is_not_utf8(qtbot, window, folder, tmp_path):
    path = written(tmp_path, case("meet"), os.fsdecode(b"M\xfcnchen.json"))
    leave_a_copy(qtbot, window, folder, path)
    assert [slot.original()[0] for slot in window.filing.recovery.orphans()] == [path]


def test_damaged_copies_are_set_aside_and_a_sound_one_is_still_offered(qtbot, window, folder):
    written(folder, case("meet"), "sound.json")
    os.utime(folder / "sound.json", (1e9, 1e9))  # so that it comes last
    (folder / "junk.json").write_bytes(JUNK)
    (folder / "cut.json").write_bytes(b'{"format": "poi')
    written(folder, case("meet") | {"nodes": 7}, "types.json")
    written(folder, [], "stuck.json")
    (folder / "stuck.damaged").mkdir()  # so it cannot be renamed
    (folder / "unreadable.json").mkdir()
    answer_next_question(window, "Later")
    window.filing.begin(None)
    text = dismiss_message(qtbot, window)
    for name in "junk.damaged", "cut.damaged", "types.damaged", "stuck.json", "unreadable.json":
        assert (str(folder / name) in text, (folder / name).exists()) == (True, True)
    assert "sound" not in text
    assert (folder / "sound.json").exists()


@pytest.mark.parametrize("content", [b"", JUNK, b'[7, "x"]'], ids=["empty", "junk", "types"])
def test_a_spoilt_lock_and_name_do_not_hide_a_copy(qtbot, window, folder, content):
    written(folder, case("meet"), "left.json")
    for name in "left.lock", "left.from":
        (folder / name).write_bytes(content)
    answer_next_question(window, "Recover")
    window.filing.begin(CASES / "diamond.json")
    assert (window.document.title, window.document.path) == ("Meet at a loop", None)
    assert "diamond.json was not opened" in dismiss_message(qtbot, window)


def test_a_running_windows_copy_is_not_offered(qtbot, window, new_window, folder):
    rename(window)
    qtbot.waitUntil(lambda: bool(list(folder.glob("*.json"))), timeout=PATIENCE_MS)
    assert list(new_window().filing.recovery.orphans()) == []
    assert len(list(folder.glob("*.lock"))) == 1


def test_a_failing_autosave_is_shown_until_it_works_again(qtbot, window, folder):
    folder.rmdir()
    folder.touch()
    open_file(qtbot, window, CASES / "meet.json")
    rename(window)
    qtbot.waitUntil(window.filing.autosave_warning.isVisible, timeout=PATIENCE_MS)
    rename(window, "Later")
    assert window.filing.autosave_warning.isVisible()
    qtbot.wait(30)
    folder.unlink()
    qtbot.waitUntil(window.filing.autosave_warning.isHidden, timeout=PATIENCE_MS)
    assert [pointwork.load(path).name for path in folder.glob("*.json")] == ["Later"]


@pytest.mark.parametrize(
    "content",
    [
        JUNK,
        b"[General]\ntheme=@Size(1 2)\nautomatic=a,b\ngeometry=7\nrecent=@Point(1 2)\ndocks=x,y",
        b"[General]\ntheme=@Variant(\\0\\0\\0\\x7f\\xff)\ngeometry=@ByteArray(\\x1\\xd9\\xd0\\xcb)"
        b"\ndocks=@ByteArray(\\0\\0\\0\\xff\\0\\0\\0\\r\\xfd)\nrecent=/a\\0b\nautomatic=@Variant("
        b"\\0\\0\\0\\x7f\\0\\0\\0\\x18PySide::PyObjectWrapper\\0\\0\\0\\0\\x4junk)",
    ],
    ids=["junk", "wrong types", "cut off"],
)
def test_spoilt_settings_count_as_absent(qtbot, new_window, folder, content):
    (folder.parent / "settings.ini").write_bytes(content)
    window = new_window()
    assert (window.look.mode, window.welcome.recent_buttons) == ("system", [])
    open_file(qtbot, window, CASES / "meet.json")
    assert window.docks["Timetable"].isVisible()
    assert b"meet.json" in (folder.parent / "settings.ini").read_bytes()


def test_settings_and_the_name_of_a_copy_are_fuzzed(folder):
    (sound := Preferences(folder.parent)).remember(folder / "a b.json")
    sound.store("theme", "dark")
    sound.store("docks", QByteArray(JUNK[:40]))
    settings = (folder.parent / "settings.ini").read_bytes()
    name = json.dumps([str(folder / "a b.json"), [1, 2]]).encode()
    themes, originals = set(), set()
    for seed in range(150):
        rng = random.Random(seed)
        (own := folder / str(seed)).mkdir()  # Qt remembers a file that it has read
        (own / "settings.ini").write_bytes(spoilt(settings, in_bytes, rng))
        (own / "copy.from").write_bytes(spoilt(name, in_json, rng))
        preferences = Preferences(own)
        themes.add(preferences.choice("theme", ("light", "dark")))
        assert isinstance(preferences.blob("docks"), QByteArray)
        assert all(path.is_absolute() for path in preferences.recent())
        originals.add(recovery.Slot(own / "copy.json", None).original()[0])
    assert themes == {"light", "dark"}
    assert originals >= {None, folder / "a b.json"}


def test_a_recent_file_is_listed_until_it_is_found_missing(qtbot, window, folder, tmp_path):
    (preferences := Preferences(folder.parent)).remember(gone := tmp_path / "gone.json")
    assert preferences.recent() == [gone]
    window.filing.open(gone)
    assert "no such file" in dismiss_message(qtbot, window)
    assert preferences.recent() == []


def test_a_read_that_hangs_holds_up_neither_open_nor_quit(qtbot, window, monkeypatch):
    read, released = filing.read_solvable, Event()

    def hanging(path, options):
        if path.stem == "diamond":
            released.wait(60)
            ended.append(current_thread())
        return read(path, options)

    ended = []
    monkeypatch.setattr(filing, "read_solvable", hanging)
    window.filing.open(CASES / "diamond.json")
    open_file(qtbot, window, CASES / "meet.json")
    window.filing.open(CASES / "diamond.json")
    assert (window.close(), ended) == (True, [])
    released.set()
    qtbot.waitUntil(lambda: sum(not own.is_alive() for own in ended) == 2, timeout=PATIENCE_MS)
    qtbot.wait(1)
    assert window.document.title == "Meet at a loop"


def test_undo_and_redo_bring_back_the_plans(qtbot, window):
    open_file(qtbot, window, CASES / "meet.json")
    first = solve(qtbot, window)
    rename(window)
    second = solve(qtbot, window)
    window.document.undo()
    assert window.document.replay.plan is first
    window.document.redo()
    assert window.document.replay.plan is second


def test_the_name_offered_for_a_file_suits_every_system(window, monkeypatch):
    monkeypatch.setattr(QFileDialog, "exec", lambda _: True)
    path = window.filing.dialogs.target("Save As", 'A/B\\C: "Süd"?', ["Project (*.json)"])
    assert path.name == "A-B-C- -Süd--.json"
