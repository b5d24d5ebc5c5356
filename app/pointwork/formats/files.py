"""Reads and writes whole files, with errors in a user's words."""

import os
import secrets
import shutil
from pathlib import Path

from pointwork.errors import InputError

MOST_BYTES = 200 * 2**20


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file. Check the name.") from None
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}.") from None
    if len(data) > MOST_BYTES:
        raise InputError(f"it is larger than {MOST_BYTES >> 20} MB, the most that Pointwork reads.")
    return data


def check_writable(path: Path) -> None:
    """Refuse a hopeless destination before the work that would fill it."""
    try:
        is_folder, has_folder = path.is_dir(), path.resolve().parent.is_dir()
    except (OSError, RuntimeError):  # too long a name, or a loop of links
        raise InputError(f"{path}: this name cannot be used. Choose another.") from None
    if is_folder:
        raise InputError(f"{path}: this is a folder. Name a file.")
    if not has_folder:
        raise InputError(f'{path}: there is no folder "{path.parent}". Create it first.')


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever fails, the file afterwards holds either its old bytes or all the new ones."""
    check_writable(path)
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be replaced
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except OSError as error:
        raise InputError(
            f"{path}: it cannot be written: {error.strerror}. Choose another place."
        ) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".pointwork-{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
