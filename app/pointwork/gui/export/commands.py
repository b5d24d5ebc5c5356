"""The window's Export commands."""

from collections.abc import Callable, Sequence
from pathlib import Path
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from pointwork.analysis.energy.tables import energy_tables
from pointwork.formats.files import write_atomically
from pointwork.formats.reports.csv_table import csv_bytes
from pointwork.formats.reports.html_report import Chapter, report_html
from pointwork.formats.reports.result_files import credit_rows, write_results
from pointwork.gui.export.kinds import MOVING_FORMATS, REPORT_FORMATS, STILL_FORMATS, format_of
from pointwork.gui.export.other_formats import export_file
from pointwork.gui.export.pictures import LayoutPictures, Picture, chart_picture, encode
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.panels.diagrams import DiagramPanel, TimeDistancePanel
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.document import Document
from pointwork.gui.theme import LIGHT
from pointwork.gui.work.background import Background
from pointwork.interlocking.table import HEADER, InterlockingTable

STILLS = ["PNG picture (*.png)", "SVG drawing (*.svg)", "PDF document (*.pdf)"]
_MOVING = ["Animated GIF (*.gif)", "Animated WebP (*.webp)"]
CSV = "CSV table (*.csv)"


class Exporting:
    def __init__(
        self, window: QWidget, document: Document, clock: Clock, dialogs: FileDialogs
    ) -> None:
        self._window, self._document, self._clock, self._dialogs = window, document, clock, dialogs
        self.background = Background(window)

    def diagram(self, panel: DiagramPanel) -> None:
        """As far as it is in view."""
        if replay := self._document.replay:
            self._picture(
                "Diagram",
                lambda: chart_picture(replay, panel.figure_in_view(replay, LIGHT), panel.swapped),
            )

    def layout(self) -> None:
        document = self._document
        pictures = LayoutPictures(document.project, document.replay, document.profile)
        self._picture("Layout", lambda time_s=self._clock.time_s: pictures.at(time_s))  # type: ignore[misc]

    def interlocking_table(self) -> None:
        def write(path: Path) -> None:
            table = InterlockingTable(self._document.interlocking())
            rows: list[Sequence[object]] = [*map(table.row, range(len(table.entries)))]
            rows += [[], ["There are more routes than these."]] * (not table.complete)
            write_atomically(path, csv_bytes([HEADER, *rows, *credit_rows(self._document.project)]))

        self.export("Interlocking Table", [CSV], write)

    def file(self, what: str) -> None:
        document = self._document
        export_file(
            self._window, self.background, self._dialogs, what, document.project, document.stem
        )

    def results(self) -> None:
        if replay := self._document.replay:
            other = self._document.baseline

            def write(path: Path) -> None:
                format_of(path, REPORT_FORMATS[1:])
                energy = energy_tables(replay, self._document.saving)
                write_results(replay.project, replay.plan, other, path, energy)

            self.export("Results", ["Excel workbook (*.xlsx)", CSV], write)

    def report(self, panel: TimeDistancePanel, more: Callable[[], list[Chapter]]) -> None:
        from pointwork.gui.export.report import plan_chapter

        document = self._document
        if (replay := document.replay) is None:
            return
        other, corridor, saving = document.baseline, panel.corridor(replay), document.saving

        def write(path: Path) -> None:
            chapter = plan_chapter(replay, other, corridor, document.profile, saving)
            write_atomically(path, report_html([chapter, *more()]).encode())

        self.export("Report", ["Web page (*.html)"], write)

    def animation(self) -> None:
        from pointwork.gui.export.animation import FRAMES, animate

        replay, profile = self._document.replay, self._document.profile
        if replay is None:
            return

        def start(path: Path) -> None:
            kind, cancel = format_of(path, MOVING_FORMATS), Event()
            dialog = QProgressDialog("Drawing the animation", "Cancel", 0, FRAMES, self._window)
            dialog.setWindowModality(Qt.WindowModality.WindowModal)
            dialog.canceled.connect(cancel.set)
            dialog.show()

            def go_on(frame: int) -> bool:
                self.background.post(lambda: dialog.findChild(QProgressBar).setValue(frame))  # type: ignore[union-attr]
                return not cancel.is_set()

            def done(data: bytes | None) -> None:
                cancelled = cancel.is_set()
                dialog.close()
                dialog.deleteLater()
                if data is not None and not cancelled:
                    self._dialogs.attempt(lambda: write_atomically(path, data))

            self.background.start(lambda: animate(replay, profile, kind, go_on), done)

        self.export("Animation", _MOVING, start)

    def _picture(self, what: str, picture: Callable[[], Picture]) -> None:
        self.export(
            what,
            STILLS,
            lambda path: write_atomically(path, encode(picture(), format_of(path, STILL_FORMATS))),
        )

    def export(self, what: str, filters: list[str], write: Callable[[Path], None]) -> None:
        if path := self._dialogs.target(
            f"Export {what}", f"{self._document.stem} {what.lower()}", filters
        ):
            self._dialogs.attempt(lambda: write(path))
