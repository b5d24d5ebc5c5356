"""TDRC-MILP for some trains. The numbers are those of the equations of Montrone et al. (2017).

Its variables are y (a combination on a leg), t (leaving a point, counted from the flat-out time),
q (a wait), z (a stand at a signal) and the delay at each call.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from pointwork.analysis.energy.batches import Window, shortfall_s
from pointwork.analysis.energy.combinations import Combination, Table
from pointwork.analysis.energy.journey import CLOCK, Event, Journey
from pointwork.analysis.energy.laws import Floats
from pointwork.analysis.energy.program import Column, Key, Program, Row
from pointwork.analysis.energy.rules import Allowance, Rule

# Nobody is made late for less than this many MJ a second.
_LEAST_PRICE = 1e-4


class Member(NamedTuple):
    """A train, with all that the model needs of it."""

    journey: Journey
    table: Table
    window: Window
    allowance: Allowance


class Formulation:
    def __init__(
        self, members: Mapping[int, Member], rules: Sequence[Rule], margins_s: Sequence[float]
    ) -> None:
        """The rules name only these trains. Each has a margin, and after them each allowance."""
        self.members = members
        self.rows: dict[Key, Row] = {}
        self.stands: dict[Key, bool] = {}  # each z, and whether the train stands there flat out
        self._terms: dict[Key, dict[Key, float]] = defaultdict(lambda: defaultdict(float))
        # By train and leg: the rows that count the time to a position, and with which sign.
        self._clocked: dict[tuple[int, int], list[tuple[Key, float, float]]] = defaultdict(list)
        self.plain: dict[tuple[str, int, int], Column] = {}  # all variables but y
        self.between: dict[Key, tuple[int, int]] = {}  # the rows that join two trains
        windows = {number: member.window for number, member in members.items()}
        for i, (rule, margin_s) in enumerate(zip(rules, margins_s, strict=False)):
            self._order(("rule", i), rule.before.plus(margin_s), rule.after)  # 14, 16
            if CLOCK != rule.before.train != rule.after.train != CLOCK:
                self.between["rule", i] = rule.before.train, rule.after.train
            if rule.unless is not None:  # 17
                lift_s = max(shortfall_s(rule, windows), 0.0) + margin_s
                self._terms["z", rule.after.train, rule.unless]["rule", i] = lift_s
        for (number, member), margin_s in zip(
            members.items(), margins_s[len(rules) :], strict=True
        ):
            self._add_delays(number, member.allowance, margin_s)
            self._add_route(number, member)

    def _order(self, row: Key, before: Event, after: Event) -> None:
        least_s = 0.0
        for (train, point, past_m, plus_s), sign in (before, -1.0), (after, 1.0):
            least_s -= sign * plus_s
            if train != CLOCK:
                least_s -= sign * self.members[train].journey.flat_out.departures_s[point]
                self._terms["t", train, point][row] += sign
                if past_m:
                    self._clocked[train, point].append((row, past_m, sign))
        self.rows[row] = Row(False, least_s)

    def _add_delays(self, number: int, allowance: Allowance, margin_s: float) -> None:
        """20, but an early arrival makes up for no late one."""
        self.rows["allowed", number] = Row(False, margin_s - allowance.most_s)
        for i, (arrival, due_s) in enumerate(allowance.calls):
            self._order(("due", number, i), arrival, Event(CLOCK, plus_s=due_s))
            terms: dict[Key, float] = {("due", number, i): 1.0, ("allowed", number): -1.0}
            self.plain["delay", number, i] = Column(0.0, 0.0, inf, terms)

    def _add_route(self, number: int, member: Member) -> None:
        journey, (earliest_s, latest_s) = member.journey, member.window
        flat_s = journey.flat_out.departures_s
        self.rows["speed", number, 0, 0] = Row(True, 1.0)  # 9, 15
        for point, leg in enumerate(journey.legs, 1):
            row, length_m = ("run", number, point), leg.sections[-1].to_m
            arrival = Event(number, point - 1, length_m, journey.dwells_s[point])
            self._order(row, arrival, Event(number, point))  # 11, 12
            self.rows[row] = self.rows[row]._replace(equal=True)
            longest_s = max(latest_s[point] - earliest_s[point], 0.0) + 1.0
            if leg.must_stand:  # 13 holds since the table has no other speed there
                self.plain["q", number, point] = Column(0.0, 0.0, inf, {row: -1.0})
            elif leg.may_stand:  # 18, 19
                held, key = ("held", number, point), ("z", number, point)
                self.rows[held] = Row(False)
                self.plain["q", number, point] = Column(0.0, 0.0, inf, {row: -1.0, held: -1.0})
                terms = self._terms[key] | {held: longest_s, ("stand", number, point): -1.0}
                self.plain[key] = Column(0.0, 0.0, 1.0, terms, binary=True)
                self.stands[key] = leg.end_m_s == 0
        for point, time_s in enumerate(flat_s):  # 5
            self.plain["t", number, point] = Column(
                _LEAST_PRICE * (point == len(journey.legs)),
                earliest_s[point] - time_s,
                latest_s[point] - time_s,
                self._terms["t", number, point],
            )

    def column(self, number: int, combination: Combination) -> Column:
        member, leg = self.members[number], combination.leg
        terms: dict[Key, float] = defaultdict(float)
        terms["speed", number, leg, combination.source] = 1.0  # 10
        if leg + 1 < len(member.journey.legs):
            terms["speed", number, leg + 1, combination.target] = -1.0
        if member.journey.legs[leg].may_stand and combination.end_m_s == 0:
            terms["stand", number, leg + 1] = 1.0
        for row, past_m, sign in self._clocked[number, leg]:
            terms[row] += sign * member.table.time_to(combination, past_m)
        return Column(combination.cost_mj, 0.0, inf, terms, binary=True)  # 4

    def prices(self, number: int, relaxed: Program) -> tuple[Floats, Floats]:
        """What a second in each subsection costs the trains, and a stand after each leg."""
        table = self.members[number].table
        prices = np.zeros(len(table.parts))
        for leg, span in enumerate(table.spans):
            own = slice(span.start, span.stop)
            for row, past_m, sign in self._clocked[number, leg]:
                if dual := relaxed.dual(row):
                    lengths_m = np.maximum(table.to_m[own] - table.from_m[own], 1e-9)
                    shares = np.clip((past_m - table.from_m[own]) / lengths_m, 0.0, 1.0)
                    prices[own] -= dual * sign * shares
        stands = [-relaxed.dual(("stand", number, leg + 1)) for leg in range(len(table.spans))]
        return prices, np.array(stands)
