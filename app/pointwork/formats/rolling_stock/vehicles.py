"""The keys of railtoolkit rolling stock that are read. Units are t, m, km/h, N and per mille."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from pointwork.errors import refuse
from pointwork.formats.notes import Notes
from pointwork.formats.rolling_stock.railtoolkit import note_unread, read_document
from pointwork.model.decoding import decode
from pointwork.model.integrity import repeats
from pointwork.model.project import Id, Length, Speed

_Tonnes = Annotated[float, Meta(ge=0, le=1e5)]
_Permille = Annotated[float, Meta(ge=0, le=1000)]
_Effort = tuple[Annotated[float, Meta(ge=0, le=2000)], Annotated[float, Meta(ge=0, le=1e8)]]


class Vehicle(Struct, frozen=True):
    id: Id
    vehicle_type: Literal["traction unit", "multiple unit", "passenger", "freight"]
    length: Length
    mass: Annotated[float, Meta(ge=0.001, le=1e5)]
    load_limit: _Tonnes = 0.0
    mass_traction: _Tonnes | None = None
    speed_limit: Speed | None = None
    a_braking: Annotated[float, Meta(ge=-10, le=10)] | None = None
    rotation_mass: Annotated[float, Meta(ge=1, le=2)] | None = None
    base_resistance: _Permille | None = None
    rolling_resistance: _Permille = 0.0
    air_resistance: _Permille | None = None
    tractive_effort: tuple[_Effort, ...] = ()

    @property
    def is_powered(self) -> bool:
        return self.vehicle_type.endswith("unit")

    @property
    def driven_t(self) -> float:
        return self.mass if self.mass_traction is None else self.mass_traction


class Formation(Struct):
    id: Id
    formation: Annotated[tuple[Id, ...], Meta(max_length=1000)] = ()


class Fleet(Struct):
    trains: Annotated[tuple[Formation, ...], Meta(max_length=1000)] = ()
    vehicles: tuple[Vehicle, ...] = ()


def read_fleet(data: bytes, notes: Notes) -> Fleet:
    document = read_document(data, notes)
    if isinstance(document.get("vehicles"), list):
        document["vehicles"] = [_flat(item) for item in document["vehicles"]]
    fleet = decode({key: value for key, value in document.items() if value is not None}, Fleet)
    refuse(repeats("train", (train.id for train in fleet.trains)))
    refuse(repeats("vehicle", (vehicle.id for vehicle in fleet.vehicles)))
    note_unread(document.get("trains") or (), Formation, notes)
    note_unread(document.get("vehicles") or (), Vehicle, notes)
    return fleet


def _flat(item: Any) -> Any:
    """Later schemas group the keys, and name the two parts of a point of the curve."""
    if not isinstance(item, dict):
        return item
    flat: dict[str, Any] = {}
    for key, value in item.items():
        grouped = key in ("resistances", "traction", "brakes") and isinstance(value, dict)
        flat |= value if grouped else {key: value}
    if isinstance(curve := flat.get("tractive_effort"), list):
        flat["tractive_effort"] = [
            [own.get("speed"), own.get("effort")] if isinstance(own, dict) else own for own in curve
        ]
    return {key: value for key, value in flat.items() if value is not None}
