"""`pointwork.compare_solvers`."""

from collections.abc import Callable, Sequence
from threading import Event

from pointwork.analysis.solver_study.design import Design
from pointwork.analysis.solver_study.execution import run_cases
from pointwork.analysis.solver_study.figures import Solve, SolverComparison, figures
from pointwork.analysis.study.options import Spelling, check_counts
from pointwork.analysis.study.scenarios import prepared
from pointwork.dispatch.engines.processes.spawning import cores
from pointwork.dispatch.methods import checked_time_limit
from pointwork.errors import InputError
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project

_LONGEST_OVERLAP_M = 10**7


def compare_solvers(
    project: Project,
    *,
    runs: int = 100,
    seed: int = 0,
    traffic: int = 10,
    time_limit: float = 90.0,
    response_times_s: Sequence[float] = (),
    overlap_m: float = 50.0,
    jobs: int | None = None,
    progress: Callable[[float], None] | None = None,
    cancel: Event | None = None,
) -> SolverComparison:
    """Solve random traffic on the layout with each solver, and compare times and optimality.

    Once `cancel` is set, this returns the figures of the finished draws.
    """
    check_options(str, runs, seed, traffic, time_limit, response_times_s, overlap_m, jobs)
    limit_s = checked_time_limit(time_limit)
    layout = prepared(sound_project(project), keeps_trains=False)
    design = Design(
        layout=layout, seed=seed, traffic=traffic, time_limit_s=limit_s, overlap_m=overlap_m
    )
    solved = run_cases(
        design, runs, jobs or cores(), cancel or Event(), progress or (lambda _: None)
    )
    found = figures(solved, sorted(set(response_times_s)) or [limit_s * i / 3 for i in (1, 2, 3)])
    return SolverComparison(
        seed=seed,
        runs=runs,
        traffic=traffic,
        time_limit_s=limit_s,
        finished=found.finished,
        absent=found.absent,
        unproved=found.unproved,
        rows=found.rows,
        solves=[Solve(*case, run.status, run.seconds, run.plans) for case, run in solved.items()],
        warnings=[
            f"draw {case.draw}, {case.solver}: {run.note}"
            for case, run in solved.items()
            if run.note and run.status in ("failed", "feasible", "optimal")
        ],
    )


def check_options(
    spell: Spelling,
    runs: int,
    seed: int,
    traffic: int,
    time_limit: float,
    response_times_s: Sequence[float] = (),
    overlap_m: float = 50.0,
    jobs: int | None = None,
) -> None:
    check_counts(spell, runs=runs, seed=seed, traffic=traffic, jobs=jobs)
    limit_s = checked_time_limit(time_limit, spell("time_limit"))
    if not 0 < overlap_m <= _LONGEST_OVERLAP_M:
        raise InputError(
            f"{spell('overlap_m')} is {overlap_m:g}. "
            f"Give metres above 0, up to {_LONGEST_OVERLAP_M:,}."
        )
    for seconds in response_times_s:
        if not 0 < seconds <= limit_s:
            raise InputError(
                f"{spell('response_times_s')} is out of range at {seconds:g}. "
                f"Give seconds above 0 and up to the time limit of {limit_s:g}."
            )
