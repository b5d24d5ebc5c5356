"""Gathers the commands, runs one, and gives its exit status."""

from difflib import get_close_matches
from pathlib import Path

import click

from pointwork.cli.capacity import capacity
from pointwork.cli.check import check
from pointwork.cli.compare_solvers import compare_solvers
from pointwork.cli.control import control
from pointwork.cli.convert import convert
from pointwork.cli.energy import energy
from pointwork.cli.info import info
from pointwork.cli.messages import print_error, print_json
from pointwork.cli.options import PATH
from pointwork.cli.plot import plot
from pointwork.cli.report import report
from pointwork.cli.run import run_train
from pointwork.cli.solve import solve
from pointwork.cli.study import study
from pointwork.errors import InputError
from pointwork.formats.json_text import format_json
from pointwork.gui import qt_check


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pointwork")
def pointwork() -> None:
    """Dispatch trains on a track layout with the least delay.

    `pointwork [FILE]` opens the window. FILE is a project, railML, OpenStreetMap, RailJSON,
    GTFS or a DISPLIB problem.
    """


@pointwork.command(hidden=True)
@click.argument("file", type=PATH, required=False)
def window(file: Path | None) -> int:
    qt_check.require_qt(window=True)
    from pointwork.gui.application import run

    return run(file)


for _command in (
    *(info, solve, check, plot, report, convert),
    *(energy, capacity, control, study, compare_solvers, run_train),
):
    pointwork.add_command(_command)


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
        print_error(message)
    if "--json" in arguments:
        print_json(format_json({"error": message.encode(errors="replace").decode()}))
    return 2
