"""Tables as CSV that a spreadsheet opens without running anything."""

import csv
import io
from collections.abc import Iterable, Sequence

from pointwork.errors import InputError

MOST_PASTED_ROWS = 10_000
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def inert(cell: object) -> object:
    """Text that would pass for a formula gets the apostrophe that marks it as text."""
    return (
        f"'{cell}"
        if isinstance(cell, str) and cell.lstrip("'").startswith(_FORMULA_STARTS)
        else cell
    )


def as_typed(cell: str) -> str:
    """The reverse of `inert`."""
    return (
        cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(_FORMULA_STARTS) else cell
    )


def table_text(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([inert(cell) for cell in row] for row in rows)
    return text.getvalue()


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    return table_text(rows).encode("utf-8-sig")


def pasted_rows(text: str) -> list[list[str]]:
    """The cells that a spreadsheet put on the clipboard."""
    lines = csv.reader(io.StringIO(text, newline=""), delimiter="\t")
    rows: list[list[str]] = []
    try:
        for row in lines:
            if len(rows) > MOST_PASTED_ROWS:  # one more is allowed, for the headings
                raise InputError(
                    f"more than {MOST_PASTED_ROWS:,} rows cannot be pasted. Import them as a file."
                )
            rows.append([as_typed(cell.strip()) for cell in row] or [""])
    except csv.Error:
        raise InputError(
            f'row {len(rows) + 1}: a cell has no end. Close its quote ("), or shorten it.'
        ) from None
    return rows
