"""Writes rows as CSV or as a workbook. Text is never a formula, and no digit is lost."""

import io
import re
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from pointwork.errors import InputError
from pointwork.formats.reports.csv_table import csv_bytes
from pointwork.model.clock import format_clock

Written = str | Decimal | timedelta
Rows = Sequence[Sequence[Written]]

_LONGEST_CELL = 32_767
_MOST_DIGITS = 15  # that Excel keeps


def sheet_bytes(title: str, rows: Rows, suffix: str) -> bytes:
    """The first row holds the headings. A title, if there is one, goes above it."""
    above = [[title]] if title else []
    if suffix.lower() == ".csv":
        return csv_bytes([*above, *([_for_csv(cell) for cell in row] for row in rows)])
    if suffix.lower() == ".xlsx":
        return _workbook(above, rows)
    raise InputError(f'a timetable cannot be written as "{suffix}". Use .csv or .xlsx.')


def _for_csv(cell: Written) -> str | Decimal:
    return format_clock(cell.total_seconds()) if isinstance(cell, timedelta) else cell


def _workbook(above: Rows, rows: Rows) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for row in rows:
        if any(isinstance(cell, str) and len(_escaped(cell)) > _LONGEST_CELL for cell in row):
            raise InputError(f'train "{row[0]}" has too much text for an Excel cell. Use .csv.')
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Timetable")
    sheet.freeze_panes = f"B{len(above) + 2}"
    for c, column in enumerate(zip(*rows[:200], strict=True), 1):
        width = max(len(str(_for_csv(cell))) for cell in column)
        sheet.column_dimensions[get_column_letter(c)].width = min(width + 3, 70)

    def written(value: Written, bold: bool) -> object:
        if isinstance(value, Decimal) and len(value.as_tuple().digits) <= _MOST_DIGITS:
            return float(value)
        if isinstance(value, timedelta):
            cell = WriteOnlyCell(sheet, value / timedelta(days=1))
            cell.number_format = "[h]:mm:ss"
            return cell
        text = _escaped(str(value))
        if not bold and (not text or text[0].isalpha()):
            return text or None
        cell = WriteOnlyCell(sheet, text)
        cell.data_type, cell.quotePrefix = "s", True
        if bold:
            cell.font = Font(bold=True)
        return cell

    for r, row in enumerate([*above, *rows]):
        sheet.append([written(value, r == len(above)) for value in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _escaped(text: str) -> str:
    """In a workbook, _x0041_ would stand for an A."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)
