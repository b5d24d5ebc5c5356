"""The keys of RailJSON 3 that are read, over all its versions. Others are passed over."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from pointwork.model.project import Gradient, Id

Position = Annotated[float, Meta(ge=-1e7, le=1e7)]


class Line(Struct):
    coordinates: tuple[Annotated[tuple[float, ...], Meta(min_length=2)], ...] = ()


class Slope(Struct):
    gradient: Gradient
    begin: Position
    end: Position


class Curve(Struct):
    radius: Annotated[float, Meta(ge=-1e300, le=1e300)]
    begin: Position
    end: Position


class TrackSection(Struct):
    id: Id
    length: Annotated[float, Meta(gt=0, le=1e7)]
    geo: Line | None = None
    slopes: tuple[Slope, ...] | None = None
    curves: tuple[Curve, ...] | None = None
    loading_gauge_limits: tuple[Any, ...] | None = None
    sch: Any = None


class Endpoint(Struct):
    track: Id
    endpoint: Literal["BEGIN", "END"]


class Switch(Struct):
    id: Id
    switch_type: Id
    ports: dict[str, Any]  # each an Endpoint, decoded singly so that an error names its port
    group_change_delay: float = 0.0


class Link(Struct):
    """A joint, from before `link` became a type of switch."""

    src: Endpoint
    dst: Endpoint
    id: Id = "link"
    navigability: str = "BOTH"


class Connection(Struct):
    src: Id
    dst: Id


class SwitchType(Struct):
    id: Id
    groups: dict[str, Any]  # each a list of Connections


class Located(Struct):
    id: Id
    track: Id
    position: Position


class LogicalSignal(Struct):
    settings: dict[str, Any] = {}

    def has(self, setting: str) -> bool:
        return str(self.settings.get(setting)).lower() == "true"


class Signal(Located):
    direction: Literal["START_TO_STOP", "STOP_TO_START"]
    logical_signals: tuple[LogicalSignal, ...] | None = None


class TrackRange(Struct):
    track: Id
    begin: Position
    end: Position
    applicable_directions: str = "BOTH"


class SpeedSection(Struct):
    id: Id
    track_ranges: tuple[TrackRange, ...]
    speed_limit: Annotated[float, Meta(ge=0.03, le=555)] | None = None  # in m/s
    speed_limit_by_tag: dict[str, Any] | None = None
    on_routes: tuple[str, ...] | None = None


class PointPart(Struct):
    track: Id
    position: Position


class Identifier(Struct):
    name: str | None = None


class PointExtensions(Struct):
    identifier: Identifier | None = None


class OperationalPoint(Struct):
    id: Id
    parts: tuple[PointPart, ...]
    name: str | None = None
    extensions: PointExtensions | None = None

    @property
    def station(self) -> str:
        identifier = self.extensions.identifier if self.extensions else None
        return (self.name or (identifier.name if identifier else "") or "").strip() or self.id


class Infrastructure(Struct):
    track_sections: tuple[TrackSection, ...]
    switches: tuple[Switch, ...] = ()
    track_section_links: tuple[Link, ...] = ()
    switch_types: tuple[SwitchType, ...] = ()
    extended_switch_types: tuple[SwitchType, ...] = ()
    signals: tuple[Signal, ...] = ()
    detectors: tuple[Located, ...] = ()
    buffer_stops: tuple[Located, ...] = ()
    speed_sections: tuple[SpeedSection, ...] = ()
    operational_points: tuple[OperationalPoint, ...] = ()
