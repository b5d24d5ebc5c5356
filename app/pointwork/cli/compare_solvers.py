"""`pointwork compare-solvers`: the solvers' runtimes and optimality, as Markdown tables."""

from pathlib import Path
from typing import Any

import click
import msgspec

from pointwork.cli.messages import print_json, warn
from pointwork.cli.options import PATH, as_flag, json_option
from pointwork.cli.progress import interruptible, share_log
from pointwork.cli.reading import (
    blaming,
    open_project,
)
from pointwork.errors import InputError
from pointwork.formats.json_text import format_json


@click.command("compare-solvers", context_settings={"show_default": True})
@click.argument("file", type=PATH)
@click.option("--runs", default=100, metavar="N", help="Draws.")
@click.option("--seed", default=0, metavar="S", help="Chooses the draws.")
@click.option("--traffic", default=10, metavar="N", help="Random trains in a draw.")
@click.option("--time-limit", default=90.0, metavar="S", help="Seconds for each solve.")
@click.option("--response-times", metavar="S,S,...", help="Thirds of the time limit if not given.")
@click.option(
    "--overlap", "overlap_m", default=50.0, metavar="M", help="Metres, if the file has no overlaps."
)
@click.option("--jobs", type=int, metavar="J", help="Solves at once; one a core if not given.")
@json_option
def compare_solvers(file: Path, response_times: str | None, as_json: bool, **options: Any) -> int:
    """Compare the solvers on random traffic."""
    from pointwork.analysis.solver_study import api, tables

    options["response_times_s"] = _times_s(response_times)
    api.check_options(as_flag, **options)
    project, log = open_project(file), share_log("Comparing the solvers")
    with blaming(file), interruptible() as cancel:
        result = api.compare_solvers(project, **options, progress=log, cancel=cancel)
    for warning in result.warnings:
        warn(warning)
    if as_json:
        print_json(format_json(msgspec.to_builtins(result)))
    else:
        click.echo("\n".join(tables.remarks(result)))
        for title, table in tables.comparison_tables(result).items():
            click.echo(f"\n{title}:\n")
            for row in table.header, ["---"] * len(table.header), *table.rows:
                click.echo(f"| {' | '.join(map(str, row))} |")
    if result.finished < result.runs:
        return 130
    return 0 if any(solve.plans for solve in result.solves) else 1


def _times_s(text: str | None) -> list[float]:
    try:
        return [] if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f'--response-times is "{text}". Give seconds, with commas between them.'
        ) from None
