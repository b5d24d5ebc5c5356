"""The command that saves energy."""

import time
from functools import partial
from pathlib import Path
from typing import Any

import click
import msgspec

from pointwork import api
from pointwork.analysis import energy as saving
from pointwork.analysis.energy import EnergyResult
from pointwork.cli.dispatching import report_failure
from pointwork.cli.messages import attempt, print_json, warn
from pointwork.cli.options import PATH, json_option, solve_options
from pointwork.cli.printing import print_table
from pointwork.cli.progress import interruptible, progress_line
from pointwork.cli.reading import (
    blaming,
    open_project,
)
from pointwork.errors import InputError, refuse
from pointwork.formats.files import write_atomically
from pointwork.formats.json_text import format_json
from pointwork.formats.overwriting import check_outputs, refuse_plan_over_project
from pointwork.formats.plan_file import read_plan
from pointwork.formats.reports.result_files import table_csv
from pointwork.model.project import Project
from pointwork.plan.plan import Plan


@click.command()
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="[PLAN]", type=PATH, required=False)
@click.option(
    "--allowed-delay",
    type=float,
    default=saving.DEFAULT_DELAY_S,
    show_default=True,
    metavar="S",
    help="Seconds by which each train may be late, summed over its arrivals.",
)
@click.option(
    "--subsections",
    type=click.IntRange(1, saving.MOST_SUBSECTIONS),
    default=saving.DEFAULT_SUBSECTIONS,
    show_default=True,
    metavar="N",
    help="Parts of a block section. More are finer and slower.",
)
@click.option("--curve", is_flag=True, help="Also give the energy for other allowed delays.")
@click.option("--advice", type=PATH, metavar="OUT.csv", help="Write driving advice to this file.")
@solve_options
@click.option("-o", "--output", type=PATH, metavar="PLAN", help="Write the plan to this file.")
@json_option
def energy(
    file: Path,
    plan_file: Path | None,
    allowed_delay: float,
    curve: bool,
    advice: Path | None,
    output: Path | None,
    as_json: bool,
    time_limit: float,
    **options: Any,
) -> int:
    """Drive the trains with the least energy.

    They keep the routes and orders of PLAN. Without one they are dispatched first.
    """
    started = time.monotonic()
    check_outputs([output, advice], [file])
    check_outputs([advice], [plan_file])  # the new plan may replace the old
    refuse_plan_over_project(output)
    if advice is not None and advice.suffix.lower() not in (".csv", ".txt", ""):
        raise InputError(f"{advice}: the advice is written as CSV. End the name with .csv.")
    project, plan = open_project(file), None if plan_file is None else read_plan(plan_file)
    if plan is not None and plan_file is not None:
        _check_plan(file, project, plan_file, plan)
    delays_s = [allowed_delay, *saving.CURVE_DELAYS_S * curve]
    left_s = max(time_limit - (time.monotonic() - started), 1e-3)
    with blaming(file), interruptible() as cancel, progress_line(time_limit) as progress:
        results = saving.energy_curve(
            project, plan, delays_s, time_limit=left_s, progress=progress, cancel=cancel, **options
        )
    result = next(own for own in results if own.allowed_delay_s == allowed_delay)
    for warning in dict.fromkeys(text for own in results for text in own.warnings):
        warn(warning)
    written = True
    if result.energy_mj is not None:
        if output is not None:
            written &= attempt(partial(api.save, result.plan, output))
        if advice is not None:
            table = table_csv(project, saving.advice_table(project, result.plan))
            written &= attempt(partial(write_atomically, advice, table))
    if as_json:
        print_json(format_json(_figures(result, results if curve else None)))
    elif result.energy_mj is not None:
        _print(result, results if curve else None)
    if remedy := _remedy(project, result):
        click.echo(f"note: {remedy}" if as_json else remedy, err=as_json)
    return report_failure(file, result.plan) if written else 2


def _check_plan(file: Path, project: Project, plan_file: Path, plan: Plan) -> None:
    """At constant speeds the plan is set aside, which must not hide that it is the wrong one."""
    with blaming(file):
        strangers = [v.message for v in api.check(project, plan) if v.rule == "trains"]
    with blaming(plan_file):
        refuse(strangers)
    if not project.settings.dynamics:
        warn(
            f"{plan_file} is not used, so routes and orders may differ from it. "
            'Set "dynamics": true and solve again for a plan that can be kept.'
        )


def _remedy(project: Project, result: EnergyResult) -> str | None:
    """Why nothing is saved, unless a warning has said so."""
    if result.energy_mj is None or round(result.saving_percent, 1) or not result.complete:
        return None
    if not result.fastest_energy_mj:
        return "No train draws any energy, so there is none to save."
    late_s = saving.most_late_s(project, result.fastest_plan)
    more_s = min(60 * (round(max(late_s, result.allowed_delay_s) / 60) + 1), saving.MOST_DELAY_S)
    late = f" Even flat out, a train is {late_s:.0f} s late, summed over its arrivals."
    return (
        f"There is no time to spare.{late if late_s > result.allowed_delay_s + 0.5 else ''} "
        f'Try --allowed-delay {more_s:g}, or give trains a later "exit" and later stops.'
    )


def _figures(result: EnergyResult, curve: list[EnergyResult] | None) -> dict[str, Any]:
    figures = {
        "status": result.status,
        "energy_mj": result.energy_mj,
        "fastest_energy_mj": result.fastest_energy_mj,
        "saving_percent": None if result.energy_mj is None else round(result.saving_percent, 3),
        "allowed_delay_s": result.allowed_delay_s,
        "reason": result.plan.reason,
        "warnings": list(result.warnings),
        "trains": [msgspec.to_builtins(own) for own in result.trains],
    }
    points = (
        {"allowed_delay_s": own.allowed_delay_s, "energy_mj": own.energy_mj} for own in curve or ()
    )
    return figures if curve is None else figures | {"curve": list(points)}


def _print(result: EnergyResult, curve: list[EnergyResult] | None) -> None:
    def cells(*numbers: float | None) -> list[str]:
        return [f"{round(number or 0.0, 1) + 0.0:.1f}" for number in numbers]

    rows = [
        [
            own.id,
            *cells(own.energy_mj, own.fastest_energy_mj, own.saving_percent),
            *cells(own.delay_s, own.fastest_delay_s),
        ]
        for own in result.trains
    ]
    if rows:
        header = ("Train", "Energy MJ", "Flat out MJ", "Saved %", "Delay s", "Flat out s")
        print_table(header, rows, right=range(1, 6))
        click.echo()
    if curve is not None:
        points = [cells(own.allowed_delay_s, own.energy_mj, own.saving_percent) for own in curve]
        print_table(("Allowed delay s", "Energy MJ", "Saved %"), points, right=range(3))
        click.echo()
    click.echo(
        f"{result.energy_mj:.1f} MJ against {result.fastest_energy_mj:.1f} MJ flat out: "
        f"{result.saving_percent:.1f}% saved, with {result.allowed_delay_s:g} s of delay allowed."
    )
