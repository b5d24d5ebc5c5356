"""Solves a LinearModel with python-mip. Solve in the solver's own process only."""

import logging
import sys
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any

from pointwork.dispatch.engines.exact.linear import ONE, Linear, LinearModel, Solution, total
from pointwork.dispatch.engines.report import SolverFailedError, SolverUnavailableError

_NAMES = {"cbc": "CBC", "highs": "HiGHS", "gurobi": "GRB"}
# With a good start, only the proof is left, and these double its time.
_OFF_WITH_A_START = (
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
    "mip_allow_cut_separation_at_nodes",
)


def open_solver(solver: str) -> Any:
    """An empty python-mip model."""
    # python-mip logs which HiGHS library it fell back on, which is of no use to anyone here.
    logging.getLogger("mip").setLevel(logging.CRITICAL)
    if "numpy" not in sys.modules:  # python-mip does without, and then loads in half the time
        sys.modules["numpy"] = None  # type: ignore[assignment]
        try:
            import mip
        finally:
            del sys.modules["numpy"]
    import mip

    try:
        _bind_destructor(solver)
        native = mip.Model(solver_name=_NAMES[solver])
    except Exception as error:
        remedy = "Install it with a full licence" if solver == "gurobi" else "Reinstall Pointwork"
        raise SolverUnavailableError(
            f'the solver "{solver}" could not be started. {remedy}, or choose another solver.'
        ) from error
    native.verbose = 0
    return native


@cache
def _bind_destructor(solver: str) -> None:
    """cffi takes a lock for a function's first call.

    If the collector freed the first model while that lock is held, the process would hang.
    """
    import mip

    mip.Model(solver_name=_NAMES[solver]).solver = None


def model_file(model: LinearModel, suffix: str) -> bytes:
    """In the LP or the MPS format."""
    native = open_solver("highs")
    _fill(native, model)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model{suffix}")
        native.write(str(path))
        return path.read_bytes()


def _fill(native: Any, model: LinearModel) -> list[Any]:
    import mip

    variables = [
        native.add_var(
            f"{name}_{i}",
            lb=low,
            ub=high,
            var_type=mip.BINARY if kind == "binary" else mip.CONTINUOUS,
        )
        for i, (low, high, kind, name) in enumerate(model.variables)
    ]

    def convert(expression: Linear, sense: str = "") -> Any:
        terms = {variables[v]: c for v, c in expression.terms.items()}
        return mip.LinExpr(expr=terms, const=expression.constant, sense=sense)

    for i, (expression, equal, conditions, shortfall) in enumerate(model.constraints):
        row = total([expression, *((ONE - condition) * shortfall for condition in conditions)])
        if not row.terms:  # no choice is left, and a solver may not take an empty row
            if row.constant > -1e-9 and not (equal and row.constant > 1e-9):
                continue
            row, equal = Linear({0: 1.0}, -1 - model.variables[0].high), False
        native.add_constr(convert(row, mip.EQUAL if equal else mip.GREATER_OR_EQUAL), f"c{i}")
    native.objective = mip.minimize(convert(model.objective))
    return variables


def solve_mip(model: LinearModel, solver: str, seed: int, deadline: float) -> Solution:
    native = open_solver(solver)
    import mip

    variables = _fill(native, model)
    if model.start and native.num_int:
        native.start = list(zip(variables, model.start, strict=True))
    if model.counts:  # with presolve, both open solvers now and then prove a count one too high
        native.preprocess = 0
        if solver == "highs":  # python-mip does not pass that setting on
            native.solver._set_string_option_value("presolve", "off")
    if model.start and solver == "highs":
        native.solver._set_double_option_value("mip_heuristic_effort", 0.0)
        for option in _OFF_WITH_A_START:
            native.solver._set_bool_option_value(option, False)
    native.seed = seed
    native.max_mip_gap = 0.0
    lightest = min(model.objective.terms.values(), default=1.0)
    native.max_mip_gap_abs = 0.9 if model.whole else 1e-3 * lightest

    status = native.optimize(max_seconds=max(deadline - time.monotonic(), 0.01))
    known = mip.OptimizationStatus
    # Every variable is bounded, so HiGHS's "unbounded or infeasible" is the latter.
    if status in (known.INFEASIBLE, known.INT_INFEASIBLE, known.UNBOUNDED):
        # Some solvers say the same when time runs out in their presolve.
        return Solution(None, None, proved=time.monotonic() < deadline)
    if status == known.OPTIMAL:
        return Solution([v.x for v in variables], native.objective_value, proved=True)
    if status == known.FEASIBLE:
        return Solution([v.x for v in variables], native.objective_bound, proved=False)
    if status in (known.NO_SOLUTION_FOUND, known.TRUNCATED):
        return Solution(None, None, proved=False)
    raise SolverFailedError(f"{solver} ended with the status {status.name}")
