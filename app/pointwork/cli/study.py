"""`pointwork study`: many random scenarios, and what they say about methods and layouts."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import msgspec
from click.core import ParameterSource

from pointwork.cli.messages import attempt, print_json, warn
from pointwork.cli.options import PATH, as_flag, json_option
from pointwork.cli.printing import print_table
from pointwork.cli.progress import count_log, interruptible
from pointwork.cli.reading import (
    open_project,
)
from pointwork.dispatch.methods import METHODS
from pointwork.errors import InputError
from pointwork.formats.files import write_atomically
from pointwork.formats.json_text import format_json
from pointwork.formats.overwriting import check_outputs
from pointwork.gui import qt_check
from pointwork.gui.export.kinds import format_of

if TYPE_CHECKING:
    from pointwork.analysis.study.design import Study
    from pointwork.analysis.study.summary import StudyResult

_MOST_LISTED = 10
_DISTURBING = ("delay", "delay_share", "dwell", "dwell_share")


@click.command(context_settings={"show_default": True})
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1, required=True)
@click.option("--runs", default=100, metavar="N", help="Draws.")
@click.option("--seed", default=0, metavar="S", help="Chooses the draws.")
@click.option("--jobs", type=int, metavar="J", help="Processes; one a core if not given.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--method",
    "methods",
    type=click.Choice([m for m in METHODS if m != "none"], case_sensitive=False),
    multiple=True,
    default=("fifo", "auto"),
    help="Once for each method.",
)
@click.option("--time-limit", default=10.0, metavar="S", help="Seconds for each solve.")
@click.option("--delay", default="exp:120", metavar="DIST", help="Seconds of primary delay.")
@click.option("--delay-share", default=0.5, metavar="P", help="The chance that a train is late.")
@click.option("--dwell", default="exp:30", metavar="DIST", help="Seconds added to a dwell.")
@click.option("--dwell-share", default=0.5, metavar="P", help="The chance that a dwell is longer.")
@click.option("--traffic", type=int, metavar="N", help="Random trains in place of the timetable.")
@click.option(
    "--punctual",
    "punctual_s",
    default=180.0,
    metavar="S",
    help="The most delay of a punctual train.",
)
@click.option("-o", "--output", type=PATH, metavar="OUT.csv", help="Record results, and resume.")
@click.option("--report", type=PATH, metavar="OUT.html", help="Write tables and charts.")
@json_option
def study(
    files: tuple[Path, ...], output: Path | None, report: Path | None, as_json: bool, **given: Any
) -> int:
    """Solve random scenarios, and compare methods and files."""
    from pointwork.analysis.study.execution import run_study
    from pointwork.analysis.study.journal import open_journal
    from pointwork.analysis.study.options import StudyOptions, designed

    options = StudyOptions(**given)
    if options.scheduler is not None and options.jobs is not None:
        warn("--jobs has no effect on a cluster, which solves one scenario for each thread.")
    for name in _DISTURBING if options.traffic else ():
        if click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT:
            raise InputError(
                f"{as_flag(name)} disturbs the timetable, which --traffic replaces. "
                "Give one of them."
            )
    check_outputs([output, report], files)
    if report is not None:
        format_of(report, ("html",))
        qt_check.require_qt(window=False)
    names = [str(file).encode(errors="replace").decode() for file in files]
    design = designed([open_project(file) for file in files], names, options, as_flag)
    log = count_log("Studying", options.runs, "draws")
    with interruptible() as cancel, open_journal(output, design, names) as journal:
        result = run_study(
            design,
            names,
            options,
            journal=journal,
            progress=lambda t: log(t.finished),
            cancel=cancel,
        )
    for warning in result.warnings:
        warn(warning)
    written = True
    if report is not None:
        from pointwork.gui.offscreen import study_page

        written = attempt(partial(write_atomically, report, study_page(design, result)))
    if as_json:
        print_json(format_json(msgspec.to_builtins(result)))
    else:
        _print(design, result)
    if not written:
        return 2
    if result.finished < options.runs:
        return 130
    figures = (own for variant in result.variants for own in variant.methods.values())
    return 0 if any(own.objective.draws for own in figures) else 1


def _print(design: "Study", result: "StudyResult") -> None:
    from pointwork.analysis.study import tables

    click.echo(tables.heading(result))
    click.echo(tables.describe_figures(design, result))
    arms, count = tables.arms_of(design, result), len(design.methods)
    for i, variant in enumerate(result.variants):
        own = arms[i * count : (i + 1) * count]
        rows = tables.figure_table(result, own, "", _MOST_LISTED).rows
        click.echo()
        print_table([variant.file, *design.methods], rows, range(1, count + 1))
    if result.differences:
        click.echo()
        print_table(*tables.difference_table(result), right=(2, 3))
        click.echo("\n".join(["", *tables.verdicts(result)]))
