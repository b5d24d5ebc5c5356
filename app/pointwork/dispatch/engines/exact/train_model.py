"""The variables and constraints of one train: its route, its times and its costs.

Operations are sorted into levels, of which a path meets each at most once. A level has one time
variable whichever operation runs in it, so running times need no large constant.
"""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import NamedTuple

from pointwork.dispatch.engines.exact.linear import ONE, Linear, LinearModel, total
from pointwork.dispatch.engines.exact.visits import Visit, visits_of
from pointwork.dispatch.goal import Cost
from pointwork.dispatch.problem import Run, TrainGraph


class Reserved(NamedTuple):
    """A visit in the model. The times mean nothing while `made` is 0."""

    made: Linear
    from_s: Linear
    until_s: Linear
    endless: Linear  # 1 if it is never released


class Delay(NamedTuple):
    """By how much a cost's operation is late; 0 if the train does not run it."""

    cost: Cost
    delay: Linear


class TrainModel:
    def __init__(
        self, model: LinearModel, train: TrainGraph, start: Run | None, subject: str
    ) -> None:
        """Every operation of `train` has a finite window."""
        self.name = train.name
        self._model = model
        self._subject = subject
        self.graph = train
        self._operations = operations = train.operations
        self._start = None if start is None else dict(zip(*start, strict=True))
        self._level = [0] * len(operations)
        self._paths_to = [1] + [0] * (len(operations) - 1)
        self._paths_from = [0] * (len(operations) - 1) + [1]
        for i, operation in enumerate(operations):
            for j in operation.successors:
                self._level[j] = max(self._level[j], self._level[i] + 1)
                self._paths_to[j] += self._paths_to[i]
        for i in reversed(range(len(operations) - 1)):
            self._paths_from[i] = sum(self._paths_from[j] for j in operations[i].successors)

        self._runs = [
            ONE if self._unavoidable([i]) else model.binary(self._in_start([i]), f"x_{subject}")
            for i in range(len(operations))
        ]
        self._add_route()
        self._times = self._add_times()
        self.delays = list(self._add_delays())
        self.penalty = total(run * o.penalty for run, o in zip(self._runs, operations, strict=True))

        self.visits = visits_of(train)
        self._visits_at: list[list[Visit]] = [[] for _ in operations]
        self.visits_to: dict[int, list[Visit]] = {}
        for visit in self.visits:
            self.visits_to.setdefault(visit.resource, []).append(visit)
            for i in visit.claims:
                self._visits_at[i].append(visit)
        self._reserved: dict[Visit, Reserved] = {}
        self._events: dict[object, Linear] = {}
        self._pinned: set[int] = set()
        self._implied: dict[Visit, list[Visit]] = {}
        for level, members in self._by_level(
            [i for i, o in enumerate(operations) if o.exact]
        ).items():
            self._pin(level + 1)
            duration = total(self._runs[i] * operations[i].duration_s for i in members)
            least = model.lowest(self._times[level] - self._times[level + 1])
            model.require(
                self._times[level] + duration - self._times[level + 1],
                self.any_of(members),
                least=least,
            )

    def run(self, values: Sequence[float]) -> Run:
        path = [0]
        while following := self._operations[path[-1]].successors:
            path.append(min(j for j in following if self._runs[j].value(values) > 0.5))
        return Run(tuple(path), tuple(self._times[self._level[i]].value(values) for i in path))

    def reserved(self, visit: Visit) -> Reserved:
        """Built on first use: most circuits are never contested."""
        if visit not in self._reserved:
            claims = visit.claims
            begins = tuple((i, False, claims[i].from_s) for i in visit.opening)
            ends = tuple((i, claims[i].to_end, claims[i].until_s) for i in visit.closing)
            endless = self.any_of([i for i, _, until_s in ends if until_s == inf])
            from_s, finite = self.event(begins, -1), tuple(end for end in ends if end[2] < inf)
            until_s = self.event(finite, 1) if finite else from_s
            self._reserved[visit] = Reserved(self._made(visit), from_s, until_s, endless)
        return self._reserved[visit]

    def shares(self, visit: Visit, name: str) -> Linear:
        """At least 1 if the visit shares its resource with the named train, else 0."""
        return total(self._runs[i] for i, claim in visit.claims.items() if name in claim.sharers)

    def implied_by(self, visit: Visit) -> list[Visit]:
        if visit not in self._implied:
            first, last, touch = visit.opening[0], visit.closing[0], self._model.whole
            near = [first, last]
            if touch:
                near += [
                    *self.graph.predecessors[first][:1],
                    *self._operations[last].successors[:1],
                ]
            others = dict.fromkeys(v for i in near for v in self._visits_at[i] if v is not visit)
            self._implied[visit] = [other for other in others if visit.implies(other, touch)]
        return self._implied[visit]

    def _unavoidable(self, exclusive: Collection[int]) -> bool:
        return (
            sum(self._paths_to[i] * self._paths_from[i] for i in exclusive) == self._paths_from[0]
        )

    def any_of(self, exclusive: Collection[int]) -> Linear:
        """1 if the train runs one of these operations, of which no path holds two."""
        return ONE if self._unavoidable(exclusive) else total(self._runs[i] for i in exclusive)

    def _in_start(self, operations: Collection[int]) -> bool | None:
        return None if self._start is None else any(i in self._start for i in operations)

    def _by_level(self, operations: Collection[int]) -> dict[int, list[int]]:
        levels: dict[int, list[int]] = {}
        for i in operations:
            levels.setdefault(self._level[i], []).append(i)
        return dict(sorted(levels.items()))

    def _add_route(self) -> None:
        """One unit flows through the graph. Operations with the same successors flow as one."""
        groups: dict[tuple[int, ...], list[int]] = {}
        for i, operation in enumerate(self._operations[:-1]):
            groups.setdefault(operation.successors, []).append(i)
        inflow: dict[int, list[Linear]] = {}
        for successors, group in groups.items():
            outflow = []
            for j in successors:
                if len(self.graph.predecessors[j]) == len(group):
                    outflow.append(self._runs[j])
                elif len(successors) == 1:
                    outflow.append(total(self._runs[i] for i in group))
                else:
                    outflow.append(self._model.flag(self._step_in_start(group, j)))
                inflow.setdefault(j, []).append(outflow[-1])
            self._model.require_zero(total(outflow) - total(self._runs[i] for i in group))
        for j, flows in inflow.items():
            self._model.require_zero(total(flows) - self._runs[j])

    def _step_in_start(self, group: list[int], following: int) -> bool | None:
        if self._start is None:
            return None
        return any(i in group and j == following for i, j in pairwise(self._start))

    def _add_times(self) -> list[Linear]:
        """A level that the path skips takes the start of the next operation."""
        operations, model = self._operations, self._model
        levels = self._by_level(range(len(operations)))
        low_s, high_s = [inf] * len(levels), [-inf] * len(levels)
        for j, operation in enumerate(operations):
            skipped_from = min((self._level[i] + 1 for i in self.graph.predecessors[j]), default=0)
            for level in range(skipped_from, self._level[j] + 1):
                low_s[level] = min(low_s[level], operation.earliest_s)
                high_s[level] = max(high_s[level], operation.latest_s)
        times = []
        for level, members in levels.items():
            later_s = (t for i, t in (self._start or {}).items() if self._level[i] >= level)
            time = model.continuous(
                low_s[level], high_s[level], next(later_s, None), f"t_{self._subject}"
            )
            times.append(time)
            after = total(
                self._runs[i] * (operations[i].earliest_s - low_s[level]) for i in members
            )
            before = total(
                self._runs[i] * (high_s[level] - operations[i].latest_s) for i in members
            )
            model.require(time - after - low_s[level])
            model.require((time + before - high_s[level]) * -1)
        for level, (time, following) in enumerate(pairwise(times)):
            duration = total(self._runs[i] * operations[i].duration_s for i in levels[level])
            model.require(following - time - duration)
        return times

    def _add_delays(self) -> Iterator[Delay]:
        alike: dict[tuple[int, Cost], list[int]] = {}
        for i, operation in enumerate(self._operations):
            for cost in operation.costs:
                alike.setdefault((self._level[i], cost), []).append(i)
        for (level, cost), members in alike.items():
            excess = self._times[level] - cost.due_s
            start = None
            if self._start is not None:
                start = excess.value(self._model.start) if self._in_start(members) else 0.0
            late = self._model.continuous(
                0, self._model.highest(excess), start, f"d_{self._subject}"
            )
            self._model.require(late - excess, self.any_of(members))
            yield Delay(cost, late)

    def _made(self, visit: Visit) -> Linear:
        before = self.graph.predecessors
        if not any(p in visit.claims for i in visit.opening for p in before[i]):
            return self.any_of(visit.opening)
        made = self._model.flag(self._in_start(visit.claims))
        for members in self._by_level(visit.claims).values():
            self._model.require(made - self.any_of(members))
        return made

    def event(self, marks: tuple[tuple[int, bool, float], ...], sign: int) -> Linear:
        """A time no later (`sign` -1) or no earlier (1) than each mark on the path taken.

        A mark is an operation, whether it counts from that operation's end, and an offset.
        """
        if (marks, sign) in self._events:
            return self._events[marks, sign]
        model = self._model
        groups: dict[tuple[int, bool], dict[int, float]] = {}
        for i, to_end, offset_s in marks:
            groups.setdefault((self._level[i], to_end), {})[i] = offset_s
        moments = []
        for (level, to_end), offsets_s in groups.items():
            if to_end:
                self._pin(level + 1)
            time = self._times[level + to_end]
            least_s, most_s = min(offsets_s.values()), max(offsets_s.values())
            extra = total(self._runs[i] * (offset_s - least_s) for i, offset_s in offsets_s.items())
            window_s = model.lowest(time) + least_s, model.highest(time) + most_s
            moments.append((time + extra + least_s, offsets_s.keys(), window_s))

        low_s, high_s = min(m[2][0] for m in moments), max(m[2][1] for m in moments)
        start = None
        if self._start is not None:
            taken = [m.value(model.start) for m, members, _ in moments if self._in_start(members)]
            start = (max if sign > 0 else min)(taken or [moments[0][0].value(model.start)])
        event = self._events[marks, sign] = model.continuous(
            low_s, high_s, start, f"r_{self._subject}"
        )
        for moment, members, (from_s, to_s) in moments:
            if len(moments) == 1:
                model.require_zero(event - moment)
            else:
                least = low_s - to_s if sign > 0 else from_s - high_s
                model.require((event - moment) * sign, self.any_of(members), least=least)
        return event

    def _pin(self, level: int) -> None:
        """Make a skipped level's time exact, because a reservation ends on it."""
        if level not in self._pinned:
            self._pinned.add(level)
            members = [i for i, own in enumerate(self._level) if own == level]
            if not self._unavoidable(members):
                gap = self._times[level] - self._times[level + 1]
                self._model.require(gap, ONE - self.any_of(members))
                self._pin(level + 1)
