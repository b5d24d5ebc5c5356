"""The work of the solver's process: tables, MILP and exact times, for one batch after another."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pointwork.analysis.energy.batches import batches, least_times_s, shortfall_s, window_of
from pointwork.analysis.energy.choosing import Chooser
from pointwork.analysis.energy.combinations import Table
from pointwork.analysis.energy.formulation import Formulation, Member
from pointwork.analysis.energy.journey import CLOCK, Event, Journey, Timing, clock, time_of
from pointwork.analysis.energy.messages import Answer, Order
from pointwork.analysis.energy.pruning import Pruning
from pointwork.analysis.energy.retiming import EXACT_S, Driven, driven, earliest
from pointwork.analysis.energy.rules import Rule, allowance_of, deadlines, rules_of
from pointwork.dispatch.engines.exact.mip_backend import open_solver
from pointwork.interlocking.derive import derive
from pointwork.plan.traffic import Traffic

# For the difference between the tables and the plan's own integration.
_MARGIN_S = 0.05
_ATTEMPTS = 4
_MOST_KEPT_WAYS = 5_000_000


class _Limits(NamedTuple):
    """What the rules leave to a batch, with all other trains as they are."""

    members: dict[int, Member]
    rules: list[Rule]


def prepare(solver: str) -> None:
    open_solver(solver)


def work(order: Order) -> Iterator[Answer]:
    search = Search(order)
    for i, allowed_s in enumerate(order.delays_s):
        now = time.monotonic()
        yield from search.answers(
            i, allowed_s, now + (order.deadline - now) / (len(order.delays_s) - i)
        )


class Search:
    def __init__(self, order: Order) -> None:
        self._order = order
        self._traffic = traffic = Traffic(order.project, derive(order.project), order.plan.trains)
        self._journeys = [Journey(i, traffic, m) for i, m in enumerate(traffic.motions.values())]
        self._rules = rules_of(traffic, self._journeys)
        self._least_s = [least_times_s(journey) for journey in self._journeys]
        self._tables: dict[object, tuple[Table, int]] = {}

    def answers(self, index: int, allowed_s: float, deadline: float) -> Iterator[Answer]:
        """One for each batch. With all before it, each makes a plan that keeps the rules."""
        journeys = self._journeys
        allowances, windows, due = {}, {}, []
        for own in (own for own in journeys if own.legs):
            allowances[own.number] = allowance_of(self._traffic, own, allowed_s)
            due += (latest := list(deadlines(own, allowances[own.number], allowed_s)))
            windows[own.number] = window_of(own, self._least_s[own.number], latest)
        rules = [rule for rule in self._rules if shortfall_s(rule, windows) > -_MARGIN_S] + due
        rules += (  # the windows imply these, but the exact times do not use the windows
            rule
            for rule in self._rules
            if rule.before.train == CLOCK and shortfall_s(rule, windows) <= -_MARGIN_S
        )
        timings = {own.number: own.flat_out for own in journeys}
        left = len(windows)
        waiting = deque(batches(journeys, rules))
        while waiting:
            batch = waiting.popleft()
            members = {
                i: Member(journeys[i], self.table(journeys[i]), windows[i], allowances[i])
                for i in batch
            }
            now = time.monotonic()
            # Most batches need less than their share.
            until = now + (deadline - now) * min(1.3 * len(batch) / left, 1.0)
            found = self._solve(_Limits(members, _rules_for(batch, rules, timings)), timings, until)
            if found is None and len(batch) > 1 and time.monotonic() < until:
                # One rule with no room for a wider margin must not cost all trains their saving.
                waiting.extendleft((batch[len(batch) // 2 :], batch[: len(batch) // 2]))
                continue
            left -= len(batch)
            before_mj = sum(timings[i].energy_mj for i in batch)
            saved_mj = (
                before_mj - sum(own.timing.energy_mj for own in found.values()) if found else 0.0
            )
            better = found if found and saved_mj > 1e-6 * (1 + before_mj) else {}
            timings |= {i: own.timing for i, own in better.items()}
            yield Answer(
                index,
                tuple(journeys[i].train.id for i in batch),
                tuple(own.planned for own in better.values()),
                saved_mj if better else 0.0,
                failed=found is None,
                hurried=time.monotonic() > until,
            )

    def table(self, journey: Journey) -> Table:
        """Trains that run alike share one, and so do the points of a curve."""
        key = journey.vehicle, journey.legs
        if key not in self._tables:
            if sum(size for _, size in self._tables.values()) > _MOST_KEPT_WAYS:
                self._tables.clear()
            table = Table(*key, journey.flat_out.runs, self._order.subsections)
            self._tables[key] = table, sum(len(ways.source) for ways in table.ways)
        return self._tables[key][0]

    def _solve(
        self, limits: _Limits, timings: dict[int, Timing], deadline: float
    ) -> dict[int, Driven] | None:
        """If the exact times break a rule, it gets a wider margin and the MILP is solved again."""
        members, rules = limits
        solver, stood = self._order.solver, _flat_stands(members)
        # The flat-out run must stay possible, so that the MILP has a solution.
        margins_s = [
            min(_MARGIN_S, max(slack_s, 0.0)) - 1e-6
            for slack_s in _slacks_s(limits, timings, stood)
        ]
        formulation = Formulation(members, rules, margins_s)
        pruning = Pruning(formulation, solver, (time.monotonic() + deadline) / 2)
        pruning.run()
        for _ in range(_ATTEMPTS):
            if (chosen := Chooser(formulation, pruning, solver).choose(deadline)) is None:
                return None
            trains = {}
            for i, member in members.items():
                if (own := driven(self._traffic.interlocking, member, *chosen[i])) is None:
                    return None
                trains[i] = own
            stood = {i: own.stands for i, own in trains.items()}
            timed = earliest(members, trains, rules)
            slacks_s = _slacks_s(limits, {i: own.timing for i, own in timed.items()}, stood)
            if min(slacks_s) > -EXACT_S:
                return timed
            slacks_s = _slacks_s(limits, {i: own.timing for i, own in trains.items()}, stood)
            margins_s = [
                margin_s + (_MARGIN_S - slack_s) * (slack_s < -EXACT_S / 10)
                for margin_s, slack_s in zip(margins_s, slacks_s, strict=True)
            ]
            formulation = Formulation(members, rules, margins_s)
        return None


def _flat_stands(members: dict[int, Member]) -> dict[int, frozenset[int]]:
    return {
        i: frozenset(point for point, leg in enumerate(own.journey.legs, 1) if leg.end_m_s == 0)
        for i, own in members.items()
    }


def _slacks_s(
    limits: _Limits, timings: dict[int, Timing], stands: dict[int, frozenset[int]]
) -> list[float]:
    """Of each rule, and then of each allowance."""
    return [
        *(
            float("inf")
            if rule.unless in stands.get(rule.after.train, ())
            else rule.slack_s(timings)
            for rule in limits.rules
        ),
        *(own.allowance.most_s - own.allowance.used_s(timings) for own in limits.members.values()),
    ]


def _rules_for(
    batch: Sequence[int], rules: Sequence[Rule], timings: dict[int, Timing]
) -> list[Rule]:
    """The events of other trains become times of day."""

    def seen(event: Event) -> Event:
        return event if event.train in batch else clock(time_of(event, timings))

    result = []
    for rule in rules:
        if rule.after.train in batch:
            result.append(rule._replace(before=seen(rule.before)))
        elif rule.before.train in batch and (
            rule.unless is None or timings[rule.after.train].runs[rule.unless - 1].end.speed_kmh
        ):
            result.append(Rule(rule.before, seen(rule.after), rule.cause))
    return result
