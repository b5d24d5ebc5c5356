"""Drives the trains of a plan with the least energy: TDRC-MILP (Montrone et al. 2017)."""

from pointwork.analysis.energy.advice import advice_table, most_late_s
from pointwork.analysis.energy.result import EnergyResult, TrainEnergy
from pointwork.analysis.energy.saving import (
    CURVE_DELAYS_S,
    DEFAULT_DELAY_S,
    DEFAULT_SUBSECTIONS,
    MOST_DELAY_S,
    MOST_SUBSECTIONS,
    energy_curve,
    save_energy,
    with_dynamics,
)

__all__ = [
    "CURVE_DELAYS_S",
    "DEFAULT_DELAY_S",
    "DEFAULT_SUBSECTIONS",
    "MOST_DELAY_S",
    "MOST_SUBSECTIONS",
    "EnergyResult",
    "TrainEnergy",
    "advice_table",
    "energy_curve",
    "most_late_s",
    "save_energy",
    "with_dynamics",
]
