"""The command `plot`, which needs Qt, but no display."""

import time
from pathlib import Path
from typing import Any

import click

from pointwork.cli import displib
from pointwork.cli.options import PATH, solve_options
from pointwork.cli.reading import (
    blaming,
    open_solvable,
)
from pointwork.cli.showing import plan_to_show, profile_option
from pointwork.editing.values import typed_time
from pointwork.errors import InputError, quoted, suggest
from pointwork.formats.files import write_atomically
from pointwork.formats.overwriting import check_outputs
from pointwork.gui import qt_check
from pointwork.gui.export.kinds import (
    DISPLIB_KINDS,
    MOVING_FORMATS,
    PICTURE_KINDS,
    STILL_FORMATS,
    format_of,
)
from pointwork.model.displib import DisplibProblem
from pointwork.model.periods import unrolled
from pointwork.model.titles import titled
from pointwork.plan.profile import PROFILES


@click.command()
@click.argument("file", type=PATH)
@click.argument("plan_file", metavar="[PLAN]", type=PATH, required=False)
@click.option(
    "-o",
    "--output",
    type=PATH,
    required=True,
    metavar="OUT",
    help="PNG, SVG or PDF; GIF or WebP for the playback.",
)
@click.option(
    "--kind",
    type=click.Choice(list(dict.fromkeys(PICTURE_KINDS + DISPLIB_KINDS))),
    help="[default: time-distance; for a DISPLIB problem, occupation]",
)
@click.option("--at", metavar="TIME", help="layout: show the trains at this time, such as 8:05.")
@click.option("--corridor", nargs=2, metavar="FROM TO", help="time-distance: between two borders.")
@click.option(
    "--between", nargs=2, metavar="FROM UNTIL", help="time-distance, occupation: only these times."
)
@click.option("--swap-axes", is_flag=True, help="time-distance: distance across, time down.")
@click.option(
    "--rows", type=click.Choice(["circuits", "platforms"]), default="circuits", help="occupation."
)
@click.option("--train", "trains", multiple=True, metavar="ID", help="speed: may be repeated.")
@profile_option
@solve_options
def plot(
    file: Path,
    plan_file: Path | None,
    output: Path,
    kind: str | None,
    at: str | None,
    corridor: tuple[str, str] | None,
    between: tuple[str, str] | None,
    swap_axes: bool,
    rows: str,
    trains: tuple[str, ...],
    profile: str,
    **options: Any,
) -> int:
    """Draw a diagram or the layout. Without PLAN the project is solved first."""
    started = time.monotonic()
    moving = format_of(output, STILL_FORMATS + MOVING_FORMATS) in MOVING_FORMATS
    kind = kind or ("layout" if moving or at else None)
    if moving and kind != "layout":
        raise InputError(f"{output}: only the layout is animated. Use .png, .svg or .pdf.")
    time_s = None if at is None else typed_time(at)
    span_s = None if between is None else (typed_time(between[0]), typed_time(between[1]))
    if span_s and span_s[0] >= span_s[1]:
        raise InputError("--between needs the earlier time first. Hours go past 24.")
    if span_s and kind in ("layout", "speed"):
        raise InputError(f'--between is not for the kind "{kind}". Leave it out.')
    check_outputs([output], [file, plan_file])
    project = open_solvable(file)
    if isinstance(project, DisplibProblem):
        unfit = {
            "--at": at,
            "--corridor": corridor,
            "--between": between,
            "--swap-axes": swap_axes,
            "--rows platforms": rows == "platforms",
            "--train": trains,
            "--profile slow": profile != PROFILES[0],
        }
        for option in filter(unfit.get, unfit):
            raise InputError(f"{file}: {option} is not for a DISPLIB problem. Leave it out.")
        return displib.plot(file, project, plan_file, output, kind, started, options)
    kind = kind or PICTURE_KINDS[0]
    if kind not in PICTURE_KINDS:
        raise InputError(
            f'{file}: the kind "{kind}" is for DISPLIB problems. Use {quoted(PICTURE_KINDS, "or")}.'
        )
    project = titled(project, file)
    names = [train.id for train in unrolled(project).trains]
    for name in set(trains) - set(names):
        raise InputError(
            f'{file}: there is no train "{name}". '
            + suggest(name, names, f"Use {quoted(names, 'or')}.")
        )
    if rows == "platforms" and not project.platforms:
        raise InputError(f"{file}: there are no platforms. Use --rows circuits.")
    qt_check.require_qt(window=False)
    plan = None
    needs_plan = kind != "layout" or moving or plan_file or at
    if needs_plan and (plan := plan_to_show(file, project, plan_file, started, options)) is None:
        return 1
    from pointwork.gui.offscreen import Request, draw

    with blaming(file):
        data = draw(
            project,
            plan,
            Request(
                kind,
                output.suffix.lower()[1:],
                time_s,
                corridor,
                swap_axes,
                rows,
                trains,
                profile,
                span_s,
            ),
        )
    write_atomically(output, data)
    click.echo(f"Wrote {output}")
    return 0
