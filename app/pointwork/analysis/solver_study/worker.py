"""The process of one solver: reads the design and then cases, and writes each one's run."""

import os
import pickle
import sys
import time
from typing import cast

from pointwork.analysis.solver_study.design import Case, Design, Run
from pointwork.analysis.study.design import Ending

WARM_UP_S = 1.5


def main(solver: str) -> None:
    # Native solvers print to standard output whatever they are told, so answers get their own copy.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before numpy loads

    from pointwork.dispatch.engines.group import load_solver
    from pointwork.dispatch.engines.report import CPSAT, SolverUnavailableError

    design, absent = pickle.load(sys.stdin.buffer), None
    try:
        load_solver(CPSAT if solver == "auto" else solver)
    except SolverUnavailableError as error:
        absent = Run(status="absent", note=str(error))
    else:  # or the first run would pay for loading the engines
        _solve(design, Case(1, solver, False, False), WARM_UP_S)
    run = absent  # the first answer only says that the process is ready
    while True:
        pickle.dump(run, answers)
        answers.flush()
        case = pickle.load(sys.stdin.buffer)
        run = absent or _solve(design, case, design.time_limit_s)


def _solve(design: Design, case: Case, time_limit_s: float) -> Run:
    from pointwork.dispatch.engines.team import DEFAULT_SOLVER
    from pointwork.dispatch.methods import METHODS, Options
    from pointwork.dispatch.solving import solve_project
    from pointwork.dispatch.watch import Progress, Watch

    plans: list[tuple[float, float]] = []

    def note(progress: Progress) -> None:
        if progress.objective is not None and (not plans or progress.objective < plans[-1][1]):
            plans.append((progress.elapsed_s, progress.objective))

    names = (case.solver, DEFAULT_SOLVER) if case.solver in METHODS else ("milp", case.solver)
    shuffle = f"{design.seed} {case.draw}" if case.shuffled else None
    options = Options(*names, seed=0, in_process=True, shuffle=shuffle)
    try:
        project = design.project(case.draw, case.overlaps)
        started = time.monotonic()
        plan = solve_project(project, options, Watch(time_limit_s, on_progress=note))
    except Exception as error:
        return Run(status="failed", note=f"{type(error).__name__}: {error}")
    seconds = time.monotonic() - started
    note(Progress(elapsed_s=seconds, objective=plan.objective))
    return Run(
        status=cast(Ending, plan.status),
        seconds=seconds,
        plans=() if plan.objective is None else tuple(plans),
        note=plan.reason or " ".join(plan.warnings),
    )
