"""The max-plus linear system x(k) = A0 x(k) + A1 x(k - 1) + ... + d(k), as a list of arcs."""

from typing import Literal, NamedTuple

Kind = Literal["running", "dwell", "headway", "connection", "turnaround", "coupling"]

SAME_S = 1e-4
ROUNDED_S = 0.025  # a plan that the checker passes may break a rule by this much


class Event(NamedTuple):
    """A train appears, passes or leaves a node, or ends."""

    train: str
    node: str
    time_s: float  # in period 0


class Arc(NamedTuple):
    """`target` in period k comes at least `weight_s` after `source` in period k - `tokens`."""

    source: int
    target: int
    weight_s: float
    tokens: int = 0
    kind: Kind = "running"
    place: str = ""  # the circuit of a headway; else a station, or nothing


class System(NamedTuple):
    """Without a period it happens once, and has no arcs with tokens."""

    events: list[Event]
    arcs: list[Arc]
    period_s: float | None

    def slack_s(self, arc: Arc) -> float:
        """How late the source may be before the target is."""
        apart_s = self.events[arc.target].time_s - self.events[arc.source].time_s
        return apart_s + arc.tokens * (self.period_s or 0.0) - arc.weight_s

    def is_kept(self) -> bool:
        """Whether the events' times obey every arc."""
        return all(self.slack_s(arc) >= -ROUNDED_S for arc in self.arcs)

    def once(self) -> "System":
        return System(self.events, [arc for arc in self.arcs if not arc.tokens], None)


class DeadlockError(Exception):
    """The arcs make an event wait for itself, or for a later period."""


class Circuit(NamedTuple):
    """A closed chain of arcs."""

    arcs: tuple[Arc, ...]

    @property
    def tokens(self) -> int:
        return sum(arc.tokens for arc in self.arcs)

    @property
    def mean_s(self) -> float:
        """The least period that it allows."""
        if self.tokens <= 0:
            raise DeadlockError
        return sum(arc.weight_s for arc in self.arcs) / self.tokens
