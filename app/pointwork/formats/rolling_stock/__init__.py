"""Reads types of rolling stock, from railtoolkit YAML or RailJSON, and railtoolkit's paths."""

from pointwork.errors import InputError, counted
from pointwork.formats.json_text import parse_json
from pointwork.formats.notes import Note, Notes
from pointwork.formats.packed import unpacked
from pointwork.formats.rolling_stock.recognising import kind_of
from pointwork.model.project import RollingStock
from pointwork.model.running_path import RunningPath


def is_rolling_stock(data: bytes) -> bool:
    try:
        kind = kind_of(unpacked(data))
    except InputError:
        return False
    return kind in ("railtoolkit rolling stock", "RailJSON rolling stock")


def read_rolling_stock(data: bytes, name: str) -> tuple[tuple[RollingStock, ...], tuple[Note, ...]]:
    """At least one type, and the report. A type that has no name of its own takes `name`."""
    from pointwork.formats.rolling_stock import formations, railjson

    data, notes = unpacked(data), Notes()
    kind = kind_of(data)
    if kind == "RailJSON rolling stock":
        types = railjson.read_types(parse_json(data), name or "imported", notes)
    elif kind == "railtoolkit rolling stock":
        types = formations.read_types(data, notes)
    else:
        raise InputError(
            f"{_what(data)}. Name railtoolkit rolling stock (YAML) or RailJSON rolling stock."
        )
    notes.read(f"{counted(len(types), 'type')} of {kind}", *(stock.id for stock in types))
    return types, notes.report()


def read_running_paths(data: bytes) -> tuple[tuple[RunningPath, ...], tuple[Note, ...]]:
    """At least one path, and the report."""
    from pointwork.formats.rolling_stock.paths import read_paths

    data, notes = unpacked(data), Notes()
    if kind_of(data) != "railtoolkit running path":
        raise InputError(f"{_what(data)}. Name a railtoolkit running path (YAML).")
    return read_paths(data, notes), notes.report()


def _what(data: bytes) -> str:
    if kind := kind_of(data):
        return f"this is {'a ' * kind.endswith('path')}{kind}"
    return "it is neither rolling stock nor a running path" if data.strip() else "the file is empty"
