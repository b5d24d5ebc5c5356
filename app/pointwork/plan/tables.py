"""A plan's results as tables, for the window and for export."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec.structs import replace

from pointwork.errors import sentence
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.clock import format_clock
from pointwork.model.project import Project
from pointwork.plan.plan import Plan, TrainPlan
from pointwork.plan.traffic import Traffic
from pointwork.plan.wording import MEASURE_NAMES, describe_run, measure_text, plan_name


class ClockTime(float):
    """Seconds that are a time of day, and not a duration."""


Cell = str | float


class Table(NamedTuple):
    header: Sequence[str]
    rows: list[Sequence[Cell]]


def with_measures(traffic: Traffic, plan: Plan) -> Plan:
    """A plan from elsewhere need not state its measures, or what it misses and leaves out."""
    if not plan.measures:
        plan = replace(plan, measures=traffic.measures())
    if plan.missed_connections is None:
        plan = replace(plan, missed_connections=tuple(traffic.missed()))
    loose = uncoupling(traffic.project)

    def completed(own: TrainPlan) -> TrainPlan:
        if (motion := traffic.motions.get(own.id)) is None:
            return replace(own, spare=loose.is_relief(own.id))
        return replace(own, left_behind=loose.left_behind(motion.train, own.formed_from))

    return replace(plan, trains=tuple(map(completed, plan.trains))) if loose.joins else plan


def result_table(project: Project, plan: Plan) -> Table:
    header = ("Train", "From", "To", "Ready", "Enters", "Due", "Leaves")
    planned = {train.id: train for train in plan.trains}
    rows: list[Sequence[Cell]] = []
    for train in project.trains:
        own = planned[train.id]
        times: Sequence[float | None] = (train.ready_s, own.entry_s, own.due_s, own.exit_s)
        delays: Sequence[float | None] = (own.delay_s, own.primary_delay_s, own.secondary_delay_s)
        if own.cancelled:
            times, delays = (train.ready_s, None, own.due_s, None), (None,) * 3
        rows.append(
            (
                train.id,
                train.from_,
                train.to,
                *("" if time_s is None else ClockTime(time_s) for time_s in times),
                *("" if delay_s is None else round(delay_s, 2) for delay_s in delays),
                train.weight,
                describe_run(own),
            )
        )
    return Table((*header, "Delay (s)", "Primary (s)", "Secondary (s)", "Weight", "Waits"), rows)


def comparison_table(project: Project, plan: Plan, other: Plan) -> Table:
    """The gain is what `plan` saves against `other`."""
    ours, theirs = ({t.id: t.delay_s for t in p.trains if not t.cancelled} for p in (plan, other))
    weighted = [p.measures.get("total_delay", p.objective or 0.0) for p in (plan, other)]
    spare = {t.id for p in (plan, other) for t in p.trains if t.spare}
    rows = [
        _compared("All trains", sum(ours.values()), sum(theirs.values())),
        _compared("All, weighted", weighted[0], weighted[1]),
        *(_compared(t.id, ours.get(t.id), theirs.get(t.id), t.id in spare) for t in project.trains),
    ]
    delays = (f"Delay, {plan_name(p)} (s)" for p in (plan, other))
    return Table(("Train", *delays, "Gain (s)", "Gain (%)"), rows)


def _compared(
    name: str, a_s: float | None, b_s: float | None, spare: bool = False
) -> Sequence[Cell]:
    if a_s is None or b_s is None:
        absent = "not needed" if spare else "cancelled"
        return name, *(absent if s is None else round(s, 2) for s in (a_s, b_s)), "", ""
    share = round(100 - 100 * a_s / b_s, 1) if b_s > 0.005 else ""
    return name, round(a_s, 2), round(b_s, 2), round(b_s - a_s, 2), share


def measure_table(*plans: Plan) -> Table:
    """A column for each plan. The figures stay numbers, for spreadsheets."""

    def cell(name: str, value: float | None) -> Cell:
        if value is None or (name == "recovery_time" and not value):
            return ""
        if name == "recovery_time":
            return ClockTime(value)
        return round(value) if name.startswith("delayed") else round(value, 2)

    rows: list[Sequence[Cell]] = [
        (
            sentence(text) + " (s)" * name.endswith("delay"),
            *(cell(name, plan.measures.get(name)) for plan in plans),
        )
        for name, text in MEASURE_NAMES.items()
    ]
    rows += [
        ("Objective", *(cell("", plan.objective) for plan in plans)),
        ("Cancelled trains", *(sum(t.cancelled and not t.spare for t in p.trains) for p in plans)),
        ("Missed connections", *(len(plan.missed_connections or ()) for plan in plans)),
    ]
    if any(left := [sum(len(t.left_behind) for t in plan.trains) for plan in plans]):
        rows.append(("Parts left uncoupled", *left))
    return Table(("Measure", *(sentence(plan_name(plan)) for plan in plans)), rows)


def measure_lines(plan: Plan) -> list[tuple[str, str]]:
    """The name and the value, with its unit, of each measure that the plan states."""
    return [
        (sentence(text), measure_text(name, plan.measures[name]))
        for name, text in MEASURE_NAMES.items()
        if name in plan.measures
    ]


def connection_table(project: Project, plan: Plan) -> Table:
    cancelled = {train.id for train in plan.trains if train.cancelled}
    missed = set(plan.missed_connections or ())
    rows: list[Sequence[Cell]] = []
    for i, c in enumerate(project.connections):
        void = c.from_ in cancelled or c.to in cancelled
        outcome = "train cancelled" if void else "missed" if i in missed else "made"
        penalty = (c.penalty or 0.0) if i in missed else 0.0
        rows.append((c.from_, c.to, c.station, c.transfer_s, penalty, outcome))
    return Table(("From", "To", "Station", "Transfer (s)", "Penalty", "Outcome"), rows)


def conflict_table(plan: Plan) -> Table:
    return Table(
        ("Train", "Other train or closure", "Circuit", "From", "Until", "Overlap (s)"),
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
