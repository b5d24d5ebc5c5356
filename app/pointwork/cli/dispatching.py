"""Solves for a command: with progress, within what is left of the command's time."""

import time
from pathlib import Path
from typing import Any, overload

import click

from pointwork import api
from pointwork.cli.messages import warn
from pointwork.cli.progress import interruptible, progress_line
from pointwork.cli.reading import blaming
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project
from pointwork.plan.displib.result import DisplibResult
from pointwork.plan.plan import Plan


@overload
def solve_shown(
    file: Path, project: Project, started: float, time_limit: float, **options: Any
) -> Plan: ...
@overload
def solve_shown(
    file: Path, project: DisplibProblem, started: float, time_limit: float, **options: Any
) -> DisplibResult: ...
def solve_shown(
    file: Path, project: Project | DisplibProblem, started: float, time_limit: float, **options: Any
) -> Plan | DisplibResult:
    left_s = max(time_limit - (time.monotonic() - started), 1e-3)
    with blaming(file), interruptible() as cancel, progress_line(time_limit) as progress:
        plan = api.solve(project, time_limit=left_s, progress=progress, cancel=cancel, **options)
    for warning in plan.warnings:
        warn(warning)
    return plan


def report_failure(file: Path, plan: Plan | DisplibResult) -> int:
    if plan.objective is not None:
        return 0
    click.echo(f"{file}: no plan: {plan.reason}", err=True)
    return 1
