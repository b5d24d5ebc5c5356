"""The search's tables and its code, interpreted at first and compiled later."""

from collections.abc import Callable
from math import inf
from typing import Any

from pointwork.dispatch.engines.search import changes, moves
from pointwork.dispatch.engines.search.first_plan import first_plan
from pointwork.dispatch.engines.search.packing import (
    HASTE,
    pack,
    read_runs,
    scratch_rows,
    write_best,
)
from pointwork.dispatch.problem import Problem, Schedule


class Annealer:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.is_compiled = False
        self._seed = seed
        self._tables = self._rows = s = pack(problem, seed)
        for name, (row, count) in scratch_rows(s).items():
            getattr(s, name).extend(row() for _ in range(count))
        self._firsts = [train.first for train in s.trains]
        self._anneal: Callable[..., bool] = moves.anneal
        self._return_to_best: Callable[..., None] = changes.return_to_best
        self.size = len(s.ops)
        # What it typically costs when one train holds up another.
        self.unit = s.control[0].pace_s * s.control[0].haste / HASTE

    @property
    def value(self) -> float:
        """The objective of the best schedule."""
        return float(self._rows.control[0].best_value)

    def begin(self, deadline: float, tries: int) -> bool:
        """Look for a first schedule."""
        s = self._tables
        if first_plan(s, self._seed, deadline, tries):
            s.control[0].energy = changes.evaluate(s)
            if s.control[0].value < inf:
                changes.keep_if_best(s)
        self._seed += 1
        return self.value < inf

    def adopt(self, schedule: Schedule) -> None:
        write_best(self._rows, schedule)
        self.return_to_best()

    def return_to_best(self) -> None:
        self._return_to_best(self._tables)

    def run(self, work: float, heat: float) -> bool:
        """Returns whether the best schedule has changed."""
        return self._anneal(self._tables, work, heat * self.unit)

    def best(self) -> Schedule:
        best: Any = self._tables.best
        if self.is_compiled:
            return read_runs(self._firsts, best["number"].tolist(), best["value"].tolist())
        return read_runs(self._firsts, [e.number for e in best], [e.value for e in best])

    def speed_up(self, code: Any) -> None:
        """Go on from the best schedule with the compiled `code`."""
        from pointwork.dispatch.engines.search.compiling import as_rows, to_arrays

        best = self.best()
        self._tables = to_arrays(self._tables)
        self._rows, self.is_compiled = as_rows(self._tables), True
        self._anneal, self._return_to_best = code.anneal, code.return_to_best
        self.adopt(best)
