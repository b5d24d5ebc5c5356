"""Cuts a train's routes into legs: the runs from one place where it may stand to the next."""

import heapq
from dataclasses import dataclass
from itertools import count

from pointwork.interlocking.circuits import Piece
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.network import Arc
from pointwork.model.project import Stop, Train
from pointwork.running.constant_speed import FreeRun, running_s

# The waiting point outside the entry border. Every other is the number of the step before it.
OUTSIDE = -1


@dataclass(frozen=True, eq=False)
class Leg:
    arcs: tuple[Arc, ...]  # none where a train leaves from a stop at the very border
    pieces: list[Piece]
    run: FreeRun
    length_m: float
    after_stop: Stop | None
    stop: Stop | None
    platform: str | None
    ends_at_signal: bool
    ends_at: int | None  # None at the exit

    @property
    def running_s(self) -> float:
        return self.run.node_s[-1] if self.arcs else 0.0


class Legs:
    """The legs that leave each waiting point, fastest first, and at most `most` of them."""

    def __init__(self, interlocking: Interlocking, train: Train, most: int) -> None:
        self._interlocking = interlocking
        self._train = train
        self._routes = routes = interlocking.routes(train)
        self._most = most
        self._known: dict[int, list[Leg]] = {}
        self.complete = routes.complete
        self._step_s = [
            running_s(train, interlocking.network.edges[step.arc.edge]) for step in routes.steps
        ]
        self._to_go_s = self._step_s.copy()
        for i in reversed(range(len(routes.steps))):
            self._to_go_s[i] += min((self._to_go_s[j] for j in routes.successors[i]), default=0)

    def leaving(self, point: int) -> list[Leg]:
        if point not in self._known:
            self._known[point] = self._search(point)
        return self._known[point]

    def _search(self, point: int) -> list[Leg]:
        routes = self._routes
        first = routes.first if point == OUTSIDE else routes.successors[point]
        if not first:
            run = FreeRun(self._interlocking.network, self._train, [routes.steps[point].arc])
            return [Leg((), [], run, 0.0, self._stop(point), None, None, False, None)]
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
            if self._stop(last) or self._at_signal(last) or not routes.successors[last]:
                legs.append(self._leg(point, path))
            else:
                push(path, spent_s, routes.successors[last])
        self.complete &= not queue
        return legs

    def _stop(self, point: int) -> Stop | None:
        if point == OUTSIDE or (step := self._routes.steps[point]).platform is None:
            return None
        return self._train.stops[step.served - 1]

    def _at_signal(self, point: int) -> bool:
        following = (self._routes.steps[j].arc for j in self._routes.successors[point])
        return any(map(self._interlocking.network.signal_into, following))

    def _leg(self, point: int, path: tuple[int, ...]) -> Leg:
        last = path[-1]
        arcs = tuple(self._routes.steps[i].arc for i in path)
        run = FreeRun(self._interlocking.network, self._train, arcs)
        stop = self._stop(last)
        return Leg(
            arcs=arcs,
            pieces=self._interlocking.pieces_along(arcs),
            run=run,
            length_m=run.node_m[-1],
            after_stop=self._stop(point),
            stop=stop,
            platform=self._routes.steps[last].platform,
            ends_at_signal=self._at_signal(last),
            ends_at=last if stop or self._routes.successors[last] else None,
        )
