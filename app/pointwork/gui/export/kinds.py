"""What can be exported. Free of Qt, so that commands can check their options first."""

from collections.abc import Sequence
from pathlib import Path

from pointwork.errors import InputError

PICTURE_KINDS = ("time-distance", "layout", "occupation", "speed")
DISPLIB_KINDS = ("occupation", "delay", "cost")
STILL_FORMATS = ("png", "svg", "pdf")
MOVING_FORMATS = ("gif", "webp")
REPORT_FORMATS = ("html", "csv", "xlsx")


def format_of(path: Path, formats: Sequence[str]) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in formats:
        *others, last = (f".{ending}" for ending in formats)
        endings = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"{path}: the format is unknown. End the name with {endings}.")
    return suffix
