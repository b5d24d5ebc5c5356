"""The pages of the capacity view that hold a picture."""

from PySide6.QtWidgets import QComboBox, QLineEdit, QVBoxLayout, QWidget

from pointwork.analysis.capacity import CapacityAnalysis
from pointwork.analysis.capacity.result import Propagation
from pointwork.analysis.capacity.tables import describe_spread
from pointwork.editing.values import typed_number
from pointwork.errors import InputError, sentence
from pointwork.gui.capacity.figures import compressed_stairs, spread_figure
from pointwork.gui.charts.figure import Figure
from pointwork.gui.look import Look
from pointwork.gui.pictures import Picture, figure_picture
from pointwork.gui.theme import LIGHT, Theme
from pointwork.gui.widgets.controls import labelled_row, plain_label
from pointwork.gui.widgets.figure_view import FigureView
from pointwork.gui.work.background import Background
from pointwork.interlocking.network import Arc
from pointwork.plan.playback.corridor import Corridor


class StairsPage(QWidget):
    def __init__(self, look: Look, analysis: CapacityAnalysis, busiest: Corridor) -> None:
        super().__init__()
        self._analysis, self._busiest = analysis, busiest
        self.along = QComboBox()
        self.along.addItem("the busiest route")
        routes: dict[frozenset[str], tuple[str, list[Arc]]] = {}
        for name, run in analysis.cycle.graph.runs.items():
            arcs = run.motion.arcs[: min(run.motion.reversals, default=None)]
            routes.setdefault(frozenset(arc.edge for arc in arcs), (name, arcs))
        self._routes = [arcs for _, arcs in routes.values()]
        self.along.addItems([f"the route of {name}" for name, _ in routes.values()])
        self.view = FigureView(look, self.figure)
        self.along.currentIndexChanged.connect(self.view.redraw)
        row, page = labelled_row({"&Along": self.along}), QVBoxLayout(self)
        row.addStretch()
        page.addLayout(row)
        page.addWidget(self.view, 1)
        self.view.redraw()

    def figure(self, theme: Theme) -> Figure:
        chosen, interlocking = (
            self.along.currentIndex(),
            self._analysis.cycle.graph.traffic.interlocking,
        )
        corridor = Corridor(interlocking, self._routes[chosen - 1]) if chosen else self._busiest
        return compressed_stairs(self._analysis, corridor, theme)

    def picture(self, title: str, summary: str) -> Picture:
        return figure_picture(title, summary, self.figure(LIGHT))


class DelayPage(QWidget):
    def __init__(self, look: Look, analysis: CapacityAnalysis, background: Background) -> None:
        super().__init__()
        self._analysis, self._background = analysis, background
        self.spread: Propagation = analysis.spread({})
        self.train, self.delay = QComboBox(), QLineEdit("300")
        self.delay.setMaximumWidth(80)
        self.train.addItems(list(analysis.cycle.graph.runs))
        self.outcome, self.view = plain_label(wrap=True), FigureView(look, self.figure)
        row = labelled_row({"&Train": self.train, "starts &late by (s)": self.delay})
        row.addWidget(self.outcome, 1)
        page = QVBoxLayout(self)
        page.addLayout(row)
        page.addWidget(self.view, 1)
        self.train.currentIndexChanged.connect(self.follow)
        self.delay.textEdited.connect(self.follow)

    def follow(self) -> None:
        name, text = self.train.currentText(), self.delay.text() or "0"
        self._background.start(
            lambda: self._analysis.spread({name: typed_number(text, "s")}), self._show, self._refuse
        )

    def figure(self, theme: Theme) -> Figure:
        return spread_figure(self._analysis, self.spread, theme)

    def picture(self, title: str, summary: str) -> Picture:
        return figure_picture(title, describe_spread(self.spread).rstrip("."), self.figure(LIGHT))

    def _show(self, spread: Propagation) -> None:
        self.spread = spread
        self.outcome.setText(describe_spread(spread))
        self.view.redraw()

    def _refuse(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            raise error
        self._show(self._analysis.spread({}))
        self.outcome.setText(sentence(str(error)))
