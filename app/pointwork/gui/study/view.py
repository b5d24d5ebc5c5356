"""The study view: the form at the left, and the results at the right as they come in."""

from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from pointwork.analysis.study.summary import DIFFERENT_TRAINS
from pointwork.analysis.study.tables import describe_figures, heading, verdicts
from pointwork.errors import InputError, sentence
from pointwork.formats.files import write_atomically
from pointwork.formats.reports.html_report import report_html
from pointwork.gui.export.commands import STILLS
from pointwork.gui.export.kinds import STILL_FORMATS, format_of
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.files.filing import READABLE
from pointwork.gui.look import Look
from pointwork.gui.pictures import encode
from pointwork.gui.state.document import Document
from pointwork.gui.study.form import StudyForm
from pointwork.gui.study.pages import Pages
from pointwork.gui.study.report import study_chapter, study_tables
from pointwork.gui.study.runner import Runner, Studied
from pointwork.gui.widgets.controls import plain_label
from pointwork.gui.widgets.messages import tell

_HINT = (
    "A study solves many random scenarios, with FIFO and with optimal dispatching. It shows how "
    "well the timetable stands up to delays.\n\nTo learn whether a crossover or a signal is worth "
    "building, save the project without it, build it, and add the saved project at the left."
    "\n\nPress Run."
)
_FILES = ["Report (*.html)", "Every solve, as CSV (*.csv)", "Figures, as a workbook (*.xlsx)"]
_MOST_VERDICTS = 4


class StudyView(QDialog):
    play_requested = Signal(object, int, int)  # Studied, the scenario and the arm

    def __init__(
        self, parent: QWidget, document: Document, look: Look, dialogs: FileDialogs, folder: Path
    ) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Study")
        self._document, self._look, self._dialogs = document, look, dialogs
        self._own_dialogs = FileDialogs(self)
        self.runner, self.form = Runner(self, folder), StudyForm(self._choose_variant)
        self.pages: Pages | None = None
        self.run = QPushButton("&Run", default=True)
        self.progress = QProgressBar(format="%v of %m draws")
        self.verdict, self.notes = plain_label(wrap=True), plain_label(wrap=True)
        self.verdict.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.export = QPushButton("&Export…", autoDefault=False)
        self._front: QWidget = QLabel(_HINT, wordWrap=True, margin=60)
        self._front.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self._lay_out()
        self.run.clicked.connect(self._run_or_stop)
        self.export.clicked.connect(self._export)
        self.runner.state_changed.connect(self._refresh)
        self.runner.counted.connect(self._count)
        self.runner.grown.connect(self._show)
        self.runner.refused.connect(self._refuse)
        self.finished.connect(self.runner.stop)
        document.changed.connect(self._refresh)
        self.form.source.setCurrentIndex(0 if document.project.trains else 1)
        self._refresh()
        self.resize(1120, 640)

    @property
    def studied(self) -> Studied | None:
        return self.pages.studied if self.pages else None

    def write(self, path: Path) -> None:
        assert self.pages is not None
        study, result = self.pages.studied.study, self.pages.studied.result
        picture = self.pages.picture()
        kind = format_of(path, ("html", "csv", "xlsx", *STILL_FORMATS * bool(picture)))
        if kind == "html":
            data = report_html([study_chapter(study, result)]).encode()
        elif kind == "csv":
            data = self.pages.studied.as_csv()
        elif kind == "xlsx":
            from pointwork.formats.reports.xlsx_table import xlsx_bytes

            data = xlsx_bytes(study_tables(study, result))
        else:
            assert picture is not None
            data = encode(picture, kind)
        write_atomically(path, data)

    def _lay_out(self) -> None:
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(self.form)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setFixedWidth(24 * self.fontMetrics().height())
        left, self._right, foot = QVBoxLayout(), QVBoxLayout(), QHBoxLayout()
        left.addWidget(scroller, 1)
        left.addWidget(self.progress)
        left.addWidget(self.run)
        close = QPushButton("&Close", autoDefault=False)
        close.clicked.connect(self.close)
        foot.addWidget(self.notes, 1)
        foot.addWidget(self.export)
        foot.addWidget(close)
        self._right.addWidget(self.verdict)
        self._right.addWidget(self._front, 1)
        self._right.addLayout(foot)
        page = QHBoxLayout(self)
        page.addLayout(left)
        page.addLayout(self._right, 1)

    def _choose_variant(self) -> Path | None:
        self._own_dialogs.folder = self._dialogs.folder
        return self._own_dialogs.source("Compare With", READABLE)

    def _run_or_stop(self) -> None:
        if self.runner.running:
            self.runner.stop()
            return
        try:
            options = self.form.options()
        except InputError as error:
            self._refuse(str(error))
            return
        self.progress.setRange(0, 0)
        document = self._document
        self.runner.start(document.project, document.stem, self.form.variant_paths(), options)

    def _count(self, finished: int, runs: int) -> None:
        self.progress.setRange(0, runs)
        self.progress.setValue(finished)

    def _show(self, studied: Studied) -> None:
        if self.pages and self.pages.studied.study is studied.study:
            self.pages.show_studied(studied)
        else:
            pages = Pages(self._look, studied)
            pages.setCurrentIndex(self.pages.currentIndex() if self.pages else 0)
            pages.play_requested.connect(lambda *at: self.play_requested.emit(self.studied, *at))
            self._right.replaceWidget(self._front, pages)
            self._front.hide()
            self._front.deleteLater()
            self._front = self.pages = pages
        lines = verdicts(studied.result)
        if len(lines) > _MOST_VERDICTS:
            lines[_MOST_VERDICTS:] = ["The page Differences has the other comparisons."]
        caveat = [sentence(DIFFERENT_TRAINS)] * (DIFFERENT_TRAINS in studied.result.warnings)
        self.verdict.setText("\n".join(caveat + lines))
        self._refresh()

    def _refresh(self) -> None:
        running, studied = self.runner.running, self.studied
        self.run.setText("S&top" if running else "&Run")
        self.progress.setVisible(running)
        self.form.setEnabled(not running)
        self.export.setEnabled(studied is not None and not running)
        if studied is not None:
            result = studied.result
            notes = [heading(result), describe_figures(studied.study, result)]
            notes += [sentence(own) for own in result.warnings if own != DIFFERENT_TRAINS]
            if result.finished < result.runs and not running:
                notes.append("Run goes on from there.")
            if studied.project != self._document.project:
                notes.append("The project has changed since.")
            self.notes.setText(" ".join(notes))

    def _refuse(self, text: str) -> None:
        tell(self, "The study cannot be run.", text)

    def _export(self) -> None:
        assert self.pages is not None
        dialogs, filters = self._own_dialogs, _FILES + STILLS * bool(self.pages.picture())
        dialogs.folder = self._dialogs.folder
        if path := dialogs.target("Export Study", f"{self._document.stem} study", filters):
            dialogs.attempt(lambda: self.write(path))
