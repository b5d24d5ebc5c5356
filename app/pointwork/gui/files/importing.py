"""What follows an import: its report, its offers, and the edits that complete a layout."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pointwork import api
from pointwork.editing.items import Ref
from pointwork.editing.track.offers import lacks_borders, lacks_signals
from pointwork.errors import InputError, counted
from pointwork.formats.files import read_bytes
from pointwork.formats.opened import Opened
from pointwork.gui.files.filing import Filing
from pointwork.gui.files.import_report import ImportReport
from pointwork.gui.state.document import Document
from pointwork.gui.widgets.messages import ask, tell
from pointwork.gui.work.background import Reading
from pointwork.gui.work.long_work import start_long_work
from pointwork.model.project import Project

_TIMETABLES = "Timetables (*.csv *.tsv *.txt *.xlsx);;All files (*)"
_CLIPBOARD = Path("the clipboard")  # in place of a file's name


class Importing(QObject):
    redrawn = Signal()
    trains_read = Signal()
    reported = Signal()

    def __init__(
        self,
        window: QWidget,
        document: Document,
        filing: Filing,
        place_signals: Callable[[], object],
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._filing = window, document, filing
        self._place_signals = place_signals
        self._last: tuple[Path, Opened] | None = None
        self.reading = Reading()
        document.opened.connect(self.reading.drop)
        document.opened.connect(self._forget)
        filing.imported.connect(self._take)
        filing.timetable_found.connect(self.timetable)

    @property
    def has_report(self) -> bool:
        return self._last is not None

    def handlers(self) -> dict[str, Callable[[], object]]:
        return {
            "import_layout": self._filing.choose_and_open,
            "import_timetable": self._choose_timetable,
            "import_report": self._show_report,
            "make_schematic": self._make_schematic,
            "open_ends": self._open_ends,
        }

    def timetable(self, path: Path) -> None:
        if self._document.project.edges:
            self._timetable(path, partial(read_bytes, path), f"{path.name} cannot be imported.")
        else:
            text = "Open or draw the layout that its trains run on, and then import it."
            tell(self._window, f"{path.name} is a timetable.", text)

    def pasted_timetable(self, text: str) -> None:
        read = partial(text.encode, errors="replace")
        self._timetable(_CLIPBOARD, read, "This timetable cannot be pasted.")

    def _timetable(self, path: Path, read: Callable[[], bytes], refusal: str) -> None:
        from pointwork.timetable_files import import_timetable

        project, answer = self._document.project, "Add"
        if project.trains:
            headline = f"The project has {counted(len(project.trains), 'train')} already."
            text = f"Add those of {path.name}, or take them instead?"
            answer = ask(self._window, headline, text, "Add", "Replace", "Cancel")

        def done(opened: Opened) -> None:
            if self._apply("Import Timetable", project, opened.project):
                self.trains_read.emit()
                self._take(path, opened)

        if answer != "Cancel":
            self._start(
                f"Reading {path.name}",
                lambda _: import_timetable(project, read(), answer == "Replace"),
                done,
                refusal,
            )

    def _start(
        self, text: str, work: Callable[..., object], done: Callable[..., None], refusal: str
    ) -> None:
        def refused(error: InputError) -> None:
            tell(self._window, refusal, str(error))

        start_long_work(self._window, self.reading, text, work, done, refused)

    def _apply(self, name: str, before: Project, after: Project) -> bool:
        def edit(project: Project) -> Project:
            if project is not before:
                raise InputError("the project has changed meanwhile. Try again.")
            return after

        return self._document.apply(name, edit)

    def _choose_timetable(self) -> None:
        if path := self._filing.dialogs.source("Import Timetable", _TIMETABLES):
            self.timetable(path)

    def _forget(self) -> None:
        self._last = None

    def _take(self, path: Path, opened: Opened) -> None:
        self._last = path, opened
        self.reported.emit()
        self._show_report()

    def _show_report(self) -> None:
        if self._last is None:
            return
        (path, opened), project = self._last, self._document.project
        offers: dict[str, Callable[[], object]] = {}
        if opened.imported_from == "OpenStreetMap":
            offers["&Crop or Add Trams…"] = partial(self._ask_map_options, path)
        if opened.imported_from == "GTFS":
            offers["&Choose Day and Tracks…"] = partial(self._ask_feed_options, path)
        if lacks_borders(project):
            offers["&Open Outer Ends"] = self._open_ends
        if lacks_signals(project):
            offers["&Place Signals"] = self._place_signals
        if opened.geographic:
            offers["Make &Schematic"] = self._make_schematic
        source = "" if path is _CLIPBOARD else f" from {opened.imported_from}"
        headline = f"Imported {path.name}{source}. {project.attribution}"
        ImportReport(self._window, headline.strip(), opened.report, offers).open()

    def _make_schematic(self) -> None:
        project = self._document.project

        def done(drawn: Project) -> None:
            if self._apply("Make Schematic", project, drawn):
                self.redrawn.emit()

        self._start(
            "Drawing the schematic",
            lambda progress: api.make_schematic(project, progress=progress),
            done,
            "No schematic was made.",
        )

    def _open_ends(self) -> None:
        from pointwork.editing.track.borders import open_outer_buffers, outer_buffers

        def edit(project: Project) -> tuple[Project, list[Ref]]:
            if not (ends := outer_buffers(project)):
                raise InputError("no buffer stop lies at the end of a line.")
            return open_outer_buffers(project), [Ref("node", name) for name in ends]

        self._document.apply("Open Outer Ends", edit)

    def _ask_feed_options(self, path: Path) -> None:
        from pointwork.formats.gtfs.reading import route_and_agency_names
        from pointwork.gui.files.import_forms import feed_form

        again = partial(self._filing.open, path)
        self._start(
            f"Reading {path.name}",
            lambda _: route_and_agency_names(path),
            lambda names: feed_form(self._window, path.name, names[0], names[1], again).open(),
            f"{path.name} cannot be read.",
        )

    def _ask_map_options(self, path: Path) -> None:
        from pointwork.formats.osm import station_names
        from pointwork.gui.files.import_forms import map_form

        again = partial(self._filing.open, path)
        self._start(
            f"Reading {path.name}",
            lambda _: station_names(read_bytes(path)),
            lambda names: map_form(self._window, path.name, names, again).open(),
            f"{path.name} cannot be read.",
        )
