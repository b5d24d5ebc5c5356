"""Results as people read them."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import click
from rich.cells import cell_len

from pointwork.errors import counted
from pointwork.interlocking.findings.finding import Finding
from pointwork.interlocking.summary import Info
from pointwork.model.clock import format_clock
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.model.titles import UNTITLED
from pointwork.plan.checker.check import Violation
from pointwork.plan.plan import Plan
from pointwork.plan.tables import measure_lines
from pointwork.plan.wording import describe_losses, describe_plan, describe_run


def print_info(info: Info) -> None:
    def count(number: int | None) -> str:
        return "too many to count" if number is None else str(number)

    rows = [
        ("Length of track", f"{info.length_km:.2f} km"),
        ("Switches", str(info.switches)),
        ("Signals", str(info.signals)),
        ("Platforms", str(info.platforms)),
        ("Track circuits", str(info.track_circuits)),
        ("Block sections", count(info.block_sections)),
        ("Through routes", count(info.through_routes)),
        ("Trains", str(info.trains)),
        ("Borders", ", ".join(info.borders) or "none"),
    ]
    print_table((info.name or UNTITLED, ""), rows)
    print_problems(info.problems)


def print_problems(problems: Sequence[Finding]) -> None:
    click.echo(f"\n{counted(len(problems), 'problem')}")
    for problem in problems:
        click.echo(f"  {problem.severity}: {problem.message}")


def print_plan(project: Project, plan: Plan) -> None:
    project = unrolled(project)
    rows = [
        (
            train.id,
            format_clock(train.entry_s),
            format_clock(train.exit_s),
            f"{train.delay_s:.1f}",
            f"{train.primary_delay_s or 0:.1f}",
            f"{train.secondary_delay_s or 0:.1f}",
            describe_run(train, most=4),
        )
        if not train.cancelled
        else (train.id, *"-" * 5, describe_run(train))
        for train in plan.trains
    ]
    if rows:
        header = ("Train", "Enters", "Leaves", "Delay s", "Primary", "Secondary", "Waits")
        print_table(header, rows, right=range(1, 6))
        click.echo()
    if plan.conflicts:
        clashes = [
            (" and ".join(c.trains), c.circuit, format_clock(c.from_s), format_clock(c.until_s))
            for c in plan.conflicts
        ]
        print_table(("Conflict", "Circuit", "From", "Until"), clashes, right=(2, 3))
        click.echo()
    if rows and (measures := measure_lines(plan)):
        print_table(("Measure", "Value"), measures, right=(1,))
        click.echo()
    if losses := describe_losses(project, plan):
        click.echo("\n".join(losses) + "\n")
    click.echo(describe_plan(project, plan))


def print_verdict(violations: Sequence[Violation], trains: int, objective: str) -> None:
    if violations:
        print_table(("Rule", "What is wrong"), [(v.rule, v.message) for v in violations])
        click.echo(f"\nThe plan is not valid: {counted(len(violations), 'violation')}.")
    else:
        click.echo(f"The plan is valid: {counted(trains, 'train')}, objective {objective}.")


def print_written(project: Project, path: Path) -> None:
    kinds = ("node", "edge", "signal", "platform", "train")
    counts = ", ".join(counted(len(getattr(project, f"{kind}s")), kind) for kind in kinds)
    click.echo(f"Wrote {path}: {counts}.")


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[object]], right: Sequence[int] = ()
) -> None:
    """Not Rich's table, which takes seconds over a day's trains and so overruns the time limit."""
    lines = [header, *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * min(width, 40) for width in widths])
    for line in lines:
        padded = (
            (cell, " " * (width - cell_len(cell)))[:: -1 if i in right else 1]
            for i, (cell, width) in enumerate(zip(line, widths, strict=True))
        )
        click.echo("   ".join(map("".join, padded)).rstrip())
