"""Chooses the combinations that enter the MILP: those that no other beats at the prices of time.

The prices are the dual values of the relaxed model, which grows by each train's cheapest run at
those prices until none would improve it (column generation).
"""

import time
from collections.abc import Iterable

import numpy as np

from pointwork.analysis.energy.combinations import Combination
from pointwork.analysis.energy.formulation import Formulation
from pointwork.analysis.energy.program import Column, Key, Program

Choice = tuple[int, Combination]  # of a train

# Times the mean power of the flat-out run.
_FIRST_PRICES = (0.01, 0.1, 0.3, 0.7, 1.5, 4.0)
# A train that cannot mix two runs needs some that are a little faster, and a little slower.
_NEARBY = (0.8, 0.92, 1.08, 1.25, 1.7)
_MOST_ROUNDS = 30
_ROUNDINGS = 3
_SETTLED = 5e-4
_USED = 1e-6


class Pruning:
    def __init__(self, formulation: Formulation, solver: str, deadline: float) -> None:
        self._formulation, self._deadline = formulation, deadline
        self._relaxed = Program(solver, formulation.rows, whole=False)
        for key, column in formulation.plain.items():
            self._relaxed.add(key, column)
        self._listed: list[Choice] = []
        self.kept: dict[Choice, None] = {}
        self.duals: dict[Key, float] = {}  # of the rows between trains
        self.relaxed_mj = 0.0  # with as much of a stand as it likes

    def column(self, choice: Choice) -> Column:
        return self._relaxed.columns[choice]

    def run(self) -> None:
        scale_mj = 1.0
        for number, (journey, table, *_) in self._formulation.members.items():
            self._keep(number, table.flat_out)
            scale_mj = max(scale_mj, journey.flat_out.energy_mj)
            power = journey.flat_out.energy_mj / (sum(own.time_s for own in table.flat_out) + 1)
            for factor in _FIRST_PRICES:
                prices = np.full(len(table.parts), factor * power)
                self._list(number, table.cheapest(prices, np.zeros(len(journey.legs))))
        if not self._settle():
            return
        self.relaxed_mj = self._relaxed.objective
        # Half a stand lifts half a rule, so the prices are found again with whole stands: the
        # nearest, and where that cannot be, those of the flat-out run.
        stands = self._formulation.stands
        for attempt in range(_ROUNDINGS):
            values = {key: self._relaxed.value(key) for key in stands}
            split = [key for key, value in values.items() if _USED < value < 1 - _USED]
            if not split or time.monotonic() > self._deadline:
                return
            for key in split:
                wanted = stands[key] if attempt else values[key] > 0.5
                self._relaxed.set_cost(key, -scale_mj if wanted else scale_mj)
            if not self._settle():
                return

    def _settle(self) -> bool:
        """False if the solver finds no solution."""
        relaxed, members = self._relaxed, self._formulation.members
        scale_mj = sum(member.journey.flat_out.energy_mj for member in members.values())
        last_mj, quiet = np.inf, 0
        seen: dict[int, bytes] = {}  # each train's last prices
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            if (total_mj := relaxed.solve(self._deadline)) is None:
                return False
            quiet, last_mj = (quiet + 1) * (last_mj - total_mj < _SETTLED * scale_mj), total_mj
            prices = {number: self._formulation.prices(number, relaxed) for number in members}
            if quiet == 2 or not rounds_left or time.monotonic() > self._deadline:
                break
            paths = {}
            for number, own in prices.items():
                if seen.get(number) != (key := np.concatenate(own).round(7).tobytes()):
                    seen[number], paths[number] = key, members[number].table.cheapest(*own)
            if not sum(self._list(number, path) for number, path in paths.items()):
                break
        self.kept.update((own, None) for own in self._listed if relaxed.value(own) > _USED)
        self.duals = {row: dual for row in self._formulation.between if (dual := relaxed.dual(row))}
        for number, (each, standing) in prices.items():
            for factor in _NEARBY:
                self._keep(number, members[number].table.cheapest(each * factor, standing))
        # Values can be read only of a program that has not changed since it was solved.
        return relaxed.solve(self._deadline) is not None

    def _list(self, number: int, path: Iterable[Combination]) -> int:
        """How many of its combinations are new."""
        new = [(number, own) for own in path if (number, own) not in self._relaxed.columns]
        for choice in new:
            self._relaxed.add(choice, self._formulation.column(*choice))
        self._listed += new
        return len(new)

    def _keep(self, number: int, path: list[Combination]) -> None:
        self._list(number, path)
        self.kept.update(((number, own), None) for own in path)
