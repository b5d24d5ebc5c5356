"""What the user sees of recovery: the offer of a copy, and the warning when none can be kept."""

from datetime import datetime

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QWidget

from pointwork.errors import InputError, sentence
from pointwork.formats.files import read_bytes
from pointwork.formats.json_text import parse_json
from pointwork.formats.project_file import project_from_json
from pointwork.gui.files.disk_watch import stamp_of
from pointwork.gui.files.recovery import Recovery, Slot
from pointwork.gui.widgets.messages import ask, tell
from pointwork.gui.widgets.tables import tooltip
from pointwork.model.project import Project
from pointwork.model.titles import title_of


class AutosaveWarning(QLabel):
    """Stays for as long as no copy can be written."""

    def __init__(self, recovery: Recovery) -> None:
        super().__init__("Autosave fails: save your work", textFormat=Qt.TextFormat.PlainText)
        self.setStyleSheet("QLabel { background: #b3261e; color: white; padding: 0 8px }")
        self.hide()
        recovery.trouble.connect(self._show_cause)

    def _show_cause(self, cause: str) -> None:
        self.setToolTip(tooltip(cause))
        self.setVisible(bool(cause))


def chosen_copy(window: QWidget, recovery: Recovery) -> tuple[Slot, Project] | None:
    """Offers each copy until one is wanted."""
    faults: list[str] = []
    chosen = None
    for slot in recovery.orphans():
        if (project := _read(slot, faults)) is not None:
            if (answer := _ask(window, slot, project)) == "Recover":
                chosen = slot, project
                break
            if answer == "Discard":
                slot.clear()
        slot.lock.unlock()
    if faults:
        tell(window, "Some unsaved work cannot be recovered.", "\n\n".join(faults[:5]))
    return chosen


def _read(slot: Slot, faults: list[str]) -> Project | None:
    try:
        data = read_bytes(slot.path)
    except InputError as error:  # which may pass, so the copy stays
        faults.append(str(error.in_file(slot.path)))
        return None
    try:
        return project_from_json(parse_json(data))
    except InputError as error:
        faults.append(f"A damaged copy is kept as {slot.set_aside()}\n{sentence(str(error))}")
        return None


def _ask(window: QWidget, slot: Slot, project: Project) -> str:
    original, stamp = slot.original()
    name = title_of(project, original)
    text = "Pointwork ended before it was saved."
    if copied := stamp_of(slot.path):
        text += f" The copy is from {datetime.fromtimestamp(copied[0] / 1e9):%Y-%m-%d %H:%M}."
    if original and stamp_of(original) not in (stamp, None):
        text += f" {original.name} has changed since."
    return ask(window, f"Recover {name}?", text, "Recover", "Discard", "Later")
