"""Reads and writes whole files, with errors in a user's words."""

import errno
import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from pointwork.errors import InputError

MOST_BYTES = 200 * 2**20
_PIECE_BYTES = 2**20
# On Windows, a virus scanner or an indexer holds a file for a moment after each change.
_PAUSES_S = (0.05, 0.15, 0.4)
_REMEDIES = {
    errno.ENOSPC: "Make room, or choose another place.",
    errno.EACCES: "Close the program that has it open, or choose another place.",
}


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            # A read reserves all that it asks for, and a pipe does not tell its size.
            size = os.fstat(file.fileno()).st_size
            pieces: list[bytes] = []
            total = 0
            while max(size, total) <= MOST_BYTES:
                if not (piece := file.read(max(size - total, _PIECE_BYTES))):
                    return b"".join(pieces)
                pieces.append(piece)
                total += len(piece)
    except FileNotFoundError:
        raise InputError("there is no such file. Check the name.") from None
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}.") from None
    except MemoryError:
        raise InputError("there is too little memory to read it. Close some programs.") from None
    raise InputError(f"it is larger than {MOST_BYTES >> 20} MB, the most that Pointwork reads.")


def check_writable(path: Path) -> None:
    """Refuse a hopeless destination before the work that would fill it."""
    try:
        folder = path.resolve().parent
        is_folder, has_folder, exists = path.is_dir(), folder.is_dir(), path.exists()
    except PermissionError:
        raise InputError(f"{path}: its folder is closed to you. Choose another place.") from None
    except (OSError, RuntimeError, ValueError):  # too long a name, or a loop of links
        raise InputError(f"{path}: this name cannot be used. Choose another.") from None
    if is_folder:
        raise InputError(f"{path}: this is a folder. Name a file.")
    if not has_folder:
        raise InputError(f'{path}: there is no folder "{path.parent}". Create it first.')
    if not _is_stream(path) and not os.access(folder, os.W_OK):
        raise InputError(f"{path}: its folder is read-only. Choose another place.")
    if exists and not os.access(path, os.W_OK):  # renaming over it would work all the same
        raise InputError(f"{path}: it is read-only. Choose another name, or allow writing to it.")


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever fails, the file afterwards holds either its old bytes or all the new ones."""
    check_writable(path)
    try:
        if _is_stream(path):
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "Choose another place.")
        raise InputError(f"{path}: it cannot be written: {error.strerror}. {remedy}") from None


def _is_stream(path: Path) -> bool:
    """A pipe or a device, which must not be replaced."""
    return path.exists() and not path.is_file()


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".pointwork-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # there is no old file, or the disk has no modes
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _rename(draft, target)
    finally:
        with suppress(OSError):
            draft.unlink()


def _rename(draft: Path, target: Path) -> None:
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause_s)
    draft.replace(target)
