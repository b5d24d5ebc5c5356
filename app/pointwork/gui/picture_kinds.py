"""The pictures that can be exported. Free of Qt, so that commands can check their options first."""

from pathlib import Path

from pointwork.errors import InputError

PICTURE_KINDS = ("time-distance", "layout")
PICTURE_FORMATS = ("png", "svg", "pdf")


def picture_format(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in PICTURE_FORMATS:
        raise InputError(
            f"{path}: the picture's format is unknown. End it with .png, .svg or .pdf."
        )
    return suffix
