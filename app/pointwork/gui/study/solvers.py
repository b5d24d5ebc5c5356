"""Analyse > Compare Solvers: a form, the long work, and its tables."""

from collections.abc import Callable
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from pointwork.analysis.solver_study.api import check_options, compare_solvers
from pointwork.analysis.solver_study.figures import SolverComparison
from pointwork.analysis.solver_study.tables import comparison_tables, remarks
from pointwork.errors import InputError, sentence
from pointwork.formats.files import write_atomically
from pointwork.formats.reports.html_report import Chapter, chapter_html, report_html
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.state.document import Document
from pointwork.gui.study.form import LABELS, number, whole
from pointwork.gui.widgets.form_dialog import FormDialog
from pointwork.gui.widgets.messages import tell
from pointwork.gui.work.background import Background
from pointwork.gui.work.long_work import start_long_work

_PROPOSED = {"runs": "5", "traffic": "6", "time_limit": "6", "seed": "0"}
_TEXT = (
    "Each solver gets the same random traffic on this layout, with and without overlaps, "
    "and with its constraints in two orders. That makes 16 solves for each draw."
)


def ask_to_compare(
    window: QWidget, document: Document, dialogs: FileDialogs, background: Background
) -> None:
    def start(*texts: str) -> None:
        typed, project, cancel = dict(zip(_PROPOSED, texts, strict=True)), document.project, Event()
        runs, traffic, seed = (whole(typed[n], LABELS[n]) for n in ("runs", "traffic", "seed"))
        limit_s = number(typed["time_limit"], LABELS["time_limit"], "s")
        check_options(LABELS.__getitem__, runs, seed, traffic, limit_s)

        def work(progress: Callable[[float], None]) -> SolverComparison:
            return compare_solvers(
                project,
                runs=runs,
                seed=seed,
                traffic=traffic,
                time_limit=limit_s,
                progress=progress,
                cancel=cancel,
            )

        start_long_work(window, background, "Comparing the solvers", work, show, refuse, cancel)

    def show(result: SolverComparison) -> None:
        lines = [*remarks(result), *map(sentence, result.warnings)]
        chapter = Chapter(f"Solvers on {document.title}", lines, comparison_tables(result), {}, [])
        ComparisonView(window, chapter, document.stem, dialogs).show()

    def refuse(error: InputError) -> None:
        tell(window, "The solvers cannot be compared.", sentence(str(error)))

    fields = {LABELS[name]: text for name, text in _PROPOSED.items()}
    FormDialog(window, "Compare Solvers", fields, start, text=_TEXT).open()


class ComparisonView(QDialog):
    def __init__(self, parent: QWidget, chapter: Chapter, stem: str, dialogs: FileDialogs) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare Solvers")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.text = QTextBrowser()
        self.text.document().setDefaultStyleSheet(
            "h1 {font-size: x-large} h2 {font-size: medium} th, td {padding: 2px 24px 2px 0}"
            "th {text-align: left}"
        )
        self.text.setHtml(chapter_html(chapter))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.close)

        def export() -> None:
            if path := dialogs.target("Export Comparison", f"{stem} solvers", ["Report (*.html)"]):
                dialogs.attempt(lambda: write_atomically(path, report_html([chapter]).encode()))

        buttons.addButton("&Export…", buttons.ButtonRole.ActionRole).clicked.connect(export)
        page = QVBoxLayout(self)
        page.addWidget(self.text)
        page.addWidget(buttons)
        self.resize(760, 620)
