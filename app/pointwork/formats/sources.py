"""What a reader takes from its file's name, and how its errors name the file."""

import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pointwork.errors import InputError

_PACKED = (".gz", ".bz2", ".xz", ".zip")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(path) from None
    except MemoryError:
        text = "there is not enough memory to read it. Close other programs, or use a smaller file."
        raise InputError(text).in_file(path) from None


def bare_name(path: Path) -> str:
    """As text that can be saved: a name need not be valid Unicode, and macOS splits accents off."""
    stem = Path(path.stem).stem if path.suffix.lower() in _PACKED else path.stem
    return unicodedata.normalize("NFC", stem.encode(errors="replace").decode())
