"""Edits the selected items, or the project's settings when nothing is selected."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QWidget,
)

from pointwork.gui.inspector.field import Field, Section
from pointwork.gui.inspector.layout_fields import sections
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.controls import Heading, SteadyChoice, plain_label
from pointwork.interlocking.network import Network

_UNIT_PX = 40
_LABEL_PX = 125


class Inspector(QScrollArea):
    def __init__(self, document: Document, network: Callable[[], Network]) -> None:
        super().__init__(widgetResizable=True)
        self._document, self._network = document, network
        self._fields: list[Field] = []
        self._controls: list[QWidget] = []
        self._shape: object = None
        self._selection: object = None
        self.headings: dict[str, Heading] = {}
        self._opened: dict[str, bool] = {}  # the groups that the user has opened or folded
        self.setFrameShape(QScrollArea.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(265)
        document.selection_changed.connect(self._refresh)
        document.opened.connect(lambda: self._fold(self._sections()))
        self._refresh()

    def start_typing(self) -> None:
        if first := next((c for c in self._controls if isinstance(c, QLineEdit)), None):
            first.setFocus()
            first.selectAll()

    def _sections(self) -> list[Section]:
        return sections(self._document.project, self._network(), self._document.selection)

    def _refresh(self) -> None:
        shown = self._sections()
        self._fields = [field for section in shown for field in section.fields]
        # The same controls stay while they can, or Tab would lose its place after each edit.
        shape = [(s.title, [(f.form, f.label, f.choices) for f in s.fields]) for s in shown]
        if shape != self._shape:
            self._shape = shape
            self._build(shown)
        elif self._selection != self._document.selection:
            self._fold(shown)
        self._selection = self._document.selection
        for field, control in zip(self._fields, self._controls, strict=True):
            _show(control, field)

    def _build(self, shown: list[Section]) -> None:
        self._controls, self.headings = [], {}
        page = QWidget()
        form = QFormLayout(page)
        form.setVerticalSpacing(4)
        for section in shown:
            first = form.rowCount() + 1
            if section.folded is None:
                form.addRow(QLabel(f"<b>{section.title}</b>"))
            else:
                form.addRow(self._heading(form, section, first))
            for field in section.fields:
                self._add_row(form, field)
        self._fold(shown)
        scrolled = self.verticalScrollBar().value()
        if (old := self.takeWidget()) is not None:
            old.deleteLater()
        self.setWidget(page)
        if self._selection == self._document.selection:
            self.verticalScrollBar().setValue(scrolled)

    def _heading(self, form: QFormLayout, section: Section, first: int) -> Heading:
        """A button that shows or hides the rows of a section, from row `first`."""

        def show(opened: bool) -> None:
            for row in range(first, first + len(section.fields)):
                form.setRowVisible(row, opened)

        def remember(opened: bool) -> None:
            self._opened[section.title] = opened
            if opened:
                QTimer.singleShot(0, button, lambda: self.verticalScrollBar().setValue(button.y()))

        button = self.headings[section.title] = Heading(section.title)
        button.toggled.connect(show)
        button.clicked.connect(remember)
        return button

    def _fold(self, shown: list[Section]) -> None:
        for title, _, folded in shown:
            if folded is not None:
                self.headings[title].setChecked(self._opened.get(title, not folded))

    def _add_row(self, form: QFormLayout, field: Field) -> None:
        control: QWidget
        text = field.label.replace("&", "&&")
        if field.form == "text":
            control = line = QLineEdit()
            line.editingFinished.connect(lambda: self._put(line, line.text().strip()))
        elif field.form == "choice":
            control = box = SteadyChoice(minimumContentsLength=6)
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
            box.addItems(field.choices)
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0))
            box.textActivated.connect(lambda choice: self._put(box, choice))
        elif field.form == "check":
            control = check = QCheckBox(text)
            check.clicked.connect(lambda: self._put(check, check.isChecked()))
        elif field.form == "button":
            control = button = QPushButton(text)
            button.clicked.connect(lambda: self._put(button, None))
        else:
            control = plain_label(wrap=True)
        control.setToolTip(field.tip)
        control.setAccessibleName(field.label)
        self._controls.append(control)
        if field.form in ("check", "button"):
            form.addRow(control)
            return
        row = QHBoxLayout()
        row.setSpacing(4)
        row.addWidget(control, 1)
        if field.unit:
            unit = plain_label(field.unit)
            unit.setMinimumWidth(_UNIT_PX)
            row.addWidget(unit)
        label = plain_label(field.label)
        if label.sizeHint().width() > _LABEL_PX:  # it would squeeze every field of the form
            label.setWordWrap(True)
            label.setFixedSize(_LABEL_PX, label.heightForWidth(_LABEL_PX))
        form.addRow(label, row)

    def _put(self, control: QWidget, value: Any) -> None:
        if control not in self._controls or (
            isinstance(control, QLineEdit) and not control.isModified()
        ):
            return
        field = self._fields[self._controls.index(control)]
        if isinstance(control, QLineEdit):
            control.setModified(False)
        name = field.label if field.form == "button" else f"Change {field.label}"
        if (put := field.put) is not None:
            self._document.apply(name, lambda project: put(project, value))
        self._refresh()


def _show(control: QWidget, field: Field) -> None:
    value = field.value
    if isinstance(control, QLineEdit):
        control.setPlaceholderText("various" if value is None else field.empty)
        if control.text() != (value or ""):
            control.setText(value or "")
            control.setCursorPosition(0)
    elif isinstance(control, QComboBox):
        control.setPlaceholderText(value or "various")
        control.setCurrentIndex(control.findText(value or ""))
    elif isinstance(control, QCheckBox):
        states = {
            None: Qt.CheckState.PartiallyChecked,
            True: Qt.CheckState.Checked,
            False: Qt.CheckState.Unchecked,
        }
        control.setTristate(value is None)
        control.setCheckState(states[value])
    elif isinstance(control, QLabel):
        control.setText(value)
