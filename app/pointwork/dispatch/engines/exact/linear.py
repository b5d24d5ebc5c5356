"""A small builder for linear models, so that the formulation is written once for every solver."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import inf
from random import Random
from typing import Literal, NamedTuple


@dataclass(frozen=True)
class Linear:
    """A sum of weighted variables, by number, and a constant."""

    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0

    def __add__(self, other: "Linear | float") -> "Linear":
        return total([self, other])

    def __sub__(self, other: "Linear | float") -> "Linear":
        return total([self, other * -1])

    def __mul__(self, factor: float) -> "Linear":
        return Linear({v: c * factor for v, c in self.terms.items()}, self.constant * factor)

    def value(self, values: Sequence[float]) -> float:
        return self.constant + sum(c * values[v] for v, c in self.terms.items())


ZERO = Linear()
ONE = Linear({}, 1.0)


def total(parts: Iterable[Linear | float]) -> Linear:
    terms: dict[int, float] = {}
    constant = 0.0
    for part in parts:
        if isinstance(part, Linear):
            constant += part.constant
            for variable, coefficient in part.terms.items():
                terms[variable] = terms.get(variable, 0.0) + coefficient
        else:
            constant += part
    return Linear({v: c for v, c in terms.items() if abs(c) > 1e-9}, constant)


class Variable(NamedTuple):
    low: float
    high: float
    # A flag is 0 or 1 wherever the binaries are, so a MILP solver need not branch on it.
    kind: Literal["continuous", "binary", "flag"]
    name: str  # for an exported model; not unique


class Constraint(NamedTuple):
    """`expression` is zero if `equal`, else at least zero, whenever all `conditions` are 1.

    A condition is an expression that is 0 or 1. `shortfall` is the most by which `expression`
    can be below zero otherwise: a MILP's large constant, as small as the time windows allow.
    """

    expression: Linear
    equal: bool = False
    conditions: tuple[Linear, ...] = ()
    shortfall: float = 0.0


class Solution(NamedTuple):
    values: list[float] | None
    bound: float | None
    proved: bool  # optimal; or, with no values, infeasible


class LinearModel:
    """Minimises `objective`."""

    def __init__(self) -> None:
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.objective = ZERO
        self.whole = False  # whether all its numbers are whole, and so its optimum
        self.cutoff = inf  # solutions above this are of no interest
        self.counts = False  # whether it counts late arrivals
        self.start: list[float] = []  # a feasible value for each variable, or nothing

    def continuous(self, low: float, high: float, start: float | None, name: str = "m") -> Linear:
        return self._variable(Variable(low, max(low, high), "continuous", name), start)

    def binary(self, start: bool | None, name: str = "z") -> Linear:
        return self._variable(Variable(0.0, 1.0, "binary", name), start)

    def flag(self, start: bool | None) -> Linear:
        return self._variable(Variable(0.0, 1.0, "flag", "f"), start)

    def require_zero(self, expression: Linear) -> None:
        if expression != ZERO:
            self.constraints.append(Constraint(expression, equal=True))

    def require(self, expression: Linear, *conditions: Linear, least: float | None = None) -> None:
        """`expression` is at least zero when the conditions hold. It is never below `least`."""
        shortfall = -(self.lowest(expression) if least is None else least)
        if shortfall > 1e-9 and expression != ZERO and ZERO not in conditions:
            open_conditions = tuple(c for c in conditions if c != ONE)
            self.constraints.append(Constraint(expression, False, open_conditions, shortfall))

    def shuffle(self, seed: str) -> None:
        """The same model, with its rows in another order."""
        Random(seed).shuffle(self.constraints)

    def lowest(self, expression: Linear) -> float:
        return expression.constant + sum(
            c * (self.variables[v].low if c > 0 else self.variables[v].high)
            for v, c in expression.terms.items()
        )

    def highest(self, expression: Linear) -> float:
        return -self.lowest(expression * -1)

    def _variable(self, variable: Variable, start: float | None) -> Linear:
        self.variables.append(variable)
        if start is not None:
            self.start.append(min(max(float(start), variable.low), variable.high))
        return Linear({len(self.variables) - 1: 1.0})
