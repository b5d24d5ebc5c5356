"""No command is dead: each is disabled, or does something that the user can see."""

import pytest
from PySide6.QtWidgets import QApplication, QDialog, QMainWindow

from pointwork.bundled import SAMPLES
from pointwork.editing.items import Ref
from pointwork.model.project import Project
from support.window_steps import finish_work, open_file, solve


class Observer:
    def __init__(self, qtbot, window):
        self.qtbot, self.window, self.asked = qtbot, window, []
        dialogs = window.filing.dialogs
        dialogs.source = dialogs.target = lambda title, *_: self.asked.append(title)

    def others(self):
        shown = (own for own in QApplication.topLevelWidgets() if own.isVisible())
        return [w for w in shown if isinstance(w, QDialog | QMainWindow) and w is not self.window]

    def seen(self):
        window, document = self.window, self.window.document
        return {
            "window": (window.isVisible(), window.welcome.isVisible(), window.focusWidget()),
            "dialogs": (len(self.asked), self.others()),
            "notice": window.notice.isVisible(),
            "project": (document.history, document.project, document.selection),
            "plan": (document.replay, document.compared, document.profile),
            "solving": (window.dispatcher.solving, window.dispatcher.automatic),
            "clock": (window.clock.time_s, window.clock.playing, window.clock.speed),
            "canvas": (window.canvas.tool, window.canvas.view, window.canvas.overlay),
            "look": (window.look.mode, window.docks["Problems"].isHidden()),
            "clipboard": QApplication.clipboard().text(),
        }

    def is_dead(self, name):
        window, action = self.window, self.window.commands[name]
        window.notice.hide()
        window.canvas.setFocus()
        QApplication.clipboard().setText("")
        window.commands["automatic"].setChecked(False)
        if name == "fit":
            window.canvas.zoom(1)
        if name == "reset_panels":
            window.docks["Problems"].hide()
        group = action.actionGroup()
        if not action.isEnabled() or (action.isChecked() and group.isExclusive()):
            return False
        before = self.seen()
        action.trigger()
        after = self.seen()
        if after == before:
            finish_work(self.qtbot, window)
            after = self.seen()
        for other in self.others():
            other.close()
        window.dispatcher.automatic = False
        window.dispatcher.stand_by()
        window.clock.pause()
        return after == before


@pytest.fixture
def observer(qtbot, window, monkeypatch):
    observer = Observer(qtbot, window)
    # A question would wait for its answer.
    monkeypatch.setattr("PySide6.QtWidgets.QMessageBox.exec", lambda _: observer.asked.append("?"))
    return observer


def dead_commands(observer, restore):
    names = sorted(observer.window.commands, key=lambda name: name == "quit")
    return [name for name in names if restore() is None and observer.is_dead(name)]


def test_on_an_empty_project(observer, window):
    def restore():
        window.document.open(Project(), None)

    assert dead_commands(observer, restore) == []


@pytest.mark.parametrize(
    "chosen", [Ref("train", "T1"), Ref("edge", "wH2-wP")], ids=["train", "edge"]
)
def test_on_a_solved_sample(observer, window, qtbot, chosen):
    document = window.document
    open_file(qtbot, window, SAMPLES / "station.json")
    solve(qtbot, window)
    finish_work(qtbot, window)
    project, plans = document.project, list(document.plans.values())
    window.canvas.use("select")

    def restore():
        if document.project is not project or not window.canvas.isVisible():
            document.open(project, None)
        if document.replay is not plans[0] or len(document.plans) < len(plans):
            document.add_plans(plans, show="FIFO")
        document.select([chosen])
        window.clock.set_time((window.clock.start_s + window.clock.end_s) / 2)

    assert dead_commands(observer, restore) == []
