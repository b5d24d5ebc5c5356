"""Tables as an Excel workbook, in which text is never a formula."""

import io
from collections.abc import Mapping

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from pointwork.plan.tables import ClockTime, Table, cell_text


def xlsx_bytes(sheets: Mapping[str, Table]) -> bytes:
    book = Workbook()
    book.remove(book.worksheets[0])
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "B2"
        for r, row in enumerate([table.header, *table.rows], 1):
            for c, value in enumerate(row, 1):
                cell = sheet.cell(r, c)
                if isinstance(value, ClockTime) and value >= 0:  # Excel has no negative times
                    cell.value, cell.number_format = value / 86400, "[h]:mm:ss"
                elif isinstance(value, str | ClockTime):
                    cell.value = ILLEGAL_CHARACTERS_RE.sub("\ufffd", cell_text(value)) or None
                    cell.data_type, cell.quotePrefix = "s", True
                else:
                    cell.value = value
                if r == 1:
                    cell.font = Font(bold=True)
        for c, column in enumerate(zip(table.header, *table.rows, strict=True), 1):
            width = max(len(cell_text(value)) for value in column)
            sheet.column_dimensions[get_column_letter(c)].width = min(width + 3, 70)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
