"""The commands: their arguments, what they call, and their exit status."""

import io
import sys
import time
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click
import msgspec
from msgspec.structs import replace

from pointwork import api
from pointwork.cli import displib, printing
from pointwork.cli.capacity import capacity
from pointwork.cli.compare_solvers import compare_solvers
from pointwork.cli.control import control
from pointwork.cli.convert import convert
from pointwork.cli.energy import energy
from pointwork.cli.plot import plot, report
from pointwork.cli.run import run_train
from pointwork.cli.steps import (
    PATH,
    blaming,
    check_output,
    json_option,
    open_project,
    open_solvable,
    print_json,
    read_named,
    report_failure,
    solve_options,
    solve_shown,
    warn,
    with_timetable,
)
from pointwork.cli.study import study
from pointwork.errors import InputError
from pointwork.formats.json_text import format_json
from pointwork.formats.plan_file import plan_to_json, read_plan
from pointwork.gui import qt_check
from pointwork.interlocking.findings.finding import Finding
from pointwork.model.displib import DisplibProblem
from pointwork.plan.reopening import CHANGED_SINCE, is_outdated


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pointwork")
def pointwork() -> None:
    """Dispatch trains on a track layout with the least delay.

    `pointwork [FILE]` opens the window. FILE is a project, railML, OpenStreetMap, RailJSON or
    a DISPLIB problem.
    """


@pointwork.command(hidden=True)
@click.argument("file", type=PATH, required=False)
def window(file: Path | None) -> int:
    qt_check.require_qt(window=True)
    from pointwork.gui.application import run

    return run(file)


@pointwork.command()
@click.argument("file", type=PATH)
@json_option
def info(file: Path, as_json: bool) -> int:
    """Show a project's counts and problems."""
    opened = read_named(file)
    if isinstance(opened, DisplibProblem):
        return displib.info(file, opened, as_json)
    summary = api.info(opened.project)
    notes = (Finding("warning", "import", file.name, note, "import") for note in opened.notes)
    summary = replace(summary, problems=(*summary.problems, *notes))
    if as_json:
        print_json(format_json(msgspec.to_builtins(summary)))
    else:
        printing.print_info(summary)
    errors = [problem for problem in summary.problems if problem.severity == "error"]
    for problem in errors:
        click.echo(f"error: {file}: {problem.message}", err=True)
    return 2 if errors else 0


@pointwork.command()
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
    if output is not None:
        check_output(output, file)
    project = (
        open_solvable(file) if timetable is None else with_timetable(open_project(file), timetable)
    )
    if isinstance(project, DisplibProblem):
        return displib.solve(file, project, output, as_json, started, options)
    plan = solve_shown(file, project, started, **options)
    if output is not None and (plan.objective is not None or not output.exists()):
        api.save(plan, output)
    elif output is not None:
        warn(f"{output} is left as it was, since there is no plan to put in its place.")
    if as_json:
        print_json(plan_to_json(plan))
    elif plan.objective is not None:
        printing.print_plan(project, plan)
    return report_failure(file, plan)


@pointwork.command()
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="PLAN", type=PATH)
@json_option
def check(file: Path, plan_file: Path, as_json: bool) -> int:
    """Replay a plan against the rules."""
    project = open_solvable(file)
    if isinstance(project, DisplibProblem):
        return displib.check(project, plan_file, as_json)
    plan = read_plan(plan_file)
    with blaming(file):
        violations = api.check(project, plan)
    if not violations and is_outdated(project, plan):
        warn(CHANGED_SINCE)
    if as_json:
        verdict = {"valid": not violations, "objective": plan.objective, "violations": violations}
        print_json(format_json(msgspec.to_builtins(verdict)))
    else:
        printing.print_verdict(violations, len(plan.trains), f"{plan.objective or 0:.2f}")
    return 1 if violations else 0


pointwork.add_command(plot)
pointwork.add_command(report)
pointwork.add_command(convert)
pointwork.add_command(energy)
pointwork.add_command(capacity)
pointwork.add_command(control)
pointwork.add_command(study)
pointwork.add_command(compare_solvers)
pointwork.add_command(run_train)


def _with_command(arguments: list[str]) -> list[str]:
    """`pointwork [FILE]` is the window, unless FILE looks like a misspelt command."""
    first = arguments[0] if arguments else ""
    misspelt = get_close_matches(first, pointwork.commands, cutoff=0.7) and not Path(first).exists()
    if first.startswith("-") or first in pointwork.commands or misspelt or len(arguments) > 1:
        return arguments
    return ["window", *arguments]


def run(arguments: list[str]) -> int:
    """Run a command, and return its exit status."""
    try:
        return int(pointwork.main(_with_command(arguments), "pointwork", standalone_mode=False))
    except click.Abort:
        return 130
    except click.ClickException as error:
        error.show()
        message = error.format_message()
    except InputError as error:
        message = str(error)
        click.echo("\n".join(f"error: {line}" for line in message.splitlines()), err=True)
    if "--json" in arguments:
        print_json(format_json({"error": message.encode(errors="replace").decode()}))
    return 2


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show
    sys.exit(run(sys.argv[1:]))
