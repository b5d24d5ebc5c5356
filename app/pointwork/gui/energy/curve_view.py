"""Shows the curve of energy against allowed delay, from which a delay is chosen."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from pointwork.analysis.energy import EnergyResult
from pointwork.gui.charts.figure import Figure
from pointwork.gui.energy.figures import energy_figure
from pointwork.gui.look import Look
from pointwork.gui.state.document import Document
from pointwork.gui.theme import Theme
from pointwork.gui.widgets.controls import plain_label
from pointwork.gui.widgets.figure_view import FigureView


class EnergyCurve(QDialog):
    """It closes when the project changes, since it would be out of date."""

    def __init__(
        self, parent: QWidget, document: Document, look: Look, results: Sequence[EnergyResult]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Energy Curve")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self.results = document, results
        self.view = FigureView(look, self.figure)
        self.export = QPushButton("&Export…", autoDefault=False)
        close = QPushButton("&Close")
        close.clicked.connect(self.close)
        foot = QHBoxLayout()
        foot.addWidget(plain_label("Click a delay to save energy with it."), 1)
        foot.addWidget(self.export)
        foot.addWidget(close)
        page = QVBoxLayout(self)
        page.addWidget(self.view, 1)
        page.addLayout(foot)
        document.plan_changed.connect(self.view.redraw)
        document.changed.connect(self.close)
        self.resize(640, 420)
        self.view.redraw()

    def figure(self, theme: Theme) -> Figure:
        saving = self._document.saving
        return energy_figure(self.results, theme, saving.allowed_delay_s if saving else None)
