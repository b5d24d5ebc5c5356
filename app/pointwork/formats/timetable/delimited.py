"""Splits CSV into rows, whichever separator it has."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress

from pointwork.errors import InputError
from pointwork.formats.reports.csv_table import as_typed
from pointwork.formats.timetable.sheets import Cell, Expected, Row, check_size

_SEPARATORS = "\t;,|"
SAMPLE = 2**16
CONTROLS = r"[\0-\x08\x0e-\x1f]"
_MOST_LINES = 2**20 + 1  # a spreadsheet may save all its empty rows
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)


def separator_of(text: str, expected: Expected) -> str:
    """The one that gives a row of headings, or else the most even rows."""
    if declared := _DECLARED.match(text):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        rows = first_rows(text, separator)
        widths = Counter(len(row) for row in rows)
        known = most_expected(rows, expected)
        return known * (known > 1), max((n * n * (w - 1) for w, n in widths.items()), default=0)

    return max(_SEPARATORS, key=merit)


def first_rows(text: str, separator: str) -> list[list[str]]:
    """Line by line, so that a stray quote spoils only one."""
    rows: list[list[str]] = []
    for line in [line for line in text[:SAMPLE].splitlines() if line.strip(",;|\t ")][:60]:
        with suppress(csv.Error):
            rows += csv.reader([line], delimiter=separator, skipinitialspace=separator != " ")
    return rows


def most_expected(rows: list[list[str]], expected: Expected) -> int:
    return max((sum(expected(cell.strip()) for cell in row[:60]) for row in rows), default=0)


def delimited_rows(text: str, separator: str) -> list[Row]:
    """The rows that are not empty, each numbered by the line where it starts."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    text = text.rstrip("\0\x1a\r\n " + separator)
    breaks = max(text.count("\n"), text.count("\r"))
    check_size(breaks if breaks > _MOST_LINES else 0, text.count(separator))
    # The extra line makes a quote that is left open in the last row span lines, like any other.
    lines = [*io.StringIO(text + "\n", newline=""), "\n"]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ")
    rows: list[Row] = []
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                spanned = lines[done : reader.line_num]
                list(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            if any(cells):
                rows.append((done + 1, [_cell(cell) for cell in cells]))
                check_size(len(rows), 0)
            done = reader.line_num
    except csv.Error:
        raise InputError(
            f'row {done + 1}: a cell has no end. Close its quote ("), or shorten it.'
        ) from None
    return rows


def _cell(text: str) -> Cell:
    if not text.isprintable() and re.search(CONTROLS, text):
        return InputError("the cell holds a control character. Type it again.")
    if text.startswith('="') and (kept := re.fullmatch(r'="([^"]*)"', text)):
        return kept[1]  # how exporters make Excel keep leading zeros
    return as_typed(text)
