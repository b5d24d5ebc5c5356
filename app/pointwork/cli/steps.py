"""The options and steps that several commands share."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, overload

import click

from pointwork import api
from pointwork.cli.progress import interruptible, progress_line
from pointwork.dispatch.methods import DEFAULT_TIME_LIMIT_S, METHODS, SOLVERS
from pointwork.errors import InputError
from pointwork.exchange import holds_timetable
from pointwork.formats.files import check_writable, read_bytes
from pointwork.formats.opened import ImportOptions, Opened
from pointwork.formats.reading import read_project, read_solvable
from pointwork.model.displib import DisplibProblem
from pointwork.model.project import Project
from pointwork.plan.displib.result import DisplibResult
from pointwork.plan.plan import Plan

_F = TypeVar("_F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")


def solve_options(command: _F) -> _F:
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


def as_flag(name: str) -> str:
    """The option for a function's argument."""
    return "--" + name.removesuffix("_s").removesuffix("_m").replace("_", "-")


def warn(text: str) -> None:
    click.echo(f"warning: {text}", err=True)


def print_json(text: str) -> None:
    click.echo(text.encode(), nl=False)  # as UTF-8, whatever the locale


@contextmanager
def _minding_timetables(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        if not holds_timetable(file):
            raise
        raise InputError(
            f"{file}: this is a timetable, which needs a layout. "
            f"Use: pointwork convert {file.name} OUT.json --layout LAYOUT"
        ) from None


def read_named(file: Path) -> Opened | DisplibProblem:
    with _minding_timetables(file):
        return read_solvable(file)


def read_layout(file: Path, options: ImportOptions) -> Opened:
    with _minding_timetables(file):
        return read_project(file, options)


def open_project(file: Path) -> Project:
    return _noted(read_layout(file, ImportOptions()))


def with_timetable(project: Project, timetable: Path | None) -> Project:
    """The timetable's trains take the place of the project's."""
    if timetable is None:
        return project
    from pointwork.timetable_files import import_timetable

    with blaming(timetable):
        return _noted(import_timetable(project, read_bytes(timetable), True))


def open_solvable(file: Path) -> Project | DisplibProblem:
    opened = read_named(file)
    return opened if isinstance(opened, DisplibProblem) else _noted(opened)


def _noted(opened: Opened) -> Project:
    for note in opened.notes:
        click.echo(f"note: {note}", err=True)
    return opened.project


@contextmanager
def blaming(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(file) from None


def check_output(output: Path, source: Path) -> None:
    check_writable(output)
    if output.resolve() == Path(os.path.realpath(source)):
        raise InputError(f"{output}: this would overwrite the project. Choose another name.")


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
