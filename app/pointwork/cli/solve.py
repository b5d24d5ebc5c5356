"""The `solve` command."""

import time
from functools import partial
from pathlib import Path
from typing import Any

import click

from pointwork import api
from pointwork.cli import displib, printing
from pointwork.cli.dispatching import report_failure, solve_shown
from pointwork.cli.messages import attempt, print_json, warn
from pointwork.cli.options import PATH, json_option, solve_options
from pointwork.cli.reading import open_project, open_solvable, with_timetable
from pointwork.formats.overwriting import check_outputs, refuse_plan_over_project
from pointwork.formats.plan_file import plan_to_json
from pointwork.model.displib import DisplibProblem


@click.command()
@click.argument("file", type=PATH)
@solve_options
@click.option("-o", "--output", type=PATH, metavar="PLAN", help="Write the plan to this file.")
@click.option("--timetable", type=PATH, metavar="FILE", help="Take the trains from CSV or xlsx.")
@json_option
def solve(
    file: Path, output: Path | None, timetable: Path | None, as_json: bool, **options: Any
) -> int:
    """Find a plan. Ctrl+C stops early and keeps the best so far."""
    started = time.monotonic()
    check_outputs([output], [file, timetable])
    refuse_plan_over_project(output)
    project = (
        open_solvable(file) if timetable is None else with_timetable(open_project(file), timetable)
    )
    if isinstance(project, DisplibProblem):
        return displib.solve(file, project, output, as_json, started, options)
    plan = solve_shown(file, project, started, **options)
    written = True
    if output is not None and (plan.objective is not None or not output.exists()):
        written = attempt(partial(api.save, plan, output))
    elif output is not None:
        warn(f"{output} is left as it was, since there is no plan to put in its place.")
    if as_json:
        print_json(plan_to_json(plan))
    elif plan.objective is not None:
        printing.print_plan(project, plan)
    return max(report_failure(file, plan), 0 if written else 2)
