"""Puts one train's times on the operations that it has in common with others of its kind."""

from collections.abc import Hashable
from math import inf
from typing import Literal, NamedTuple

from pointwork.dispatch.goal import Cost
from pointwork.dispatch.problem import Operation
from pointwork.dispatch.translation.legs import Leg
from pointwork.dispatch.translation.situations import Share
from pointwork.interlocking.places import Start
from pointwork.model.project import Settings, Train
from pointwork.running.constant_speed import FreeRun


class Meaning(NamedTuple):
    """What an operation stands for."""

    leg: Leg | None = None
    running_s: float = 0.0
    halts: bool = False
    start: Start | None = None  # of a first leg, or of a train that only stands
    source: Share | None = None  # of a first leg
    sink: Share | None = None  # of the stand at the last platform
    leaves: Share | None = None  # of the end of that stand
    call: int | None = None  # a stop, or past the last stop the end, is reached after `running_s`
    keeps: frozenset[int] = frozenset()  # the connections that it feeds and does not drop
    speeds_kmh: tuple[float, float] | None = None  # at its start, and the most at its end
    run: FreeRun | None = None


class Draft(NamedTuple):
    """An operation without a train's times. Its window is that of the speed limits."""

    operation: Operation
    meaning: Meaning
    then: Hashable  # the key of the drafts that may follow
    role: Literal["runs", "appears", "stands", "cancels", "exits", "untimed"]


class TrainTimes:
    """All are on the Problem's clock."""

    def __init__(
        self, train: Train, settings: Settings, origin_s: float, since_s: float, due_s: list[float]
    ) -> None:
        self.due_s = [own_s - origin_s for own_s in due_s]
        self._ready_s, self._since_s = train.ready_s - origin_s, since_s - origin_s
        self._weight = train.weight
        self._departures_s = {
            i: stop.departure - origin_s
            for i, stop in enumerate(train.stops)
            if stop.departure is not None
        }
        self._last_entry_s = self._ready_s if settings.entry == "fixed" else inf
        weight = train.weight * settings.entry_wait_weight
        self._entry_costs = (Cost(self._ready_s, weight, "entry"),) * bool(weight)

    def on(self, draft: Draft) -> Operation:
        operation, meaning, _, role = draft
        ready_s = self._ready_s
        match role:
            case "runs":
                return self._on_run(operation, meaning)
            case "appears":
                return operation._replace(earliest_s=self._since_s, latest_s=self._since_s)
            case "stands":
                stay_s = max(self.due_s[-1] - ready_s, 0.0)
                return operation._replace(duration_s=stay_s, earliest_s=ready_s, latest_s=ready_s)
            case "cancels":
                return operation._replace(earliest_s=ready_s)
            case "exits":
                return operation._replace(costs=(Cost(self.due_s[-1], self._weight),))
            case "untimed":
                return operation

    def _on_run(self, operation: Operation, meaning: Meaning) -> Operation:
        leg, running_s, start = meaning.leg, meaning.running_s, meaning.start
        assert leg is not None
        earliest_s, latest_s, costs = self._ready_s, operation.latest_s, operation.costs
        if leg.after_stop is not None:
            earliest_s = self._departures_s.get(leg.after_stop, earliest_s)
        if start is not None and not start.behind:
            latest_s, costs = min(latest_s, self._last_entry_s), self._entry_costs
        if leg.stop is not None:
            costs += (Cost(self.due_s[leg.stop] - running_s, self._weight, "stop", running_s),)
        earliest_s = max(earliest_s, operation.earliest_s)
        # This is several times as fast as `_replace`, and runs for every operation of every train.
        return Operation._make((*operation[:3], earliest_s, latest_s, costs, *operation[6:]))
