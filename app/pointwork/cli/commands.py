"""The commands: their arguments, what they call, and their exit status."""

import io
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

import click
import msgspec
from msgspec.structs import replace

from pointwork import api
from pointwork.cli import tables
from pointwork.cli.progress import interruptible, progress_line
from pointwork.dispatch.solving import DEFAULT_TIME_LIMIT_S, METHODS, SOLVERS
from pointwork.errors import InputError, counted
from pointwork.formats.files import check_writable, read_bytes, write_atomically
from pointwork.formats.json_text import format_json
from pointwork.formats.plan_file import plan_to_json
from pointwork.formats.reading import read_project
from pointwork.gui import system
from pointwork.gui.picture_kinds import PICTURE_KINDS, picture_format
from pointwork.interlocking.derive import derive
from pointwork.interlocking.findings import Finding, findings, refuse_errors
from pointwork.model.project import Project
from pointwork.plan.plan import Plan

_F = TypeVar("_F", bound=Callable[..., Any])

_PATH = click.Path(path_type=Path, readable=False)
_json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def _solve_options(command: _F) -> _F:
    for option in reversed(
        [
            click.option(
                "--method",
                type=click.Choice(METHODS, case_sensitive=False),
                default=METHODS[0],
                show_default=True,
            ),
            click.option(
                "--solver",
                type=click.Choice(SOLVERS, case_sensitive=False),
                default=SOLVERS[0],
                show_default=True,
            ),
            click.option(
                "--time-limit",
                type=click.FloatRange(min=0, min_open=True),
                default=DEFAULT_TIME_LIMIT_S,
                show_default=True,
                metavar="S",
                help="Seconds, after which the best plan so far is taken.",
            ),
            click.option("--seed", type=int, default=0, metavar="N", help="Varies the search."),
        ]
    ):
        command = option(command)
    return command


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pointwork")
def pointwork() -> None:
    """Dispatch trains on a track layout with the least delay.

    `pointwork [FILE]` opens the window. FILE is a project or a railML 2 file.
    """


@pointwork.command(hidden=True)
@click.argument("file", type=_PATH, required=False)
def window(file: Path | None) -> int:
    system.require_qt(window=True)
    from pointwork.gui.application import run

    return run(file)


@pointwork.command()
@click.argument("file", type=_PATH)
@_json_option
def info(file: Path, as_json: bool) -> int:
    """Show a project's counts and problems."""
    opened = read_project(file)
    summary = api.info(opened.project)
    notes = (Finding("warning", "import", file.name, note, "import") for note in opened.notes)
    summary = replace(summary, problems=(*summary.problems, *notes))
    if as_json:
        _print_json(format_json(msgspec.to_builtins(summary)))
    else:
        tables.print_info(summary)
    errors = [problem for problem in summary.problems if problem.severity == "error"]
    for problem in errors:
        click.echo(f"error: {file}: {problem.message}", err=True)
    return 2 if errors else 0


@pointwork.command()
@click.argument("file", type=_PATH)
@_solve_options
@click.option("-o", "--output", type=_PATH, metavar="PLAN", help="Write the plan to this file.")
@_json_option
def solve(file: Path, output: Path | None, as_json: bool, **options: Any) -> int:
    """Find a plan. Ctrl+C stops early and keeps the best so far."""
    started = time.monotonic()
    if output is not None:
        _check_output(output, file)
    plan = _solve(file, _open(file), started, **options)
    if output is not None and (plan.objective is not None or not output.exists()):
        api.save(plan, output)
    elif output is not None:
        _warn(f"{output} is left as it was, since there is no plan to put in its place.")
    if as_json:
        _print_json(plan_to_json(plan))
    elif plan.objective is not None:
        tables.print_plan(plan)
    return _report_failure(file, plan)


@pointwork.command()
@click.argument("file", type=_PATH)
@click.argument("plan_file", metavar="PLAN", type=_PATH)
@_json_option
def check(file: Path, plan_file: Path, as_json: bool) -> int:
    """Replay a plan against the rules."""
    project, plan = _open(file), api.load_plan(plan_file)
    with _blaming(file):
        violations = api.check(project, plan)
    if as_json:
        verdict = {"valid": not violations, "objective": plan.objective, "violations": violations}
        _print_json(format_json(msgspec.to_builtins(verdict)))
    else:
        tables.print_verdict(plan, violations)
    return 1 if violations else 0


@pointwork.command()
@click.argument("file", type=_PATH)
@click.argument("plan_file", metavar="[PLAN]", type=_PATH, required=False)
@click.option(
    "-o", "--output", type=_PATH, required=True, metavar="OUT", help="A .png, .svg or .pdf file."
)
@click.option(
    "--kind", type=click.Choice(PICTURE_KINDS), default=PICTURE_KINDS[0], show_default=True
)
@_solve_options
def plot(file: Path, plan_file: Path | None, output: Path, kind: str, **options: Any) -> int:
    """Draw a diagram. Without PLAN the project is solved first."""
    started = time.monotonic()
    picture_format(output)
    _check_output(output, file)
    project = _open(file)
    plan = None
    if kind != "layout":
        if not project.trains:
            raise InputError(
                f"{file}: there are no trains to draw. Add some, or use --kind layout."
            )
        plan = api.load_plan(plan_file) if plan_file else _solve(file, project, started, **options)
        if plan_file is None and plan.objective is None:
            return _report_failure(file, plan)
        with _blaming(file):
            broken = [v for v in api.check(project, plan) if v.rule != "conflict"]
        for violation in broken:
            click.echo(f"error: {plan_file} does not fit {file}: {violation.message}", err=True)
        if broken:
            return 1
    system.require_qt(window=False)
    from pointwork.gui.application import export_without_window

    export_without_window(project, plan, kind, output)
    click.echo(f"Wrote {output}")
    return 0


@pointwork.command()
@click.argument("source", metavar="IN", type=_PATH)
@click.argument("target", metavar="OUT", type=_PATH)
@click.option("--place-signals", "signal", is_flag=True, help="Add signals to track that has none.")
def convert(source: Path, target: Path, signal: bool) -> int:
    """Turn any readable file into a project (.json)."""
    if target.suffix.lower() != ".json":
        raise InputError(f"{target}: Pointwork writes projects as JSON. End the name with .json.")
    project = _open(source)
    if signal:
        before, project = len(project.signals), api.place_signals(project)
        click.echo(f"note: placed {counted(len(project.signals) - before, 'signal')}.", err=True)
    found = list(findings(project, derive(project)))
    with _blaming(source):
        refuse_errors(found)
    for finding in found:
        _warn(finding.message)
    _keep_trains_of(target, project)
    api.save(project, target)
    tables.print_written(project, target)
    return 0


def _keep_trains_of(target: Path, project: Project) -> None:
    """Converting again must not wipe out the trains that were added to an earlier result."""
    check_writable(target)
    with suppress(InputError):
        if not target.is_file() or set(read_project(target).project.trains) <= set(project.trains):
            return
        backup = target.with_name(f"{target.name}.bak")
        write_atomically(backup, read_bytes(target))
        _warn(f"{target} had other trains. Its old content is in {backup}.")


def _warn(text: str) -> None:
    click.echo(f"warning: {text}", err=True)


def _open(file: Path) -> Project:
    opened = read_project(file)
    for note in opened.notes:
        click.echo(f"note: {note}", err=True)
    return opened.project


@contextmanager
def _blaming(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(file) from None


def _check_output(output: Path, source: Path) -> None:
    check_writable(output)
    if output.resolve() == Path(os.path.realpath(source)):
        raise InputError(f"{output}: this would overwrite the project. Choose another name.")


def _solve(file: Path, project: Project, started: float, time_limit: float, **options: Any) -> Plan:
    left_s = max(time_limit - (time.monotonic() - started), 1e-3)
    with _blaming(file), interruptible() as cancel, progress_line(time_limit) as progress:
        plan = api.solve(project, time_limit=left_s, progress=progress, cancel=cancel, **options)
    for warning in plan.warnings:
        _warn(warning)
    return plan


def _report_failure(file: Path, plan: Plan) -> int:
    if plan.objective is not None:
        return 0
    click.echo(f"{file}: no plan: {plan.reason}", err=True)
    return 1


def _print_json(text: str) -> None:
    click.echo(text.encode(), nl=False)  # as UTF-8, whatever the locale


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
        _print_json(format_json({"error": message.encode(errors="replace").decode()}))
    return 2


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a name that the terminal cannot show
    sys.exit(run(sys.argv[1:]))
