"""The search's tables and its code, interpreted at first and compiled later."""

import time
from collections.abc import Callable
from math import inf
from typing import Any

from pointwork.dispatch.engines.search import changes, moves
from pointwork.dispatch.engines.search.first_plan import FirstPlan
from pointwork.dispatch.engines.search.packing import (
    HASTE,
    pack,
    read_runs,
    rows_of,
    scratch_rows,
)
from pointwork.dispatch.problem import Problem, Schedule


class Annealer:
    def __init__(self, problem: Problem, seed: int) -> None:
        self.is_compiled = False
        self._tables = s = pack(problem, seed)
        for name, (row, count) in scratch_rows(s).items():
            getattr(s, name).extend(row() for _ in range(count))
        self._first_plan = FirstPlan(
            s, seed, {t for t, own in enumerate(problem.trains) if own.stays_for_good}
        )
        self._firsts = [train.first for train in s.trains]
        self._anneal: Callable[..., bool] = moves.anneal
        self._return_to_best: Callable[..., None] = changes.return_to_best
        self.size = len(s.ops)
        # What it typically costs when one train holds up another.
        self.unit = s.control[0].pace_s * s.control[0].haste / HASTE

    @property
    def value(self) -> float:
        """The objective of the best schedule."""
        control: Any = self._tables.control[0]
        return float(control["best_value"] if self.is_compiled else control.best_value)

    def begin(self, deadline: float, tries: int) -> bool:
        """Look for a first schedule."""
        s = self._tables
        if any(
            self._first_plan.attempt(deadline) for _ in range(tries) if time.monotonic() < deadline
        ):
            s.control[0].energy = changes.evaluate(s)
            if s.control[0].value < inf:
                changes.keep_if_best(s)
        return self.value < inf

    def adopt(self, schedule: Schedule) -> None:
        events, after, times_s = rows_of(self._firsts, schedule)
        best: Any = self._tables.best
        if self.is_compiled:
            best["number"][events], best["value"][events] = after, times_s
        else:
            for event, following, time_s in zip(events, after, times_s, strict=True):
                best[event].number, best[event].value = following, time_s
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
        from pointwork.dispatch.engines.search.compiling import to_arrays

        self._tables, self.is_compiled = to_arrays(self._tables), True
        self._anneal, self._return_to_best = code.anneal, code.return_to_best
