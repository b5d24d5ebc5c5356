"""A DISPLIB problem has a window of its own, so that it never displaces a project."""

from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import QMainWindow, QSplitter, QTabWidget

from pointwork import api
from pointwork.dispatch.watch import Progress
from pointwork.errors import InputError, counted
from pointwork.formats.files import write_atomically
from pointwork.formats.plan_file import read_solution
from pointwork.formats.reading import read_file
from pointwork.gui.commands.actions import HELP, SOLVE_SETTINGS, THEMES, Actions, Command, Menu
from pointwork.gui.displib.panels import ChartPanel, Violations
from pointwork.gui.displib.session import Session
from pointwork.gui.export.commands import STILLS
from pointwork.gui.export.kinds import DISPLIB_KINDS, STILL_FORMATS, format_of
from pointwork.gui.export.other_formats import export_file
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.files.filing import READABLE
from pointwork.gui.help.commands import HelpCommands
from pointwork.gui.look import MODES, Look
from pointwork.gui.panels.solve_controls import SolveControls
from pointwork.gui.panels.solve_status import SolveStatus
from pointwork.gui.pictures import encode
from pointwork.gui.toolbars import build_displib_toolbar
from pointwork.gui.widgets.focus import finish_typing
from pointwork.gui.widgets.messages import ask, tell
from pointwork.gui.widgets.status import Hint
from pointwork.gui.widgets.windows import dragged_file, make_roomy
from pointwork.gui.work.background import Background, Reading
from pointwork.gui.work.long_work import start_long_work
from pointwork.gui.work.waiting import waiting
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.plan.displib.result import DisplibResult

_Key = QKeySequence.StandardKey
_SOLUTIONS = "DISPLIB solution (*.json)"

_MENUS = [
    Menu("&File", [
        Command("open", "&Open…", _Key.Open, "folder-open-outline", "nothing"),
        Command("welcome", "Sa&mples", "Ctrl+Shift+O", "view-grid-outline", "nothing"),
        None,
        Command("open_plan", "Ope&n Solution…", "F3", "file-check-outline", "nothing"),
        Command("save_plan", "&Save Solution…", _Key.Save, "content-save-outline", "plan"),
        Menu("&Export", [
            Command("export_occupation", "&Occupation…", "Ctrl+E", needs="plan"),
            Command("export_delay", "&Delay…", needs="plan"),
            Command("export_cost", "&Cost…", needs="plan"),
            Command("export_milp", "&MILP…", needs="nothing"),
        ]),
        None,
        Command("close", "&Close", _Key.Close, needs="nothing"),
        Command("quit", "&Quit", "Ctrl+Q", needs="nothing"),
    ]),
    Menu("&Plan", [
        Command("solve", "&Solve", "F5", "lightning-bolt", "nothing"),
        Command("stop", "S&top Solving", "Shift+F5", "stop", "solving"),
        SOLVE_SETTINGS._replace(needs="nothing"),
    ]),
    Menu("&View", [
        Command("fit", "&Fit Charts", "F", "fit-to-screen-outline", "plan"),
        Command("deselect", "&Mark No Train", "Esc", needs="plan"),
        THEMES,
    ]),
    HELP,
]  # fmt: skip


class DisplibWindow(QMainWindow):
    open_requested = Signal(Path)  # anything but a solution
    projects_requested = Signal()
    theme_requested = Signal(str)
    quit_requested = Signal()
    closed = Signal()

    def __init__(self, path: Path, problem: DisplibProblem, look: Look) -> None:
        super().__init__()
        self._look = look
        self._reading, self._writing = Reading(), Background(self)
        self.session = session = Session(self, path, problem)
        self.dialogs = FileDialogs(self)
        self.dialogs.folder = path.resolve().parent
        self.panels = {kind: ChartPanel(kind, session, look) for kind in DISPLIB_KINDS}
        self.violations = Violations(session)
        self.solve_controls = SolveControls(session)
        self.help = HelpCommands(self, _MENUS)
        self.commands = Actions(self, self._handlers(), _MENUS)
        self.status = SolveStatus()
        self._lay_out()
        for panel in self.panels.values():
            panel.train_clicked.connect(self._mark_one)
        self.violations.chosen.connect(self._mark)
        self.violations.counted.connect(self._show_count)
        session.state_changed.connect(self._refresh)
        session.progressed.connect(self._progress)
        session.finished.connect(self._report)
        session.refused.connect(partial(tell, self, "This cannot be solved."))
        look.changed.connect(self._restyle)
        self.setAcceptDrops(True)
        self._restyle()
        self._refresh()
        session.show_alone()

    def open(self, path: Path, read: Callable[[Path], object] = read_file) -> None:
        def show(content: object) -> None:
            if not isinstance(content, DisplibSolution):
                self.open_requested.emit(path)
            elif self.may_discard():
                self.session.adopt(path.name, content)

        def refuse(error: InputError) -> None:
            tell(self, f"{path.name} cannot be opened.", str(error))

        text = f"Reading {path.name}"
        start_long_work(self, self._reading, text, lambda _: read(path), show, refuse)

    def may_discard(self) -> bool:
        """Whether the solution on show is saved, or the user has let it go."""
        if (result := self.session.unsaved) is None:
            return True
        headline = f"Save the solution of {self.session.path.stem}?"
        answer = ask(self, headline, f"{result}.", "Save", "Discard", "Cancel")
        if answer == "Save":
            self._save()
        return answer == "Discard" or self.session.unsaved is None

    def _handlers(self) -> dict[str, Callable[[], object]]:
        return {
            "open": partial(self._choose, "Open", READABLE, read_file),
            "open_plan": partial(self._choose, "Open Solution", _SOLUTIONS, read_solution),
            "welcome": self.projects_requested.emit,
            "save_plan": self._save,
            "close": self.close,
            "quit": self.quit_requested.emit,
            "solve": self._solve,
            "stop": self.session.stop,
            "solve_settings": self.solve_controls.ask_settings,
            **self.help.handlers(),
            "fit": self._fit,
            "deselect": partial(self._mark, ()),
            **{f"export_{kind}": partial(self._export, kind) for kind in self.panels},
            "export_milp": lambda: export_file(
                self,
                self._writing,
                self.dialogs,
                "MILP",
                self.session.problem,
                self.session.path.stem,
            ),
            **{f"theme_{mode}": partial(self.theme_requested.emit, mode) for mode in MODES},
        }

    def _lay_out(self) -> None:
        build_displib_toolbar(self, self.commands, self.solve_controls)
        delays = QSplitter(childrenCollapsible=False)
        delays.addWidget(self.panels["delay"])
        delays.addWidget(self.panels["cost"])
        delays.setSizes([3000, 2000])
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(delays, "Delay")
        self.tabs.addTab(self.violations, "Violations")
        column = QSplitter(Qt.Orientation.Vertical)
        column.addWidget(self.panels["occupation"])
        column.addWidget(self.tabs)
        column.setSizes([2000, 1000])
        self.setCentralWidget(column)
        hint, trains = Hint(), self.session.problem.trains
        hint.setText(
            f"{counted(len(trains), 'train')}. Scroll to zoom, drag to pan, click to mark a train."
        )
        self.statusBar().addWidget(hint, 1)
        self.statusBar().addPermanentWidget(self.status)
        self.setWindowTitle(f"{self.session.path.stem.replace('[*]', '[*][*]')} – Pointwork")
        make_roomy(self)

    def _refresh(self) -> None:
        session = self.session
        self.commands.enable(
            {"nothing": True, "plan": session.timeline is not None, "solving": session.solving}
        )
        # The reason for no plan may be long, so the panels give it.
        self.status.show_state(
            session.solving, session.summary if session.timeline else "Not solved"
        )

    def _restyle(self) -> None:
        self.commands.paint_icons()
        self.commands[f"theme_{self._look.mode}"].setChecked(True)

    def _progress(self, progress: Progress) -> None:
        self.status.show_progress(progress, self.session.time_limit_s)

    def _show_count(self, count: int) -> None:
        self.tabs.setTabText(1, f"Violations ({count})" if count else "Violations")
        self.tabs.setCurrentIndex(1 if count and self.session.from_file else 0)

    def _mark_one(self, train: str) -> None:
        self._mark([train])

    def _mark(self, trains: Collection[str]) -> None:
        for panel in self.panels.values():
            panel.choose(trains)

    def _fit(self) -> None:
        for panel in self.panels.values():
            panel.chart.fit()

    def _solve(self) -> None:
        finish_typing()
        self.session.solve()

    def _report(self, result: DisplibResult) -> None:
        if result.solution is None:
            tell(self, "There is no plan.", "\n\n".join([result.reason or "", *result.warnings]))
        elif self.session.unsaved not in (None, result):
            text = "The better solution stays on show. Once it is saved, any solve replaces it."
            tell(self, f"{result}.", text, warning=False)
        elif result.warnings:
            tell(self, f"{result}.", "\n\n".join(result.warnings))

    def _choose(self, title: str, filters: str, read: Callable[[Path], object]) -> None:
        if path := self.dialogs.source(title, filters):
            self.open(path, read)

    def _save(self) -> None:
        timeline, own = self.session.timeline, self.session.path
        if timeline and (
            path := self.dialogs.target("Save Solution", f"{own.stem} solution", [_SOLUTIONS])
        ):
            if path.resolve() == own.resolve():
                tell(self, "Nothing was written.", "That file is the problem. Choose another name.")
            elif self.dialogs.attempt(lambda: api.save(timeline.solution, path)) and (
                self.session.timeline is timeline  # a solve may have ended meanwhile
            ):
                self.session.unsaved = None

    def _export(self, kind: str) -> None:
        def write(path: Path) -> None:
            file_format = format_of(path, STILL_FORMATS)
            write_atomically(path, encode(self.panels[kind].picture(), file_format))

        stem = f"{self.session.path.stem} {kind}"
        if path := self.dialogs.target(f"Export {kind.title()}", stem, STILLS):
            with waiting():
                self.dialogs.attempt(lambda: write(path))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(dragged_file(event) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := dragged_file(event):
            self.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_discard())
        if event.isAccepted():
            self._reading.drop()
            self._writing.join()
            self.session.shut_down()
            self.closed.emit()
