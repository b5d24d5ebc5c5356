"""A linear program in python-mip that grows by columns. Use it in the solver's own process only."""

import time
from collections.abc import Hashable, Mapping
from math import inf
from typing import Any, NamedTuple

from pointwork.dispatch.engines.exact.mip_backend import open_solver

Key = Hashable

_MOST_NODES = 60


class Column(NamedTuple):
    cost: float
    low: float
    high: float
    terms: dict[Key, float]  # by row
    binary: bool = False


class Row(NamedTuple):
    equal: bool = True  # or at least
    value: float = 0.0


class Program:
    """Minimises. A row comes into being with its first term, and is `Row()` unless listed."""

    def __init__(self, solver: str, rows: Mapping[Key, Row], whole: bool) -> None:
        """Unless it is `whole`, binary variables may take any value from 0 to 1."""
        self._native, self._solver = open_solver(solver), solver
        self._listed, self._whole = rows, whole
        self._rows: dict[Key, Any] = {}
        self._pending: dict[Key, dict[Any, float]] = {}
        self._variables: dict[Key, Any] = {}
        self.columns: dict[Key, Column] = {}
        self.objective = inf

    def add(self, key: Key, column: Column) -> None:
        import mip

        terms = {row: factor for row, factor in column.terms.items() if abs(factor) > 1e-9}
        known = {self._rows[row]: factor for row, factor in terms.items() if row in self._rows}
        self.columns[key] = column
        self._variables[key] = variable = self._native.add_var(
            lb=column.low,
            ub=column.high,
            obj=column.cost,
            var_type=mip.BINARY if column.binary and self._whole else mip.CONTINUOUS,
            column=mip.Column(list(known), list(known.values())) if known else None,
        )
        for row, factor in terms.items():
            if row not in self._rows:
                self._pending.setdefault(row, {})[variable] = factor

    def set_cost(self, key: Key, cost: float) -> None:
        self._variables[key].obj = cost

    def solve(
        self, deadline: float, gap: float = 0.0, start: "Program | None" = None
    ) -> float | None:
        """The objective, or None if no solution was found. `start` has been solved."""
        import mip

        native = self._native
        for key, terms in self._pending.items():
            equal, value = self._listed.get(key, Row())
            sense = mip.EQUAL if equal else mip.GREATER_OR_EQUAL
            self._rows[key] = native.add_constr(mip.LinExpr(expr=terms, const=-value, sense=sense))
        self._pending = {}
        if self._whole:
            native.max_mip_gap, native.max_mip_gap_abs = 1e-6, gap
            if start is not None:
                native.start = [
                    (self._variables[key], start.value(key))
                    for key in start.columns
                    if key in self.columns
                ]
            left_s = max(deadline - time.monotonic(), 0.01)
            status = native.optimize(max_seconds=left_s, max_nodes=_MOST_NODES)
        else:  # new columns leave the last solution feasible
            native.lp_method = mip.LP_Method.PRIMAL
            status = native.optimize(relax=self._solver == "cbc")
        known = mip.OptimizationStatus
        if status not in (known.OPTIMAL, known.FEASIBLE):
            return None
        self.objective = float(native.objective_value)
        return self.objective

    def value(self, key: Key) -> float:
        return float(self._variables[key].x)

    def dual(self, row: Key) -> float:
        return float(self._rows[row].pi or 0.0) if row in self._rows else 0.0
