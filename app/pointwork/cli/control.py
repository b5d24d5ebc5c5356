"""`pointwork control`: the closed loop, beside no action and FIFO."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click
import msgspec

from pointwork import api
from pointwork.cli.messages import attempt, print_json, warn
from pointwork.cli.options import PATH, json_option
from pointwork.cli.progress import interruptible, share_log
from pointwork.cli.reading import (
    blaming,
    open_project,
)
from pointwork.cli.saving import save_with_backup
from pointwork.dispatch.methods import METHODS
from pointwork.errors import InputError, counted
from pointwork.formats.files import read_bytes
from pointwork.formats.json_text import format_json, parse_json
from pointwork.formats.overwriting import check_outputs, refuse_plan_over_project
from pointwork.formats.sources import reading
from pointwork.model.clock import format_clock
from pointwork.model.periods import unrolled

if TYPE_CHECKING:
    from pointwork.analysis.control import ClosedLoop, ControlResult


_F = TypeVar("_F", bound=Callable[..., Any])


def _seconds(name: str, key: str, default: float, text: str) -> Callable[[_F], _F]:
    return click.option(
        name, key, type=float, default=default, show_default=True, metavar="S", help=text
    )


@click.command()
@click.argument("file", type=PATH)
@click.option("--disturbances", type=PATH, metavar="FILE", help="Take the disturbances from JSON.")
@click.option("--seed", type=int, metavar="N", help="Make random disturbances.")
@_seconds("--step", "step_s", 60, "Seconds from one step to the next.")
@_seconds("--horizon", "horizon_s", 1800, "Trains that start within so long are optimised.")
@_seconds("--time-limit", "time_limit", 3, "Seconds for each step.")
@click.option(
    "--method",
    type=click.Choice([m for m in METHODS if m not in ("fifo", "none")], case_sensitive=False),
    default=METHODS[0],
    show_default=True,
)
@click.option("-o", "--output", type=PATH, metavar="PLAN", help="Write what happened, as a plan.")
@click.option(
    "--project",
    "project_file",
    type=PATH,
    metavar="OUT",
    help="Write the project with its disturbances, which that plan fits.",
)
@json_option
def control(
    file: Path,
    disturbances: Path | None,
    output: Path | None,
    project_file: Path | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Dispatch live, with disturbances that become known as they happen."""
    from pointwork.analysis.control import comparing
    from pointwork.analysis.control.disturbances import sound_disturbances

    if disturbances is not None and options["seed"] is not None:
        raise InputError(
            "--disturbances and --seed both choose the disturbances. Give one of them."
        )
    check_outputs([output, project_file], [file, disturbances])
    refuse_plan_over_project(output)
    project, events = open_project(file), None
    if disturbances is not None:
        with reading(disturbances):
            events = sound_disturbances(unrolled(project), parse_json(read_bytes(disturbances)))
    with blaming(file), interruptible() as cancel:
        try:
            result = comparing.control(
                project, events, progress=share_log("Controlling"), cancel=cancel, **options
            )
        except comparing.NoFirstPlanError as error:
            click.echo(f"{file}: {error}", err=True)
            if as_json:
                print_json(format_json({"error": str(error)}))
            return 1
    run = result.controlled
    for warning in run.warnings:
        warn(warning)
    written = project_file is None or attempt(partial(save_with_backup, run.project, project_file))
    if output is not None:
        written &= attempt(partial(api.save, run.plan, output))
        if project_file is None and api.check(project, run.plan):
            warn(f"{output} fits the project with its disturbances. Write that with --project.")
    if as_json:
        print_json(format_json(_document(result)))
    else:
        _print(result)
    return 0 if written else 2


def _figures(run: "ClosedLoop") -> dict[str, Any]:
    return {
        "objective": run.plan.objective,
        "mean_delay_s": run.mean_delay_s,
        "missed_connections": len(run.plan.missed_connections or ()),
        "measures": run.plan.measures,
    }


def _document(result: "ControlResult") -> dict[str, Any]:
    run = result.controlled
    return {
        "objective": run.plan.objective,
        "control": _figures(run),
        "no_action": _figures(result.no_action),
        "fifo": result.fifo and _figures(result.fifo),
        "seed": result.seed,
        "longest_step_s": run.longest_step_s,
        "disturbances": msgspec.to_builtins(list(result.disturbances)),
        "steps": msgspec.to_builtins(list(run.steps)),
        "warnings": list(run.warnings),
    }


def _print(result: "ControlResult") -> None:
    run = result.controlled
    source = "" if result.seed is None else f", with random ones from seed {result.seed}"
    click.echo(f"{counted(len(result.disturbances), 'disturbance').capitalize()}{source}.")
    for step in (own for own in run.steps if own.learned or own.actions):
        click.echo(f"\n{format_clock(step.at_s)}")
        for text in step.learned:
            click.echo(f"  ! {text}")
        for action in step.actions:
            click.echo(f"  {format_clock(action.at_s):>8}  {action}")
    click.echo(f"\n{'':<10}{'Objective':>12}{'Mean delay':>13}{'Missed connections':>21}")
    for name, own in ("Control", run), ("No action", result.no_action), ("FIFO", result.fifo):
        if own is None:
            click.echo(f"{name:<10}{'no plan':>12}")
        else:
            figures = f"{own.plan.objective:>12.1f}{own.mean_delay_s:>11.1f} s"
            click.echo(f"{name:<10}{figures}{len(own.plan.missed_connections or ()):>21}")
    if run.steps:
        steps = counted(len(run.steps), "step")
        click.echo(f"\nReplanned at {steps}; the longest took {run.longest_step_s:.1f} s.")
