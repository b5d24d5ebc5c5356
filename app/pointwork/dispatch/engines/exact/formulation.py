"""The exact formulation: each train's own model, and the order of trains on shared resources."""

from collections.abc import Collection, Iterable, Sequence
from functools import partial
from itertools import pairwise
from math import inf

from pointwork.dispatch.engines.exact.circles import Order, untie
from pointwork.dispatch.engines.exact.graphs import strong_components
from pointwork.dispatch.engines.exact.linear import ONE, ZERO, Linear, LinearModel, total
from pointwork.dispatch.engines.exact.objective_model import goal_expression
from pointwork.dispatch.engines.exact.reductions import (
    Meeting,
    Reductions,
    Triangles,
    decided_order,
)
from pointwork.dispatch.engines.exact.train_model import TrainModel
from pointwork.dispatch.engines.timing import Pair
from pointwork.dispatch.engines.windows import horizon_s, narrowed
from pointwork.dispatch.goal import Cost, Goal
from pointwork.dispatch.problem import Link, Problem, Run, Schedule

# Keeps the start schedule inside its own windows, whatever the rounding.
_SPARE = 1e-3
_USUAL = Reductions()


class Formulation:
    """Keeps apart the trains of each of `pairs`. With fewer than all pairs it is a relaxation."""

    def __init__(
        self,
        problem: Problem,
        pairs: Iterable[Pair],
        floors: Sequence[float],
        start: Schedule | None,
        reductions: Reductions = _USUAL,
    ) -> None:
        """`floors` holds the least that each train can add to the objective."""
        self.model = model = LinearModel()
        model.whole, self._orders = problem.whole, list[Order]()
        self._precedences = problem.precedences
        self._decides = reductions.decided
        self._triangles = Triangles() if reductions.triangles else None
        self._has_start = start is not None
        self._trains: list[TrainModel] = []
        self._old_numbers: list[list[int]] = []
        latest_s = max([horizon_s(problem), *(run.starts_s[-1] for run in start or ())]) + _SPARE
        # No train of a better schedule loses more than all trains together lose in `start`.
        slack = inf if start is None else problem.objective(start) - sum(floors)
        for i, train in enumerate(problem.rounded.trains):
            budgets = [(problem.goal, floors[i] + slack), *([problem.cap] if problem.cap else [])]
            graph, old = narrowed(train, partial(_most_delay_s, budgets), latest_s)
            graph = graph.rounded() if problem.whole else graph
            run = (
                None
                if start is None
                else Run(tuple(map(old.index, start[i].path)), start[i].starts_s)
            )
            self._trains.append(TrainModel(model, graph, run, f"train{i}"))
            self._old_numbers.append(old)
        model.objective = goal_expression(model, self._trains, problem.goal)
        if problem.cap is not None:
            model.require(
                goal_expression(model, self._trains, problem.cap[0]) * -1 + problem.cap[1]
            )
        for link in problem.links:
            self._link(link)
        for coupling in problem.couplings:
            taken = [
                self._trains[i].any_of(list(self._renumbered(i, own)))
                for i, own in coupling.items()
            ]
            for one, other in pairwise(taken):
                model.require_zero(one - other)
        for a, b in sorted(pairs):
            self.keep_apart(a, b)
        if self._triangles:
            self._triangles.forbid_circles(model)

    def _renumbered(self, train: int, operations: Collection[int]) -> dict[int, int]:
        """From new numbers to old, for those operations that still have a window."""
        return {new: old for new, old in enumerate(self._old_numbers[train]) if old in operations}

    def _link(self, link: Link) -> None:
        before, after = self._trains[link.before], self._trains[link.after]
        lags_s = {
            new: link.lags_s[old] for new, old in self._renumbered(link.before, link.lags_s).items()
        }
        later = list(self._renumbered(link.after, link.operations))
        if lags_s and later:
            ready = before.event(tuple((i, False, lag_s) for i, lag_s in lags_s.items()), 1)
            starts = after.event(tuple((i, False, 0.0) for i in later), -1)
            self.model.require(starts - ready, before.any_of(lags_s), after.any_of(later))

    def read(self, values: Sequence[float]) -> tuple[Schedule, list[Linear]]:
        """The solver's routes and its times, which are only as exact as its tolerances.

        Or else the choices by which some trains would all have to move before each other.
        """
        runs, circle = [train.run(values) for train in self._trains], list[Linear]()
        if self.model.whole:
            runs, circle = untie(self._trains, runs, self._orders, values)
        numbered = zip(runs, self._old_numbers, strict=False)
        return tuple(
            Run(tuple(old[i] for i in run.path), run.starts_s) for run, old in numbered
        ), circle

    def forbid(self, choices: list[Linear]) -> None:
        self.model.require(total(ONE - choice for choice in choices) - 1)

    def keep_apart(self, one: int, two: int) -> None:
        """One order variable serves each stretch on which the two cannot change order.

        If both trains hold two resources at once, the same train is first on both. So a meeting
        that implies another takes its order from it.
        """
        a, b = self._trains[one], self._trains[two]
        pins = [
            (p.first == one, p.resources)
            for p in self._precedences
            if {p.first, p.second} == {one, two}
        ]
        meetings = [
            (p, q)
            for p in a.visits
            for q in b.visits_to.get(p.resource, ())
            if pins or (p.window_s[0] <= q.window_s[1] and q.window_s[0] <= p.window_s[1])
        ]
        if not meetings:
            return
        implied: dict[int, list[int]] = {i: [] for i in range(len(meetings))}
        # Where they may share a resource, it says nothing about their order.
        number = {
            (p, q): i
            for i, (p, q) in enumerate(meetings)
            if not (b.name in p.sharers and a.name in q.sharers)
        }
        for (p, q), i in number.items():
            for p2 in a.implied_by(p):
                implied[i] += [number[p2, q2] for q2 in b.implied_by(q) if (p2, q2) in number]

        a_first: dict[int, Linear] = {}
        for stretch in strong_components(implied):
            members = [meetings[i] for i in stretch]
            orders = [a_first[k] for i in stretch for k in implied[i] if k in a_first]
            order = decided_order(members) if self._decides else None
            if order is None and orders:
                order = min(orders, key=lambda own: len(own.terms))  # a decided one, if any
            elif order is None:
                order = self._order(one, two, members[0])
            a_first |= dict.fromkeys(stretch, order)
            for p, q in members:
                mine, other = a.reserved(p), b.reserved(q)
                both = (
                    mine.made,
                    other.made,
                    ONE - self._shared(a.shares(p, b.name), b.shares(q, a.name)),
                )
                for first, second, goes_first in (mine, other, order), (other, mine, ONE - order):
                    self.model.require(second.from_s - first.until_s, goes_first, *both)
                    self.model.require(first.endless * -1, goes_first, *both, least=-1)
                if self._triangles and (p, q) in number:
                    self._triangles.note((p, q), order, (mine.made, other.made))
                if self.model.whole:
                    self._orders += [
                        Order(one, p, two, q, order),
                        Order(two, q, one, p, ONE - order),
                    ]
                for a_leads, resources in pins:
                    if resources is None or p.resource in resources:
                        self.model.require(order - 1 if a_leads else order * -1, *both)
            # A stretch between two others, such as a platform track, ties their orders together.
            for tied in {(*o.terms, o.constant): o for o in orders if o != order}.values():
                self.model.require(tied - order, mine.made, other.made)
                self.model.require(order - tied, mine.made, other.made)

    def _shared(self, *sides: Linear) -> Linear:
        """Can be 1 only if both trains share."""
        if ZERO in sides:
            return ZERO
        start = (
            all(side.value(self.model.start) > 0.5 for side in sides) if self._has_start else None
        )
        shared = self.model.flag(start)
        for side in sides:
            self.model.require(side - shared)
        return shared

    def _order(self, a: int, b: int, meeting: Meeting) -> Linear:
        mine, other = self._trains[a].reserved(meeting[0]), self._trains[b].reserved(meeting[1])
        leads = (
            (other.from_s - mine.from_s).value(self.model.start) > 0 if self._has_start else None
        )
        return self.model.binary(leads, f"y_train{a}_train{b}")


def _most_delay_s(budgets: list[tuple[Goal, float]], cost: Cost) -> float:
    """The most by which one operation can be late, if no goal is to pass its budget."""
    limits_s = [inf]
    for goal, budget in budgets:
        rate = goal.rate(cost) + (goal.max_delay + goal.max_total_delay) * (cost.kind != "entry")
        limits_s += [(budget + _SPARE) / rate] if rate else []
    return min(limits_s)
