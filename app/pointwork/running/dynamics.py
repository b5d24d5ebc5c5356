"""A train's run from one place where it may stand to the next, with its real acceleration."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import floor, inf
from typing import NamedTuple

from pointwork.interlocking.circuits import SAME_PLACE_M
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc, Network
from pointwork.model.edges import gradient_from
from pointwork.model.project import Regime, Train
from pointwork.running.constant_speed import FreeRun, pace_of, speed_m_s
from pointwork.running.physics import (
    CannotPullError,
    Drive,
    Section,
    Vehicle,
    drive,
    fastest_entry_m_s,
    line_resistance_n_kg,
    with_tail,
)

# A train passes signals at multiples of this, or no two of its runs would ever start alike.
GRID_KMH = 0.5

Limits = Mapping[str, float]  # temporary ones, in km/h, by edge


class Footing(NamedTuple):
    """How a train sets out on a run."""

    speed_kmh: float = 0.0
    under: tuple[tuple[float, float], ...] = ()  # limits that still hold: how far, and in m/s


class TooFastError(Exception):
    """The train cannot brake in time."""


def on_grid(speed_m_s: float) -> float:
    """In km/h."""
    return floor(speed_m_s * 3.6 / GRID_KMH + 1e-6) * GRID_KMH


class DynamicRun(FreeRun):
    """Past its end the train keeps the mean speed at which it would run its own length."""

    def __init__(self, node_m: list[float], driven: Drive, end: Footing, last_speed: float) -> None:
        self.driven, self.end, self._last_speed = driven, end, last_speed
        self.sections: Sequence[Section] = ()  # the track that it was driven on
        skipped = driven.at_m[0] > 0
        self.node_m = node_m
        self.corner_m = [0.0] * skipped + driven.at_m
        self.corner_s = [0.0] * skipped + driven.time_s
        self.running_s = self.corner_s[-1]
        self.node_s = list(map(self.time_to, node_m))


class Dynamics:
    """The runs of one kind of train."""

    def __init__(self, network: Network, train: Train) -> None:
        self._network, self._train = network, train
        self.stock = network.stock_of(train)
        self.vehicle = Vehicle.of(self.stock)
        self._top_kmh = self.stock.max_speed_kmh or inf
        self._runs: dict[object, DynamicRun] = {}

    def sections(
        self,
        arcs: Sequence[Arc],
        skip_m: float = 0.0,
        limits_kmh: Limits | None = None,
        under: Sequence[tuple[float, float]] = (),
    ) -> list[Section]:
        """From `skip_m` on, with each limit in force until the tail has left it."""
        sections = with_tail(self._bare(arcs, limits_kmh or {}), self._train.length_m, under)
        first = min(
            bisect_left(sections, skip_m + SAME_PLACE_M, key=lambda own: own.to_m),
            len(sections) - 1,
        )
        return [
            sections[first]._replace(from_m=min(skip_m, sections[-1].to_m)),
            *sections[first + 1 :],
        ]

    def under_after(
        self,
        arcs: Sequence[Arc],
        limits_kmh: Limits | None = None,
        under: Sequence[tuple[float, float]] = (),
    ) -> tuple[tuple[float, float], ...]:
        """The limits that still hold with the head at the end of `arcs`."""
        bare = self._bare(arcs, limits_kmh or {})
        holding = [*under, *((own.to_m + self._train.length_m, own.limit_m_s) for own in bare)]
        kept: list[tuple[float, float]] = []
        for until_m, limit in sorted(holding, key=lambda own: (-own[0], own[1])):
            if until_m > bare[-1].to_m + SAME_PLACE_M and (not kept or limit < kept[-1][1]):
                kept.append((round(until_m - bare[-1].to_m, 6), limit))
        return tuple(kept)

    def standing_on(self, behind: Sequence[Arc]) -> Footing:
        return Footing(0.0, self.under_after(behind) if behind else ())

    def fastest_entry_kmh(
        self, arcs: Sequence[Arc], end_kmh: float, limits_kmh: Limits | None = None
    ) -> float:
        return on_grid(
            fastest_entry_m_s(self.vehicle, self._bare(arcs, limits_kmh or {}), end_kmh / 3.6)
        )

    def run(
        self,
        arcs: Sequence[Arc],
        skip_m: float,
        footing: Footing,
        end_kmh: float,
        limits_kmh: Limits | None = None,
        phases: Sequence[tuple[float, Regime]] = (),
    ) -> DynamicRun:
        """At most at `end_kmh` at the end, which is infinite at a border.

        Raises TooFastError, or CannotPullError.
        """
        key = *arcs, skip_m, footing, end_kmh, *(limits_kmh or {}).items()
        if not phases and key in self._runs:
            return self._runs[key]
        vehicle, start_m_s = self.vehicle, footing.speed_kmh / 3.6
        sections = self.sections(arcs, skip_m, limits_kmh, footing.under)
        if start_m_s > fastest_entry_m_s(vehicle, sections, end_kmh / 3.6) + 1e-4:
            raise TooFastError
        driven = drive(vehicle, sections, start_m_s, end_kmh / 3.6, phases)
        reached_kmh = driven.speed_m_s[-1] * 3.6
        if not phases and end_kmh < inf:
            reached_kmh = on_grid(driven.speed_m_s[-1])
            gridded = reached_kmh / 3.6
            if gridded < driven.speed_m_s[-1] - 1e-6 and start_m_s <= fastest_entry_m_s(
                vehicle, sections, gridded
            ):
                driven = drive(vehicle, sections, start_m_s, gridded)
        end = Footing(reached_kmh, self.under_after(arcs, limits_kmh, footing.under))
        node_m = [0.0, *accumulate(self._network.edges[arc.edge].length_m for arc in arcs)]
        last_speed = (
            self._leaving_m_s(sections[-1].limit_m_s, driven.speed_m_s[-1], end)
            if end_kmh == inf
            else 1.0
        )
        run = DynamicRun(node_m, driven, end, last_speed)
        run.sections = sections
        if not phases:
            self._runs[key] = run
        return run

    def leaving(self, arc: Arc) -> DynamicRun:
        """The run out of the area from a stop at the very border, which has no length."""
        last_speed = self._leaving_m_s(self._bare([arc], {})[0].limit_m_s, 0.0, Footing())
        return DynamicRun([0.0], Drive([0.0], [0.0], [0.0], [0.0], []), Footing(), last_speed)

    def _leaving_m_s(self, limit_m_s: float, speed_m_s: float, footing: Footing) -> float:
        """Beyond the border the track is level, and has the last limit."""
        beyond = with_tail([Section(0.0, self._train.length_m, limit_m_s, 0.0)], 0.0, footing.under)
        try:
            return self._train.length_m / drive(self.vehicle, beyond, speed_m_s, inf).time_s[-1]
        except CannotPullError:
            return max(speed_m_s, 0.1)

    def _bare(self, arcs: Sequence[Arc], limits_kmh: Limits) -> list[Section]:
        network, sections, at_m = self._network, [], 0.0
        for arc in arcs:
            edge = network.edges[arc.edge]
            limit = speed_m_s(
                network, self._train, arc.edge, min(limits_kmh.get(arc.edge, inf), self._top_kmh)
            )
            resistance = line_resistance_n_kg(gradient_from(edge, arc.start), edge.radius_m)
            sections.append(Section(at_m, at_m := at_m + edge.length_m, limit, resistance))
        return sections


def dynamics_of(interlocking: Interlocking, train: Train) -> Dynamics:
    key = "dynamics", pace_of(train), train.rolling_stock, train.length_m
    return interlocking.remembered(key, lambda: Dynamics(interlocking.network, train))
