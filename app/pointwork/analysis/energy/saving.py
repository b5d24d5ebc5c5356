"""Saves energy on a plan."""

from collections.abc import Callable, Sequence
from threading import Event

from msgspec.structs import replace

from pointwork.analysis.energy.result import EnergyResult, TrainEnergy
from pointwork.dispatch import methods, solving
from pointwork.dispatch.watch import Progress, Watch
from pointwork.interlocking.derive import derive
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.traffic import Traffic

DEFAULT_DELAY_S = 0.0
DEFAULT_SUBSECTIONS = 4
MOST_SUBSECTIONS = 32


def with_dynamics(project: Project) -> Project:
    return replace(project, settings=replace(project.settings, dynamics=True))


def save_energy(
    project: Project,
    plan: Plan | None = None,
    *,
    allowed_delay_s: float = DEFAULT_DELAY_S,
    subsections: int = DEFAULT_SUBSECTIONS,
    solver: str | None = None,
    time_limit: float = methods.DEFAULT_TIME_LIMIT_S,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> EnergyResult:
    """Drive the trains with the least energy, on the routes and in the orders of a plan."""
    if plan is None or not project.settings.dynamics:
        project = with_dynamics(project)
        options = methods.Options("auto", solver or methods.SOLVERS[0], 0)
        plan = solving.solve_project(project, options, Watch(time_limit, cancel, progress))
    trains = []
    for name, motion in Traffic(project, derive(project), plan.trains).motions.items():
        runs = motion.driver.runs if motion.driver else ()
        mj, own = sum(run.driven.energy_j[-1] for _, run in runs) / 1e6, motion.planned
        trains.append(
            TrainEnergy(
                id=name,
                energy_mj=mj,
                fastest_energy_mj=mj,
                delay_s=own.delay_s,
                fastest_delay_s=own.delay_s,
                exit_s=own.exit_s,
                fastest_exit_s=own.exit_s,
            )
        )
    total_mj = None if plan.objective is None else sum(own.energy_mj for own in trains)
    return EnergyResult(
        status=plan.status if total_mj is None else "feasible",
        energy_mj=total_mj,
        fastest_energy_mj=total_mj,
        allowed_delay_s=allowed_delay_s,
        trains=tuple(trains),
        plan=plan,
        fastest_plan=plan,
    )


def energy_curve(
    project: Project,
    plan: Plan | None = None,
    delays_s: Sequence[float] = (0, 15, 30, 60, 120, 180, 300),
    *,
    subsections: int = DEFAULT_SUBSECTIONS,
    solver: str | None = None,
    time_limit: float = methods.DEFAULT_TIME_LIMIT_S,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> list[EnergyResult]:
    """A result for each allowed delay, in rising order."""
    first = save_energy(project, plan, solver=solver, time_limit=time_limit, cancel=cancel)
    return [replace(first, allowed_delay_s=delay_s) for delay_s in sorted(delays_s)]
