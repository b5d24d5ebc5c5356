"""What the commands do, as functions. `pointwork` exports these."""

import warnings
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from threading import Event
from typing import overload

from msgspec.structs import replace

from pointwork import exchange
from pointwork.dispatch import methods, solving
from pointwork.dispatch.watch import Progress, Watch
from pointwork.errors import InputError, quoted
from pointwork.formats import displib
from pointwork.formats.files import read_bytes, write_atomically
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.plan_file import (
    NOT_A_PLAN,
    NOT_A_SOLUTION,
    plan_to_json,
    read_plan_or_solution,
)
from pointwork.formats.project_file import project_to_json
from pointwork.formats.reading import read_solvable
from pointwork.formats.sources import reading
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import findings, refuse_errors
from pointwork.interlocking.summary import Info, summarise
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project, RollingStock
from pointwork.plan.checker.check import Violation, check_plan
from pointwork.plan.displib.checker import check_displib
from pointwork.plan.displib.result import DisplibResult
from pointwork.plan.displib.summary import DisplibInfo, summarise_displib
from pointwork.plan.plan import Plan
from pointwork.running.findings import with_dynamic_findings
from pointwork.running.single_run import Run, fastest_run

AnyPath = str | PathLike[str]


def load(
    path: AnyPath,
    *,
    box: tuple[float, float, float, float] | None = None,
    around: str | None = None,
    radius_m: float = 1500.0,
    trams: bool = False,
    day: str | None = None,
    tracks: int | None = None,
    headway_s: float | None = None,
    routes: Sequence[str] = (),
    agency: str | None = None,
) -> Project | DisplibProblem:
    """Read a project or a DISPLIB problem, or import railML, OpenStreetMap, RailJSON or GTFS.

    Each assumption of an import is a warning. A map is cropped to a `box` of west, south, east and
    north, or `around` a station. The options from `day` on are for a GTFS feed.
    """
    kept = (routes,) if isinstance(routes, str) else tuple(routes)
    when = None if day is None else str(day)
    options = ImportOptions(box, around, radius_m, trams, when, tracks, headway_s, kept, agency)
    opened = read_solvable(Path(path), options)
    return opened if isinstance(opened, DisplibProblem) else _noted(opened, path)


def import_timetable(project: Project, path: AnyPath, *, add: bool = False) -> Project:
    """The project with the trains of a CSV or xlsx file in place of its own, or added to them."""
    from pointwork import timetable_files

    with reading(Path(path)):
        opened = timetable_files.import_timetable(
            sound_project(project), read_bytes(Path(path)), not add
        )
    return _noted(opened, path)


def load_rolling_stock(path: AnyPath) -> tuple[RollingStock, ...]:
    """Read the types in railtoolkit YAML or RailJSON. Each assumption is a warning."""
    from pointwork import stock_files

    return stock_files.load_types(Path(path), _warn_of_file)


def run_train(
    train: RollingStock | AnyPath,
    path: AnyPath,
    *,
    train_id: str | None = None,
    path_id: str | None = None,
) -> Run:
    """The fastest run over a railtoolkit running path. Raises StalledError if there is none.

    `train` is a type, a file of them, or the name of a built-in one. The ids choose within a file.
    """
    from pointwork import stock_files

    stock = stock_files.chosen_type(train, train_id, _warn_of_file)
    return fastest_run(stock, stock_files.chosen_path(Path(path), path_id, _warn_of_file))


def _warn_of_file(note: str) -> None:
    warnings.warn(note, stacklevel=2)


def _noted(opened: Opened, path: AnyPath) -> Project:
    for note in opened.notes:
        warnings.warn(f"{path}: {note}", stacklevel=3)
    return opened.project


def load_plan(path: AnyPath) -> Plan | DisplibSolution:
    """Read a plan file or a DISPLIB solution. `check` tells whether it fits."""
    return read_plan_or_solution(Path(path))


def save(
    item: Project | Plan | DisplibProblem | DisplibSolution | DisplibResult, path: AnyPath
) -> None:
    """Write an item, or a DISPLIB result's solution. If that fails, the old file stays."""
    if isinstance(item, DisplibResult):
        if item.solution is None:
            raise InputError(f"{path}: there is no solution to write: the status is {item.status}.")
        item = item.solution
    if isinstance(item, DisplibSolution):
        text = displib.solution_to_json(item)
    elif isinstance(item, DisplibProblem):
        text = displib.problem_to_json(item)
    else:
        text = plan_to_json(item) if isinstance(item, Plan) else project_to_json(item)
    write_atomically(Path(path), text.encode())


@overload
def info(project: Project) -> Info: ...
@overload
def info(project: DisplibProblem) -> DisplibInfo: ...
def info(project: Project | DisplibProblem) -> Info | DisplibInfo:
    """Count what a project holds and what follows from it, and list its problems."""
    if isinstance(project, DisplibProblem):
        return summarise_displib(displib.sound_problem(project))
    project = sound_project(project)
    summary = summarise(project, interlocking := derive(project))
    return replace(
        summary, problems=tuple(with_dynamic_findings(project, interlocking, summary.problems))
    )


def place_signals(project: Project) -> Project:
    """Add home, exit and block signals where the track has none."""
    from pointwork.editing.track import signalling

    return signalling.place_signals(sound_project(project))


def make_schematic(project: Project, *, progress: Callable[[float], None] | None = None) -> Project:
    """Draw the layout anew, in parallel tracks. Lengths and moves stay as they are."""
    from pointwork import schematic

    return schematic.make_schematic(sound_project(project), progress or (lambda _: None))


def open_outer_ends(project: Project) -> Project:
    """Make borders of the buffer stops at the ends of lines."""
    from pointwork.editing.track.borders import open_outer_buffers

    return open_outer_buffers(sound_project(project))


@overload
def solve(
    project: Project,
    method: str = ...,
    *,
    solver: str | None = ...,
    time_limit: float = ...,
    seed: int = ...,
    progress: Callable[[Progress], None] | None = ...,
    cancel: Event | None = ...,
) -> Plan: ...
@overload
def solve(
    project: DisplibProblem,
    method: str = ...,
    *,
    solver: str | None = ...,
    time_limit: float = ...,
    seed: int = ...,
    progress: Callable[[Progress], None] | None = ...,
    cancel: Event | None = ...,
) -> DisplibResult: ...
def solve(
    project: Project | DisplibProblem,
    method: str = "auto",
    *,
    solver: str | None = None,
    time_limit: float = methods.DEFAULT_TIME_LIMIT_S,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> Plan | DisplibResult:
    """Dispatch the trains, and return a plan that has passed the checker.

    At `time_limit` seconds, or once `cancel` is set, this returns the best plan so far.
    """
    solver = solver or methods.SOLVERS[0]
    for kind, value, known in (
        ("method", method, methods.METHODS),
        ("solver", solver, methods.SOLVERS),
    ):
        if value not in known:
            raise InputError(f'there is no {kind} "{value}". Use {quoted(known, "or")}.')
    watch = Watch(methods.checked_time_limit(time_limit), cancel, progress)
    options = methods.Options(method, solver, seed % 2**31)
    if isinstance(project, DisplibProblem):
        from pointwork.dispatch.displib import solve_displib

        return solve_displib(displib.sound_problem(project), options, watch)
    return solving.solve_project(sound_project(project), options, watch)


def export(
    project: Project | DisplibProblem,
    path: AnyPath,
    *,
    progress: Callable[[float], None] | None = None,
) -> None:
    """Write the layout, the timetable or the MILP in the format that the name's ending asks for.

    What it leaves out is a warning. `progress` is told the share done, and may raise to give up.
    """
    for note in exchange.export(project, Path(path), progress or (lambda _: None)):
        warnings.warn(note, stacklevel=2)


def check(
    project: Project | DisplibProblem, plan: Plan | DisplibSolution | DisplibResult
) -> list[Violation]:
    """Replay a plan against the rules. The list is empty if it obeys them all."""
    if isinstance(project, DisplibProblem):
        if isinstance(plan, Plan):
            raise InputError(NOT_A_SOLUTION)
        if isinstance(plan, DisplibResult):
            if plan.solution is None:
                text = f"there is no plan to check: the status is {plan.status}."
                return [Violation("trains", (), text)]
            plan = plan.solution
        return check_displib(displib.sound_problem(project), displib.sound_solution(plan))
    if not isinstance(plan, Plan):
        raise InputError(NOT_A_PLAN)
    project = sound_project(project)
    interlocking = derive(project)
    refuse_errors(findings(project, interlocking))
    return check_plan(project, interlocking, plan)
