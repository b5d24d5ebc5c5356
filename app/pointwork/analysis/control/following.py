"""No action: the trains keep their routes and orders, and stop at a red signal.

Plain retiming is not enough. A train that is newly held has to brake, and one that is later may
meet a speed limit, and each of those is another operation.
"""

from bisect import bisect_right
from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from pointwork.analysis.control.course import Course
from pointwork.analysis.control.freezing import Frozen, place_of
from pointwork.dispatch.engines.timing import Use, may_share, retime, uses_by_resource
from pointwork.dispatch.problem import EPSILON_S, Run, Schedule

# Of the times at which an operation can start, so many are followed up.
_MOST_STARTS = 3
_SPARE_ROUNDS = 20

# A reservation: its train, its resource, and the position at which it begins.
_Key = tuple[int, int, int]


class Postponed(NamedTuple):
    """A closure, by its place in the project, cannot begin before this time on the new clock."""

    closure: int
    from_s: float


class Displaced(NamedTuple):
    """Some trains find their track taken when they are to appear. In `schedule` they come later."""

    trains: list[int]
    schedule: Schedule


def follow(
    course: Course, frozen: Frozen, origin_s: float, entry_is_fixed: bool
) -> Schedule | Postponed | Displaced | None:
    """None if the routes and orders cannot be kept."""
    trains = _Trains(course, frozen, origin_s)
    if not trains.settle():
        return None
    free = list(trains.clashes())
    clashes, late = free, _pinned(frozen, free)
    while clashes and late is None:
        for closure, use in clashes:
            trains.wait_for(closure, use)
        if not trains.settle():
            if trains.stuck_outside and entry_is_fixed:
                return None
            break
        clashes = list(trains.clashes())
        late = _pinned(frozen, clashes)
    if not clashes:
        if displaced := trains.displaced():
            return Displaced(displaced, trains.schedule())
        return retime(frozen.problem, trains.schedule())
    # Some train can no longer stop short of it, or has to pass so that another can leave it.
    closure, use = min(free, key=lambda clash: clash[1].until_s)
    return _pinned(frozen, free) or Postponed(closure, use.until_s)


def _pinned(frozen: Frozen, clashes: list[tuple[int, Use]]) -> Postponed | None:
    reserved = (
        Postponed(closure, use.until_s)
        for closure, use in clashes
        if use.hold.first < frozen.committed[use.train]
    )
    return max(reserved, default=None)


class _Trains:
    def __init__(self, course: Course, frozen: Frozen, origin_s: float) -> None:
        self._course, self._frozen, self._problem = course, frozen, frozen.problem
        self._count = count = len(course.project.trains)
        self._floors_s = [[t - origin_s for t in course.starts_s(i)] for i in range(count)]
        self.stuck_outside = False  # whether a train that has yet to start found no way
        self._runs: dict[int, Run] = {}
        self._released_s: dict[_Key, float] = {}
        self._ahead: dict[_Key, list[_Key]] = {}
        self._firsts: dict[tuple[int, int], list[int]] = {}
        self._behind: list[set[int]] = [set() for _ in range(count)]
        self._pending = set(range(count))
        self._layers = [self._layers_of(i) for i in range(count)]
        old = course.translation.problem
        for uses in uses_by_resource(old, course.schedule):
            earlier: list[Use] = []
            current: list[Use] = []
            for use in (own for own in uses if own.train < count):
                if not all(may_share(old, use, other) for other in current):
                    earlier, current = current, []
                current.append(use)
                ahead = [other for other in earlier if not may_share(old, use, other)]
                self._ahead.setdefault(_key(use), []).extend(map(_key, ahead))
                self._firsts.setdefault(_key(use)[:2], []).append(use.hold.first)
                for other in ahead:
                    self._behind[other.train].add(use.train)
        for firsts in self._firsts.values():
            firsts.sort()
        for link in self._problem.links:
            self._behind[link.before].add(link.after)

    def _layers_of(self, train: int) -> list[dict[int, bool]]:
        """For each position: the operations on its route, and whether each differs from before."""
        operations, meanings = self._problem.trains[train].operations, self._frozen.meanings[train]
        layers = [{0: False}]
        before = zip(self._course.operations(train), self._course.meanings(train), strict=True)
        for operation, meaning in list(before)[1:]:
            place = place_of(operation, meaning)
            layers.append(
                {
                    j: (operations[j].bias, operations[j].exact)
                    != (operation.bias, operation.exact)
                    for j in sorted({j for i in layers[-1] for j in operations[i].successors})
                    if place_of(operations[j], own := meanings[j]) == place
                    and (own.keeps, own.sink) == (meaning.keeps, meaning.sink)
                }
            )
        return layers

    def schedule(self) -> Schedule:
        closures = self._problem.trains[self._count :]
        fixed = (Run((0, 1), (own.operations[0].earliest_s,) * 2) for own in closures)
        return (*(self._runs[i] for i in range(self._count)), *fixed)

    def _latest_s(self, train: int, index: int) -> float:
        """A train that has yet to appear inside the area can be put there later."""
        operation = self._problem.trains[train].operations[index]
        stands = operation.claims and self._frozen.meanings[train][index].leg is None
        return inf if stands and self._frozen.committed[train] == 1 else operation.latest_s

    def displaced(self) -> list[int]:
        return [
            i
            for i, (path, starts_s) in sorted(self._runs.items())
            if starts_s[1] > self._problem.trains[i].operations[path[1]].latest_s + EPSILON_S
        ]

    def clashes(self) -> Iterator[tuple[int, Use]]:
        """The reservations that lie in a closure."""
        if len(self._problem.trains) == self._count:
            return
        for uses in uses_by_resource(self._problem, self.schedule()):
            for closed in (use for use in uses if use.train >= self._count):
                for use in uses:
                    shared_s = min(use.until_s, closed.until_s) - max(use.from_s, closed.from_s)
                    if use.train < self._count and shared_s > EPSILON_S:
                        yield closed.train - self._count, use

    def wait_for(self, closure: int, use: Use) -> None:
        closed = self._problem.trains[self._count + closure].operations[0]
        start_s = closed.earliest_s + closed.claims[0].until_s - use.hold.from_s
        floors_s = self._floors_s[use.train]
        floors_s[use.hold.first] = max(floors_s[use.hold.first], start_s)
        self._pending.add(use.train)

    def settle(self) -> bool:
        """Passes delays on until none is left. In a circle of waiting trains that never happens."""
        order = sorted(range(self._count), key=lambda i: self._floors_s[i][1])
        for _ in range(2 * self._count + _SPARE_ROUNDS):
            for i in order:
                if i not in self._pending:
                    continue
                self._pending.remove(i)
                if (run := self._drive(i)) is None:
                    self.stuck_outside = self._frozen.committed[i] == 1
                    return False
                if run != self._runs.get(i):
                    self._put(i, run)
            if not self._pending:
                return True
        return False

    def _put(self, train: int, run: Run) -> None:
        self._runs[train] = run
        self._pending |= self._behind[train]
        released_s: dict[_Key, float] = {}
        operations = self._problem.trains[train].operations
        for position, i in enumerate(run.path):
            for claim in operations[i].claims:
                key = self._reservation(train, claim.resource, position)
                until_s = run.starts_s[position + claim.to_end] + claim.until_s
                released_s[key] = max(released_s.get(key, -inf), until_s)
        self._released_s |= released_s

    def _reservation(self, train: int, resource: int, position: int) -> _Key:
        firsts = self._firsts.get((train, resource), [position])
        return train, resource, firsts[max(bisect_right(firsts, position) - 1, 0)]

    def _floor_s(self, train: int, position: int, index: int, linked_s: dict[int, float]) -> float:
        operation = self._problem.trains[train].operations[index]
        before_s = self._floors_s[train][position]
        floor_s = max(operation.earliest_s, linked_s.get(index, -inf), before_s)
        for claim in operation.claims:
            for other in self._ahead.get(self._reservation(train, claim.resource, position), ()):
                floor_s = max(floor_s, self._released_s.get(other, -inf) - claim.from_s)
        return floor_s

    def _linked_s(self, train: int) -> dict[int, float]:
        floors_s: dict[int, float] = {}
        for link in self._problem.links:
            if link.after == train and link.before in self._runs:
                for i, t in zip(*self._runs[link.before], strict=True):
                    for k in link.operations if i in link.lags_s else ():
                        floors_s[k] = max(floors_s.get(k, -inf), t + link.lags_s[i])
        return floors_s

    def _drive(self, train: int) -> Run | None:
        """The run that ends first. It waits where it is stopped, and not ahead of that."""
        operations, linked_s = self._problem.trains[train].operations, self._linked_s(train)
        # A start, the changes so far, and the run up to it.
        labels = [(operations[0].earliest_s, 0, Run((0,), (operations[0].earliest_s,)))]
        for position, layer in enumerate(self._layers[train][1:], 1):
            onward = []
            for j, changed in layer.items():
                floor_s, found = self._floor_s(train, position, j, linked_s), {}
                latest_s = self._latest_s(train, j)
                for start_s, changes, run in sorted(labels, key=lambda own: own[1], reverse=True):
                    last = operations[run.path[-1]]
                    free_s = start_s + last.duration_s
                    next_s = free_s if floor_s < free_s + EPSILON_S / 2 else floor_s
                    if (
                        j in last.successors
                        and next_s <= min(latest_s + EPSILON_S, 1e12)
                        and (not last.exact or next_s <= free_s + EPSILON_S)
                    ):
                        longer = Run((*run.path, j), (*run.starts_s, next_s))
                        found[round(next_s, 5)] = next_s, changes + changed, longer
                onward += [found[t] for t in sorted(found)[:_MOST_STARTS]]
            labels = onward
        return min(labels, key=lambda own: (round(own[0], 5), own[1]))[2] if labels else None


def _key(use: Use) -> _Key:
    return use.train, use.hold.resource, use.hold.first
