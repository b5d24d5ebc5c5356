"""Solves a LinearModel with CP-SAT. Import this in the solver's own process only.

CP-SAT knows only whole numbers, so times are counted in ticks. Every row is rounded in favour of
the solution: what is proved for the rounded model then holds for the real one.
"""

import queue
import threading
import time
from collections.abc import Generator
from math import ceil, floor, inf, log10
from typing import Any

# Its wrapper `cp_model` would load pandas, which takes longer than most proofs.
from ortools.sat.python import cp_model_helper as sat

from pointwork.dispatch.engines.exact.linear import Linear, LinearModel, Solution
from pointwork.dispatch.engines.report import SolverFailedError

_TICKS_PER_S = 100_000
_RATE_STEPS = 10_000
_NOISE = 1e-6
_LARGEST = 2**62
_POLL_S = 0.05


def solve_cpsat(
    model: LinearModel, seed: int, deadline: float, threads: int = 1
) -> Generator[Solution, None, None]:
    """The state of the solve, every so often, and last the answer. Closing it stops the solve."""
    rounded, parameters = _Rounded(model), sat.SatParameters()
    solver: Any = sat.SolveWrapper()
    parameters.num_workers = threads
    parameters.random_seed = seed
    parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0.01)
    parameters.catch_sigint_signal = False
    parameters.cp_model_presolve = model.whole  # on fine ticks it takes longer than it saves
    found: list[Any] = [None, None]
    answers: queue.SimpleQueue[Any] = queue.SimpleQueue()

    class Listener(sat.SolutionCallback):
        def OnSolutionCallback(self: Any) -> None:
            found[0] = rounded.values(self.Response())

    listener = Listener()
    solver.set_parameters(parameters)
    solver.add_solution_callback(listener)
    solver.add_best_bound_callback(lambda bound: found.__setitem__(1, min(bound, model.cutoff)))
    thread = threading.Thread(target=lambda: answers.put(solver.solve(rounded.proto)), daemon=True)
    thread.start()
    try:
        while thread.is_alive():
            thread.join(_POLL_S)
            yield Solution(found[0], found[1], proved=False)
    finally:
        while thread.is_alive():
            solver.stop_search()
            thread.join(_POLL_S)
    answer, status = answers.get_nowait(), sat.CpSolverStatus
    if answer.status == status.MODEL_INVALID:
        raise SolverFailedError("the times or weights are too large for it")
    if answer.status == status.INFEASIBLE:
        yield Solution(None, None, proved=True)
    elif answer.status != status.UNKNOWN:
        yield Solution(
            rounded.values(answer), answer.best_objective_bound, answer.status == status.OPTIMAL
        )


class _Rounded:
    def __init__(self, model: LinearModel) -> None:
        self.proto: Any = sat.CpModelProto()
        self._ticks = 1 if model.whole else _TICKS_PER_S
        self._timed = [v.kind == "continuous" for v in model.variables]
        self._scales = [self._ticks if timed else 1 for timed in self._timed]
        self._literals: dict[object, int] = {}
        for (low, high, *_), scale in zip(model.variables, self._scales, strict=True):
            self.proto.variables.add().domain.extend(
                [floor(low * scale + _NOISE), floor(high * scale + _NOISE)]
            )
        for expression, equal, conditions, _ in model.constraints:
            literals = [self._literal(condition) for condition in conditions]
            self._at_least_zero(expression, literals)
            if equal:
                self._at_least_zero(expression * -1, literals)
        self._minimise(model)
        if model.start:
            hints = [(v, round(x)) for v, x in enumerate(model.start) if not self._timed[v]]
            self.proto.solution_hint.vars.extend([v for v, _ in hints])
            self.proto.solution_hint.values.extend([x for _, x in hints])

    def values(self, response: Any) -> list[float]:
        return [x / scale for x, scale in zip(response.solution, self._scales, strict=False)]

    def _minimise(self, model: LinearModel) -> None:
        """No term is ever negative, so rounding the rates down keeps the bound true."""
        objective, native = model.objective, self.proto.objective
        rates = {v: c / self._scales[v] for v, c in objective.terms.items()}
        steps = 1.0
        if rates and not model.whole:
            room = 2**58 / (1 + model.highest(objective) - objective.constant)
            steps = 10.0 ** floor(log10(min(1e8 / min(rates.values()), room)))
        native.vars.extend(list(rates))
        native.coeffs.extend([floor(c * steps * (1 + 1e-12)) for c in rates.values()])
        native.scaling_factor, native.offset = 1 / steps, objective.constant * steps
        if model.cutoff < inf:
            most = min(floor((model.cutoff - objective.constant) * steps), _LARGEST)
            self._row(list(rates), list(native.coeffs), -_LARGEST, most, [])

    def _at_least_zero(self, expression: Linear, conditions: list[int]) -> None:
        terms = expression.terms
        rates = [c for v, c in terms.items() if self._timed[v]]
        unit = 1 if all(abs(c) == 1 for c in rates) else _RATE_STEPS
        scale = unit * self._ticks if rates or any(c % 1 for c in terms.values()) else 1
        coefficients = [
            ceil(c * (unit if self._timed[v] else scale) - _NOISE) for v, c in terms.items()
        ]
        # Each time that counts for the row may have lost almost a tick in rounding down.
        lost = sum(c * unit for c in rates if c > 0) if self._ticks > 1 else 0
        constant = expression.constant * scale
        least = -(ceil(constant + lost - 1 - _NOISE) if lost else floor(constant + _NOISE))
        self._row(list(terms), coefficients, least, _LARGEST, conditions)

    def _row(
        self,
        variables: list[int],
        coefficients: list[int],
        low: int,
        high: int,
        conditions: list[int],
    ) -> None:
        row = self.proto.constraints.add()
        row.enforcement_literal.extend(conditions)
        linear = row.linear
        linear.vars.extend(variables)
        linear.coeffs.extend(coefficients)
        linear.domain.extend([low, high])

    def _literal(self, condition: Linear) -> int:
        terms, constant = condition.terms, round(condition.constant)
        if len(terms) == 1:
            ((variable, sign),) = terms.items()
            return variable if sign > 0 else -variable - 1
        key = tuple(sorted(terms.items())), constant
        if key not in self._literals:
            self._literals[key] = new = len(self.proto.variables)
            self.proto.variables.add().domain.extend([0, 1])
            self._row([*terms, new], [*map(round, terms.values()), -1], -constant, -constant, [])
        return self._literals[key]
