"""The main window: puts the parts together, and keeps the commands in step with them."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from pointwork.gui.canvas.canvas import Canvas
from pointwork.gui.canvas.companion import Companion
from pointwork.gui.canvas.overlay_painting import OVERLAYS
from pointwork.gui.capacity.commands import CapacityCommands
from pointwork.gui.commands.actions import MENUS, Actions, icon
from pointwork.gui.commands.conditions import conditions
from pointwork.gui.commands.editing import EditCommands
from pointwork.gui.commands.planning import PlanCommands
from pointwork.gui.commands.rules import RuleCommands
from pointwork.gui.displib.opening import show_displib
from pointwork.gui.docks import Docks
from pointwork.gui.energy.commands import EnergyCommands
from pointwork.gui.export.commands import Exporting
from pointwork.gui.files.filing import Filing
from pointwork.gui.files.importing import Importing
from pointwork.gui.files.recent import list_recent
from pointwork.gui.help.commands import HelpCommands
from pointwork.gui.inspector.panel import Inspector
from pointwork.gui.look import MODES, Look
from pointwork.gui.panels.diagrams import (
    DiagramPanel,
    OccupationPanel,
    SpeedPanel,
    TimeDistancePanel,
)
from pointwork.gui.panels.finder import Finder
from pointwork.gui.panels.measures import Measures
from pointwork.gui.panels.no_plan import NoPlan
from pointwork.gui.panels.plan_tables import Conflicts, Results
from pointwork.gui.panels.playback_bar import PlaybackBar
from pointwork.gui.panels.problems import Problems
from pointwork.gui.panels.route_tables import interlocking_table, route_list
from pointwork.gui.panels.rules import Rules
from pointwork.gui.panels.solve_controls import SolveControls
from pointwork.gui.panels.solve_status import PlanStatus
from pointwork.gui.panels.timetable import Timetable
from pointwork.gui.panels.welcome import Welcome
from pointwork.gui.panels.why import Why
from pointwork.gui.preferences import Preferences
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.dispatcher import Dispatcher
from pointwork.gui.state.document import Document
from pointwork.gui.stock.commands import StockCommands
from pointwork.gui.stock.running import RunTrain
from pointwork.gui.study.commands import StudyCommands
from pointwork.gui.toolbars import build_toolbars
from pointwork.gui.tools.toolbox import TOOLS
from pointwork.gui.what_if.commands import WhatIf
from pointwork.gui.widgets.controls import bring_forward
from pointwork.gui.widgets.status import Hint, Notice
from pointwork.gui.widgets.windows import dragged_file, make_roomy
from pointwork.gui.wiring import connect_panels, show_energy

if TYPE_CHECKING:
    from pointwork.gui.displib.window import DisplibWindow

_ADDING_RULES = ("connection", "pin_order", "closure", "speed_limit")


class Window(QMainWindow):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self._preferences = preferences
        self.opened = False
        self.displib_windows: list[DisplibWindow] = []
        self.look = look = Look(self, preferences.choice("theme", MODES))
        self.document = document = Document(self)
        self.clock = Clock(self)
        self.dispatcher = Dispatcher(document)
        self.filing = Filing(self, document, preferences)
        self.exporting = Exporting(self, document, self.clock, self.filing.dialogs)
        self._planning = PlanCommands(self, document, self.dispatcher, self.clock, self.filing)
        self.canvas = Canvas(document, self.clock, look, TOOLS)
        self.filing.leaving.connect(lambda: self.canvas.tool.leave())
        self.inspector = Inspector(document, lambda: self.canvas.shapes.network)
        self.timetable = Timetable(document, look)
        self.routes, self.interlocking = route_list(document), interlocking_table(document)
        self.problems = Problems(document)
        self.companion = Companion(self.canvas, self.clock)
        self.results, self.conflicts = Results(document), Conflicts(document, self.clock)
        self.measures, self.no_plan = Measures(document), NoPlan(document, look)
        self.why = Why(document, self.clock)
        self.diagram = TimeDistancePanel(document, self.clock, look)
        self.occupation = OccupationPanel(document, self.clock, look)
        self.speed = SpeedPanel(document, self.clock, look)
        self.finder = Finder(document)
        self._editing = EditCommands(self.canvas, self.timetable)
        self._ruling = RuleCommands(self, document)
        self.importing = Importing(
            self, document, self.filing, self._editing.handlers()["place_signals"]
        )
        self.stock = StockCommands(self, document, self.filing, look)
        self.energy = EnergyCommands(
            self, document, self.dispatcher, self.exporting, look, partial(show_energy, self)
        )
        self.running = RunTrain(self, document, self.filing.dialogs, self.exporting, look)
        self.what_if = WhatIf(self.canvas, self.clock, self.dispatcher, self.filing.dialogs, look)
        self.capacity = CapacityCommands(self, document, self.exporting, look)
        self.studies = StudyCommands(self, preferences)
        self.solve_controls = SolveControls(self.dispatcher)
        self.help = HelpCommands(self, MENUS)
        self.commands = Actions(self, self._handlers(), MENUS, lambda: self.canvas.tool.leave())
        self.rules = Rules(document, [self.commands[name] for name in _ADDING_RULES])
        self._lay_out()
        self._connect()

        self.commands[f"theme_{look.mode}"].setChecked(True)
        self.commands["overlay_none"].setChecked(True)
        self.dispatcher.automatic = preferences.choice("automatic", ("on", "off")) == "on"
        self.commands["automatic"].setChecked(self.dispatcher.automatic)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(preferences.blob("geometry")):
            make_roomy(self)
        self._show_welcome(True)

    def _handlers(self) -> dict[str, Callable[[], object]]:
        canvas = self.canvas
        return {
            "new": self.filing.new,
            "open": self.filing.choose_and_open,
            "welcome": lambda: self._show_welcome(self._pages.currentWidget() is not self.welcome),
            "save": self.filing.save,
            "save_as": self.filing.save_as,
            "export_diagram": lambda: self.exporting.diagram(self._diagram_in_front()),
            "export_animation": self.exporting.animation,
            "export_results": self.exporting.results,
            "export_report": partial(self.exporting.report, self.diagram, self.studies.chapters),
            "export_layout": self.exporting.layout,
            "export_interlocking": self.exporting.interlocking_table,
            "export_infrastructure": partial(self.exporting.file, "Infrastructure"),
            "export_timetable": partial(self.exporting.file, "Timetable"),
            "export_milp": partial(self.exporting.file, "MILP"),
            "settings": self._show_settings,
            "quit": self.close,
            "rename": self._inspect,
            "find": self.finder.setFocus,
            "automatic": self._toggle_automatic,
            "solve_settings": self.solve_controls.ask_settings,
            "run_train": self.running.start,
            "zoom_in": partial(canvas.zoom, 1),
            "zoom_out": partial(canvas.zoom, -1),
            "fit": canvas.fit,
            "reset_panels": lambda: self.docks.reset(),
            **self._editing.handlers(),
            **self.importing.handlers(),
            **self._planning.handlers(),
            **self._ruling.handlers(),
            **self.stock.handlers(),
            **self.energy.handlers(),
            **self.capacity.handlers(),
            **self.studies.handlers(),
            **self.what_if.handlers(),
            **self.help.handlers(),
            **{name: partial(canvas.use, name) for name in TOOLS},
            **{f"overlay_{name}": partial(canvas.show_overlay, name) for name in OVERLAYS},
            **{f"theme_{mode}": partial(self._choose_theme, mode) for mode in MODES},
        }

    def _lay_out(self) -> None:
        commands = self.commands
        self.playback = PlaybackBar(self.document, self.clock, commands)
        self.welcome = Welcome(self.look, [commands[n] for n in ("new", "open", "tutorial")])
        self.notice = Notice(self.canvas, self.look)
        workspace = QWidget()
        column = QVBoxLayout(workspace)
        column.setSpacing(0)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.no_plan)
        column.addWidget(self.canvas, 1)
        column.addWidget(self.companion, 1)
        column.addWidget(self.what_if.pending)
        column.addWidget(self.playback)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(workspace)
        self.setCentralWidget(self._pages)
        self._toolbars = build_toolbars(self, commands, self.solve_controls, self.finder)
        charts = {"Time-distance": self.diagram, "Occupation": self.occupation, "Speed": self.speed}
        self.docks = Docks(
            self,
            self._preferences,
            commands.menus["Panels"],
            self.canvas,
            side={"Inspector": self.inspector, "Why": self.why, "Changes": self.what_if.changes},
            tables={
                "Timetable": self.timetable,
                "Rules": self.rules,
                "Results": self.measures.above(self.results),
                "Conflicts": self.conflicts,
                "Routes": self.routes,
                "Interlocking": self.interlocking,
                "Problems": self.problems,
            },
            charts=charts,
        )
        for title, panel in charts.items():
            self.docks[title].visibilityChanged.connect(panel.set_seen)
        self.hint, self.status = Hint(), PlanStatus(self.document, self.dispatcher)
        self.statusBar().addWidget(self.hint, 1)
        self.statusBar().addPermanentWidget(self.status)

    def _connect(self) -> None:
        document, canvas, dispatcher = self.document, self.canvas, self.dispatcher
        connect_panels(self)
        self.welcome.chosen.connect(self.filing.open)
        self.welcome.back.clicked.connect(lambda: self._show_welcome(False))
        self.filing.displib_read.connect(partial(show_displib, self))
        list_recent(self.commands.menus["Open Recent"], self._preferences, self.filing.open)
        self.look.changed.connect(self.commands.paint_icons)
        self.look.changed.connect(self._repolish)
        document.opened.connect(self._begin)
        self.diagram.train_shifted.connect(self._planning.shift_train)
        self.rules.opened.connect(self._ruling.edit)
        self._ruling.added.connect(partial(self.docks.bring_up, "Rules"))
        canvas.inspect_requested.connect(self._inspect)
        for signal in (
            document.saved,
            document.plan_changed,
            document.selection_changed,
            dispatcher.state_changed,
            self.clock.state_changed,
            canvas.tool_changed,
            self.importing.reported,
            self.what_if.pending.changed,
            self.look.changed,
        ):
            signal.connect(self._refresh)

    def _repolish(self) -> None:
        """A widget with a style sheet keeps the palette that it had when the sheet was set."""
        for toolbar in self._toolbars:
            toolbar.setStyleSheet(toolbar.styleSheet())

    def _begin(self) -> None:
        self.opened = True
        if self.displib_windows:
            self.come_forward()
        self._show_welcome(False)
        self.canvas.use("select" if self.document.project.nodes else "track")

    def come_forward(self) -> None:
        if not self.opened:
            self.welcome.refresh(self._preferences.recent())
        bring_forward(self)

    def _show_welcome(self, welcome: bool) -> None:
        if welcome:
            self.welcome.refresh(self._preferences.recent())
            self.welcome.offer_way_back(self.document.title if self.opened else None)
        self._pages.setCurrentIndex(0 if welcome else 1)
        self.docks.set_shown(not welcome)
        for part in *self._toolbars, self.statusBar():
            part.setVisible(not welcome)
        self._refresh()

    def _refresh(self) -> None:
        document, commands, history = self.document, self.commands, self.document.history
        working = self._pages.currentWidget() is not self.welcome
        met = conditions(
            document,
            working,
            self.opened,
            solving=self.dispatcher.solving,
            ends=bool(self._editing.chosen_ends()),
            imported=self.importing.has_report,
            pending=bool(self.what_if.pending.requests),
        )
        commands.enable(met)
        commands.menus["Panels"].setEnabled(working)
        for name, step in ("undo", history.undo_name), ("redo", history.redo_name):
            commands[name].setText(f"&{name.title()} {(step or '').replace('&', '&&')}".strip())
        commands[self.canvas.tool.name if self.canvas.tool.name in TOOLS else "select"].setChecked(
            True
        )
        commands["play"].setText("&Pause" if self.clock.playing else "&Play")
        commands["play"].setIcon(icon("pause" if self.clock.playing else "play"))
        commands["dynamics"].setChecked(document.project.settings.dynamics)
        commands["compare"].setChecked(document.compared is not None)
        for name in f"show_{document.showing}", f"profile_{document.profile}":
            commands[name].setChecked(True)
        title = document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – Pointwork" if working else "Pointwork[*]")
        self.setWindowModified(document.modified)

    def _diagram_in_front(self) -> DiagramPanel:
        panels = (self.diagram, self.occupation, self.speed)
        return next(
            (panel for panel in panels if not panel.visibleRegion().isEmpty()), self.diagram
        )

    def _toggle_automatic(self) -> None:
        self.dispatcher.set_automatic(automatic := self.commands["automatic"].isChecked())
        self._preferences.store("automatic", "on" if automatic else "off")

    def _choose_theme(self, mode: str) -> None:
        self._preferences.store("theme", mode)
        self.look.set_mode(mode)

    def _inspect(self) -> None:
        self.docks.bring_up("Inspector")
        self.inspector.start_typing()

    def _show_settings(self) -> None:
        self.document.select([])
        self._inspect()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(dragged_file(event) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := dragged_file(event):
            self.filing.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(
            self.studies.close_player()
            and self.filing.may_discard()
            and all(window.close() for window in list(self.displib_windows))
        )
        if event.isAccepted():
            for part in self.importing, self._editing, self._planning, self.running:
                part.reading.drop()
            self.docks.remember()
            self._preferences.store("geometry", self.saveGeometry())
            self.clock.pause()
            self.dispatcher.shut_down()
            self.stock.close()
            self.energy.background.join()
            self.capacity.shut_down()
            self.studies.shut_down()
            self.what_if.background.join()
            self.exporting.background.join()
            self.filing.shut_down()
            self.document.background.join()
