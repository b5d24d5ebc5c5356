"""The Project: only what the user entered. The annotations are also the file's schema."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

# The ranges are wide for a railway, and keep every derived time exact to a microsecond.
Id = Annotated[str, Meta(min_length=1)]
Coordinate = Annotated[float, Meta(ge=-1e9, le=1e9)]
Length = Annotated[float, Meta(ge=0.001, le=1e7)]
Speed = Annotated[float, Meta(ge=0.1, le=2000)]
Duration = Annotated[float, Meta(ge=0, le=1e7)]
Weight = Annotated[float, Meta(ge=0, le=1e6)]
Time = Annotated[float, Meta(ge=-1e8, le=1e8, title="Time")]
Point = tuple[Coordinate, Coordinate]


class _Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    pass


class Settings(_Value, frozen=True, kw_only=True, omit_defaults=False):
    """The rules of the interlocking and the objective."""

    formation_s: Duration = 10.0
    release_s: Duration = 5.0
    aspects: Annotated[int, Meta(ge=2, le=10)] = 2
    entry: Literal["wait", "fixed"] = "wait"
    entry_wait_weight: Weight = 0.0
    max_turn_deg: Annotated[float, Meta(gt=0, le=180)] = 90.0
    switch_reach_m: Length = 100.0
    metres_per_unit: Annotated[float, Meta(ge=1e-6, le=1e6)] = 2.5


class Node(_Value, frozen=True, kw_only=True):
    """A border or buffer stop (one edge), a joint (two), or a switch (three or more)."""

    id: Id
    x: Coordinate
    y: Coordinate
    kind: Literal["buffer", "crossing"] | None = None
    joint: bool = True
    moves: tuple[tuple[Id, Id], ...] | None = None


class Edge(_Value, frozen=True, kw_only=True):
    """A two-way piece of track. With `length_as_drawn`, the editor keeps its length to scale."""

    id: Id
    from_: Id = field(name="from")
    to: Id
    length_m: Length
    max_speed_kmh: Speed
    via: tuple[Point, ...] = ()
    length_as_drawn: bool = False


class Signal(_Value, frozen=True, kw_only=True):
    """A main signal. It governs trains that leave its node along its edge."""

    id: Id
    node: Id
    edge: Id


class Platform(_Value, frozen=True, kw_only=True):
    """A chain of edges where trains can serve a station."""

    id: Id
    station: Id
    edges: Annotated[tuple[Id, ...], Meta(min_length=1)]


class Stop(_Value, frozen=True, kw_only=True):
    """A call at any platform of a station."""

    station: Id
    dwell_s: Duration = 0.0
    departure: Time | None = None


class Train(_Value, frozen=True, kw_only=True):
    """A train that runs from one border to another."""

    id: Id
    from_: Id = field(name="from")
    to: Id
    entry: Time
    max_speed_kmh: Speed
    length_m: Length
    exit: Time | None = None
    delay_s: Annotated[float, Meta(ge=-1e7, le=1e7)] = 0.0
    weight: Weight = 1.0
    stops: tuple[Stop, ...] = ()

    @property
    def ready_s(self) -> float:
        return self.entry + self.delay_s


class Project(_Value, frozen=True, kw_only=True, omit_defaults=False):
    """A track layout and its trains."""

    name: str = ""
    settings: Settings = Settings()
    nodes: tuple[Node, ...] = ()
    edges: tuple[Edge, ...] = ()
    signals: tuple[Signal, ...] = ()
    platforms: tuple[Platform, ...] = ()
    trains: tuple[Train, ...] = ()
