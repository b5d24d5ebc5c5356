"""A plan's energy, for the results and their exports."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pointwork.errors import sentence
from pointwork.plan.playback.replay import Replay
from pointwork.plan.tables import Cell, Table
from pointwork.plan.wording import plan_name

if TYPE_CHECKING:
    from pointwork.analysis.energy import EnergyResult


def energies_mj(replay: Replay) -> dict[str, float]:
    """At the wheel, for each train that runs."""
    return {
        name: sum(run.driven.energy_j[-1] for _, run in m.driver.runs) / 1e6 if m.driver else 0.0
        for name, m in replay.traffic.motions.items()
    }


def energy_table(
    replay: Replay, saving: "EnergyResult | None", other: Replay | None = None
) -> Table:
    """The total, and then each train; against another plan, or else flat out if that is known."""
    ours = energies_mj(replay)
    header, theirs = ["Energy (MJ)"], None
    if other is not None:
        header = [f"{sentence(plan_name(own.plan))} plan (MJ)" for own in (replay, other)]
        theirs = energies_mj(other)
    elif saving is not None and plan_name(replay.plan) == "energy":
        header.append("Flat out (MJ)")
        theirs = {train.id: train.fastest_energy_mj for train in saving.trains}

    def row(name: str, a_mj: float | None, b_mj: float | None) -> Sequence[Cell]:
        a, b = ("" if mj is None else round(mj, 2) for mj in (a_mj, b_mj))
        share = round(100 - 100 * a_mj / b_mj, 1) + 0.0 if a_mj is not None and b_mj else ""
        return (name, a) if theirs is None else (name, a, b, share)

    against = theirs or {}
    return Table(
        ("Train", *header, *["Saving (%)"] * (theirs is not None)),
        [
            row("All trains", sum(ours.values(), 0.0), sum(against.values(), 0.0)),
            *(row(name, ours.get(name), against.get(name)) for name in replay.row),
        ],
    )


def with_energy(table: Table, energy: Table, leading: bool) -> Table:
    """Both tables end with a row for each train. Any rows above those start with the total."""
    total, *trains = energy.rows
    above = len(table.rows) - len(trains)
    more = [energy.header, *[total, *[[""] * len(total)] * above][:above], *trains]
    at = 1 if leading else len(table.header) - (table.header[-1] == "Waits")
    header, *rows = (
        (*own[:at], *cells[1:], *own[at:])
        for own, cells in zip([table.header, *table.rows], more, strict=True)
    )
    return Table([str(title) for title in header], list(rows))


def energy_lines(replay: Replay, saving: "EnergyResult | None") -> list[tuple[str, str]]:
    """Names and values, to go with the measures."""
    if not replay.project.settings.dynamics:
        return []
    lines = [("Energy", f"{sum(energies_mj(replay).values()):.1f} MJ")]
    if saving is not None and plan_name(replay.plan) == "energy":
        lines += [
            ("Saving", f"{saving.saving_percent:.1f} % of {saving.fastest_energy_mj:.1f} MJ"),
            ("Allowed delay", f"{saving.allowed_delay_s:g} s"),
        ]
    return lines


def energy_tables(replay: Replay, saving: "EnergyResult | None") -> dict[str, Table]:
    return {"Energy": energy_table(replay, saving)} if replay.project.settings.dynamics else {}
