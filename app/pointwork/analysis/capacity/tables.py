"""Capacity in words and tables, for the command, the window and the exports."""

from collections.abc import Sequence

from pointwork.analysis.capacity.result import Capacity, Propagation
from pointwork.analysis.maxplus.delays import MOST_PERIODS
from pointwork.errors import counted
from pointwork.model.clock import format_clock
from pointwork.plan.tables import Cell, ClockTime, Table


def seconds(time_s: float) -> str:
    return f"{round(time_s, 1) + 0.0:.10g} s"


def headline(figures: Capacity) -> list[tuple[str, str]]:
    share = f"{seconds(figures.compressed_s)} of {seconds(figures.window_s)}"
    lines = [
        ("Minimum cycle time", seconds(figures.min_cycle_s)),
        ("Capacity used", f"{figures.capacity_used_percent:.1f} % ({share})"),
    ]
    if figures.stability_margin_s is not None:
        lines.append(
            ("Stability margin", f"{seconds(figures.stability_margin_s)} ({figures.stability})")
        )
    return lines


def describe_spread(spread: Propagation) -> str:
    if not spread.trains:
        return "No train is late."
    if spread.dies_out_s is None or spread.settling_s is None:
        return f"The delay has not died out after {MOST_PERIODS} periods."
    others = sum(bool(run.period) or run.train not in spread.given_s for run in spread.trains)
    return (
        f"The delay reaches {counted(others, 'other train')}, and dies out at "
        f"{format_clock(spread.dies_out_s)}, after {seconds(spread.settling_s)}. "
        f"Delays at the exits add up to {seconds(spread.total_exit_delay_s)}."
    )


def spread_table(spread: Propagation) -> Table:
    return Table(
        ("Train", "Periods later", "Largest delay (s)", "At its exit (s)", "Late from", "Until"),
        [
            (
                r.train,
                r.period,
                r.max_delay_s,
                r.exit_delay_s,
                ClockTime(r.from_s),
                ClockTime(r.until_s),
            )
            for r in spread.trains
        ],
    )


def capacity_tables(figures: Capacity) -> dict[str, Table]:
    """The most telling rows come first, except in the critical circuit."""
    recovery: list[tuple[str, str, float]] = [
        (late, other + " (another period)" * (other == late), spare_s)
        for late, own in figures.recovery_s.items()
        for other, spare_s in own.items()
    ]
    steps: list[Sequence[Cell]] = [
        (
            s.kind,
            f"{s.from_train} at {s.from_node}",
            f"{s.to_train} at {s.to_node}",
            s.place,
            round(s.time_s, 3),
            s.periods,
        )
        for s in figures.critical_circuit
    ]
    tables = {
        "Critical circuit": Table(("Step", "From", "To", "Place", "Time (s)", "Periods"), steps),
        "Busiest circuits": Table(
            ("Circuit", "Trains", "Reserved (s)", "Utilisation (%)", "Edges"),
            [
                (c.circuit, c.trains, c.reserved_s, c.utilisation_percent, ", ".join(c.edges))
                for c in figures.busiest_circuits
            ],
        ),
        "Minimum headways": Table(
            ("First", "Second", "Headway (s)", "Circuit"),
            [
                (h.first, h.second, h.headway_s, h.circuit)
                for h in sorted(figures.min_headways, key=lambda h: -h.headway_s)
            ],
        ),
        "Recovery times": Table(
            ("Late train", "Reaches", "Beyond (s)"), [*sorted(recovery, key=lambda row: row[2])]
        ),
    }
    if figures.propagation is not None:
        tables["Spread of the delay"] = spread_table(figures.propagation)
    return tables
