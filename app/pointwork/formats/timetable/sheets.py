"""Rows of cells, as a file holds them, and the limits on their number."""

from collections.abc import Callable
from datetime import datetime, timedelta

from pointwork.errors import InputError

# A cell that cannot be read holds its error, which matters only if the cell is needed.
Cell = str | float | timedelta | datetime | InputError
Row = tuple[int, list[Cell]]  # with its number in the file
Sheets = dict[str, list[Row]]  # a text file has one, with no name
Expected = Callable[[str], bool]  # whether a cell's text is a heading or a known name

MOST_BYTES = 30 * 2**20
MOST_UNPACKED_BYTES = 100 * 2**20
MOST_ROWS = 200_000
MOST_CELLS = 3_000_000


def too_much(amount: str) -> InputError:
    return InputError(f"it has more than {amount}, the most for a timetable. Split it up.")


def check_size(rows: int, cells: int) -> None:
    if rows > MOST_ROWS:
        raise too_much(f"{MOST_ROWS:,} rows")
    if cells > MOST_CELLS:
        raise too_much(f"{MOST_CELLS:,} cells")
