"""The constant-speed model: the head runs at the lower of the train's and the edge's limit."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple, TypeVar

from pointwork.interlocking.circuits import Piece
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc, Network
from pointwork.model.project import Train

_Run = TypeVar("_Run", bound="FreeRun | None")
_ROUNDING_S = 1e-4


def speed_m_s(network: Network, train: Train, edge: str, limit_kmh: float = inf) -> float:
    track = network.edges[edge]
    shunting_kmh = network.settings.shunting_speed_kmh if train.shunting else inf
    kmh = min(train.max_speed_kmh, shunting_kmh, track.max_speed_kmh, limit_kmh)
    return kmh / 3.6 / (train.time_factor * track.time_factor)


def pace_of(train: Train) -> tuple[float, bool, float]:
    """All that `speed_m_s` reads of a train."""
    return train.max_speed_kmh, train.shunting, train.time_factor


class Loss(NamedTuple):
    """Extra time, spread evenly over a stretch."""

    from_m: float
    to_m: float
    lost_s: float


class FreeRun:
    """A train running along a path without a stand. Past the end it keeps its last speed.

    The first `skip_m` take no time: the head is there already, having changed ends.
    """

    def __init__(
        self,
        network: Network,
        train: Train,
        arcs: Sequence[Arc],
        skip_m: float = 0.0,
        losses: Sequence[Loss] = (),
        limits_kmh: Mapping[str, float] | None = None,
    ) -> None:
        limits_kmh = limits_kmh or {}
        speeds = [speed_m_s(network, train, a.edge, limits_kmh.get(a.edge, inf)) for a in arcs]
        self._last_speed = speeds[-1]
        self.node_m = node_m = [0.0, *accumulate([network.edges[a.edge].length_m for a in arcs])]
        self.corner_m, self.corner_s = node_m, [0.0]
        if skip_m or losses:
            inner_m = [skip_m, *(at_m for loss in losses for at_m in loss[:2])]
            self.corner_m = sorted({*node_m, *(min(at_m, node_m[-1]) for at_m in inner_m)})
        for a_m, b_m in pairwise(self.corner_m):
            middle_m = (a_m + b_m) / 2
            pace = 1 / speeds[bisect_left(node_m, middle_m, hi=len(speeds)) - 1]
            if losses:
                pace += sum(
                    s / (to_m - from_m) for from_m, to_m, s in losses if from_m < middle_m < to_m
                )
            self.corner_s.append(self.corner_s[-1] + (b_m - a_m) * pace * (middle_m > skip_m))
        self.running_s = self.corner_s[-1]
        self.node_s = self.corner_s if self.corner_m is node_m else list(map(self.time_to, node_m))

    def time_to(self, at_m: float) -> float:
        i = bisect_left(self.corner_m, at_m)
        if i == len(self.corner_m):
            return self.running_s + (at_m - self.corner_m[-1]) / self._last_speed
        if i == 0:
            return 0.0
        share = (at_m - self.corner_m[i - 1]) / (self.corner_m[i] - self.corner_m[i - 1])
        return self.corner_s[i - 1] + share * (self.corner_s[i] - self.corner_s[i - 1])


def last_circuit_m(pieces: Sequence[Piece]) -> float:
    """Where the last circuit of a path begins."""
    return next((p.to_m for p in reversed(pieces) if p.circuit != pieces[-1].circuit), 0.0)


def stopping_losses(
    train: Train, pieces: Sequence[Piece], skip_m: float, restarts: bool, halts: bool
) -> list[Loss]:
    """For a run between two places to stand: over its first circuit, and over its last."""
    if not (restarts or halts):
        return []
    end_m = pieces[-1].to_m
    first_m = next((p.from_m for p in pieces if p.circuit != pieces[0].circuit), end_m)
    losses = [
        Loss(0.0, first_m, train.restart_loss_s * restarts),
        Loss(max(last_circuit_m(pieces), skip_m), end_m, train.braking_loss_s * halts),
    ]
    return [loss for loss in losses if loss.lost_s and loss.to_m > loss.from_m + 1e-6]


def runs_by_start(
    interlocking: Interlocking,
    train: Train,
    arcs: Sequence[Arc],
    skip_m: float,
    losses: Sequence[Loss],
) -> list[tuple[float, float, FreeRun]]:
    """The run for each span of starting times, as speed limits come and go."""
    key = "runs", pace_of(train), skip_m, *arcs, *losses
    make = partial(FreeRun, interlocking.network, train, arcs, skip_m, losses)
    return interlocking.remembered(key, lambda: list(spans_of_runs(interlocking, arcs, make)))


def spans_of_runs(
    interlocking: Interlocking, arcs: Sequence[Arc], make: Callable[[Mapping[str, float]], _Run]
) -> Iterator[tuple[float, float, _Run]]:
    """`make` gives the run under some temporary limits, or None if it cannot be made."""
    pending: list[tuple[float, float, int, dict[str, float]]] = [(-inf, inf, 0, {})]
    while pending:
        from_s, until_s, first, limits_kmh = pending.pop()
        run, limited = make(limits_kmh), range(first, len(arcs) if interlocking.limits else 0)
        i = next((i for i in limited if arcs[i].edge in interlocking.limits), None)
        if i is None or run is None:
            yield from_s, until_s, run
            continue
        limits, lead_s = interlocking.limits[arcs[i].edge], run.time_to(run.node_m[i])
        changes_s = (t - lead_s for limit in limits for t in (limit.from_, limit.until))
        for a_s, b_s in pairwise(
            sorted({from_s, until_s, *(t for t in changes_s if from_s < t < until_s)})
        ):
            kmh = [x.max_speed_kmh for x in limits if x.from_ - lead_s <= a_s < x.until - lead_s]
            pending.append((a_s, b_s, i + 1, limits_kmh | {arcs[i].edge: min(kmh, default=inf)}))


def run_at(spans: Iterable[tuple[float, float, _Run]], start_s: float) -> _Run:
    """A start just before a speed limit changes counts as after it: plans hold rounded times."""
    begun = (own for own in spans if not start_s + _ROUNDING_S < own[0])
    return max(begun, key=lambda own: own[0])[2]
