"""The energy of a plan against the delay that is allowed."""

from collections.abc import Sequence

from pointwork.analysis.energy import EnergyResult
from pointwork.gui.charts.figure import (
    DASHED,
    Figure,
    Key,
    Label,
    Part,
    Scale,
    Spot,
    Style,
    padded,
    quads,
    segments,
)
from pointwork.gui.theme import Theme

_SNAP = 0.015  # of the axis: a click this near to a point means that point


def energy_figure(results: Sequence[EnergyResult], theme: Theme, taken_s: float | None) -> Figure:
    """`results` are in rising order of delay. A click gives a delay, in whole seconds."""
    delays_s = [result.allowed_delay_s for result in results]
    energies_mj = [result.energy_mj or 0.0 for result in results]
    flat_out_mj, longest_s = results[0].fastest_energy_mj or 0.0, delays_s[-1]

    def delay_at(at_s: float, _: float) -> float:
        nearest_s = min(delays_s, key=lambda delay_s: abs(delay_s - at_s))
        return nearest_s if abs(nearest_s - at_s) <= _SNAP * longest_s else max(round(at_s), 0)

    low_mj, high_mj = padded(min(energies_mj), max(flat_out_mj, *energies_mj), 0.12)
    figure = Figure(
        "Energy against allowed delay",
        Scale("Allowed delay (s)", "number", *padded(0, longest_s, 0.06)),
        Scale("Energy (MJ)", "number", low_mj, high_mj),
        time_at=delay_at,
        describe=lambda u, v: f"Click to allow {delay_at(u, v):g} s",
    )
    colour = theme.series[2]
    lines = {
        Key("least energy", Style(colour, 2), "line"): segments(delays_s, energies_mj),
        Key("flat out", Style(theme.faint_ink, 1.5, DASHED), "line"): quads(
            [(0, flat_out_mj, longest_s, flat_out_mj)]
        ),
    }
    if taken_s is not None:
        key = Key("the energy plan", Style(theme.accent, 1.5), "line")
        lines[key] = quads([(taken_s, low_mj, taken_s, high_mj)])
    for key, rows in lines.items():
        figure.add_key(key)
        figure.add_lines(key.style, Part("", rows))
    for result, delay_s, mj in zip(results, delays_s, energies_mj, strict=True):
        saved = f"{result.saving_percent:.1f} %"
        caption = f"{delay_s:g} s: {mj:.1f} MJ, which saves {saved}"
        figure.spots.append(Spot("", (delay_s, mj), "diamond", colour, caption))
        figure.labels.append(Label(saved, colour, (delay_s, mj - 0.05 * (high_mj - low_mj))))
    return figure
