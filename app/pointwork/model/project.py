"""The Project: only what the user entered. The annotations are also the file's schema."""

from typing import Annotated, Literal, get_args

from msgspec import Meta, Struct, field

from pointwork.model.clock import format_clock

# The ranges are wide for a railway, and keep every derived time exact to a microsecond.
Id = Annotated[str, Meta(min_length=1)]
Coordinate = Annotated[float, Meta(ge=-1e9, le=1e9)]
Length = Annotated[float, Meta(ge=0.001, le=1e7)]
Speed = Annotated[float, Meta(ge=0.1, le=2000)]
Duration = Annotated[float, Meta(ge=0, le=1e7)]
Weight = Annotated[float, Meta(ge=0, le=1e6)]
Time = Annotated[float, Meta(ge=-1e8, le=1e8, title="Time")]
Factor = Annotated[float, Meta(ge=0.1, le=100)]
Penalty = Annotated[float, Meta(ge=0, le=1e9)]
Point = tuple[Coordinate, Coordinate]
STEEPEST_PERMILLE = 500
Gradient = Annotated[float, Meta(ge=-STEEPEST_PERMILLE, le=STEEPEST_PERMILLE)]
# A longitude and a latitude, in WGS 84.
Place = tuple[Annotated[float, Meta(ge=-180, le=180)], Annotated[float, Meta(ge=-90, le=90)]]
Measure = Literal[
    "total_delay",
    "station_delay",
    "max_delay",
    "max_total_delay",
    "delayed_stops",
    "delayed_trains",
    "recovery_time",
]
Regime = Literal["accelerate", "cruise", "coast", "brake"]
MEASURES: tuple[Measure, ...] = get_args(Measure)
PERIODIC_SETTINGS = ("period_s", "periods")
MOST_EFFORT_POINTS = 10_000  # of a curve that is imported or typed


class _Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    pass


class Mix(_Value, frozen=True, kw_only=True):
    """An objective that is a weighted sum of the measures."""

    total_delay: Weight = 0.0
    station_delay: Weight = 0.0
    max_delay: Weight = 0.0
    max_total_delay: Weight = 0.0
    delayed_stops: Weight = 0.0
    delayed_trains: Weight = 0.0
    recovery_time: Weight = 0.0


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
    objective: Measure | Mix = "total_delay"
    overlap_release_s: Duration = 60.0
    turnaround_s: Duration = 180.0
    shunting_speed_kmh: Speed = 25.0
    dynamics: bool = False
    period_s: Annotated[float, Meta(ge=1, le=1e6)] | None = None
    periods: Annotated[int, Meta(ge=1, le=100)] = 3  # how many are run

    @property
    def mix(self) -> Mix:
        return self.objective if isinstance(self.objective, Mix) else Mix(**{self.objective: 1.0})


class Node(_Value, frozen=True, kw_only=True):
    """A border or buffer stop (one edge), a joint (two), or a switch (three or more)."""

    id: Id
    x: Coordinate
    y: Coordinate
    kind: Literal["buffer", "crossing"] | None = None
    joint: bool = True
    moves: tuple[tuple[Id, Id], ...] | None = None
    geo: Place | None = None


class Edge(_Value, frozen=True, kw_only=True):
    """A piece of track. With `length_as_drawn`, the editor keeps its length to scale."""

    id: Id
    from_: Id = field(name="from")
    to: Id
    length_m: Length
    max_speed_kmh: Speed
    via: tuple[Point, ...] = ()
    length_as_drawn: bool = False
    one_way: bool = False
    time_factor: Factor = 1.0
    gradient_permille: Gradient = 0.0  # rising towards `to`
    radius_m: Annotated[float, Meta(ge=40, le=1e7)] | None = None
    geo: tuple[Place, ...] = ()  # its course on the map, between its nodes


class Signal(_Value, frozen=True, kw_only=True):
    """A main signal. It governs trains that leave its node along its edge."""

    id: Id
    node: Id
    edge: Id
    overlap_m: Annotated[float, Meta(ge=0, le=1e7)] = 0.0
    formation_s: Duration | None = None
    release_s: Duration | None = None


class Platform(_Value, frozen=True, kw_only=True):
    """A chain of edges where trains can serve a station."""

    id: Id
    station: Id
    edges: Annotated[tuple[Id, ...], Meta(min_length=1)]


class RollingStock(_Value, frozen=True, kw_only=True):
    """A type of train, for the dynamics. Its resistance is A + B v + C v², with v in m/s."""

    id: Id
    mass_t: Annotated[float, Meta(ge=0.1, le=1e6)]
    rotating_mass_factor: Annotated[float, Meta(ge=1, le=2)] = 1.06
    # Pairs of km/h and kN, joined by straight lines.
    tractive_effort: Annotated[
        tuple[
            tuple[Annotated[float, Meta(ge=0, le=2000)], Annotated[float, Meta(ge=0, le=1e5)]], ...
        ],
        Meta(min_length=1),
    ]
    davis_a_n: Annotated[float, Meta(ge=0, le=1e8)]
    davis_b_ns_m: Annotated[float, Meta(ge=0, le=1e7)] = 0.0
    davis_c_ns2_m2: Annotated[float, Meta(ge=0, le=1e6)] = 0.0
    braking_m_s2: Annotated[float, Meta(ge=0.01, le=10)]
    max_speed_kmh: Speed | None = None
    length_m: Length | None = None  # for a run by itself; a train has its own


class Stop(_Value, frozen=True, kw_only=True):
    """A call at a station: at one of `platforms`, or at any if there are none."""

    station: Id
    dwell_s: Duration = 0.0
    departure: Time | None = None
    arrival: Time | None = None
    platforms: tuple[Id, ...] = ()
    reverse: bool = False


class Train(_Value, frozen=True, kw_only=True):
    """A train. `from` and `to` are each a node or a station."""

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
    via: tuple[Id, ...] = ()
    from_edge: Id | None = None
    from_platforms: tuple[Id, ...] = ()
    to_platforms: tuple[Id, ...] = ()
    stand_before_s: Duration | None = None
    stand_after_s: Duration | None = None
    formed_from: tuple[Id, ...] = ()
    turnaround_s: Duration | None = None
    uncoupled_penalty: Penalty | None = None
    takes_stock: Id | None = None
    gives_stock: Id | None = None
    units: Annotated[int, Meta(ge=1, le=99)] = 1
    shunting: bool = False
    time_factor: Factor = 1.0
    braking_loss_s: Duration = 0.0
    restart_loss_s: Duration = 0.0
    cancel_penalty: Penalty | None = None
    rolling_stock: Id | None = None

    @property
    def ready_s(self) -> float:
        return self.entry + self.delay_s


class Connection(_Value, frozen=True, kw_only=True):
    """Train `to` waits at a station for train `from`. A penalty or a threshold lets it leave."""

    from_: Id = field(name="from")
    to: Id
    station: Id
    transfer_s: Duration = 0.0
    penalty: Penalty | None = None
    threshold_s: Duration | None = None

    @property
    def name(self) -> str:
        return f'the connection from "{self.from_}" to "{self.to}" at "{self.station}"'


class Order(_Value, frozen=True, kw_only=True):
    """Train `first` goes before `second` on the circuits of `edge`, or on all that they share."""

    first: Id
    second: Id
    edge: Id | None = None

    @property
    def name(self) -> str:
        return f'the order "{self.first}" before "{self.second}"' + (
            f' on "{self.edge}"' if self.edge else ""
        )


class Closure(_Value, frozen=True, kw_only=True):
    """Nobody may reserve the circuits of an edge for a time."""

    edge: Id
    from_: Time = field(name="from")
    until: Time

    @property
    def name(self) -> str:
        return f'the closure of "{self.edge}" from {format_clock(self.from_)}'


class SpeedLimit(_Value, frozen=True, kw_only=True):
    """For trains whose head enters the edge in the given time."""

    edge: Id
    max_speed_kmh: Speed
    from_: Time = field(name="from")
    until: Time


class Project(_Value, frozen=True, kw_only=True, omit_defaults=False):
    """A track layout and its trains."""

    name: str = ""
    attribution: str = ""
    settings: Settings = Settings()
    nodes: tuple[Node, ...] = ()
    edges: tuple[Edge, ...] = ()
    signals: tuple[Signal, ...] = ()
    platforms: tuple[Platform, ...] = ()
    trains: tuple[Train, ...] = ()
    connections: tuple[Connection, ...] = ()
    orders: tuple[Order, ...] = ()
    closures: tuple[Closure, ...] = ()
    speed_limits: tuple[SpeedLimit, ...] = ()
    rolling_stock: tuple[RollingStock, ...] = ()
