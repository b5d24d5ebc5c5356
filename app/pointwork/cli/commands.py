"""The commands: their arguments, what they call, and their exit status."""

import io
import sys
import time
import warnings
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click
import msgspec
from msgspec.structs import replace

from pointwork import api
from pointwork.cli import displib, tables
from pointwork.cli.drawing import plot, report
from pointwork.cli.progress import share_log
from pointwork.cli.steps import (
    PATH,
    blaming,
    check_output,
    json_option,
    open_project,
    open_solvable,
    print_json,
    report_failure,
    solve_options,
    solve_shown,
    warn,
)
from pointwork.errors import InputError, counted
from pointwork.formats.files import check_writable, read_bytes, write_atomically
from pointwork.formats.json_text import format_json
from pointwork.formats.plan_file import plan_to_json, read_plan
from pointwork.formats.reading import read_project, read_solvable
from pointwork.gui import system
from pointwork.interlocking.derive import derive
from pointwork.interlocking.finding import Finding
from pointwork.interlocking.findings import findings, refuse_errors
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project
from pointwork.plan.reopening import CHANGED_SINCE, is_outdated


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pointwork")
def pointwork() -> None:
    """Dispatch trains on a track layout with the least delay.

    `pointwork [FILE]` opens the window. FILE is a project, a railML 2 file or a DISPLIB problem.
    """


@pointwork.command(hidden=True)
@click.argument("file", type=PATH, required=False)
def window(file: Path | None) -> int:
    system.require_qt(window=True)
    from pointwork.gui.application import run

    return run(file)


@pointwork.command()
@click.argument("file", type=PATH)
@json_option
def info(file: Path, as_json: bool) -> int:
    """Show a project's counts and problems."""
    opened = read_solvable(file)
    if isinstance(opened, DisplibProblem):
        return displib.info(file, opened, as_json)
    summary = api.info(opened.project)
    notes = (Finding("warning", "import", file.name, note, "import") for note in opened.notes)
    summary = replace(summary, problems=(*summary.problems, *notes))
    if as_json:
        print_json(format_json(msgspec.to_builtins(summary)))
    else:
        tables.print_info(summary)
    errors = [problem for problem in summary.problems if problem.severity == "error"]
    for problem in errors:
        click.echo(f"error: {file}: {problem.message}", err=True)
    return 2 if errors else 0


@pointwork.command()
@click.argument("file", type=PATH)
@solve_options
@click.option("-o", "--output", type=PATH, metavar="PLAN", help="Write the plan to this file.")
@json_option
def solve(file: Path, output: Path | None, as_json: bool, **options: Any) -> int:
    """Find a plan. Ctrl+C stops early and keeps the best so far."""
    started = time.monotonic()
    if output is not None:
        check_output(output, file)
    project = open_solvable(file)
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
        tables.print_plan(project, plan)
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
        tables.print_verdict(violations, len(plan.trains), f"{plan.objective or 0:.2f}")
    return 1 if violations else 0


pointwork.add_command(plot)
pointwork.add_command(report)


@pointwork.command()
@click.argument("source", metavar="IN", type=PATH)
@click.argument("target", metavar="OUT", type=PATH)
@click.option("--place-signals", "signal", is_flag=True, help="Add signals to track that has none.")
def convert(source: Path, target: Path, signal: bool) -> int:
    """Turn a track layout into a project (.json), or write the MILP (.lp, .mps)."""
    if target.suffix.lower() in (".lp", ".mps"):
        return _write_milp(source, target)
    if target.suffix.lower() != ".json":
        raise InputError(
            f"{target}: end the name with .json for a project, or with .lp or .mps for its MILP."
        )
    project = open_project(source)
    if signal:
        before, project = len(project.signals), api.place_signals(project)
        click.echo(f"note: placed {counted(len(project.signals) - before, 'signal')}.", err=True)
    found = list(findings(project, derive(project)))
    with blaming(source):
        refuse_errors(found)
    for finding in found:
        warn(finding.message)
    _keep_trains_of(target, project)
    api.save(project, target)
    tables.print_written(project, target)
    return 0


def _write_milp(source: Path, target: Path) -> int:
    check_output(target, source)
    item = open_solvable(source)
    with blaming(source), warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", UserWarning)
        api.export_milp(item, target, progress=share_log("Building the MILP"))
    for note in notes:
        warn(str(note.message))
    click.echo(f"Wrote {target}.")
    return 0


def _keep_trains_of(target: Path, project: Project) -> None:
    """Converting again must not wipe out the trains that were added to an earlier result."""
    check_writable(target)
    with suppress(InputError):
        if not target.is_file() or set(read_project(target).project.trains) <= set(project.trains):
            return
        backup = target.with_name(f"{target.name}.bak")
        write_atomically(backup, read_bytes(target))
        warn(f"{target} had other trains. Its old content is in {backup}.")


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
