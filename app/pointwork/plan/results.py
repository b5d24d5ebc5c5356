"""A plan's results as tables, for the window and for export."""

from collections.abc import Sequence
from typing import NamedTuple

from pointwork.model.clock import format_clock
from pointwork.model.project import Project
from pointwork.plan.plan import Plan
from pointwork.plan.wording import describe_waits, plan_name


class ClockTime(float):
    """Seconds that are a time of day, and not a duration."""


Cell = str | float


class Table(NamedTuple):
    header: Sequence[str]
    rows: list[Sequence[Cell]]


def result_table(project: Project, plan: Plan) -> Table:
    header = ("Train", "From", "To", "Ready", "Enters", "Due", "Leaves")
    planned = {train.id: train for train in plan.trains}
    rows: list[Sequence[Cell]] = []
    for train in project.trains:
        own = planned[train.id]
        times = (train.ready_s, own.entry_s, own.due_s, own.exit_s)
        delays = (own.delay_s, own.primary_delay_s, own.secondary_delay_s)
        rows.append(
            (
                train.id,
                train.from_,
                train.to,
                *("" if time_s is None else ClockTime(time_s) for time_s in times),
                *("" if delay_s is None else round(delay_s, 2) for delay_s in delays),
                train.weight,
                describe_waits(own.waits),
            )
        )
    return Table((*header, "Delay (s)", "Primary (s)", "Secondary (s)", "Weight", "Waits"), rows)


def comparison_table(project: Project, plan: Plan, other: Plan) -> Table:
    """The gain is what `plan` saves against `other`."""
    ours, theirs = ({train.id: train.delay_s for train in p.trains} for p in (plan, other))
    pairs = [(train.id, ours[train.id], theirs[train.id]) for train in project.trains]
    pairs[:0] = [
        ("All trains", sum(ours.values()), sum(theirs.values())),
        ("All, weighted", plan.objective or 0.0, other.objective or 0.0),
    ]
    return Table(
        (
            "Train",
            f"Delay, {plan_name(plan)} (s)",
            f"Delay, {plan_name(other)} (s)",
            "Gain (s)",
            "Gain (%)",
        ),
        [
            (
                name,
                round(a_s, 2),
                round(b_s, 2),
                round(b_s - a_s, 2),
                round(100 - 100 * a_s / b_s, 1) if b_s > 0.005 else "",
            )
            for name, a_s, b_s in pairs
        ],
    )


def conflict_table(plan: Plan) -> Table:
    return Table(
        ("Train", "Other train", "Circuit", "From", "Until", "Overlap (s)"),
        [
            (
                *c.trains,
                c.circuit,
                ClockTime(c.from_s),
                ClockTime(c.until_s),
                round(c.until_s - c.from_s, 2),
            )
            for c in plan.conflicts
        ],
    )


def cell_text(cell: object) -> str:
    if isinstance(cell, ClockTime):
        return format_clock(cell)
    return f"{cell:.1f}" if isinstance(cell, float) else str(cell)
