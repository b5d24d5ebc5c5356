"""Places trains one after another, under the rules that tie them to those already placed."""

import time
from collections import deque
from collections.abc import Callable, Collection, Sequence
from math import inf

from pointwork.dispatch.engines.insertion.occupancy import Occupancy
from pointwork.dispatch.engines.timing import retime
from pointwork.dispatch.problem import Link, Problem, Run, Schedule, TrainGraph

# Where a train's stay ends while the train that it is waiting to become has no run yet.
_UNDECIDED_S = 1e10


class Placing:
    def __init__(self, problem: Problem, schedule: Schedule = ()) -> None:
        self.problem = problem
        self.runs: dict[int, Run] = {}
        self.occupancy = Occupancy()
        self._links: dict[int, list[Link]] = {}
        for link in problem.links:
            for i in link.before, link.after:
                self._links.setdefault(i, []).append(link)
        self._couplings = {
            i: [c for c in problem.couplings if i in c]
            for i in {i for c in problem.couplings for i in c}
        }
        for i, run in enumerate(schedule):
            self.put(i, run)

    def put(self, i: int, run: Run) -> None:
        self.runs[i] = run
        self.occupancy.add(self.problem.trains[i], run)

    def take_out(self, i: int) -> None:
        self.occupancy.remove(self.problem.trains[i], self.runs.pop(i))

    def schedule(self) -> Schedule:
        return tuple(self.runs[i] for i in range(len(self.problem.trains)))

    def is_tied(self, i: int) -> bool:
        return i in self._couplings

    def best(self, i: int, find: Callable[[TrainGraph], Run | None]) -> Run | None:
        """A train hands over its stock if it can, since the train that needs it comes later."""
        train = self._limited(i)
        gives = (x for x in self._links.get(i, ()) if x.before == i and x.kind == "turnaround")
        if wanted := frozenset(k for link in gives for k in link.lags_s):
            return find(without(train, avoiding(train, wanted))) or find(train)
        return find(train)

    def _limited(self, i: int) -> TrainGraph:
        """The train, without the choices and times that the placed trains rule out."""
        train = self.problem.trains[i]
        floors_s: dict[int, float] = {}
        barred: set[int] = set()
        for coupling in self._couplings.get(i, ()):
            taken = [
                not own.isdisjoint(self.runs[k].path)
                for k, own in coupling.items()
                if k in self.runs
            ]
            if any(taken):
                barred |= avoiding(train, coupling[i])
            elif taken or not all(coupling.values()):
                barred |= coupling[i]
        for link in self._links.get(i, ()):
            if link.after == i and (ready_s := self._ready_s(link)) is not None:
                floors_s |= {k: max(floors_s.get(k, -inf), ready_s) for k in link.operations}
        for first, second, resources in self.problem.precedences:
            if second == i and first in self.runs:
                released_s = releases_s(self.problem.trains[first], self.runs[first], resources)
                train = following(
                    train, {r: (t, self.problem.trains[first].name) for r, t in released_s.items()}
                )
        changes = {
            k: train.operations[k]._replace(earliest_s=max(train.operations[k].earliest_s, t))
            for k, t in floors_s.items()
        }
        train = train.with_operations(changes) if changes else train
        return without(train, barred)

    def fill(
        self,
        order: Sequence[int],
        choose: Callable[[int], Run | None],
        deadline: float = inf,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> int | None:
        """Place every train by `choose`. Returns the one that could not be placed, if any.

        The trains of a handover come one after the other, since one holds the next one's platform.
        """
        queue = deque(order)
        postponed: list[int] = []
        while queue or postponed:
            forced = not queue
            i = postponed.pop(0) if forced else queue.popleft()
            if i in self.runs:
                continue
            if not forced and self._must_wait(i):
                postponed.append(i)
                continue
            checkpoint()
            if time.monotonic() > deadline or (run := choose(i)) is None:
                return i
            self.put(i, run)
            self._end_stays(i)
            partners = [
                k for c in self._couplings.get(i, ()) if not c[i].isdisjoint(run.path) for k in c
            ]
            queue.extendleft(
                reversed([*partners, *(k for k in postponed if not self._must_wait(k))])
            )
        return None

    def finish(self, with_resources: bool = True) -> Schedule | None:
        return retime(self.problem, self.schedule(), with_resources)

    def _ready_s(self, link: Link) -> float | None:
        if link.before not in self.runs:
            return _UNDECIDED_S if link.kind == "stay" else None
        timed = zip(*self.runs[link.before], strict=True)
        return next((t + link.lags_s[k] for k, t in timed if k in link.lags_s), None)

    def _must_wait(self, i: int) -> bool:
        """For the trains that give it its stock, or that are pinned to go first."""
        if any(p.second == i and p.first not in self.runs for p in self.problem.precedences):
            return True
        supplies = [
            link for link in self._links.get(i, ()) if link.after == i and link.kind == "turnaround"
        ]
        chosen = {link.operations for link in supplies if self._ready_s(link) is not None}
        return bool(supplies) and not any(
            all(link.before in self.runs for link in supplies if link.operations == own)
            for own in chosen
        )

    def _end_stays(self, taker: int) -> None:
        for giver in {
            link.after
            for link in self._links.get(taker, ())
            if link.before == taker and link.kind == "stay"
        }:
            if giver in self.runs and (run := self.runs[giver]).starts_s[-1] >= _UNDECIDED_S:
                stays = (
                    x
                    for x in self._links[giver]
                    if x.after == giver
                    and x.kind == "stay"
                    and not x.operations.isdisjoint(run.path)
                )
                ends_s = [t for t in map(self._ready_s, stays) if t is not None]
                end_s = max([*ends_s, *(t for t in run.starts_s if t < _UNDECIDED_S)])
                self.take_out(giver)
                self.put(giver, Run(run.path, tuple(min(t, end_s) for t in run.starts_s)))


def without(train: TrainGraph, barred: Collection[int]) -> TrainGraph:
    changes = {
        k: train.operations[k]._replace(
            latest_s=-inf, earliest_s=max(train.operations[k].earliest_s, -1e12)
        )
        for k in barred
    }
    return train.with_operations(changes) if changes else train


def releases_s(
    train: TrainGraph, run: Run, resources: Collection[int] | None = None
) -> dict[int, float]:
    spans = sorted((hold.span(run)[1], hold.resource) for hold in train.holds(run.path))
    return {resource: t for t, resource in spans if resources is None or resource in resources}


def following(train: TrainGraph, released: dict[int, tuple[float, str]]) -> TrainGraph:
    """The train, made to claim each resource only after another has released it."""
    changes = {}
    for k, operation in enumerate(train.operations):
        behind = (
            (claim, *released[claim.resource])
            for claim in operation.claims
            if claim.resource in released
        )
        floors_s = [
            until_s - claim.from_s for claim, until_s, other in behind if other not in claim.sharers
        ]
        if floors_s:
            changes[k] = operation._replace(earliest_s=max(operation.earliest_s, *floors_s))
    return train.with_operations(changes)


def avoiding(train: TrainGraph, wanted: frozenset[int]) -> set[int]:
    """The operations that lie on no path through `wanted`."""
    before, after = set(wanted), set(wanted)
    for k, operation in enumerate(train.operations):
        after |= set(operation.successors) if k in after else set()
    for k, operation in reversed(list(enumerate(train.operations))):
        before |= {k} if not before.isdisjoint(operation.successors) else set()
    return set(range(len(train.operations))) - before - after
