"""Reads the cells of an xlsx workbook.

openpyxl's streaming reader sees no merged cells, and takes a formula without a value for an empty
cell. Its other reader has no bound on memory.
"""

import re
from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta
from functools import lru_cache

from pointwork.errors import InputError
from pointwork.formats.notes import Notes
from pointwork.formats.timetable.package import ZIP_FAULTS, Element, Package, damaged
from pointwork.formats.timetable.sheets import Cell, Row, Sheets, check_size

_TIME = "time"
# The built-in formats of dates and times, with those of East Asian editions.
_BUILT_IN = dict.fromkeys([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)], _TIME)
_LONGEST_DAYS = 1200  # a time cell that holds more is a date
_NO_VALUE = "its formula has no saved value. Open the file in a spreadsheet and save it again."


def workbook_sheets(data: bytes, notes: Notes) -> Sheets:
    try:
        return _Workbook(Package(data), notes).sheets()
    except InputError:
        raise
    except (*ZIP_FAULTS, ValueError, LookupError, OverflowError):
        raise damaged("it is cut short, or a part of it cannot be read") from None


class _Workbook:
    def __init__(self, package: Package, notes: Notes) -> None:
        self._package, self._notes = package, notes
        self._strings: list[str] = []
        self._styles: dict[str, str] = {}
        self._epoch = datetime(1899, 12, 30)
        self._never_calculated = False
        self._rows = self._cells = 0

    def sheets(self) -> Sheets:
        book = dict(self._package.links("").values())["officeDocument"]
        links = self._package.links(book)
        parts = dict(links.values())
        if "sharedStrings" in parts:
            self._strings = [_text(s) for s in self._package.elements(parts["sharedStrings"], "si")]
        if "styles" in parts:
            self._read_styles(parts["styles"])
        shown = {}
        for element in self._package.elements(book, "sheet", "workbookPr", "calcPr"):
            if element.get("date1904") in ("1", "true"):
                self._epoch = datetime(1904, 1, 1)
            self._never_calculated |= element.get("fullCalcOnLoad") in ("1", "true")
            if link := next((v for k, v in element.items() if str(k).endswith("}id")), None):
                name, (kind, part) = element.get("name") or link, links[link]
                if element.get("state", "visible") != "visible":
                    self._notes.left_out("Hidden sheets are left out", name)
                elif kind == "worksheet":
                    shown[name] = part
        return {name: self._sheet(name, part) for name, part in shown.items()}

    def _read_styles(self, part: str) -> None:
        formats = dict(_BUILT_IN)
        for group in self._package.elements(part, "numFmts", "cellXfs"):
            for i, item in enumerate(group):
                number = int(item.get("numFmtId", 0))
                if (code := item.get("formatCode")) is not None:
                    formats[number] = _style(code[:255])
                else:
                    self._styles[str(i)] = formats.get(number, "")

    def _sheet(self, name: str, part: str) -> list[Row]:
        rows: dict[int, list[Cell]] = {}
        merged, number = [], 0
        for element in self._package.elements(part, "row", "mergeCell"):
            if ref := element.get("ref"):
                merged.append(ref)
                continue
            number = int(element.get("r") or number + 1)
            if cells := self._row(element):
                rows[number] = cells
                self._count(1, len(cells))
                if element.get("hidden") in ("1", "true"):
                    self._notes.assumed("Hidden rows are read like the others, in", name)
        numbers = sorted(rows)
        width = max(map(len, rows.values()), default=0)
        for ref in merged:
            self._spread(ref, rows, numbers, width)
        return [(number, rows[number]) for number in numbers]

    def _count(self, rows: int, cells: int) -> None:
        self._rows += rows
        self._cells += cells
        check_size(self._rows, self._cells)

    def _row(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        column = -1
        for element in row:
            ref = element.get("r")
            column = _column(ref.rstrip("0123456789")) if ref else column + 1
            if len(element) and (cell := self._cell(element)) != "":
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cell
        return cells

    def _cell(self, element: Element) -> Cell:
        kind, value, formula = element.get("t", "n"), None, False
        for child in element:
            tag = str(child.tag).rpartition("}")[2]
            if tag == "is":
                return _text(child)
            if tag == "v":
                value = child.text or ""
            formula |= tag == "f"
        if kind == "str" and value is not None:
            return _unescaped(value)
        # Libraries that cannot calculate save no value, or 0 and a request to calculate.
        if formula and (not value or (value == "0" and self._never_calculated)):
            return InputError(_NO_VALUE)
        if not value:
            return ""
        if kind == "s":
            if int(value) < 0:  # which Python would count from the end
                raise damaged("a cell names a text that it does not hold")
            return self._strings[int(value)]
        if kind == "b":
            return "yes" if value in ("1", "true") else "no"
        if kind == "e":
            return InputError(f"the cell shows the error {value}. Mend its formula.")
        if kind == "d":
            return value.removeprefix("T")
        return self._number(float(value), self._styles.get(element.get("s", "0"), ""))

    def _number(self, number: float, style: str) -> Cell:
        if style == _TIME:
            if not -_LONGEST_DAYS < number < 2_900_000:
                return InputError(f"{number:g} is formatted as a time, but is none. Correct it.")
            time = timedelta(seconds=round(number * 86400, 3))
            return time if number < _LONGEST_DAYS else self._epoch + time
        if style and number >= 0 and number.is_integer():
            digits = f"{number:.0f}".zfill(style.count("0"))
            return f"{digits[:-2]}:{digits[-2:]}" if ":" in style else digits
        return number

    def _spread(
        self, ref: str, rows: dict[int, list[Cell]], numbers: list[int], width: int
    ) -> None:
        """Each cell of a merged range gets the value that the range shows."""
        if not (corners := re.fullmatch(r"([A-Z]+)([0-9]+):([A-Z]+)([0-9]+)", ref)):
            return
        left, right = _column(corners[1]), min(_column(corners[3]) + 1, width)
        top, bottom = int(corners[2]), int(corners[4])
        if left < min(right, len(rows.get(top, ()))):
            for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
                cells = rows[number]
                self._count(0, right - min(left, len(cells)))
                cells += [""] * (right - len(cells))
                cells[left:right] = [rows[top][left]] * (right - left)


@lru_cache(maxsize=2**14)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise damaged("a cell has no proper address")
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters))) - 1


def _style(code: str) -> str:
    """_TIME, or a pattern that pads a number with zeros, such as 0000 or 00:00, or nothing."""
    if re.fullmatch(r"00+|0+:00", padded := re.sub(r'["\\]', "", code)):
        return padded
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', "", code.lower())
    return _TIME if re.search("[dmyhs]", bare) else ""


def _text(element: Element) -> str:
    """Its runs, without the phonetic guides."""
    pieces = []
    for child in element:
        tag = str(child.tag).rpartition("}")[2]
        pieces.append(child.text if tag == "t" else child.findtext("{*}t") if tag == "r" else "")
    return _unescaped("".join(filter(None, pieces)))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = re.sub("_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
