"""Reads railtoolkit's running paths. A row is a list in schema 2022.05, and has keys later."""

from itertools import pairwise
from typing import Annotated, Any, TypeVar

from msgspec import Meta, Struct

from pointwork.errors import InputError, refuse
from pointwork.formats.notes import Notes
from pointwork.formats.rolling_stock.railtoolkit import note_unread, read_document
from pointwork.model.decoding import decode
from pointwork.model.integrity import repeats
from pointwork.model.project import Gradient, Id, Speed
from pointwork.model.running_path import PathPoint, PathSection, RunningPath, TrainPart

_Position = Annotated[float, Meta(ge=-1e7, le=1e7)]
_Row = TypeVar("_Row", bound=Struct)
_SHORTEST_M = 0.001


class _End(Struct):
    position: _Position


class _Change(_End):
    speed: Speed | None = None
    resistance: Gradient | None = None


class _Point(Struct):
    position: _Position
    label: str | float | None = None
    measure: TrainPart = "front"
    id: str | None = None


class _Path(Struct):
    id: Id
    characteristic_sections: tuple[Any, ...]
    points_of_interest: tuple[Any, ...] | None = None


class _Paths(Struct):
    paths: Annotated[tuple[_Path, ...], Meta(min_length=1)]


def read_paths(data: bytes, notes: Notes) -> tuple[RunningPath, ...]:
    document = read_document(data, notes)
    listed = decode(document, _Paths).paths
    refuse(repeats("path", (path.id for path in listed)))
    note_unread(document["paths"], _Path, notes)
    for key, kind in ("characteristic_sections", _Change), ("points_of_interest", _Point):
        rows = (row for path in listed for row in getattr(path, key) or ())
        note_unread((row for row in rows if isinstance(row, dict)), kind, notes)
    paths = []
    for path in listed:
        try:
            paths.append(RunningPath(path.id, _sections(path, notes), _points(path)))
        except InputError as error:
            raise InputError(f'path "{path.id}", {error}') from None
    return tuple(paths)


def _row(row: Any, kind: type[_Row], columns: tuple[str, ...], where: str) -> _Row:
    if isinstance(row, list) and len(row) == len(columns):
        row = dict(zip(columns, row, strict=True))
    if not isinstance(row, dict):
        raise InputError(f"{where}: write it as [{', '.join(columns)}], with decimal points.")
    return decode(row, kind, where)


def _sections(path: _Path, notes: Notes) -> tuple[PathSection, ...]:
    """The last row only marks the end."""
    columns, rows = _Change.__struct_fields__, path.characteristic_sections
    if len(rows) < 2:
        raise InputError('"characteristic_sections": give a row for the start and one for the end.')
    changes = [_row(row, _Change, columns, f"section {i}") for i, row in enumerate(rows[:-1], 1)]
    end = _row(rows[-1], _End, columns, f"section {len(rows)}")
    limit_kmh, resistance = changes[0].speed, 0.0
    if limit_kmh is None:
        raise InputError('section 1: "speed" is missing. Add it.')
    if changes[0].resistance is None:
        notes.assumed("Until its first resistance, a path is level", path.id)
    sections = []
    spans = pairwise(own.position for own in (*changes, end))
    for i, (change, (from_m, to_m)) in enumerate(zip(changes, spans, strict=True), 2):
        if to_m < from_m:
            raise InputError(
                f"section {i}: {to_m:.10g} m comes after {from_m:.10g} m. "
                "List the positions in rising order."
            )
        limit_kmh = change.speed or limit_kmh
        resistance = resistance if change.resistance is None else change.resistance
        if to_m > from_m:
            sections.append(PathSection(from_m, to_m, limit_kmh, resistance))
    if end.position - changes[0].position < _SHORTEST_M:
        raise InputError('"characteristic_sections": it has no length. Move the last row on.')
    return tuple(sections)


def _points(path: _Path) -> tuple[PathPoint, ...]:
    points = []
    for i, row in enumerate(path.points_of_interest or (), 1):
        own = _row(row, _Point, ("position", "label", "measure"), f"point {i}")
        label = f"{own.label:.15g}" if isinstance(own.label, float) else own.label
        points.append(PathPoint(label or own.id or str(i), own.position, own.measure))
    return tuple(points)
