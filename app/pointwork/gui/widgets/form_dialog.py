"""A small form. If its answers are refused, it stays open and gives the reason."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from pointwork.errors import InputError, sentence
from pointwork.gui.widgets.controls import plain_label


class Offer(NamedTuple):
    """Texts to choose from, and what it means to leave the field empty."""

    choices: Sequence[str] = ()
    empty: str = ""


class FormDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        fields: Mapping[str, str],
        take: Callable[..., object],
        offers: Mapping[str, Offer] | None = None,
        text: str = "",
    ) -> None:
        """`fields` maps labels to proposed texts. `take` gets them, and may raise InputError."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._take = take
        self.inputs = [QLineEdit() for _ in fields]
        self.complaint = plain_label(wrap=True)
        self.complaint.hide()
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._form = form = QFormLayout(self)
        if text:
            form.addRow(plain_label(text, wrap=True))
        for (label, proposed), field in zip(fields.items(), self.inputs, strict=True):
            choices, empty = (offers or {}).get(label, Offer())
            form.addRow(label, _with_choices(field, choices) if choices else field)
            field.setText(proposed)
            field.setPlaceholderText(empty)
        form.addRow(self.complaint)
        form.addRow(buttons)
        self.setMinimumWidth(380 if offers or text else 300)
        self.inputs[0].selectAll()

    def accept(self) -> None:
        try:
            self._take(*(field.text().strip() for field in self.inputs))
        except InputError as error:
            self.complaint.setText(sentence(str(error)))
            self.complaint.show()
            self._make_room()
        else:
            super().accept()

    def _make_room(self) -> None:
        """A window's least size allows for one line of a label that wraps, however many it has."""
        margins = self._form.contentsMargins()
        width = self.width() - margins.left() - margins.right()
        self.complaint.setMinimumHeight(0)  # or an earlier, longer text would set the height
        self.complaint.setMinimumHeight(self.complaint.heightForWidth(width))
        self._form.activate()
        self.resize(self.width(), self._form.totalHeightForWidth(self.width()))


def _with_choices(field: QLineEdit, choices: Sequence[str]) -> QComboBox:
    box = QComboBox(insertPolicy=QComboBox.InsertPolicy.NoInsert)
    box.setLineEdit(field)
    box.setCompleter(None)  # type: ignore[arg-type]  # or "1" could not be typed beside "10"
    box.addItems(choices)
    box.setCurrentIndex(-1)
    return box
