"""Solves the MILP over the combinations that are left: one for each train and leg."""

import time
from collections.abc import Iterable, Mapping
from math import inf
from typing import NamedTuple

from pointwork.analysis.energy.combinations import Combination
from pointwork.analysis.energy.formulation import Formulation
from pointwork.analysis.energy.program import Column, Key, Program
from pointwork.analysis.energy.pruning import Choice, Pruning

# With more combinations than this, a solver may search long for its first solution.
_FEW = 600
_GAP = 0.003
# A start that is this close to the relaxed model's energy is taken as it is.
_CLOSE = 0.01
_MOST_SWEEPS = 3
_LEAST_S = 1.0


class Chosen(NamedTuple):
    path: list[Combination]
    departures_s: list[float]


class Chooser:
    def __init__(self, formulation: Formulation, pruning: Pruning, solver: str) -> None:
        self._formulation, self._pruning, self._solver = formulation, pruning, solver
        self._members = formulation.members

    def choose(self, deadline: float) -> dict[int, Chosen] | None:
        """None if no solution is found."""
        pruning, start = self._pruning, None
        if len(pruning.kept) > _FEW and len(self._members) > 1:
            started = time.monotonic()
            start = self._train_by_train(deadline)
            now = time.monotonic()
            if start is not None:
                if now > deadline or self._cost_mj(start) <= pruning.relaxed_mj * (1 + _CLOSE):
                    return self._read(start)
                # The whole MILP seldom gains much on such a start.
                deadline = min(deadline, now + max((now - started) / 2, _LEAST_S))
        program = self._program(pruning.kept, {})
        solved = program.solve(deadline, _GAP * pruning.relaxed_mj, start) is not None
        best = min(
            filter(None, (program if solved else None, start)), key=self._cost_mj, default=None
        )
        return None if best is None else self._read(best)

    def _train_by_train(self, deadline: float) -> Program | None:
        """From flat out: first at the relaxed model's prices, then for whatever is left over."""
        order = sorted(
            self._members, key=lambda number: self._members[number].journey.motion.exit_s
        )
        best, best_mj = None, inf
        for sweep in range(_MOST_SWEEPS):
            if (
                best := self._sweep(order, best, {} if sweep else self._pruning.duals, deadline)
            ) is None:
                break
            best_mj, before_mj = self._cost_mj(best), best_mj
            if not self._pruning.relaxed_mj * (1 + _CLOSE) < best_mj < before_mj * (1 - _GAP):
                break
        return best

    def _sweep(
        self, order: list[int], best: Program | None, duals: Mapping[Key, float], deadline: float
    ) -> Program | None:
        """Each train in turn gets its best combinations, with those of the others as they are.

        It pays `duals` for the time that it takes from those still to come.
        """
        members, waiting = self._members, order.copy()
        flat_out = [(number, own) for number in members for own in members[number].table.flat_out]
        while waiting and (best is None or time.monotonic() < deadline):
            number = waiting.pop(0)
            prices = {
                row: dual
                for row, dual in duals.items()
                if not set(self._formulation.between[row]).isdisjoint(waiting)
            }
            own = (choice for choice in self._pruning.kept if choice[0] == number)
            others = (c for c in (self._taken(best) if best else flat_out) if c[0] != number)
            program = self._program([*others, *own], prices, waiting)
            now, flat_mj = time.monotonic(), members[number].journey.flat_out.energy_mj
            until = now + max(deadline - now, _LEAST_S) * min(2 / (len(waiting) + 1), 1)
            if program.solve(until, _GAP * flat_mj, best) is not None:
                best = program
        return best

    def _program(
        self, choices: Iterable[Choice], prices: Mapping[Key, float], unpriced: Iterable[int] = ()
    ) -> Program:
        program, unpriced = Program(self._solver, self._formulation.rows, whole=True), set(unpriced)

        def add(key: Key, number: int, column: Column) -> None:
            if prices and number not in unpriced:
                gain = sum(prices.get(row, 0.0) * factor for row, factor in column.terms.items())
                column = column._replace(cost=column.cost - gain)
            program.add(key, column)

        for key, column in self._formulation.plain.items():
            add(key, key[1], column)
        for choice in choices:
            add(choice, choice[0], self._pruning.column(choice))
        return program

    def _taken(self, program: Program) -> list[Choice]:
        listed = (choice for choice in self._pruning.kept if choice in program.columns)
        return [choice for choice in listed if program.value(choice) > 0.5]

    def _cost_mj(self, program: Program) -> float:
        return sum(combination.cost_mj for _, combination in self._taken(program))

    def _read(self, program: Program) -> dict[int, Chosen]:
        taken = self._taken(program)
        return {
            number: Chosen(
                sorted(combination for train, combination in taken if train == number),
                [
                    time_s + program.value(("t", number, point))
                    for point, time_s in enumerate(member.journey.flat_out.departures_s)
                ],
            )
            for number, member in self._members.items()
        }
