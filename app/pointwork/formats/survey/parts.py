"""A survey: tracks with what stands on them, and the junctions that join their ends.

Positions are metres from a track's begin. A heading is 1 towards its end, and -1 towards its begin.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from pointwork.schematic import Hand

SWITCH_LENGTH_M = 50.0  # where a file gives the speed of a branch, but not its length
Knot = tuple[float, float, float]  # a position, and two coordinates


class SignalPost(NamedTuple):
    """A main signal."""

    id: str
    at_m: float
    heading: int


class Detector(NamedTuple):
    id: str
    at_m: float


class PlatformSpan(NamedTuple):
    """Spans with the same id and station, on tracks that join, are one platform."""

    id: str
    station: str
    from_m: float
    to_m: float


class Span(NamedTuple):
    from_m: float
    to_m: float
    value: float


@dataclass(eq=False)
class Track:
    """Track with no switch inside it."""

    id: str
    length_m: float
    signals: list[SignalPost] = field(default_factory=list)
    detectors: list[Detector] = field(default_factory=list)
    platforms: list[PlatformSpan] = field(default_factory=list)
    speeds_kmh: list[Span] = field(default_factory=list)  # where they overlap, the lowest holds
    gradients_permille: list[Span] = field(default_factory=list)  # rising towards the end
    radii_m: list[Span] = field(default_factory=list)  # of either sign, and 0 where straight
    drawn: list[Knot] = field(default_factory=list)  # x and y, downwards, from end to end
    geo: list[Knot] = field(default_factory=list)  # longitude and latitude, from end to end
    default_speed_kmh: float = 80.0
    one_way: int = 0  # the only heading in which it is run, if there is one
    origin_m: float = 0.0  # where it begins on the longer track whose id it bears


class Port(NamedTuple):
    """One end of a track."""

    track: Track
    at_end: bool

    @property
    def at_m(self) -> float:
        return self.track.length_m if self.at_end else 0.0


@dataclass(eq=False)
class Junction:
    """With one port, a border or a buffer stop; with two and a move, a joint; else a switch."""

    id: str
    ports: list[Port]
    moves: list[tuple[Port, Port]] = field(default_factory=list)  # each works both ways
    buffer: bool = False
    # Which way a leg branches, as seen from the junction. It serves a layout with no coordinates.
    hands: dict[Port, Hand] = field(default_factory=dict)
    starts_ring: bool = False  # a joint that stays a node, since its ring has no other

    @property
    def is_plain(self) -> bool:
        return len(self.ports) == 2 and bool(self.moves) and not self.starts_ring


@dataclass
class Survey:
    """A port that no junction lists is a border."""

    name: str
    tracks: list[Track]
    junctions: list[Junction]
    attribution: str = ""
    # Whether the detectors are all there, so that they alone end a switch's circuit.
    has_all_detectors: bool = False
    # Whether two signals in one place, facing one way, both stay, for the user to choose from.
    keeps_twin_signals: bool = False
