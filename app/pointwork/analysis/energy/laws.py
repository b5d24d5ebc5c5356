"""Each regime on one gradient, integrated once over speed, so that any run is a look-up."""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pointwork.model.project import Regime
from pointwork.running.physics import Vehicle

Floats = NDArray[np.float64]

REGIMES: tuple[Regime, ...] = ("accelerate", "cruise", "coast", "brake")
ACCELERATE, CRUISE, COAST, BRAKE = range(4)

_STEPS = 500
_BEYOND_M_S = 2000.0
# At a balancing speed the acceleration is this, so that no run gets past it.
_BALANCED_M_S2 = 1e-9
_LEAST_M_S2 = 1e-7
_AROUND_BALANCE_M_S = 1e-3 * 1.5 ** np.arange(16)


class Law:
    """Accelerating, coasting or braking. Speeds and distances may be numbers or arrays."""

    def __init__(self, vehicle: Vehicle, line_n_kg: float, top_m_s: float, regime: int) -> None:
        self._vehicle, self._line_n_kg, self._regime = vehicle, line_n_kg, regime
        speeds = np.concatenate(
            [np.linspace(0, top_m_s, _STEPS), np.geomspace(top_m_s, _BEYOND_M_S, 60)[1:]]
        )
        rates = self.rate(speeds)
        for i in np.flatnonzero(rates[:-1] * rates[1:] < 0):
            balance = speeds[i] + (speeds[i + 1] - speeds[i]) * rates[i] / (rates[i] - rates[i + 1])
            near = np.concatenate([balance - _AROUND_BALANCE_M_S, balance + _AROUND_BALANCE_M_S])
            speeds = np.concatenate([speeds, near[near > 0]])
        self._speeds = speeds = np.unique(speeds)
        middles = (speeds[:-1] + speeds[1:]) / 2
        rates, ends = self.rate(middles), self.rate(speeds)
        sizes = np.where(
            ends[:-1] * ends[1:] < 0, _BALANCED_M_S2, np.maximum(np.abs(rates), _LEAST_M_S2)
        )
        self._levels, self._signs = speeds**2 / 2, np.where(rates > 0, 1.0, -1.0)
        steps_m = np.diff(self._levels) / sizes
        pull_n = vehicle.inertia_kg * rates + drag_n(vehicle, line_n_kg, middles)
        self._at_m, self._time_s, self._energy_j = (
            np.concatenate([[0.0], np.cumsum(steps)])
            for steps in (
                steps_m,
                np.diff(speeds) / sizes,
                steps_m * np.maximum(pull_n, 0.0) * (regime != COAST),
            )
        )

    def rate(self, speed: Floats) -> Floats:
        vehicle = self._vehicle
        if self._regime == BRAKE:
            return np.full_like(speed, -vehicle.braking_m_s2)
        force_n = -drag_n(vehicle, self._line_n_kg, speed)
        if self._regime == ACCELERATE:
            force_n += np.interp(speed, vehicle.speeds_m_s, vehicle.forces_n)
        return force_n / vehicle.inertia_kg

    def after(self, speed: Any, distance_m: Any) -> Any:
        """The speed so much further on, or back if that is negative. It is 0 past a stand."""
        at_m = np.interp(speed * speed / 2, self._levels, self._at_m)
        at_m = at_m + self._sign(speed) * distance_m
        return np.sqrt(2 * np.interp(at_m, self._at_m, self._levels))

    def distances_m(self, before: Floats, after: Floats) -> Floats:
        """From each speed (rows) to each speed (columns). Negative if it goes the other way."""
        from_m, to_m = (np.interp(v * v / 2, self._levels, self._at_m) for v in (before, after))
        return np.asarray((to_m - from_m[:, None]) * self._sign(before)[:, None])

    def time_s(self, before: Any, after: Any) -> Any:
        speeds, times_s = self._speeds, self._time_s
        return abs(np.interp(after, speeds, times_s) - np.interp(before, speeds, times_s))

    def energy_j(self, before: Floats, after: Floats) -> Floats:
        first, last = (np.interp(v * v / 2, self._levels, self._energy_j) for v in (before, after))
        return np.asarray(np.abs(last - first))

    def _sign(self, speed: Any) -> Any:
        return self._signs[self._speeds[1:-1].searchsorted(speed, "right")]


def drag_n(vehicle: Vehicle, line_n_kg: float, speed: Floats) -> Floats:
    a, b, c = vehicle.davis
    return a + line_n_kg * vehicle.mass_kg + speed * (b + speed * c)


@lru_cache(maxsize=512)
def laws_of(vehicle: Vehicle, line_n_kg: float, top_m_s: float) -> dict[int, Law]:
    return {own: Law(vehicle, line_n_kg, top_m_s, own) for own in (ACCELERATE, COAST, BRAKE)}
