"""A feed's tables, read row by row from a zip or a folder."""

import csv
import io
import zipfile
import zlib
from collections.abc import Container, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import IO

from pointwork.errors import InputError, quoted
from pointwork.formats.files import MOST_BYTES
from pointwork.formats.gtfs.recognising import feed_folders, folder_members
from pointwork.formats.notes import Notes
from pointwork.formats.packed import check_packing

MOST_STOP_TIMES_BYTES = 4 * 2**30  # of this table, only the day's rail trips are kept
_LONGEST_LINE = 2**16
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError, OSError)


class Feed:
    def __init__(self, path: Path, notes: Notes) -> None:
        self._path, self._notes = path, notes
        self._line = 0
        if path.is_dir():
            folders = feed_folders(folder_members(path))
        else:
            with zipfile.ZipFile(path) as archive:
                folders = feed_folders(archive.namelist())
        if len(folders) > 1 and "" not in folders:
            raise InputError(f"it holds the feeds {quoted(folders)}. Open one of these folders.")
        self._members = folders[min(folders)]

    def has(self, table: str) -> bool:
        return table in self._members

    @contextmanager
    def rows(
        self, table: str, needed: str, optional: str = "", only: Container[str] | None = None
    ) -> Iterator[Iterator[list[str]]]:
        """The named columns of each row, or `only` of those with such a first column.

        An InputError that is raised meanwhile is given the table and the line.
        """
        if not self.has(table):
            raise InputError(f"the GTFS feed has no {table}. Download the whole feed again.")
        self._line = 0
        try:
            with ExitStack() as stack:
                lines = self._lines(table, self._open(table, stack))
                yield self._rows(lines, needed.split(), optional.split(), only)
        except InputError as error:
            where = f"{table}, line {self._line}" if self._line else table
            raise InputError(f"{where}: {error}") from None
        except csv.Error:
            raise InputError(
                f"{table}, line {self._line}: this is not CSV. Look for a quote that is not closed."
            ) from None
        except _DAMAGE:
            raise InputError(
                f"{table} is damaged or cannot be read. Download the feed again."
            ) from None

    def _open(self, table: str, stack: ExitStack) -> IO[bytes]:
        member = self._members[table]
        if self._path.is_dir():
            _check_size(table, (self._path / member).stat().st_size)
            return stack.enter_context((self._path / member).open("rb"))
        archive = stack.enter_context(zipfile.ZipFile(self._path))
        entry = archive.getinfo(member)
        _check_size(table, entry.file_size)
        check_packing(entry)
        try:
            return stack.enter_context(archive.open(entry))
        except ValueError:  # an offset before the start of the file
            raise zipfile.BadZipFile from None

    def _lines(self, table: str, file: IO[bytes]) -> Iterator[str]:
        wide = file.read(2) in (b"\xff\xfe", b"\xfe\xff")
        file.seek(0)
        encoding = "utf-16" if wide else "utf-8-sig"
        with io.TextIOWrapper(file, encoding, "surrogateescape") as text:
            while line := text.readline(_LONGEST_LINE):
                self._line += 1
                if len(line) == _LONGEST_LINE:
                    raise InputError("the line is too long for a table. Download the feed again.")
                yield line if line.isascii() else self._decoded(table, line)

    def _decoded(self, table: str, line: str) -> str:
        try:
            line.encode()
        except UnicodeError:
            self._notes.repaired("text that is not UTF-8 is read as Windows-1252", table)
            return line.encode(errors="surrogateescape").decode("cp1252", "replace")
        return line

    def _rows(
        self,
        lines: Iterator[str],
        needed: list[str],
        optional: list[str],
        only: Container[str] | None,
    ) -> Iterator[list[str]]:
        if (first := next((line for line in lines if line.strip()), None)) is None:
            return
        delimiter = max(",;\t", key=first.count)
        reader = csv.reader(chain([first], lines), delimiter=delimiter, skipinitialspace=True)
        header = [name.strip().lower() for name in next(reader)]
        if missing := [name for name in needed if name not in header]:
            raise InputError(f"the first line names no column {quoted(missing, 'or')}. Add it.")
        columns = [header.index(n) if n in header else _LONGEST_LINE for n in needed + optional]
        key = columns[0]
        for row in reader:
            size = len(row)
            if only is not None and (key >= size or row[key].strip() not in only):
                continue
            values = [row[i].strip() if i < size else "" for i in columns]
            if any(values):
                yield values


def _check_size(table: str, size: int) -> None:
    most = MOST_STOP_TIMES_BYTES if table == "stop_times.txt" else MOST_BYTES
    if size > most:
        raise InputError(
            f"it unpacks to more than {most >> 20} MB, the most that Pointwork reads. "
            "Use the feed of a smaller region."
        )
