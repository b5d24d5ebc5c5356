"""Cuts a train's routes into legs: the runs from one place where it may stand to the next."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

from pointwork.interlocking.circuits import SAME_PLACE_M, Piece
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc
from pointwork.interlocking.places import End
from pointwork.model.project import Train
from pointwork.running.alone import step_times_s


@dataclass(eq=False, slots=True)
class Leg:
    number: int
    arcs: tuple[Arc, ...]  # none where a train leaves from a stop at the very border
    pieces: Sequence[Piece]
    length_m: float = 0.0
    skip_m: float = 0.0
    signal: str | None = None  # passed as it sets out
    after_stop: int | None = None  # stops are given by number
    stop: int | None = None
    platform: str | None = None
    ends_at_signal: str | None = None
    reverses: bool = False
    ends_at: int | None = None  # the next waiting point; None at the end of the journey
    end: End | None = None


class Legs:
    """The legs that leave each waiting point, fastest first, and at most `most` of them.

    A waiting point is the number of the step before it. The k-th place to start from is -1 - k.
    """

    def __init__(self, interlocking: Interlocking, train: Train, most: int) -> None:
        self._interlocking = interlocking
        self._train = train
        self.routes = routes = interlocking.routes(train)
        self._most = most
        self._known: dict[int, list[Leg]] = {}
        self._numbers = count()
        self.complete = routes.complete
        self._signals_ahead = list(map(self._signal_ahead, routes.successors))
        self._step_s = step_times_s(interlocking, train)
        self._to_go_s = to_go_s = list(self._step_s)
        for i in reversed(range(len(routes.steps))):
            if successors := routes.successors[i]:
                to_go_s[i] += min(map(to_go_s.__getitem__, successors))

    def leaving(self, point: int) -> list[Leg]:
        if point not in self._known:
            self._known[point] = self._search(point)
        return self._known[point]

    def _search(self, point: int) -> list[Leg]:
        routes = self.routes
        first = routes.starts[-1 - point][1] if point < 0 else routes.successors[point]
        if not first:
            return [self._leaving_from_the_border(point)]
        newest_first = count(0, -1)
        queue: list[tuple[float, int, float, tuple[int, ...]]] = []

        def push(path: tuple[int, ...], spent_s: float, steps: list[int]) -> None:
            for j in reversed(steps):
                estimate_s = round(spent_s + self._to_go_s[j], 6)
                heapq.heappush(
                    queue, (estimate_s, next(newest_first), spent_s + self._step_s[j], (*path, j))
                )

        push((), 0.0, first)
        legs: list[Leg] = []
        while queue and len(legs) < self._most:
            _, _, spent_s, path = heapq.heappop(queue)
            last = path[-1]
            step = routes.steps[last]
            if step.platform is not None or self._signals_ahead[last] or step.end:
                legs.append(self._leg(point, path))
            else:
                push(path, spent_s, routes.successors[last])
        self.complete &= not queue
        return legs

    def _stop(self, point: int) -> int | None:
        if point < 0 or (step := self.routes.steps[point]).platform is None:
            return None
        return step.served - 1

    def _signal_ahead(self, successors: list[int]) -> str | None:
        """The head of a train that has changed ends is past the signals alongside it."""
        for step in (self.routes.steps[j] for j in successors[:1]):
            if step.skip_m <= SAME_PLACE_M:
                return self._interlocking.network.signal_into(step.arc)
        return None

    def _leaving_from_the_border(self, point: int) -> Leg:
        end, stop = self.routes.steps[point].end, self._stop(point)
        return Leg(next(self._numbers), (), [], after_stop=stop, end=end)

    def _leg(self, point: int, path: tuple[int, ...]) -> Leg:
        steps = [self.routes.steps[i] for i in path]
        arcs, stop = tuple(step.arc for step in steps), self._stop(path[-1])
        ends = steps[-1].end is not None and stop is None
        signal = self._interlocking.network.signal_into(arcs[0])
        pieces = self._interlocking.pieces_along(arcs)
        return Leg(
            number=next(self._numbers),
            arcs=arcs,
            pieces=pieces,
            length_m=pieces[-1].to_m,
            skip_m=steps[0].skip_m,
            signal=None if steps[0].skip_m > SAME_PLACE_M else signal,
            after_stop=self._stop(point),
            stop=stop,
            platform=steps[-1].platform,
            ends_at_signal=self._signals_ahead[path[-1]],
            reverses=stop is not None and self._train.stops[stop].reverse,
            ends_at=None if ends else path[-1],
            end=steps[-1].end if ends else None,
        )
