"""The command that studies capacity and stability."""

import time
from pathlib import Path
from typing import Any

import click
import msgspec

from pointwork.cli.dispatching import report_failure, solve_shown
from pointwork.cli.messages import print_json, warn
from pointwork.cli.options import PATH, json_option, solve_options
from pointwork.cli.printing import print_table
from pointwork.cli.reading import (
    blaming,
    open_project,
)
from pointwork.errors import InputError
from pointwork.formats.json_text import format_json
from pointwork.formats.plan_file import read_plan
from pointwork.plan.tables import Table, cell_text

_ROWS = 10


@click.command()
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="[PLAN]", type=PATH, required=False)
@click.option("--period", type=float, metavar="S", help="Repeat the plan every S seconds.")
@click.option(
    "--delay",
    "delays",
    multiple=True,
    metavar="TRAIN=S",
    help="Follow a late start through the timetable. May be repeated.",
)
@solve_options
@json_option
def capacity(
    file: Path,
    plan_file: Path | None,
    period: float | None,
    delays: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> int:
    """Give the minimum cycle time and the capacity used.

    The trains keep the routes and orders of PLAN. Without one they are dispatched first.
    """
    from pointwork.analysis.capacity import measuring, tables

    started = time.monotonic()
    project, delays_s = open_project(file), dict(map(_typed_delay, delays))
    with blaming(file):
        measuring.refuse_bad_options(project, period, delays_s)
    options["time_limit"] = measuring.dispatching_s(project, options["time_limit"])
    if plan_file is not None:
        plan = read_plan(plan_file)
    elif (plan := solve_shown(file, project, started, **options)).objective is None:
        if as_json:
            print_json(
                format_json({"min_cycle_s": None, "status": plan.status, "reason": plan.reason})
            )
        return report_failure(file, plan)
    with blaming(plan_file or file):
        figures = measuring.capacity(project, plan, period_s=period, delays_s=delays_s)
    for warning in figures.warnings:
        warn(warning)
    if as_json:
        print_json(format_json(msgspec.to_builtins(figures)))
        return 0
    for title, table in tables.capacity_tables(figures).items():
        _print(title, table, len(table.rows) if title == "Critical circuit" else _ROWS)
    for name, text in tables.headline(figures):
        click.echo(f"{name}: {text}")
    if figures.propagation is not None:
        click.echo(tables.describe_spread(figures.propagation))
    return 0


def _typed_delay(text: str) -> tuple[str, float]:
    name, equals, number = text.rpartition("=")
    try:
        return name, float(number if equals else "")
    except ValueError:
        raise InputError(
            f'--delay "{text}" is not a train and its seconds. Write it like "IC 1=300".'
        ) from None


def _print(title: str, table: Table, most: int) -> None:
    if table.rows:
        cut = f" ({most} of {len(table.rows)}; --json has all)" * (len(table.rows) > most)
        click.echo(title + cut)
        numbers = [i for i, cell in enumerate(table.rows[0]) if not isinstance(cell, str)]
        print_table(table.header, ([*map(cell_text, row)] for row in table.rows[:most]), numbers)
        click.echo()
