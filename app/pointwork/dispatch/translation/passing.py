"""The ways to drive a leg under the dynamics: they differ in the speed at the signal that ends it.

A train may pass a signal at any speed that some way onward calls for, or stand there.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from math import inf
from typing import NamedTuple

from pointwork.dispatch.translation.legs import Leg, Legs
from pointwork.interlocking.derive import Interlocking
from pointwork.model.project import Train
from pointwork.running.constant_speed import spans_of_runs
from pointwork.running.dynamics import DynamicRun, Footing, TooFastError, dynamics_of
from pointwork.running.physics import CannotPullError


class Way(NamedTuple):
    from_s: float  # the span of starting times
    until_s: float
    run: DynamicRun
    start_kmh: float
    most_kmh: float  # at its end


class Passing:
    def __init__(self, interlocking: Interlocking, train: Train, legs: Legs) -> None:
        self._interlocking, self._legs = interlocking, legs
        self._dynamics = dynamics_of(interlocking, train)
        self._speeds_kmh: dict[int, set[float]] = {}
        points = [-1 - k for k in range(len(legs.routes.starts)) if legs.routes.starts[k][1]]
        seen = set(points)
        for point in points:
            onward = {leg.ends_at for leg in legs.leaving(point) if leg.ends_at is not None} - seen
            seen |= onward
            points += onward
        for point in sorted(points, reverse=True):  # each needs those beyond it
            self._speeds_kmh[point] = {
                kmh for leg in legs.leaving(point) for kmh in self._entries_kmh(leg)
            }

    def ways(self, point: int, footing: Footing | None, ahead: tuple[Leg, ...]) -> Iterator[Way]:
        """`footing` is None where the train starts. It is bound to the legs `ahead`."""
        leg = ahead[0]
        if not leg.arcs:
            assert leg.end is not None
            yield Way(-inf, inf, self._dynamics.leaving(leg.end.arc), 0.0, inf)
            return
        behind = self._legs.routes.starts[-1 - point][0].behind if point < 0 else ()
        footings = [Footing() if leg.skip_m else footing or self._dynamics.standing_on(behind)]
        if footing is None and not behind:
            footings = [Footing(kmh) for kmh in sorted(self._entries_kmh(leg), reverse=True)]
        for own in footings:
            reached = set()
            for most_kmh in sorted(self._ends_kmh(leg, ahead[1:]), reverse=True):
                attempt = partial(self._attempt, leg, own, most_kmh)
                for from_s, until_s, run in spans_of_runs(self._interlocking, leg.arcs, attempt):
                    if run is not None and (key := (from_s, until_s, run.end)) not in reached:
                        reached.add(key)
                        yield Way(from_s, until_s, run, own.speed_kmh, most_kmh)

    def _attempt(
        self, leg: Leg, footing: Footing, most_kmh: float, limits_kmh: Mapping[str, float]
    ) -> DynamicRun | None:
        with suppress(TooFastError, CannotPullError):
            return self._dynamics.run(leg.arcs, leg.skip_m, footing, most_kmh, limits_kmh)
        return None

    def _ends_kmh(self, leg: Leg, beyond: tuple[Leg, ...] = ()) -> set[float]:
        if leg.stop is not None or (leg.end is not None and leg.end.platform is not None):
            return {0.0}
        if leg.ends_at is None:
            return {inf}
        return {0.0, *(self._entries_kmh(beyond[0]) if beyond else self._speeds_kmh[leg.ends_at])}

    def _entries_kmh(self, leg: Leg) -> set[float]:
        if not leg.arcs:
            return set()
        limits = self._interlocking.limits
        lowest = {
            a.edge: min(x.max_speed_kmh for x in limits[a.edge])
            for a in leg.arcs
            if a.edge in limits
        }
        return {
            self._dynamics.fastest_entry_kmh(leg.arcs, end_kmh, own)
            for end_kmh in self._ends_kmh(leg)
            for own in [{}, lowest][: 1 + bool(lowest)]
        }
