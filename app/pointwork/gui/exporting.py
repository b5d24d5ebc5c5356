"""The window's Export commands."""

from collections.abc import Callable
from pathlib import Path

from pointwork.formats.csv_table import csv_bytes
from pointwork.formats.files import write_atomically
from pointwork.gui import pictures
from pointwork.gui.document import Document
from pointwork.gui.file_dialogs import CSV, PICTURES, FileDialogs
from pointwork.interlocking.table import HEADER, InterlockingTable


class Exporting:
    def __init__(self, document: Document, dialogs: FileDialogs) -> None:
        self._document = document
        self._dialogs = dialogs

    def diagram(self) -> None:
        if replay := self._document.replay:
            self._export(
                "Diagram", PICTURES, lambda path: pictures.export_time_distance(replay, path)
            )

    def layout(self) -> None:
        self._export(
            "Layout", PICTURES, lambda path: pictures.export_layout(self._document.project, path)
        )

    def interlocking_table(self) -> None:
        def write(path: Path) -> None:
            table = InterlockingTable(self._document.interlocking())
            write_atomically(path, csv_bytes([HEADER, *map(table.row, range(len(table.entries)))]))

        self._export("Interlocking Table", CSV, write)

    def _export(self, what: str, filters: list[str], write: Callable[[Path], None]) -> None:
        stem = self._document.path.stem if self._document.path else self._document.title
        if path := self._dialogs.target(f"Export {what}", f"{stem} {what.lower()}", filters):
            self._dialogs.attempt(lambda: write(path))
