"""`pointwork solvers`: the solvers' runtimes and optimality, as Markdown tables."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click
import msgspec

from pointwork.cli.progress import interruptible
from pointwork.cli.steps import PATH, blaming, json_option, open_project, print_json, warn
from pointwork.dispatch.engines.team import cores
from pointwork.dispatch.methods import LONGEST_TIME_LIMIT_S
from pointwork.errors import InputError, counted
from pointwork.formats.json_text import format_json

if TYPE_CHECKING:
    from pointwork.analysis.solver_study.figures import Figures, Relative, Row

_NAMES = {"highs": "HiGHS", "cbc": "CBC", "cpsat": "CP-SAT", "auto": "`auto`", "gurobi": "Gurobi"}
_ENDINGS = {"optimal": "proved", "feasible": "unproved", "no_plan": "without a plan"}


@click.command(context_settings={"show_default": True})
@click.argument("file", type=PATH)
@click.option("--runs", type=click.IntRange(1, 10**6), default=100, metavar="N", help="Draws.")
@click.option(
    "--seed", type=click.IntRange(-(2**63), 2**63 - 1), default=0, metavar="S", help="Of the draws."
)
@click.option("--traffic", type=click.IntRange(1, 1000), default=10, metavar="N", help="Trains.")
@click.option("--time-limit", default=90.0, metavar="S", help="Seconds for each solve.")
@click.option("--response-times", metavar="S,S,...", help="Thirds of the time limit if not given.")
@click.option("--overlap", default=50.0, metavar="M", help="Metres, if the file has no overlaps.")
@click.option(
    "--jobs", type=click.IntRange(1, 1024), metavar="J", help="Solves at once; else one a core."
)
@json_option
def solvers(
    file: Path,
    runs: int,
    seed: int,
    traffic: int,
    time_limit: float,
    response_times: str | None,
    overlap: float,
    jobs: int | None,
    as_json: bool,
) -> int:
    """Compare the solvers on random traffic."""
    from pointwork.analysis.solver_study.design import Design
    from pointwork.analysis.solver_study.figures import figures
    from pointwork.analysis.solver_study.running import run_cases
    from pointwork.analysis.study.scenarios import prepared

    if not time_limit > 0:
        raise InputError(f"--time-limit is {time_limit:g}. Give a number of seconds above 0.")
    if not 0 < overlap <= 1e7:
        raise InputError(f"--overlap is {overlap:g}. Give metres above 0, up to 10,000,000.")
    time_limit = min(time_limit, LONGEST_TIME_LIMIT_S)
    times_s = _response_times(response_times, time_limit)
    project = open_project(file)

    def log(draw: int) -> None:
        click.echo(f"Finished draw {draw} of {runs}", err=True)

    with blaming(file), interruptible() as cancel:
        layout = prepared(project, keeps_trains=False)
        design = Design(
            layout=layout, seed=seed, traffic=traffic, time_limit_s=time_limit, overlap_m=overlap
        )
        solved = run_cases(design, runs, jobs or cores(), cancel, log)
    for case, run in solved.items():
        if run.note and run.status in ("failed", "feasible", "optimal"):
            warn(f"draw {case.draw}, {case.solver}: {run.note}")
    result = figures(solved, times_s)
    if as_json:
        solves = [case._asdict() | msgspec.to_builtins(run) for case, run in solved.items()]
        asked = {"seed": seed, "runs": runs, "time_limit_s": time_limit}
        print_json(format_json(asked | msgspec.to_builtins(result) | {"solves": solves}))
    else:
        click.echo(
            f"{counted(result.finished, 'draw')} of {counted(traffic, 'train')} from seed {seed}, "
            f"with a time limit of {time_limit:g} s."
        )
        if result.rows:
            _print(result, times_s)
    return 130 if result.finished < runs else 0 if any(r.plans for r in solved.values()) else 1


def _response_times(text: str | None, limit_s: float) -> list[float]:
    if text is None:
        return [limit_s / 3, limit_s * 2 / 3, limit_s]
    try:
        times_s = sorted({float(part) for part in text.split(",")})
    except ValueError:
        times_s = []
    if not times_s or not all(0 < seconds <= limit_s for seconds in times_s):
        raise InputError(
            f'--response-times is "{text}". Give seconds above 0 and up to the time limit of '
            f"{limit_s:g}, with commas between them."
        )
    return times_s


def _print(result: "Figures", times_s: list[float]) -> None:
    def table(title: str, cell: Callable[["Row"], str]) -> None:
        click.echo(f"\n{title}\n\n| Solver | Without overlaps | With overlaps |\n|---|---|---|")
        for plain, extended in zip(result.rows[::2], result.rows[1::2], strict=True):
            click.echo(f"| {_NAMES[plain.solver]} | {cell(plain)} | {cell(extended)} |")

    for solver in result.absent:
        click.echo(f"{_NAMES[solver]} could not be started, and is left out.")
    if result.unproved:
        click.echo(
            f"In {result.unproved} of the {2 * result.finished} problems no solver proved an "
            "optimum. The best plan stands in for it, and no run counts as optimal."
        )
    table("Runtime relative to HiGHS without overlaps (Eq. 14):", lambda r: _relative(r.runtime))
    for i, seconds in enumerate(times_s):
        title = f"Optimality within {seconds:g} s (Eq. 15) / share of draws at the optimum:"
        table(title, partial(_response, i))
    table(
        "How the runs ended:",
        lambda r: _counts(r.counts) + ("" if r.mean_s is None else f"; mean {r.mean_s:.2f} s"),
    )
    table(
        "Runtime with shuffled constraints relative to that without, and how those runs ended:",
        lambda r: f"{_relative(r.shuffled_runtime)}; {_counts(r.shuffled_counts)}",
    )


def _relative(own: "Relative") -> str:
    if own.percent is None:
        return "-"
    cut = f", {own.cut_short} cut short" * bool(own.cut_short)
    return f"{own.percent:.1f}% ({counted(own.draws, 'draw')}{cut})"


def _response(i: int, row: "Row") -> str:
    own = row.responses[i]
    percent = "-" if own.percent is None else f"{own.percent:.2f}"
    share = f"{own.optimal / own.draws:.0%}" if own.draws else "-"
    return f"{percent} / {share}" + f" ({own.no_plan} without a plan)" * bool(own.no_plan)


def _counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{n} {_ENDINGS.get(status, status)}" for status, n in counts.items() if n)
