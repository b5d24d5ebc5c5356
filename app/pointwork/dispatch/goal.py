"""What engines minimise: a weighted sum of measures of delay, and penalties."""

from collections.abc import Iterable
from typing import NamedTuple

# An arrival counts as late from this much on.
LATE_S = 0.002


class Cost(NamedTuple):
    """An operation that is due to start at a time: an `exit`, a `stop`, or an `entry`."""

    due_s: float
    weight: float
    kind: str = "exit"
    lead_s: float = 0.0  # how long after that start the arrival is
    jump: float = 0.0  # a penalty for being late at all


class Goal(NamedTuple):
    total_delay: float = 1.0
    station_delay: float = 0.0
    max_delay: float = 0.0
    max_total_delay: float = 0.0
    delayed_stops: float = 0.0
    delayed_trains: float = 0.0
    recovery_time: float = 0.0
    penalties: float = 1.0
    origin_s: float = 0.0  # the time of day at which the Problem's clock starts

    @property
    def is_linear(self) -> bool:
        return not (self.delayed_stops or self.delayed_trains) and self.adds_up

    @property
    def adds_up(self) -> bool:
        """Whether the value for several trains is the sum of each one's."""
        return not (self.max_delay or self.max_total_delay or self.recovery_time)

    def rate(self, cost: Cost) -> float:
        """What a second's delay adds to the linear part."""
        return cost.weight * (self.station_delay + self.total_delay * (cost.kind != "stop"))

    def charge(self, cost: Cost, start_s: float) -> float:
        """What a start at this time adds to the linear part and the penalties."""
        late_s = max(start_s - cost.due_s, 0.0)
        return self.rate(cost) * late_s + self.penalties * cost.jump * (late_s > LATE_S)

    def linear_guide(self) -> "Goal":
        """Something like this goal that a search over one train can follow."""
        if self.total_delay or self.station_delay:
            return Goal(self.total_delay, self.station_delay, penalties=self.penalties)
        return Goal(0.0, 1.0)

    def value(self, trains: Iterable[tuple[list[tuple[Cost, float]], float]]) -> float:
        """Each train gives its costs with their start times, and its penalty."""
        total = worst_s = worst_sum_s = recovery_s = 0.0
        linear = self.is_linear
        for timed, penalty in trains:
            total += self.penalties * penalty
            total += sum(self.charge(cost, t) for cost, t in timed if t > cost.due_s)
            if linear:
                continue
            delays_s = [max(t - cost.due_s, 0.0) for cost, t in timed if cost.kind != "entry"]
            late = [
                (cost, t) for cost, t in timed if cost.kind != "entry" and t > cost.due_s + LATE_S
            ]
            total += self.delayed_trains * bool(late)
            total += self.delayed_stops * sum(cost.kind == "stop" for cost, _ in late)
            worst_s, worst_sum_s = max([worst_s, *delays_s]), max(worst_sum_s, sum(delays_s))
            recovery_s = max([recovery_s, *(t + cost.lead_s + self.origin_s for cost, t in late)])
        return (
            total
            + self.max_delay * worst_s
            + self.max_total_delay * worst_sum_s
            + self.recovery_time * recovery_s
        )
