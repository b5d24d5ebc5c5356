"""What `plot` and `report` share: the plan that they show, and how its trains wait."""

from pathlib import Path
from typing import Any

import click

from pointwork.cli.dispatching import report_failure, solve_shown
from pointwork.cli.messages import warn
from pointwork.cli.reading import (
    blaming,
)
from pointwork.errors import InputError
from pointwork.formats.plan_file import read_plan
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings.gathering import findings, refuse_errors
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.profile import PROFILES
from pointwork.plan.reopening import CHANGED_SINCE, reopened
from pointwork.plan.tables import with_measures
from pointwork.plan.traffic import Traffic

profile_option = click.option(
    "--profile",
    type=click.Choice(PROFILES),
    default=PROFILES[0],
    help="Stop at signals, or slow down.",
)


def plan_to_show(
    file: Path, project: Project, plan_file: Path | None, started: float, options: dict[str, Any]
) -> Plan | None:
    """None, after saying why, if there is none that fits."""
    if not project.trains:
        raise InputError(f"{file}: there are no trains. Add some, or draw --kind layout.")
    if plan_file is None:
        plan = solve_shown(file, project, started, **options)
        return None if report_failure(file, plan) else plan
    plan, interlocking = read_plan(plan_file), derive(project)
    with blaming(file):
        refuse_errors(findings(project, interlocking))
    try:
        plan = reopened(project, interlocking, plan)
    except InputError as error:
        click.echo(str(error.in_file(f"error: {plan_file} does not fit {file}")), err=True)
        return None
    if CHANGED_SINCE in plan.warnings:
        warn(CHANGED_SINCE)
    return with_measures(Traffic(project, interlocking, plan.trains), plan)
