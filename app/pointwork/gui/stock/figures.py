"""A type's tractive effort against its speed, and the resistance that it meets."""

from itertools import pairwise

import numpy as np

from pointwork.gui.charts.figure import (
    DASHED,
    Figure,
    Key,
    Part,
    Scale,
    Style,
    padded,
    quads,
    segments,
)
from pointwork.gui.theme import Theme
from pointwork.model.project import RollingStock
from pointwork.running.physics import Vehicle, line_resistance_n_kg
from pointwork.running.single_run import Run

GRADIENTS_PERMILLE = (0, 10, 20, 30)


def forces(stock: RollingStock, theme: Theme) -> Figure:
    vehicle = Vehicle.of(stock)
    top_kmh = stock.max_speed_kmh or max(3.6 * vehicle.speeds_m_s[-1], 100.0)
    corners = (kmh for kmh, _ in stock.tractive_effort if kmh < top_kmh)
    speeds = sorted({*np.linspace(0, top_kmh, 61).tolist(), *corners})

    def resistance_kn(kmh: float, permille: float) -> float:
        slope_n = line_resistance_n_kg(permille) * vehicle.mass_kg
        return (vehicle.resistance_n(kmh / 3.6) + slope_n) / 1000

    def describe(kmh: float, _: float) -> str:
        if not 0 <= kmh <= top_kmh:
            return ""
        effort_kn, level_kn = vehicle.force_n(kmh / 3.6) / 1000, resistance_kn(kmh, 0)
        held = 1000 * (effort_kn - level_kn) / (line_resistance_n_kg(1) * vehicle.mass_kg)
        return (
            f"{kmh:.0f} km/h: effort {effort_kn:.1f} kN, resistance {level_kn:.1f} kN on the level."
            f"\nIt holds this speed on {held:.1f} ‰."
        )

    efforts = [vehicle.force_n(kmh / 3.6) / 1000 for kmh in speeds]
    curves = [(Key("tractive effort", Style(theme.series[0], 2.5), "line"), efforts)]
    for permille, colour in zip(GRADIENTS_PERMILLE, theme.series[1:], strict=False):
        key = Key(
            f"on {permille} ‰" if permille else "resistance, level",
            Style(colour, 1.5, DASHED) if permille else Style(colour, 1.5),
            "line",
        )
        curves.append((key, [resistance_kn(kmh, permille) for kmh in speeds]))
    most_kn = max(max(values) for _, values in curves)
    figure = Figure(
        f"Forces on {stock.id}",
        Scale("Speed (km/h)", "number", *padded(0, top_kmh, 0.02)),
        Scale("Force (kN)", "number", *padded(0, most_kn, 0.04)),
        time_at=lambda u, v: None,
        describe=describe,
    )
    for key, values in curves:
        figure.add_key(key)
        figure.add_lines(key.style, Part("", segments(speeds, values)))
    return figure


def run_speed(run: Run, theme: Theme) -> Figure:
    at_km = [row.position_m / 1000 for row in run.profile]
    figure = Figure(
        "Speed against distance",
        Scale("Distance (km)", "number", at_km[0], at_km[-1]),
        Scale("Speed (km/h)", "number", 0, 1.1 * max(row.limit_kmh for row in run.profile)),
    )
    limits = quads(
        [
            (row.position_m / 1000, row.limit_kmh, after.position_m / 1000, row.limit_kmh)
            for row, after in pairwise(run.profile)
        ]
    )
    speeds = segments(at_km, [row.speed_kmh for row in run.profile])
    for key, rows in (
        (Key("limit", Style(theme.faint_ink, 1.5), "line"), limits),
        (Key("speed", Style(theme.series[0], 2), "line"), speeds),
    ):
        figure.add_key(key)
        figure.add_lines(key.style, Part("", rows))
    return figure
