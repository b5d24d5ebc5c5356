"""A small form. If its answers are refused, it stays open and gives the reason."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from pointwork.errors import InputError, sentence
from pointwork.gui.panels.widgets import plain_label


class FormDialog(QDialog):
    def __init__(
        self, parent: QWidget, title: str, fields: Mapping[str, str], take: Callable[..., object]
    ) -> None:
        """`fields` maps labels to proposed texts. `take` gets them, and may raise InputError."""
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._take = take
        self.inputs = [QLineEdit(text) for text in fields.values()]
        self.complaint = plain_label(wrap=True)
        self.complaint.hide()
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        for label, field in zip(fields, self.inputs, strict=True):
            form.addRow(label, field)
        form.addRow(self.complaint)
        form.addRow(buttons)
        self.setMinimumWidth(300)
        self.inputs[0].selectAll()

    def accept(self) -> None:
        try:
            self._take(*(field.text().strip() for field in self.inputs))
        except InputError as error:
            self.complaint.setText(sentence(str(error)))
            self.complaint.show()
        else:
            super().accept()
