"""Timetable files as rows of cells: CSV and xlsx. What the cells mean is up to `editing`."""

import re

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.packed import ZIP
from pointwork.formats.timetable import delimited
from pointwork.formats.timetable.encodings import decoded, wide_or_marked
from pointwork.formats.timetable.sheets import MOST_BYTES, Expected, Row, Sheets, too_much

_MARKUP = r'\s*(<[?!A-Za-z]|\{|\[\s*([\[\]{"]|[-0-9.]+\s*[,\]]))'


def is_table(data: bytes, expected: Expected) -> bool:
    """Also for the spreadsheets that `read_sheets` refuses by name."""
    if _unread_kind(data) or _is_workbook(data):
        return True
    text = _start(data)
    if not _is_plain(text):
        return False
    rows = delimited.first_rows(text, delimited.separator_of(text, expected))
    if rows and all(len(row) == 1 for row in rows):
        text = "\n".join(row[0] for row in rows)
        rows = delimited.first_rows(text, delimited.separator_of(text, expected))
    timed = sum(any(re.fullmatch(r"\d\d?[:.h]\d\d(:\d\d)?", c) for c in row[1:]) for row in rows)
    return delimited.most_expected(rows, expected) > 1 or timed >= max(2, len(rows) / 3)


def read_sheets(data: bytes, expected: Expected, notes: Notes) -> tuple[str, Sheets]:
    """The name of the format, and the rows that are not empty."""
    if kind := _unread_kind(data):
        raise InputError(f"this is {kind}. Open it, and save it as a plain .xlsx or as CSV.")
    if len(data) > MOST_BYTES:
        raise too_much(f"{MOST_BYTES >> 20} MB")
    if _is_workbook(data):
        from pointwork.formats.timetable.workbook import workbook_sheets

        sheets = workbook_sheets(data, notes)
        return "xlsx", {name: _split_up(rows, expected, notes) for name, rows in sheets.items()}
    if not _is_plain(_start(data)):
        raise InputError("this is not a timetable. Give a CSV or .xlsx file.")
    text = decoded(data, expected, notes)
    separator = delimited.separator_of(text, expected)
    rows = delimited.delimited_rows(text, separator)
    if not rows:
        raise InputError("the file is empty.")
    return "CSV", {"": _split_up(rows, expected, notes)}


def _split_up(rows: list[Row], expected: Expected, notes: Notes) -> list[Row]:
    """A spreadsheet that expects another separator puts each whole line into its first cell."""
    if not all(isinstance(cells[0], str) and not any(cells[1:]) for _, cells in rows):
        return rows
    lines = [" ".join(str(cells[0]).splitlines()) for _, cells in rows]
    text = "\n".join(lines)
    separator = delimited.separator_of(text, expected)
    if delimited.most_expected(delimited.first_rows(text, separator), expected) < 3:
        return rows
    notes.repaired("Each row was all in one cell, and is split up")
    return [(rows[i - 1][0], cells) for i, cells in delimited.delimited_rows(text, separator)]


def _start(data: bytes) -> str:
    encoding = wide_or_marked(data) or "utf-8"
    return data[: delimited.SAMPLE].decode(encoding, "replace").lstrip("\ufeff").rstrip("\0")


def _is_plain(text: str) -> bool:
    """A stray control character is a fault in a text file, and many make a binary one."""
    controls = [match.start() for match in re.finditer(delimited.CONTROLS, text)]
    binary = controls and (controls[0] < 8 or len(controls) > 3 + len(text) / 100)
    return not (binary or re.match(_MARKUP, text))


def _is_workbook(data: bytes) -> bool:
    # Names stand unpacked in a zip, so that this also holds for one that is cut short.
    return data.startswith(ZIP) and re.search(rb"xl[/\\](workbook|worksheets)", data) is not None


def _unread_kind(data: bytes) -> str | None:
    if data.startswith(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"):
        locked = "EncryptedPackage".encode("utf-16-le") in data
        return "a workbook with a password" if locked else "an old Excel file (.xls)"
    if data.startswith(ZIP):
        if b"opendocument.spreadsheet" in data[:200] or (
            data[30:38] == b"mimetype" and b"content.xml" in data and b"opendoc" not in data[:200]
        ):
            return "an OpenDocument spreadsheet (.ods)"
        if b"xl/workbook.bin" in data:
            return "a binary Excel workbook (.xlsb)"
    return None
