"""Joins files of rolling stock and of running paths to a project, or to a run."""

from collections.abc import Callable, Sequence
from os import PathLike
from os.path import lexists
from pathlib import Path
from typing import TypeVar

from msgspec import to_builtins
from msgspec.structs import replace

from pointwork.errors import InputError, quoted, suggest
from pointwork.formats.files import read_bytes
from pointwork.formats.notes import Note
from pointwork.formats.rolling_stock import read_rolling_stock, read_running_paths
from pointwork.formats.sources import bare_name, reading
from pointwork.model.built_in_stock import BUILT_IN
from pointwork.model.decoding import decode
from pointwork.model.project import Project, RollingStock
from pointwork.model.running_path import RunningPath

_Item = TypeVar("_Item", RollingStock, RunningPath)
Tell = Callable[[str], None]  # is given each note, with its file


def load_types(file: Path, tell: Tell) -> tuple[RollingStock, ...]:
    return _loaded(file, lambda data: read_rolling_stock(data, bare_name(file)), tell)


def with_types(project: Project, types: Sequence[RollingStock], tell: Tell) -> Project:
    """A new type takes the place of one with its id."""
    held = {stock.id: stock for stock in project.rolling_stock}
    if changed := [own.id for own in types if (BUILT_IN | held).get(own.id, own) != own]:
        tell(f"These types take the place of others with their ids: {quoted(changed)}.")
    return replace(project, rolling_stock=tuple((held | {own.id: own for own in types}).values()))


def chosen_type(
    train: RollingStock | str | PathLike[str], name: str | None, tell: Tell
) -> RollingStock:
    """`train` is a type, a file, or the name of a built-in type."""
    if isinstance(train, RollingStock):
        return decode(to_builtins(train), RollingStock)
    file = Path(train)
    if str(train).lower() in BUILT_IN and not file.is_file():
        return _chosen([BUILT_IN[str(train).lower()]], name, "train", file, tell)
    if not lexists(file) and str(train).isalpha():
        remedy = suggest(str(train), BUILT_IN, f"Name a file, or {quoted(BUILT_IN, 'or')}.")
        raise InputError(f"{train}: there is no such file or built-in type. {remedy}")
    return _chosen(load_types(file, tell), name, "train", file, tell)


def chosen_path(file: Path, name: str | None, tell: Tell) -> RunningPath:
    return _chosen(_loaded(file, read_running_paths, tell), name, "path", file, tell)


def _loaded(
    file: Path, read: Callable[[bytes], tuple[tuple[_Item, ...], tuple[Note, ...]]], tell: Tell
) -> tuple[_Item, ...]:
    with reading(file):
        items, report = read(read_bytes(file))
    for note in report:
        if note.kind != "read":
            tell(f"{file}: {note}")
    return items


def _chosen(items: Sequence[_Item], name: str | None, noun: str, file: Path, tell: Tell) -> _Item:
    ids = [item.id for item in items]
    if name is None:
        if len(ids) > 1:
            tell(f"{file}: Of the {noun}s {quoted(ids)}, the first is taken.")
        return items[0]
    if name not in ids:
        raise InputError(f'{file}: there is no {noun} "{name}". Use {quoted(ids, "or")}.')
    return items[ids.index(name)]
