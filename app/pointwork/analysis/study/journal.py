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
from pointwork.formats.csv_table import as_typed, csv_bytes, table_text

_COLUMNS = ("study", "scenario", "file", "method", *Outcome.__struct_fields__)
_HEADER = csv_bytes([_COLUMNS])
_NAMES = ",".join(_COLUMNS).encode()
_LONGEST_LINE = 2**26


class Journal:
    def __init__(self, file: BinaryIO, path: Path, study: Study, names: Sequence[str]) -> None:
        self._file, self._path, self._names = file, path, names
        self._key, self._arms = study.key(), study.arms

    def recorded(self) -> Iterator[Solved]:
        """Must be read to its end before `add`. A scenario that a kill cut short is dropped."""
        file = self._file
        file.seek(0)
        header = file.readline(len(_HEADER))
        # A text editor may drop the byte-order mark, and change the ends of lines.
        if header.removeprefix(BOM_UTF8).rstrip() != _NAMES or not header.endswith(b"\n"):
            if not _HEADER.startswith(header):
                raise self._refusal("this is not a file of results as a study wrote it")
            file.truncate(0)
            self._write(_HEADER)
            return
        csv.field_size_limit(_LONGEST_LINE)
        whole, first, count = file.tell(), 0, 1
        outcomes: list[Outcome] = []
        while (line := file.readline(_LONGEST_LINE)).endswith(b"\n"):
            count += 1
            try:
                key, number, method, outcome = _parsed(line)
            except (ValueError, csv.Error, msgspec.DecodeError):
                raise self._refusal(f"line {count} is damaged") from None
            if key != self._key:
                raise self._refusal(
                    "it holds another study, whose projects, seed, draws, methods or time limit "
                    "differ"
                )
            first = first if outcomes else number
            if (number, method) != (first, self._arms[len(outcomes)][1]):
                raise self._refusal(f"line {count} is out of order")
            outcomes.append(outcome)
            if len(outcomes) == len(self._arms):
                yield Solved(number, tuple(outcomes))
                whole, outcomes = file.tell(), []
        if not self._key.encode().startswith(line[: len(self._key)]):
            raise self._refusal(f"line {count + 1} is damaged")
        file.truncate(whole)

    def add(self, solved: Solved) -> None:
        rows = (
            [self._key, solved.number, self._names[i], method, *msgspec.structs.astuple(outcome)]
            for (i, method), outcome in zip(self._arms, solved.outcomes, strict=True)
        )
        text = table_text([_cell(value) for value in row] for row in rows)
        self._write(text.encode(errors="replace"))

    def _write(self, data: bytes) -> None:
        try:
            self._file.write(data)
            self._file.flush()
        except OSError as error:
            raise self._refusal(f"it cannot be written: {error.strerror}") from None

    def _refusal(self, why: str) -> InputError:
        return InputError(f"{self._path}: {why}. Choose another name, or remove the file.")


def _cell(value: object) -> object:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    return " ".join(value.splitlines()) if isinstance(value, str) else value


def _parsed(line: bytes) -> tuple[str, int, str, Outcome]:
    key, number, _, method, *cells = map(as_typed, next(csv.reader([line.decode()])))
    texts = dict(zip(Outcome.__struct_fields__, cells, strict=True))
    data = {
        name: text if name in ("status", "draw", "note") else msgspec.json.decode(text or "null")
        for name, text in texts.items()
    }
    outcome = msgspec.convert(data, Outcome)
    figures = outcome.objective, *outcome.delays_s.values(), *outcome.held_s.values()
    if int(number) < 1 or not math.hypot(*filter(None, figures)) < 1e30:
        raise ValueError(line)
    if (outcome.status in ("optimal", "feasible")) == (outcome.objective is None):
        raise ValueError(line)
    return key, int(number), method, outcome


@contextmanager
def open_journal(path: Path, study: Study, names: Sequence[str]) -> Iterator[Journal]:
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: results cannot be read back from this. Name an ordinary file.")
    try:
        file = path.open("a+b")
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written: {error.strerror}. Choose another place."
        ) from None
    try:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{path}: a study is writing to it. Wait for its end.") from None
            except OSError:  # some network drives have no locks
                pass
        yield Journal(file, path, study, names)
    finally:
        with suppress(OSError):  # a write that failed has been reported
            file.close()
