"""Where a study is set up."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from pointwork.analysis.study.distributions import KINDS
from pointwork.analysis.study.options import STUDY_METHODS, StudyOptions
from pointwork.editing.values import number_text, typed_number
from pointwork.errors import InputError, sentence
from pointwork.gui.widgets.controls import Heading, SteadyChoice, named

LABELS = {
    "runs": "Draws",
    "traffic": "Random trains",
    "delay": "Primary delay",
    "delay_share": "Chance of a primary delay",
    "dwell": "Longer dwell",
    "dwell_share": "Chance of a longer dwell",
    "methods": "Methods",
    "seed": "Seed",
    "time_limit": "Time limit (s)",
    "punctual_s": "Punctual up to (s)",
    "jobs": "Processes",
    "scheduler": "Dask scheduler",
}
_USUAL = StudyOptions()
# The window keeps a row for each.
_MOST_RUNS = 100_000


def number(text: str, label: str, unit: str = "") -> float:
    try:
        return typed_number(text, unit)
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def whole(text: str, label: str) -> int:
    if not (value := number(text, label)).is_integer():
        raise InputError(f'{label}: "{text}" is not a whole number.')
    return int(text) if text.strip().lstrip("-").isdecimal() else int(value)


class DistributionField:
    """Some rows of a form: the kind, its figures, and the chance of any delay."""

    def __init__(self, form: QFormLayout, name: str, text: str, share: float) -> None:
        self._form, self._name = form, name
        kind, *figures = text.split(":")
        self.kind = SteadyChoice()
        for key, (words, _) in KINDS.items():
            self.kind.addItem(words, key)
        self.kind.setCurrentIndex(self.kind.findData(kind))
        self.figures = [QLineEdit(figures[0]), QLineEdit(number_text(2 * float(figures[0])))]
        self.share = QLineEdit(number_text(100 * share))
        self._labels = [QLabel(indent=12) for _ in self.figures]
        form.addRow(LABELS[name], self.kind)
        for label, field in zip(self._labels, self.figures, strict=True):
            form.addRow(label, field)
        form.addRow(QLabel("Chance (%)", indent=12), self.share)

    def show(self, shown: bool) -> None:
        names = KINDS[self.kind.currentData()][1] if shown else ()
        self._form.setRowVisible(self.kind, shown)
        self._form.setRowVisible(self.share, bool(names))
        for i, (label, field) in enumerate(zip(self._labels, self.figures, strict=True)):
            self._form.setRowVisible(field, i < len(names))
            if i < len(names):
                label.setText(f"{sentence(names[i])} (s)")
                field.setAccessibleName(f"{LABELS[self._name]}, {names[i]}")

    def value(self) -> tuple[str, float]:
        kind, label = self.kind.currentData(), LABELS[f"{self._name}_share"]
        fields = self.figures[: len(KINDS[kind][1])]
        figures = (number_text(number(own.text(), LABELS[self._name], "s")) for own in fields)
        percent = number(self.share.text(), label, "%") if fields else 0.0
        if not 0 <= percent <= 100:
            raise InputError(f"{label} is {percent:g}%. Give 0 to 100.")
        return ":".join([kind, *figures]), percent / 100


class StudyForm(QWidget):
    def __init__(self, choose_file: Callable[[], Path | None]) -> None:
        super().__init__()
        self._form = form = QFormLayout(self)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.source = SteadyChoice()
        self.source.addItems(["the timetable, delayed", "random traffic"])
        self.fields = {
            "runs": QLineEdit(str(_USUAL.runs)),
            "traffic": QLineEdit("6"),
            "seed": QLineEdit(str(_USUAL.seed)),
            "time_limit": named(QLineEdit(number_text(_USUAL.time_limit)), "For each solve"),
            "punctual_s": QLineEdit(number_text(_USUAL.punctual_s)),
            "jobs": QLineEdit(placeholderText="one for each core"),
            "scheduler": QLineEdit(placeholderText="none: this computer"),
        }
        form.addRow(LABELS["runs"], self.fields["runs"])
        form.addRow("Trains", self.source)
        form.addRow(LABELS["traffic"], self.fields["traffic"])
        self.delay = DistributionField(form, "delay", _USUAL.delay, _USUAL.delay_share)
        self.dwell = DistributionField(form, "dwell", _USUAL.dwell, _USUAL.dwell_share)
        self._add_variants(choose_file)
        self._add_advanced()
        for choice in self.source, self.delay.kind, self.dwell.kind:
            choice.currentIndexChanged.connect(self._show_rows)
        self.advanced.toggled.connect(self._show_rows)
        self._show_rows()

    def add_variant(self, path: Path | None) -> None:
        if path is not None and path not in self.variant_paths():
            item = QListWidgetItem(path.name, self.variants)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            self.variants.setCurrentItem(item)

    def variant_paths(self) -> list[Path]:
        items = map(self.variants.item, range(self.variants.count()))
        return [Path(item.data(Qt.ItemDataRole.UserRole)) for item in items]

    def options(self) -> StudyOptions:
        texts = {name: field.text().strip() for name, field in self.fields.items()}
        random = bool(self.source.currentIndex())
        delay, delay_share = (_USUAL.delay, _USUAL.delay_share) if random else self.delay.value()
        dwell, dwell_share = (_USUAL.dwell, _USUAL.dwell_share) if random else self.dwell.value()
        if (runs := whole(texts["runs"], LABELS["runs"])) not in range(1, _MOST_RUNS + 1):
            raise InputError(
                f"Draws is {runs}. Give 1 to {_MOST_RUNS:,}; `pointwork study` takes more."
            )
        return StudyOptions(
            runs=runs,
            seed=whole(texts["seed"], LABELS["seed"]),
            jobs=whole(texts["jobs"], LABELS["jobs"]) if texts["jobs"] else None,
            scheduler=texts["scheduler"] or None,
            methods=tuple(name for name, box in self.methods.items() if box.isChecked()),
            time_limit=number(texts["time_limit"], LABELS["time_limit"], "s"),
            delay=delay,
            delay_share=delay_share,
            dwell=dwell,
            dwell_share=dwell_share,
            traffic=whole(texts["traffic"], LABELS["traffic"]) if random else None,
            punctual_s=number(texts["punctual_s"], LABELS["punctual_s"], "s"),
        )

    def _add_variants(self, choose_file: Callable[[], Path | None]) -> None:
        self.variants = named(QListWidget(), "Other projects, which get the same draws")
        self.variants.setFixedHeight(3 * self.fontMetrics().height() + 12)
        self.variants.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.add = QPushButton("&Add Project…", autoDefault=False)
        self.remove = QPushButton("Re&move", autoDefault=False)
        self.remove.setEnabled(False)
        self.add.clicked.connect(lambda: self.add_variant(choose_file()))
        self.remove.clicked.connect(lambda: self.variants.takeItem(self.variants.currentRow()))
        self.variants.currentRowChanged.connect(lambda row: self.remove.setEnabled(row >= 0))
        buttons = QHBoxLayout()
        buttons.addWidget(self.add)
        buttons.addWidget(self.remove)
        self._form.addRow(QLabel("Compare this project with:"))
        self._form.addRow(self.variants)
        self._form.addRow(buttons)

    def _add_advanced(self) -> None:
        self.advanced = Heading("Advanced")
        self.advanced.setChecked(False)
        self._form.addRow(self.advanced)
        self._first_advanced = self._form.rowCount()
        order = dict.fromkeys([*_USUAL.methods, *STUDY_METHODS])
        self.methods = {name: QCheckBox(name) for name in order}
        grid = QGridLayout()
        for i, (name, box) in enumerate(self.methods.items()):
            box.setChecked(name in _USUAL.methods)
            grid.addWidget(box, *divmod(i, 2))
        self._form.addRow(LABELS["methods"], grid)
        for name in "seed", "time_limit", "punctual_s", "jobs", "scheduler":
            self._form.addRow(LABELS[name], self.fields[name])

    def _show_rows(self) -> None:
        random = bool(self.source.currentIndex())
        self._form.setRowVisible(self.fields["traffic"], random)
        self.delay.show(not random)
        self.dwell.show(not random)
        for row in range(self._first_advanced, self._form.rowCount()):
            self._form.setRowVisible(row, self.advanced.isChecked())
