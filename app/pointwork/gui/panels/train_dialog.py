"""The form that adds or changes one train."""

from itertools import count

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QWidget,
)

from pointwork.errors import InputError
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings import refuse_errors, train_findings
from pointwork.model.clock import format_clock, parse_clock
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project, Train


class TrainDialog(QDialog):
    """After it is accepted, `project` holds the train. `row` None adds one."""

    def __init__(self, parent: QWidget, project: Project, row: int | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add Train" if row is None else "Edit Train")
        self.project = project
        self._row = len(project.trains) if row is None else row
        self._interlocking = derive(project)
        borders = self._interlocking.network.borders
        self._train = train = _next_train(project, borders) if row is None else project.trains[row]

        self.name = QLineEdit(train.id)
        self.name.selectAll()
        self.origin, self.destination = QComboBox(), QComboBox()
        for box, node in (self.origin, train.from_), (self.destination, train.to):
            box.addItems(borders)
            box.setCurrentText(node)
        self.entry = QLineEdit(format_clock(train.entry, 3))
        self.speed = QDoubleSpinBox(
            suffix=" km/h", minimum=0.1, maximum=2000, decimals=1, value=train.max_speed_kmh
        )
        self.length = QDoubleSpinBox(
            suffix=" m", minimum=0.1, maximum=1e7, decimals=1, value=train.length_m
        )
        self.weight = QDoubleSpinBox(maximum=1e6, value=train.weight)
        self.complaint = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Name", self.name)
        form.addRow("&From", self.origin)
        form.addRow("&To", self.destination)
        form.addRow("&Entry", self.entry)
        form.addRow("Top &speed", self.speed)
        form.addRow("&Length", self.length)
        form.addRow("&Weight of its delay", self.weight)
        form.addRow(self.complaint)
        form.addRow(buttons)

    def accept(self) -> None:
        try:
            self.project = self._with_train()
        except InputError as error:
            self.complaint.setText(str(error))
            self.adjustSize()
        else:
            super().accept()

    def _with_train(self) -> Project:
        if (entry_s := parse_clock(self.entry.text())) is None:
            raise InputError(f'"{self.entry.text()}" is not a time. Write it like 8:05 or 8:05:30.')
        train = replace(
            self._train,
            id=self.name.text().strip(),
            from_=self.origin.currentText(),
            to=self.destination.currentText(),
            entry=entry_s,
            max_speed_kmh=self.speed.value(),
            length_m=self.length.value(),
            weight=self.weight.value(),
        )
        trains = self.project.trains
        project = sound_project(
            replace(self.project, trains=(*trains[: self._row], train, *trains[self._row + 1 :]))
        )
        refuse_errors(train_findings(project, self._interlocking, train))
        return project


def _next_train(project: Project, borders: list[str]) -> Train:
    taken = {train.id for train in project.trains}
    name = next(name for n in count(len(taken) + 1) if (name := f"T{n}") not in taken)
    if project.trains:
        last = project.trains[-1]
        return replace(last, id=name, entry=last.entry + 60, exit=None, delay_s=0.0, stops=())
    origin, destination = (*borders, "", "")[:2]
    return Train(
        id=name, from_=origin, to=destination, entry=8 * 3600, max_speed_kmh=120, length_m=150
    )
