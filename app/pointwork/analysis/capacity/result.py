"""The figures of capacity, as `pointwork capacity --json` prints them."""

from msgspec import Struct, field


class Step(Struct, frozen=True, kw_only=True):
    """A part of the critical circuit: one train's running, or a rule between two trains."""

    kind: str  # running, headway, connection, turnaround or coupling
    from_train: str
    from_node: str
    to_train: str
    to_node: str
    place: str  # the track circuit of a headway; else a station, or nothing
    time_s: float
    periods: int


class CircuitLoad(Struct, frozen=True, kw_only=True):
    circuit: str
    edges: tuple[str, ...]
    trains: int
    reserved_s: float
    utilisation_percent: float


class Headway(Struct, frozen=True, kw_only=True):
    """The least time between two trains' starts, if both run as planned."""

    first: str
    second: str
    headway_s: float
    circuit: str  # the one that decides it


class LateRun(Struct, frozen=True, kw_only=True):
    train: str
    period: int  # counted from that of the given delay
    max_delay_s: float
    exit_delay_s: float
    from_s: float  # when its first late event was planned
    until_s: float  # when its last one happens


class Propagation(Struct, frozen=True, kw_only=True):
    given_s: dict[str, float]
    dies_out_s: float | None  # the time of the last late event; None if it does not die out
    settling_s: float | None  # how long that is after the first delayed start was planned
    total_exit_delay_s: float
    trains: tuple[LateRun, ...]


class Capacity(Struct, frozen=True, kw_only=True):
    """Without a period, shares are of `window_s`: from the first reservation to the last."""

    min_cycle_s: float
    period_s: float | None
    stability_margin_s: float | None
    stability: str | None  # stable, critical or unstable
    compressed_s: float
    window_s: float
    capacity_used_percent: float
    critical_circuit: tuple[Step, ...]
    busiest_circuits: tuple[CircuitLoad, ...]
    min_headways: tuple[Headway, ...]
    recovery_s: dict[str, dict[str, float]] = field(default_factory=dict)
    propagation: Propagation | None = None
    warnings: tuple[str, ...] = ()


def rounded(number: float) -> float:
    return round(number, 3) + 0.0
