"""Reads the JSON of Overpass and of OpenStreetMap's API, with or without `geometry`."""

from typing import Annotated, Any

import msgspec

from pointwork.errors import InputError
from pointwork.formats.osm.extract import Collector, Extract
from pointwork.model.project import Place

_Id = Annotated[int, msgspec.Meta(ge=-(2**62), le=2**62)]


class _Placed(msgspec.Struct, kw_only=True):
    lat: float | None = None
    lon: float | None = None

    @property
    def place(self) -> Place | None:
        return None if self.lon is None or self.lat is None else (self.lon, self.lat)


class _Shaped(_Placed, kw_only=True):
    type: str
    geometry: list[_Placed | None] = []
    center: _Placed | None = None

    def __post_init__(self) -> None:
        self.type = self.type.strip().lower()

    @property
    def places(self) -> list[Place | None]:
        return [point.place if point else None for point in self.geometry]


class _Member(_Shaped, kw_only=True):
    ref: _Id


class _Element(_Shaped, kw_only=True):
    id: _Id
    tags: dict[str, str | int | float | None] | None = None
    nodes: list[_Id] = []
    members: list[_Member] = []
    visible: bool = True


class _Bounds(msgspec.Struct):
    minlon: float
    minlat: float
    maxlon: float
    maxlat: float


class _Answer(msgspec.Struct):
    elements: list[dict[str, Any]]
    bounds: _Bounds | None = None
    remark: str = ""


def extract_from_json(document: dict[str, Any]) -> Extract:
    try:
        answer = msgspec.convert(document, _Answer, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"this is not Overpass JSON: {error}. Export the map again.") from None
    collector = Collector()
    collector.remark(answer.remark)
    if box := answer.bounds:
        collector.extract.bounds.append((box.minlon, box.minlat, box.maxlon, box.maxlat))
    for position, entry in enumerate(answer.elements, 1):
        if entry.get("type") in ("area", "count"):
            continue
        try:
            element = msgspec.convert(entry, _Element, strict=False)
        except msgspec.ValidationError as error:
            raise InputError(f"element {position}: {error}. Export the map again.") from None
        if element.visible:
            _collect(element, collector)
    return collector.finish()


def _collect(element: _Element, collector: Collector) -> None:
    tags = {k.strip(): str(v) for k, v in (element.tags or {}).items() if v is not None}
    if element.type == "node":
        collector.node(element.id, element.place, tags)
    elif element.type == "way":
        places = element.places
        if not (places or element.nodes) and element.center:
            places = [element.center.place]
        collector.way(element.id, element.nodes, places, tags)
    elif element.type == "relation":
        for member in element.members:
            if member.type == "node":
                collector.node(member.ref, member.place)
            elif member.type == "way":
                collector.way(member.ref, [], member.places, {})
        collector.relation(element.id, [(m.type, m.ref) for m in element.members], tags)
    else:
        text = "Elements that are no node, way or relation are left out"
        collector.extract.notes.left_out(text, f"{element.type} {element.id}")
