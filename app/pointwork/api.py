"""What the commands do, as functions. `pointwork` exports these."""

import math
import warnings
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from threading import Event

from pointwork.dispatch import solving
from pointwork.dispatch.watch import Progress, Watch
from pointwork.editing import signalling
from pointwork.errors import InputError, quoted
from pointwork.formats.files import write_atomically
from pointwork.formats.plan_file import plan_to_json, read_plan
from pointwork.formats.project_file import project_to_json
from pointwork.formats.reading import read_project
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings import findings, refuse_errors
from pointwork.interlocking.summary import Info, summarise
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project
from pointwork.plan.checker import Violation, check_plan
from pointwork.plan.plan import Plan

AnyPath = str | PathLike[str]


def load(path: AnyPath) -> Project:
    """Read a project, or import a railML 2 file. Each assumption of an import is a warning."""
    opened = read_project(Path(path))
    for note in opened.notes:
        warnings.warn(f"{path}: {note}", stacklevel=2)
    return opened.project


def load_plan(path: AnyPath) -> Plan:
    """Read a plan file. `check` tells whether it fits a project."""
    return read_plan(Path(path))


def save(item: Project | Plan, path: AnyPath) -> None:
    """Write a project or a plan. If that fails, the old file stays as it was."""
    text = plan_to_json(item) if isinstance(item, Plan) else project_to_json(item)
    write_atomically(Path(path), text.encode())


def info(project: Project) -> Info:
    """Count what a project holds and what follows from it, and list its problems."""
    project = sound_project(project)
    return summarise(project, derive(project))


def place_signals(project: Project) -> Project:
    """Add home, exit and block signals where the track has none."""
    return signalling.place_signals(sound_project(project))


def solve(
    project: Project,
    method: str = "auto",
    *,
    solver: str | None = None,
    time_limit: float = solving.DEFAULT_TIME_LIMIT_S,
    seed: int = 0,
    progress: Callable[[Progress], None] | None = None,
    cancel: Event | None = None,
) -> Plan:
    """Dispatch the trains, and return a plan that has passed the checker.

    At `time_limit` seconds, or once `cancel` is set, this returns the best plan so far.
    """
    solver = solver or solving.SOLVERS[0]
    for kind, value, known in (
        ("method", method, solving.METHODS),
        ("solver", solver, solving.SOLVERS),
    ):
        if value not in known:
            raise InputError(f'there is no {kind} "{value}". Use {quoted(known, "or")}.')
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError(f"the time limit is {time_limit:g}. Give a number of seconds above 0.")
    watch = Watch(min(time_limit, solving.LONGEST_TIME_LIMIT_S), cancel, progress)
    options = solving.Options(method, solver, seed % 2**31)
    return solving.solve_project(sound_project(project), options, watch)


def check(project: Project, plan: Plan) -> list[Violation]:
    """Replay a plan against the rules. The list is empty if it obeys them all."""
    project = sound_project(project)
    interlocking = derive(project)
    refuse_errors(findings(project, interlocking))
    return check_plan(project, interlocking, plan)
