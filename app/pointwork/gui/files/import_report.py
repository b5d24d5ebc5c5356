"""What an import read, assumed, repaired and left out; and what can be done next."""

from collections.abc import Callable, Mapping, Sequence
from html import escape
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from pointwork.formats.notes import Note
from pointwork.gui.widgets.controls import plain_label

_FEW_ITEMS = 5


class ImportReport(QDialog):
    def __init__(
        self,
        parent: QWidget,
        headline: str,
        report: Sequence[Note],
        offers: Mapping[str, Callable[[], object]],
    ) -> None:
        """Each offer is a button. One that opens another dialog ends with "…", and closes this."""
        super().__init__(parent)
        self.setWindowTitle("Import Report")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QTextBrowser(openLinks=False)
        self.text.setHtml(_html(report, False))
        self.every_item = QCheckBox("&List every item")
        self.every_item.toggled.connect(lambda every: self.text.setHtml(_html(report, every)))
        box = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        box.rejected.connect(self.reject)
        self.buttons = {
            text: box.addButton(text, QDialogButtonBox.ButtonRole.ActionRole) for text in offers
        }
        for text, button in self.buttons.items():
            button.setAutoDefault(False)
            button.clicked.connect(
                self.accept if text.endswith("…") else lambda _=False, b=button: b.setEnabled(False)
            )
            button.clicked.connect(lambda _=False, act=offers[text]: act())
        box.button(QDialogButtonBox.StandardButton.Close).setDefault(True)
        column = QVBoxLayout(self)
        column.addWidget(plain_label(headline, wrap=True))
        column.addWidget(self.text)
        column.addWidget(self.every_item)
        column.addWidget(box)
        self.resize(720, 440)


def _html(report: Sequence[Note], every_item: bool) -> str:
    def line(note: Note) -> str:
        shown = note.items if every_item else note.items[:_FEW_ITEMS]
        more = len(note.items) - len(shown)
        items = ", ".join(shown) + f" and {more} more" * (more > 0)
        ending = f": <small>{escape(items)}</small>" if items else "."
        return f"<li>{escape(note.text)}{ending}</li>"

    return "".join(
        f"<h4>{kind.capitalize()}</h4><ul>{''.join(map(line, notes))}</ul>"
        for kind, notes in groupby(report, lambda note: note.kind)
    )
