"""`pointwork study`: many random scenarios, and what they say about methods and layouts."""

import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
import msgspec
from click.core import ParameterSource

from pointwork.cli.progress import interruptible
from pointwork.cli.steps import (
    PATH,
    blaming,
    check_output,
    json_option,
    open_project,
    print_json,
    warn,
)
from pointwork.cli.tables import print_table
from pointwork.dispatch.engines.team import cores
from pointwork.dispatch.methods import LONGEST_TIME_LIMIT_S, METHODS
from pointwork.errors import InputError, counted
from pointwork.formats.json_text import format_json

if TYPE_CHECKING:
    from pointwork.analysis.study.design import Study
    from pointwork.analysis.study.estimates import Estimate
    from pointwork.analysis.study.summary import Summary, Tally

_MOST_LISTED = 10
_LOG_EVERY_S = 5.0


@click.command(context_settings={"show_default": True})
@click.argument("files", metavar="FILE...", type=PATH, nargs=-1, required=True)
@click.option("--runs", type=click.IntRange(1, 10**9), default=100, metavar="N", help="Draws.")
@click.option(
    "--seed",
    type=click.IntRange(-(2**63), 2**63 - 1),
    default=0,
    metavar="S",
    help="Chooses the draws.",
)
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="J", help="Processes; one a core if not given."
)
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
@click.option(
    "--traffic",
    type=click.IntRange(1, 1000),
    metavar="N",
    help="Random trains in place of the timetable.",
)
@click.option("--punctual", default=180.0, metavar="S", help="The most delay of a punctual train.")
@click.option("-o", "--output", type=PATH, metavar="OUT.csv", help="Record results, and resume.")
@json_option
def study(
    files: tuple[Path, ...],
    runs: int,
    jobs: int | None,
    scheduler: str | None,
    punctual: float,
    output: Path | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Solve random scenarios, and compare methods and files."""
    from pointwork.analysis.study.running import run_study

    if not 0 <= punctual < math.inf:
        raise InputError(f"--punctual is {punctual:g}. Give a number of seconds from 0.")
    if scheduler is not None and not scheduler.strip():
        raise InputError("--scheduler is empty. Give the address that `dask scheduler` prints.")
    if scheduler is not None and jobs is not None:
        warn("--jobs has no effect on a cluster, which solves one scenario for each thread.")
    if output is not None:
        for file in files:
            check_output(output, file)
    design = _design(files, **options)
    with interruptible() as cancel:
        summary = run_study(
            design,
            [str(file).encode(errors="replace").decode() for file in files],
            runs,
            jobs=jobs or cores(),
            scheduler=scheduler,
            output=output,
            punctual_s=punctual,
            progress=_progress_log(),
            cancel=cancel,
        )
    for warning in summary.warnings:
        warn(warning)
    if as_json:
        print_json(format_json(msgspec.to_builtins(summary)))
    else:
        _print(summary)
    if summary.finished < runs:
        return 130
    figures = (own for variant in summary.variants for own in variant.methods.values())
    return 0 if any(own.objective.draws for own in figures) else 1


def _design(
    files: tuple[Path, ...],
    seed: int,
    methods: tuple[str, ...],
    time_limit: float,
    traffic: int | None,
    **draws: Any,
) -> "Study":
    from pointwork.analysis.study.design import Study
    from pointwork.analysis.study.distributions import distribution
    from pointwork.analysis.study.scenarios import prepared

    if not time_limit > 0:
        raise InputError(f"--time-limit is {time_limit:g}. Give a number of seconds above 0.")
    for name in draws if traffic else ():
        if click.get_current_context().get_parameter_source(name) != ParameterSource.DEFAULT:
            raise InputError(
                f"--{name.replace('_', '-')} disturbs the timetable, which --traffic replaces. "
                "Give one of them."
            )
    delay = distribution(draws["delay"], draws["delay_share"], "--delay")
    dwell = distribution(draws["dwell"], draws["dwell_share"], "--dwell")
    projects = []
    for file in files:
        project = open_project(file)
        with blaming(file):
            projects.append(prepared(project, keeps_trains=not traffic))
    return Study(
        projects=tuple(projects),
        seed=seed,
        delay=delay,
        dwell=dwell,
        traffic=traffic or 0,
        methods=tuple(dict.fromkeys(methods)),
        time_limit_s=min(time_limit, LONGEST_TIME_LIMIT_S),
    )


def _progress_log() -> Callable[["Tally"], None]:
    next_at = time.monotonic() + 1

    def log(tally: "Tally") -> None:
        nonlocal next_at
        if time.monotonic() >= next_at:
            next_at = time.monotonic() + _LOG_EVERY_S
            click.echo(f"Studying: {tally.finished} of {tally.runs} draws", err=True)

    return log


def _text(estimate: "Estimate | None", form: str = ".1f") -> str:
    if estimate is None or estimate.value is None:
        return "-"
    low, high = ("?" if end is None else format(end, form) for end in (estimate.low, estimate.high))
    return f"{estimate.value:{form}} ({low} to {high})"


def _print(summary: "Summary") -> None:
    draws = counted(summary.finished, "draw").capitalize()
    click.echo(f"{draws} from seed {summary.seed}, with 95% confidence intervals.")
    for variant in summary.variants:
        figures = list(variant.methods.values())
        rows = [
            [f"Draws: {status.replace('_', ' ')}", *(str(own.counts[status]) for own in figures)]
            for status in figures[0].counts
        ]
        rows.append(["Mean objective", *(_text(own.objective) for own in figures)])
        if not summary.same_draws:
            rows[-1][0] += ", over different draws"
            title = f"Mean over {counted(figures[0].common_objective.draws, 'common draw')}"
            rows.append([title, *(_text(own.common_objective) for own in figures)])
        rows += [
            [f"{percent}% quantile", *(_text(own.quantiles[percent], "g") for own in figures)]
            for percent in figures[0].quantiles
        ]
        title = f"At most {summary.punctual_s:g} s late"
        rows.append([title, *(_text(own.punctuality, ".1%") for own in figures)])
        for title, columns in (
            ("Delay of {} (s)", [own.delay_by_train for own in figures]),
            ("Held at {} (s)", [own.delay_by_place for own in figures]),
        ):
            values = sorted((-(e.value or 0), n) for own in columns for n, e in own.items())
            for name in list(dict.fromkeys(name for _, name in values))[:_MOST_LISTED]:
                rows.append([title.format(name), *(_text(own.get(name)) for own in columns)])
        click.echo()
        print_table([variant.file, *variant.methods], rows, range(1, len(figures) + 1))
    rows = [
        [
            f"{own.file}, {own.method}",
            own.base_method if own.method != own.base_method else own.base_file,
            _text(own.objective, "+.1f"),
            str(own.objective.draws),
        ]
        for own in summary.differences
    ]
    if rows:
        click.echo()
        print_table(["Objective of", "Less that of", "Paired difference", "Draws"], rows, (2, 3))
