"""The main window: puts the parts together, and keeps the commands in step with them."""

from msgspec.structs import replace
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from pointwork.gui.actions import build_menus, icon
from pointwork.gui.canvas.canvas import Canvas
from pointwork.gui.clock import Clock
from pointwork.gui.dispatcher import Dispatcher
from pointwork.gui.document import Document
from pointwork.gui.filing import Filing
from pointwork.gui.panels.diagram_panel import DiagramPanel
from pointwork.gui.panels.messages import tell
from pointwork.gui.panels.playback_bar import PlaybackBar
from pointwork.gui.panels.solve_controls import PlanStatus, SolveControls
from pointwork.gui.panels.train_dialog import TrainDialog
from pointwork.gui.panels.train_list import TrainList
from pointwork.gui.panels.welcome import Welcome
from pointwork.gui.theme import Theme
from pointwork.plan.plan import Plan

_ROOMY = QSize(1440, 900)


class Window(QMainWindow):
    def __init__(self, theme: Theme) -> None:
        super().__init__()
        self.document = document = Document(self)
        self.clock = Clock(self)
        self.dispatcher = Dispatcher(document)
        self.filing = Filing(self, document)
        self.canvas = Canvas(document, self.clock, theme)
        self.trains = TrainList(document, theme)
        self.diagram = DiagramPanel(document, self.clock, theme)
        self.commands, menus = build_menus(
            self,
            {
                "open": self.filing.choose_and_open,
                "welcome": lambda: self._show_welcome(
                    self._pages.currentWidget() is not self.welcome
                ),
                "save": self.filing.save,
                "save_as": self.filing.save_as,
                "export_diagram": self.filing.export_diagram,
                "export_layout": self.filing.export_layout,
                "quit": self.close,
                "add_train": lambda: self._edit_train(None),
                "edit_train": lambda: self._edit_train(self.trains.current_row()),
                "remove_train": self._remove_train,
                "solve": self.dispatcher.solve,
                "stop": self.dispatcher.stop,
                "play": self.clock.toggle,
                "zoom_in": lambda: self.canvas.zoom(1),
                "zoom_out": lambda: self.canvas.zoom(-1),
                "fit": self.canvas.fit,
            },
        )
        self.playback = PlaybackBar(self.clock, self.commands["play"])
        self.welcome = Welcome(theme, [self.commands["open"]])
        self._workspace = QWidget()
        column = QVBoxLayout(self._workspace)
        column.setSpacing(0)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.canvas, 1)
        column.addWidget(self.playback)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self._workspace)
        self.setCentralWidget(self._pages)

        self.solve_controls = SolveControls(self.dispatcher)
        self._toolbar = toolbar = self.addToolBar("Toolbar")
        toolbar.setMovable(False)
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in ("open", "save", "export_diagram"), ("add_train", "fit"), ("solve", "stop"):
            if toolbar.actions():
                toolbar.addSeparator()
            toolbar.addActions([self.commands[name] for name in group])
        toolbar.addWidget(self.solve_controls)
        self._docks = [self._dock("Trains", self.trains), self._dock("Time-distance", self.diagram)]
        menus["View"].addActions([dock.toggleViewAction() for dock in self._docks])
        self.status = PlanStatus(document, self.dispatcher)
        self.statusBar().addPermanentWidget(self.status)

        self.welcome.chosen.connect(self.filing.open)
        self.trains.itemActivated.connect(self.commands["edit_train"].trigger)
        self.trains.itemSelectionChanged.connect(self._refresh)
        document.opened.connect(lambda: self._show_welcome(False))
        document.plan_changed.connect(self._wind_clock)
        for signal in document.saved, self.dispatcher.state_changed, self.clock.state_changed:
            signal.connect(self._refresh)
        self.dispatcher.finished.connect(self._report)
        self.dispatcher.refused.connect(lambda text: tell(self, "This cannot be solved.", text))
        self.resize(self.screen().availableSize().boundedTo(_ROOMY))
        if self.size() != _ROOMY:
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self._show_welcome(True)

    def _dock(self, title: str, widget: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(widget)
        self.addDockWidget(Qt.DockWidgetArea.BottomDockWidgetArea, dock)
        return dock

    def _show_welcome(self, welcome: bool) -> None:
        self._pages.setCurrentWidget(self.welcome if welcome else self._workspace)
        for part in self._toolbar, *self._docks:
            part.setVisible(not welcome)
        if not welcome:
            self.resizeDocks(self._docks, [2, 3], Qt.Orientation.Horizontal)
            self.resizeDocks(self._docks[:1], [self.height() * 45 // 100], Qt.Orientation.Vertical)
            self.canvas.setFocus()
        self._refresh()

    def _wind_clock(self) -> None:
        if (replay := self.document.replay) is None:
            self.clock.pause()
        else:
            self.clock.set_range(replay.start_s, replay.end_s)

    def _refresh(self) -> None:
        document, solving = self.document, self.dispatcher.solving
        working = self._pages.currentWidget() is self._workspace
        planned = document.replay is not None
        selected = self.trains.current_row() is not None
        conditions = {
            "solve": bool(document.project.trains) and not solving,
            "stop": solving,
            "play": planned,
            "export_diagram": planned,
            "edit_train": selected,
            "remove_train": selected,
        }
        for name, action in self.commands.items():
            action.setEnabled(name in ("open", "quit") or (working and conditions.get(name, True)))
        self.commands["welcome"].setEnabled(bool(document.project.nodes))
        self.playback.setEnabled(planned)
        self.commands["play"].setText("&Pause" if self.clock.playing else "&Play")
        self.commands["play"].setIcon(icon("pause" if self.clock.playing else "play"))
        title = document.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – Pointwork" if working else "Pointwork[*]")
        self.setWindowModified(document.modified)
        hint = (
            "Scroll to zoom, drag to pan." if document.project.trains else "Add a train to begin."
        )
        self.statusBar().showMessage(hint if working else "")

    def _report(self, plan: Plan) -> None:
        if plan.objective is None:
            tell(self, "There is no plan.", "\n\n".join([plan.reason or "", *plan.warnings]))
        elif plan.warnings:
            self.statusBar().showMessage(" ".join(plan.warnings))

    def _edit_train(self, row: int | None) -> None:
        dialog = TrainDialog(self, self.document.project, row)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self.document.edit(dialog.project))
        dialog.open()

    def _remove_train(self) -> None:
        project, row = self.document.project, self.trains.current_row()
        trains = tuple(train for i, train in enumerate(project.trains) if i != row)
        self.document.edit(replace(project, trains=trains))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.filing.may_discard())
        if event.isAccepted():
            self.clock.pause()
            self.dispatcher.shut_down()
            self.filing.background.join()
