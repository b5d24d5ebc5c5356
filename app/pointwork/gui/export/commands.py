"""The window's Export commands."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from pointwork.analysis.energy.tables import energy_tables
from pointwork.formats.files import write_atomically
from pointwork.formats.reports.csv_table import csv_bytes
from pointwork.formats.reports.html_report import Chapter, report_html
from pointwork.formats.reports.result_files import credit_rows, write_results
from pointwork.gui.export.kinds import MOVING_FORMATS, REPORT_FORMATS, STILL_FORMATS, format_of
from pointwork.gui.export.other_formats import export_file
from pointwork.gui.files.dialogs import FileDialogs
from pointwork.gui.panels.diagrams import DiagramPanel, TimeDistancePanel
from pointwork.gui.pictures import LayoutPictures, Picture, chart_picture, encode
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.document import Document
from pointwork.gui.theme import LIGHT
from pointwork.gui.widgets.messages import tell
from pointwork.gui.work.background import Background
from pointwork.gui.work.long_work import start_long_work
from pointwork.gui.work.waiting import waiting
from pointwork.interlocking.derive import derive
from pointwork.interlocking.table import HEADER, InterlockingTable
from pointwork.model.titles import titled
from pointwork.plan.playback.replay import Replay

T = TypeVar("T")
Tell = Callable[[float], None]  # is given the share that is done

STILLS = ["PNG picture (*.png)", "SVG drawing (*.svg)", "PDF document (*.pdf)"]
_MOVING = ["Animated GIF (*.gif)", "Animated WebP (*.webp)"]
CSV = "CSV table (*.csv)"
XLSX = "Excel workbook (*.xlsx)"


class Exporting:
    def __init__(
        self, window: QWidget, document: Document, clock: Clock, dialogs: FileDialogs
    ) -> None:
        self._window, self._document, self._clock, self._dialogs = window, document, clock, dialogs
        self.background = Background(window)

    @property
    def title(self) -> str:
        return self._document.title

    def _titled_replay(self) -> Replay | None:
        if (replay := copy(self._document.replay)) is not None:
            replay.project = titled(replay.project, self._document.path)
        return replay

    def diagram(self, panel: DiagramPanel) -> None:
        """As far as it is in view."""
        if replay := self._titled_replay():
            self._picture(
                "Diagram",
                lambda: chart_picture(replay, panel.figure_in_view(replay, LIGHT), panel.swapped),
            )

    def layout(self) -> None:
        document = self._document
        project = titled(document.project, document.path)
        pictures = LayoutPictures(project, document.replay, document.profile)
        self._picture("Layout", lambda time_s=self._clock.time_s: pictures.at(time_s))  # type: ignore[misc]

    def interlocking_table(self) -> None:
        project = self._document.project

        def prepare(_: Path, progress: Tell) -> bytes:
            table = InterlockingTable(derive(project))

            def rows() -> Iterator[Sequence[object]]:
                yield HEADER
                for i in range(len(table.entries)):
                    progress(i / len(table.entries))
                    yield table.row(i)
                yield from [[], ["There are more routes than these."]] * (not table.complete)
                yield from credit_rows(project)

            return csv_bytes(rows())

        self.export_prepared("Interlocking Table", [CSV], prepare, write_atomically)

    def file(self, what: str) -> None:
        document = self._document
        export_file(
            self._window, self.background, self._dialogs, what, document.project, document.stem
        )

    def results(self) -> None:
        if replay := self._document.replay:
            other, saving = self._document.baseline, self._document.saving

            def prepare(path: Path, progress: Tell) -> None:
                format_of(path, REPORT_FORMATS[1:])
                energy = energy_tables(replay, saving)
                progress(0.5)
                write_results(replay.project, replay.plan, other, path, energy)

            self.export_prepared("Results", [XLSX, CSV], prepare, lambda *_: None)

    def report(self, panel: TimeDistancePanel, more: Callable[[], list[Chapter]]) -> None:
        from pointwork.gui.export.report import Draft, plan_draft

        document = self._document
        if (replay := self._titled_replay()) is None:
            return
        parts = document.baseline, panel.corridor(replay), document.profile, document.saving

        def write(path: Path, draft: Draft) -> None:
            write_atomically(path, report_html([draft.painted(), *more()]).encode())

        self.export_prepared(
            "Report", ["Web page (*.html)"], lambda *_: plan_draft(replay, *parts), write
        )

    def animation(self) -> None:
        from pointwork.gui.export.animation import animate

        profile = self._document.profile
        if replay := self._titled_replay():

            def prepare(path: Path, progress: Tell) -> bytes:
                return animate(replay, profile, format_of(path, MOVING_FORMATS), progress)

            self.export_prepared("Animation", _MOVING, prepare, write_atomically)

    def _picture(self, what: str, picture: Callable[[], Picture]) -> None:
        self.export(
            what,
            STILLS,
            lambda path: write_atomically(path, encode(picture(), format_of(path, STILL_FORMATS))),
        )

    def export(self, what: str, filters: list[str], write: Callable[[Path], None]) -> None:
        if path := self._target(what, filters):
            self._write(path, write)

    def export_prepared(
        self,
        what: str,
        filters: list[str],
        prepare: Callable[[Path, Tell], T],
        write: Callable[[Path, T], None],
    ) -> None:
        """`prepare` runs off the GUI thread, and can be cancelled."""
        if path := self._target(what, filters):
            start_long_work(
                self._window,
                self.background,
                f"Writing {path.name}",
                partial(prepare, path),
                lambda prepared: self._write(path, lambda own: write(own, prepared)),
                lambda error: tell(self._window, "Nothing was written.", str(error)),
            )

    def _target(self, what: str, filters: list[str]) -> Path | None:
        stem = f"{self._document.stem} {what.lower()}"
        return self._dialogs.target(f"Export {what}", stem, filters)

    def _write(self, path: Path, write: Callable[[Path], None]) -> None:
        with waiting():
            if self._dialogs.attempt(partial(write, path)):
                self._dialogs.confirm(path)
