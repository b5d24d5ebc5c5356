"""The results as CSV: a line for each solve, written as they come and read again to resume."""

import csv
import json
import math
import sys
from codecs import BOM_UTF8
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import msgspec

from pointwork.analysis.study.design import Outcome, Solved, Study
from pointwork.errors import InputError
from pointwork.formats.reports.csv_table import as_typed, csv_bytes, table_text

_COLUMNS = ("study", "scenario", "file", "method", *Outcome.__struct_fields__)
_TYPES = {field.name: field.type for field in msgspec.structs.fields(Outcome)}
_HEADER = csv_bytes([_COLUMNS])
_NAMES = ",".join(_COLUMNS).encode()
_LONGEST_LINE = 2**26


class _DamagedError(Exception):
    pass


class Journal:
    def __init__(
        self, file: BinaryIO, path: Path, study: Study, names: Sequence[str], own: bool
    ) -> None:
        self._file, self._path, self._names, self._own = file, path, names, own
        self._key, self._arms = study.key(), study.arms
        self._whole = 0  # where the last whole scenario ends
        self.highest = 0

    def recorded(self) -> Iterator[Solved]:
        """Must be read to its end before `add`. A scenario that a kill cut short is dropped."""
        for solved in self._readable():
            if not (self._own and any(own.status == "failed" for own in solved.outcomes)):
                yield solved

    def as_csv(self, runs: int) -> bytes:
        """The latest result of each scenario up to that number, in order."""
        latest = {s.number: self._lines(s) for s in self._readable() if s.number <= runs}
        return b"".join([_HEADER, *(latest[number] for number in sorted(latest))])

    def add(self, solved: Solved) -> None:
        self._write(self._lines(solved))

    def _readable(self) -> Iterator[Solved]:
        try:
            yield from self._scenarios()
        except _DamagedError as error:
            if not self._own:
                advice = "Choose another name, or remove the file."
                raise InputError(f"{self._path}: {error}. {advice}") from None
        try:
            self._file.truncate(self._whole)
        except OSError as error:
            raise _unwritable(self._path, error) from None
        if not self._whole:
            self._write(_HEADER)

    def _scenarios(self) -> Iterator[Solved]:
        file = self._file
        file.seek(0)
        header = file.readline(len(_HEADER))
        # A text editor may drop the byte-order mark, and change the ends of lines.
        if header.removeprefix(BOM_UTF8).rstrip() != _NAMES or not header.endswith(b"\n"):
            if not _HEADER.startswith(header):
                raise _DamagedError("this is not a file of results as a study wrote it")
            return
        self._whole, first, count = file.tell(), 0, 1
        outcomes: list[Outcome] = []
        while (line := file.readline(_LONGEST_LINE)).endswith(b"\n"):
            count += 1
            try:
                key, number, method, outcome = _parsed(line)
            except (ValueError, csv.Error, msgspec.DecodeError):
                raise _DamagedError(f"line {count} is damaged") from None
            if key != self._key:
                raise _DamagedError(
                    "it holds another study, whose projects, seed, draws, methods or time limit "
                    "differ"
                )
            first = first if outcomes else number
            if (number, method) != (first, self._arms[len(outcomes)][1]):
                raise _DamagedError(f"line {count} is out of order")
            outcomes.append(outcome)
            if len(outcomes) == len(self._arms):
                self.highest = max(self.highest, number)
                yield Solved(number, tuple(outcomes))
                self._whole, outcomes = file.tell(), []
        if not self._key.encode().startswith(line[: len(self._key)]):
            raise _DamagedError(f"line {count + 1} is damaged")

    def _lines(self, solved: Solved) -> bytes:
        rows = (
            [self._key, solved.number, self._names[i], method, *msgspec.structs.astuple(outcome)]
            for (i, method), outcome in zip(self._arms, solved.outcomes, strict=True)
        )
        text = table_text([_cell(value) for value in row] for row in rows)
        return text.encode(errors="replace")

    def _write(self, data: bytes) -> None:
        try:
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise _unwritable(self._path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: it cannot be written: {error.strerror}. Choose another place.")


def _cell(value: object) -> object:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return " ".join(value.splitlines()) if isinstance(value, str) else value


def _cells(line: str) -> list[str]:
    """The limit on a cell is the whole process's, and other readers rely on it."""
    if len(line) < (usual := csv.field_size_limit()):
        return next(csv.reader([line]))
    try:
        csv.field_size_limit(_LONGEST_LINE)
        return next(csv.reader([line]))
    finally:
        csv.field_size_limit(usual)


def _parsed(line: bytes) -> tuple[str, int, str, Outcome]:
    key, number, _, method, *cells = map(as_typed, _cells(line.decode()))
    # With its type given, a cell of any other shape is refused before it is built.
    data = {
        name: text
        if name in ("status", "draw", "note")
        else msgspec.json.decode(text or "null", type=kind)
        for (name, kind), text in zip(_TYPES.items(), cells, strict=True)
    }
    outcome = msgspec.convert(data, Outcome)
    figures = outcome.objective, *outcome.delays_s.values(), *outcome.held_s.values()
    if int(number) < 1 or not math.hypot(*filter(None, figures)) < 1e30:
        raise ValueError(line)
    if (outcome.status in ("optimal", "feasible")) == (outcome.objective is None):
        raise ValueError(line)
    return key, int(number), method, outcome


@contextmanager
def open_journal(
    path: Path | None, study: Study, names: Sequence[str], own: bool = False
) -> Iterator[Journal | None]:
    """Nobody can be asked to mend the program's `own` file, so what is damaged or has failed in
    it is solved again.
    """
    if path is None:
        yield None
        return
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: results cannot be read back from this. Name an ordinary file.")
    try:
        file = path.open("a+b")
    except OSError as error:
        raise _unwritable(path, error) from None
    try:
        if not _lock(file):
            raise InputError(f"{path}: a study is writing to it. Wait for its end.")
        yield Journal(file, path, study, names, own)
    finally:
        with suppress(OSError):  # a write that failed has been reported
            file.close()


def _lock(file: BinaryIO) -> bool:
    """False if another study has it. The lock goes with the file, however the process ends."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(2**40)  # a locked byte cannot be read, so it lies far beyond the end
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # some network drives have no locks
        return not isinstance(error, BlockingIOError | PermissionError)
    return True
