"""Solves one solver's cases in this process, and notes when each plan is found."""

import time
from collections.abc import Callable
from typing import cast

from pointwork.analysis.solver_study.design import Case, Design, Run
from pointwork.analysis.study.design import Ending
from pointwork.dispatch.engines.exact.group import load_solver
from pointwork.dispatch.engines.processes.team import DEFAULT_SOLVER
from pointwork.dispatch.engines.report import CPSAT, SolverUnavailableError
from pointwork.dispatch.methods import METHODS, Options
from pointwork.dispatch.solving import solve_project
from pointwork.dispatch.watch import Progress, Watch

_WARM_UP_S = 1.5


def answering(design: Design, solver: str) -> Callable[[Case], Run]:
    try:
        load_solver(CPSAT if solver == "auto" else solver)
    except SolverUnavailableError as error:
        absent = Run(status="absent", note=str(error))
        return lambda _: absent
    # Or the first run would pay for loading the engines.
    solve_case(design, Case(1, solver, False, False), _WARM_UP_S)
    return lambda case: solve_case(design, case, design.time_limit_s)


def solve_case(design: Design, case: Case, time_limit_s: float) -> Run:
    plans: list[tuple[float, float]] = []

    def note(progress: Progress) -> None:
        if progress.objective is not None and (not plans or progress.objective < plans[-1][1]):
            plans.append((progress.elapsed_s, progress.objective))

    names = (case.solver, DEFAULT_SOLVER) if case.solver in METHODS else ("milp", case.solver)
    shuffle = f"{design.seed} {case.draw}" if case.shuffled else None
    options = Options(*names, seed=0, in_process=True, shuffle=shuffle)
    try:
        project = design.project(case.draw, case.overlaps)
        started = time.perf_counter()
        plan = solve_project(project, options, Watch(time_limit_s, on_progress=note))
    except Exception as error:
        return Run(status="failed", note=f"{type(error).__name__}: {error}")
    seconds = time.perf_counter() - started
    note(Progress(elapsed_s=seconds, objective=plan.objective))
    return Run(
        status=cast(Ending, plan.status),
        seconds=seconds,
        plans=() if plan.objective is None else tuple(plans),
        note=plan.reason or " ".join(plan.warnings),
    )
