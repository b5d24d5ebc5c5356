"""A train's table: the time, clearing times, final speed and energy of each combination.

A combination is a way through each subsection of a leg. There are far too many to list, so the
table holds the ways, and lists a combination once some price of time makes it the best.
"""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

import numpy as np

from pointwork.analysis.energy.laws import ACCELERATE, BRAKE, CRUISE, REGIMES, Floats
from pointwork.analysis.energy.subsections import SAME_M_S, Leg, cut, speeds_along
from pointwork.analysis.energy.transitions import Transitions, transitions
from pointwork.model.project import Regime
from pointwork.running.dynamics import DynamicRun
from pointwork.running.physics import Vehicle

# A change of regime counts as this much energy, so that the advice is no saw-tooth.
_CHANGE_J_KG = 0.5
# What the plan's own integration may take longer than the table's.
_SPARE_S = 0.002
_SAME_EXIT_M_S = 0.01


class Combination(NamedTuple):
    leg: int
    ways: tuple[int, ...]  # its row in each subsection; none for flat out
    source: int  # speeds, by their numbers
    target: int
    end_m_s: float
    time_s: float
    cost_mj: float  # its energy, and a little for each change of regime


class Table:
    def __init__(
        self, vehicle: Vehicle, legs: Sequence[Leg], runs: Sequence[DynamicRun], count: int
    ) -> None:
        """`runs` are the legs driven flat out. At a border the train keeps the speed of those."""
        self._runs = runs
        self.parts = parts = cut(vehicle, legs, count)
        self.speeds = speeds = speeds_along(vehicle, legs, parts, count)
        self.from_m, self.to_m = np.array([part.section[:2] for part in parts]).T
        owners = [part.leg for part in parts]
        firsts = [bisect_left(owners, leg) for leg in range(len(legs) + 1)]
        self.spans = [range(a, b) for a, b in pairwise(firsts)]  # the subsections of each leg
        self.flat_out = [
            Combination(
                number,
                (),
                speeds[span.start].nearest(leg.start_m_s),
                speeds[span.stop].nearest(leg.end_m_s),
                leg.end_m_s,
                run.running_s,
                run.driven.energy_j[-1] / 1e6,
            )
            for number, (leg, run, span) in enumerate(zip(legs, runs, self.spans, strict=True))
        ]
        self._flat_s = np.array(
            [
                runs[part.leg].time_to(part.section.to_m)
                - runs[part.leg].time_to(part.section.from_m)
                for part in parts
            ]
        )
        self._exits = np.where(speeds[-1].m_s >= legs[-1].end_m_s - _SAME_EXIT_M_S, 0.0, inf)
        self.ways = self._ways(vehicle)
        change_mj = _CHANGE_J_KG * vehicle.inertia_kg / 1e6
        self._costs = [own.energy_mj + change_mj * (own.first != own.second) for own in self.ways]
        self._groups = [np.unique(own.target, return_index=True) for own in self.ways]
        self._listed: dict[tuple[int, tuple[int, ...]], Combination] = {}

    def _ways(self, vehicle: Vehicle) -> list[Transitions]:
        """Without those that the train cannot get to, or cannot get on from."""
        result, reached = [], np.ones(1, dtype=bool)
        for flat, span in zip(self.flat_out, self.spans, strict=True):
            for i in span:
                before, after = self.speeds[i : i + 2]
                result.append(transitions(vehicle, self.parts[i], before, reached, after))
                reached = np.bincount(result[-1].target, minlength=len(after.m_s)) > 0
            reached[flat.target] = True
        useful = self._exits == 0
        for flat, span in zip(reversed(self.flat_out), reversed(self.spans), strict=True):
            for i in reversed(span):
                kept = useful[result[i].target]
                result[i] = Transitions(*(column[kept] for column in result[i]))
                useful = np.bincount(result[i].source, minlength=len(self.speeds[i].m_s)) > 0
            useful[flat.source] = True
        return result

    def cheapest(self, prices: Floats, standing_mj: Floats) -> list[Combination]:
        """A combination for each leg, by dynamic programming.

        A second in each subsection has its price in MJ, and so has a stand at the end of each leg.
        """
        best, bests, flat_wins = np.zeros(1), [], []
        for flat, span in zip(self.flat_out, self.spans, strict=True):
            own = slice(span.start, span.stop)
            flat_mj = best[flat.source] + flat.cost_mj + prices[own] @ self._flat_s[own]
            for i in span:
                bests.append(best)
                ways, (targets, starts) = self.ways[i], self._groups[i]
                totals = best[ways.source] + self._costs[i] + prices[i] * ways.time_s
                best = np.full(len(self.speeds[i + 1].m_s), inf)
                if len(starts):
                    best[targets] = np.minimum.reduceat(totals, starts)
            flat_wins.append(flat_mj <= best[flat.target])
            best[flat.target] = min(best[flat.target], flat_mj)
            if self.speeds[span.stop].m_s[0] == 0:
                best[0] += standing_mj[flat.leg]
        path, state = [], int((best + self._exits).argmin())
        for flat, span in zip(reversed(self.flat_out), reversed(self.spans), strict=True):
            if flat_wins[flat.leg] and state == flat.target:
                path.append(flat)
                state = flat.source
                continue
            rows = []
            for i in reversed(span):
                ways = self.ways[i]
                own = slice(*ways.target.searchsorted((state, state + 1)).tolist())
                totals = bests[i][ways.source[own]] + self._costs[i][own]
                rows.append(own.start + int((totals + prices[i] * ways.time_s[own]).argmin()))
                state = int(ways.source[rows[-1]])
            path.append(self.combination(flat.leg, tuple(rows[::-1])))
        return path[::-1]

    def combination(self, leg: int, rows: tuple[int, ...]) -> Combination:
        if (known := self._listed.get((leg, rows))) is None:
            span = self.spans[leg]
            target = int(self.ways[span[-1]].target[rows[-1]])
            known = self._listed[leg, rows] = Combination(
                leg,
                rows,
                int(self.ways[span.start].source[rows[0]]),
                target,
                float(self.speeds[span.stop].m_s[target]),
                self._times_s(leg, rows)[-1] + _SPARE_S,
                sum(float(self._costs[i][row]) for i, row in zip(span, rows, strict=True)),
            )
        return known

    def time_to(self, combination: Combination, at_m: float) -> float:
        """When the head is so far past the start of the leg."""
        leg, rows, *_ = combination
        if not rows:
            return self._runs[leg].time_to(at_m)
        span = self.spans[leg]
        if at_m >= self.to_m[span[-1]] - 1e-6:
            return combination.time_s
        i = bisect_left(self.to_m, at_m, span.start, span.stop)
        ways, row, laws = self.ways[i], rows[i - span.start], self.parts[i].laws
        left_m, time_s = at_m - self.from_m[i], self._times_s(leg, rows)[i - span.start]
        for regime, speed, most_m in (
            (ways.first[row], self.speeds[i].m_s[ways.source[row]], ways.change_m[row]),
            (ways.second[row], ways.change_m_s[row], inf),
        ):
            if (step_m := min(left_m, most_m)) > 0:
                law, left_m = laws.get(regime), left_m - step_m
                time_s += law.time_s(speed, law.after(speed, step_m)) if law else step_m / speed
        return float(time_s)

    def _times_s(self, leg: int, rows: tuple[int, ...]) -> list[float]:
        each_s = (self.ways[i].time_s[row] for i, row in zip(self.spans[leg], rows, strict=True))
        return [0.0, *accumulate(map(float, each_s))]

    def phases(self, combination: Combination) -> list[tuple[float, Regime]]:
        """From how far past the start of the leg each regime holds."""
        if not combination.ways:
            return [(0.0, "accelerate")]
        phases: list[tuple[float, Regime]] = []
        for i, row in zip(self.spans[combination.leg], combination.ways, strict=True):
            ways, (from_m, _, limit, _) = self.ways[i], self.parts[i].section
            at_limit = ways.change_m_s[row] >= limit - SAME_M_S
            for at_m, number in (0.0, ways.first[row]), (ways.change_m[row], ways.second[row]):
                # Asking for more than the limit holds it exactly, whatever came before.
                regime = REGIMES[ACCELERATE if number == CRUISE and at_limit else int(number)]
                if not phases or phases[-1][1] != regime:
                    phases.append((from_m + float(at_m), regime))
        # The train finds the last braking point itself, and so ends at its speed and not short.
        if phases[-1][1] == REGIMES[BRAKE]:
            phases = phases[:-1] or [(0.0, "coast")]
        return [(0.0, phases[0][1]), *phases[1:]]
