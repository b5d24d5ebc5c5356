"""Keeps an output from taking the place of a file that the user still needs."""

import os
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from pointwork.errors import InputError
from pointwork.formats import displib
from pointwork.formats.files import check_writable, read_bytes, write_atomically
from pointwork.formats.json_text import parse_json
from pointwork.formats.project_file import FORMAT


def same_file(one: Path, other: Path) -> bool:
    """Also through links, and on disks that ignore case. Neither need exist."""
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def check_outputs(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Each output must be writable, and a file of its own. None is a file that was not named."""
    written, read = list(filter(None, outputs)), list(filter(None, inputs))
    for i, output in enumerate(written):
        check_writable(output)
        if any(same_file(output, path) for path in read):
            raise InputError(f"{output}: this would overwrite the input. Choose another name.")
        if any(same_file(output, path) for path in written[:i]):
            raise InputError(f"{output}: this file is named twice. Choose another name.")


def refuse_plan_over_project(output: Path | None) -> None:
    """Plans and projects both end in .json, so a slip of the hand is enough."""
    if output is None or not output.is_file():
        return
    try:
        old = parse_json(read_bytes(output))
    except InputError:
        return
    is_project = isinstance(old, dict) and old.get("format") == FORMAT
    if is_project or displib.is_problem(old):
        kind = "a project" if is_project else "a DISPLIB problem"
        raise InputError(f"{output}: this would overwrite {kind} with a plan. Choose another name.")


def keep_backup(path: Path) -> Path:
    """Copies the file to NAME.bak, or to NAME.2.bak and so on if that is taken."""
    try:
        data = read_bytes(path)
    except InputError as error:
        raise error.in_file(path) from None
    names = (path.with_name(f"{path.name}{f'.{n}' * (n > 1)}.bak") for n in count(1))
    backup = next(name for name in names if not os.path.lexists(name))
    write_atomically(backup, data)
    return backup
