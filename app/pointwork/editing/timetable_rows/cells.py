"""What the readers of rows pass to each other."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple, Protocol, TypeVar

from pointwork.editing.timetable_rows.headings import Heading
from pointwork.errors import InputError

# A cell that the file could not give holds its error.
Cell = str | float | timedelta | datetime | InputError
Row = tuple[int, list[Cell]]  # with its number in the file

_T = TypeVar("_T")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_BLANK = re.compile(r"[-–—|¦.…<>=_:]*|n/a|null|nan", re.IGNORECASE)


class Report(Protocol):
    def read(self, text: str, *items: str) -> None: ...
    def assumed(self, text: str, *items: str) -> None: ...
    def repaired(self, text: str, *items: str) -> None: ...
    def left_out(self, text: str, *items: str) -> None: ...


class Value(NamedTuple):
    cell: Cell
    heading: Heading
    where: str  # such as: row 5

    def fault(self, cause: object) -> InputError:
        return InputError(f"{self.where}, {self.heading.text}: {cause}")

    def parsed(self, parse: Callable[[str], _T]) -> _T:
        """From the cell's text. An error gets the row and the column."""
        try:
            return parse(text_of(self.cell))
        except InputError as error:
            raise self.fault(error) from None

    @property
    def text(self) -> str:
        return self.parsed(str)


Record = dict[str, Value]  # by the heading's key, and only for cells that are filled in


class Listing(NamedTuple):
    """What a file says about one train."""

    where: str
    fields: Record
    calls: list[Record] | None = None  # None where the train has a single row
    either_way: bool = False  # its calls may be listed from last to first


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def is_blank(cell: Cell) -> bool:
    """Empty, or a mark that stands for nothing."""
    return isinstance(cell, str) and _BLANK.fullmatch(cell) is not None


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, InputError):
        raise InputError(str(cell))
    if isinstance(cell, timedelta | datetime):
        raise InputError("the cell holds a date or time. Format it as text, and type it again.")
    return f"{cell:.15g}"


def cell_at(cells: Sequence[Cell], column: int) -> Cell:
    return cells[column] if column < len(cells) else ""


def column_name(index: int) -> str:
    return (column_name(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def row_name(sheet: str, number: int) -> str:
    return f'sheet "{sheet}", row {number}' if sheet else f"row {number}"


def listed(where: str) -> str:
    """A row's name as an item of the report, which puts quotes around it."""
    return where.replace('"', "")


def excerpt(cells: Sequence[Cell]) -> str:
    text = " ".join(dict.fromkeys(str(cell) for cell in cells[:20] if cell != ""))
    return text if len(text) <= 60 else text[:57] + "..."
