"""The panels that hold the diagrams, tied to the clock and the selection."""

from abc import abstractmethod
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QComboBox, QMenu, QStackedWidget, QToolButton

from pointwork.editing.items import Ref, ids_of
from pointwork.gui.charts.figure import Figure
from pointwork.gui.charts.occupation import ROWS, occupation
from pointwork.gui.charts.speed import most_delayed, speed
from pointwork.gui.charts.time_distance import Layers, time_distance
from pointwork.gui.look import Look
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.document import Document
from pointwork.gui.theme import Theme
from pointwork.gui.widgets.controls import named, plain_label
from pointwork.gui.widgets.figure_view import ChartBox
from pointwork.interlocking.network import Arc
from pointwork.plan.playback.corridor import Corridor, busiest_corridor
from pointwork.plan.playback.replay import Replay

if TYPE_CHECKING:
    from pointwork.gui.charts.chart import Chart

_MOST_CORRIDORS = 300


class DiagramPanel(QStackedWidget):
    """It draws only while it can be seen."""

    train_shifted = Signal(str, float)
    swapped = False

    def __init__(self, document: Document, clock: Clock, look: Look) -> None:
        super().__init__()
        self.document, self._clock, self._look = document, clock, look
        self._stale, self._keep_view, self._seen = True, False, False
        self._drawn: tuple[Replay | None, str] = None, ""
        self._hint = plain_label(
            "The diagram appears here once there is a plan. Press Solve to make one.", wrap=True
        )
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._hint.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self._page = ChartBox(look)
        self._page.picked.connect(clock.set_time)
        self._page.train_clicked.connect(lambda name: document.select([Ref("train", name)]))
        self._page.train_shifted.connect(self.train_shifted)
        self._page.emptied.connect(self.redraw_whole)
        self.addWidget(self._hint)
        self.addWidget(self._page)
        document.plan_changed.connect(self._follow_plan)
        document.opened.connect(self.redraw_whole)
        document.selection_changed.connect(self.reselect)
        clock.moved.connect(self._follow)

    @property
    def chart(self) -> "Chart | None":
        return self._page.built

    @abstractmethod
    def figure(self, replay: Replay, theme: Theme) -> Figure:
        """Each kind of panel draws its own."""

    def figure_in_view(self, replay: Replay, theme: Theme) -> Figure:
        figure = self.figure(replay, theme)
        return figure if self.chart is None or self._stale else self.chart.cut_to_view(figure)

    def redraw_whole(self) -> None:
        self._keep_view = False
        self.redraw()

    def _follow_plan(self) -> None:
        """Another plan that arrives, or is compared, changes nothing here."""
        if self._drawn != (self.document.replay, self.document.profile):
            self.redraw()

    def redraw(self) -> None:
        replay = self.document.replay
        self._drawn = replay, self.document.profile
        self._stale = True
        self.setCurrentWidget(self._hint if replay is None else self._page)
        if replay is None or not self._seen:
            return
        chart = self._page.chart
        figure = self.figure(replay, self._look.theme)
        self._page.show_figure(figure, self.swapped, self._keep_view and chart.is_zoomed())
        self._stale, self._keep_view = False, True
        chart.marks.choose(ids_of(self.document.selection, "train"))
        self._follow()

    def reselect(self) -> None:
        if self.chart is not None:
            self.chart.marks.choose(ids_of(self.document.selection, "train"))

    def set_seen(self, seen: bool) -> None:
        """From its dock: a panel behind another's tab still counts as visible."""
        self._seen = seen
        if seen and self._stale:
            self.redraw()

    def _follow(self) -> None:
        if self.chart is not None and self._seen and not self._stale:
            self.chart.show_time(self._clock.time_s)


class TimeDistancePanel(DiagramPanel):
    def __init__(self, document: Document, clock: Clock, look: Look) -> None:
        super().__init__(document, clock, look)
        self._routes: list[tuple[Arc, ...]] = []
        self.choice = named(
            QComboBox(minimumContentsLength=12), "The corridor along which distance is measured"
        )
        self.choice.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.choice.addItem("Busiest route")
        self.choice.activated.connect(self.redraw_whole)
        menu = QMenu(self)
        self.options: dict[str, QAction] = {}
        for key, text, checked in (
            ("reservations", "Reservations", True),
            ("other_tracks", "Reservations on Other Tracks", False),
            ("planned", "Planned Times", True),
            ("swapped", "Swap Axes", False),
        ):
            action = self.options[key] = menu.addAction(text)
            action.setCheckable(True)
            action.setChecked(checked)
            action.toggled.connect(self._swap if key == "swapped" else self.redraw)
        button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setText("Show  ")
        button.setMenu(menu)
        self._page.add_control(self.choice)
        self._page.add_control(button)
        document.derived_changed.connect(self._list_corridors)

    def corridor(self, replay: Replay) -> Corridor:
        edges = replay.interlocking.onward
        if (i := self.choice.currentIndex()) > 0 and all(
            arc in edges for arc in self._routes[i - 1]
        ):
            return Corridor(replay.interlocking, self._routes[i - 1])
        return busiest_corridor(replay)

    def figure(self, replay: Replay, theme: Theme) -> Figure:
        layers = Layers(*(self.options[key].isChecked() for key in Layers._fields))
        return time_distance(replay, self.corridor(replay), theme, self.document.profile, layers)

    def _swap(self, swapped: bool) -> None:
        self.swapped = swapped
        self.redraw_whole()

    def _list_corridors(self) -> None:
        derived = self.document.derived
        routes = (
            [route for route in derived.routes if route.through][:_MOST_CORRIDORS]
            if derived
            else []
        )
        if (arcs := [route.arcs for route in routes]) == self._routes:
            return
        before = self.choice.currentText()
        self._routes = arcs
        self.choice.clear()
        self.choice.addItem("Busiest route")
        for route in routes:
            via = f" by {', '.join(route.via[:2])}" if route.via else ""
            self.choice.addItem(
                f"{route.origin} to {route.destination}{via}, {route.length_m / 1000:.2f} km"
            )
        self.choice.setCurrentIndex(max(self.choice.findText(before), 0))
        self.choice.view().setMinimumWidth(self.choice.view().sizeHintForColumn(0) + 24)


class OccupationPanel(DiagramPanel):
    def __init__(self, document: Document, clock: Clock, look: Look) -> None:
        super().__init__(document, clock, look)
        self.rows = named(QComboBox(), "The rows of the diagram")
        self.rows.addItems([name.title() for name in ROWS])
        self.rows.currentIndexChanged.connect(self.redraw_whole)
        self._page.add_control(self.rows)

    def figure(self, replay: Replay, theme: Theme) -> Figure:
        self.rows.setEnabled(bool(replay.project.platforms))
        rows = ROWS[self.rows.currentIndex() if replay.project.platforms else 0]
        return occupation(replay, theme, rows, self.document.profile)


class SpeedPanel(DiagramPanel):
    """Shows the selected trains; with none selected, the one with the most delay."""

    def figure(self, replay: Replay, theme: Theme) -> Figure:
        chosen = ids_of(self.document.selection, "train")
        trains = [name for name in replay.row if name in chosen] or most_delayed(replay, 1)
        return speed(replay, trains, theme, self.document.profile)

    def reselect(self) -> None:
        self.redraw_whole()
