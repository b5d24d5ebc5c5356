"""The equation of motion of a train as a point mass, integrated along the track. Units are SI.

It works in half the square of the speed, in which a braking curve is a straight line.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from math import inf, sqrt
from typing import NamedTuple

from pointwork.model.project import Regime, RollingStock

GRAVITY = 9.80665

# A step changes the speed by no more than this, and takes no longer than that.
_STEP_M_S = 0.5
_STEP_S = 3.0
_CRAWL_M_S = 0.1
_BALANCED_M_S2 = 1e-7  # below this the speed stays as it is, to the end of the section
_TINY = 1e-9


class Vehicle(NamedTuple):
    mass_kg: float
    inertia_kg: float
    speeds_m_s: tuple[float, ...]
    forces_n: tuple[float, ...]
    davis: tuple[float, float, float]
    braking_m_s2: float

    @classmethod
    def of(cls, stock: RollingStock) -> "Vehicle":
        curve, mass_kg = sorted(stock.tractive_effort), stock.mass_t * 1000
        return cls(
            mass_kg,
            mass_kg * stock.rotating_mass_factor,
            tuple(kmh / 3.6 for kmh, _ in curve),
            tuple(kn * 1000 for _, kn in curve),
            (stock.davis_a_n, stock.davis_b_ns_m, stock.davis_c_ns2_m2),
            stock.braking_m_s2,
        )

    def force_n(self, speed: float) -> float:
        """The most tractive effort. Past either end of its curve, it is that of the end."""
        speeds, forces = self.speeds_m_s, self.forces_n
        i = bisect_right(speeds, speed)
        if i == 0 or i == len(speeds):
            return forces[-1 if i else 0]
        share = (speed - speeds[i - 1]) / (speeds[i] - speeds[i - 1])
        return forces[i - 1] + share * (forces[i] - forces[i - 1])

    def resistance_n(self, speed: float) -> float:
        a, b, c = self.davis
        return a + speed * (b + speed * c)


class Section(NamedTuple):
    from_m: float
    to_m: float
    limit_m_s: float
    resistance_n_kg: float  # of the gradient and the curve


class Drive(NamedTuple):
    """Corners between which the acceleration is constant, and the regime from each to the next."""

    at_m: list[float]
    time_s: list[float]
    speed_m_s: list[float]
    energy_j: list[float]  # at the wheel, so far
    regimes: list[Regime]


class CannotPullError(Exception):
    """The train comes to a stand where it should not."""

    def __init__(self, at_m: float) -> None:
        super().__init__(at_m)
        self.at_m = at_m


def line_resistance_n_kg(gradient_permille: float, radius_m: float | None = None) -> float:
    """The curve's part is by Röckl's formula."""
    curve = 0.0
    if radius_m is not None:
        curve = 6.3 / (radius_m - 55) if radius_m >= 300 else 4.91 / (radius_m - 30)
    return GRAVITY * gradient_permille / 1000 + curve


def with_tail(
    sections: Sequence[Section], length_m: float, under: Iterable[tuple[float, float]] = ()
) -> list[Section]:
    """Each limit holds until the tail has left it. `under` has earlier ones, after their ends."""
    holding, result = list(under), []
    for section in sections:
        holding = [own for own in holding if own[0] > section.from_m + _TINY]
        ends_m = (
            end_m
            for end_m, limit in holding
            if end_m < section.to_m - _TINY and limit < section.limit_m_s
        )
        for from_m, to_m in pairwise(sorted({section.from_m, *ends_m, section.to_m})):
            limit = min(
                [section.limit_m_s, *(own for end_m, own in holding if end_m > from_m + _TINY)]
            )
            result.append(Section(from_m, to_m, limit, section.resistance_n_kg))
        clear_m = section.to_m + length_m
        holding = [own for own in holding if own[1] < section.limit_m_s or own[0] > clear_m]
        holding.append((clear_m, section.limit_m_s))
    return result


def fastest_entry_m_s(vehicle: Vehicle, sections: Sequence[Section], end_m_s: float) -> float:
    """From which the train can still brake for every limit, and to `end_m_s` at the end."""
    return sqrt(2 * _ceilings(vehicle, sections, end_m_s)[0])


def _ceilings(vehicle: Vehicle, sections: Sequence[Section], end_m_s: float) -> list[float]:
    """At the start of each section, and at the end."""
    ceilings = [end_m_s**2 / 2]
    for from_m, to_m, limit, _ in reversed(sections):
        ceilings.append(min(limit**2 / 2, ceilings[-1] + vehicle.braking_m_s2 * (to_m - from_m)))
    return ceilings[::-1]


def drive(
    vehicle: Vehicle,
    sections: Sequence[Section],
    start_m_s: float = 0.0,
    end_m_s: float = 0.0,
    phases: Sequence[tuple[float, Regime]] = (),
) -> Drive:
    """Flat out, or in each of `phases` from its position on; and at most at `end_m_s` at the end.

    Whatever the phase, the train keeps to the limits and brakes in time for them.
    """
    ceilings = _ceilings(vehicle, sections, end_m_s)
    start_m_s = min(start_m_s, sqrt(2 * ceilings[0]))
    result = Drive([sections[0].from_m], [0.0], [start_m_s], [0.0], [])
    changes_m = [at_m for at_m, _ in phases]
    phase, held = -1, inf
    for section, ceiling in zip(sections, ceilings[1:], strict=True):
        first, last = (bisect_right(changes_m, at_m + _TINY) for at_m in section[:2])
        for i, to_m in enumerate([*changes_m[first:last], section.to_m], first - 1):
            regime = phases[i][1] if i >= 0 else "accelerate"
            if i != phase:
                phase, held = i, result.speed_m_s[-1] if regime == "cruise" else inf
            _advance(vehicle, result, section, min(to_m, section.to_m), ceiling, regime, held)
    return result


def _balance_m_s(rate: Callable[[float], float], speed: float, aim: float) -> float:
    """The speed on the way to `aim` at which `rate` changes its sign, or else `aim`."""
    free = rate(speed)
    while abs(aim - speed) > _TINY:
        middle = (speed + aim) / 2
        speed, aim = (middle, aim) if rate(middle) * free > 0 else (speed, middle)
    return aim


def _advance(
    vehicle: Vehicle,
    result: Drive,
    section: Section,
    to_m: float,
    ceiling: float,
    regime: Regime,
    held: float,
) -> None:
    """Drive on to `to_m`. `ceiling` is that at the section's end, and `held` a speed to keep."""
    braking, inertia = vehicle.braking_m_s2, vehicle.inertia_kg
    line_n = section.resistance_n_kg * vehicle.mass_kg
    top = min(section.limit_m_s, held) ** 2 / 2
    pulls = regime in ("accelerate", "cruise")

    def rate(speed: float) -> float:
        if regime == "brake":
            return -braking
        return (pulls * vehicle.force_n(speed) - vehicle.resistance_n(speed) - line_n) / inertia

    at_m, speed = result.at_m[-1], result.speed_m_s[-1]
    while at_m < to_m - _TINY:
        level, curve, free = speed**2 / 2, ceiling + braking * (section.to_m - at_m), rate(speed)
        if level >= curve - 1e-7 and free >= -braking:
            step_m = min(to_m - at_m, _STEP_M_S * max(speed, _STEP_M_S) / braking)
            change, doing = -braking, "brake"
        elif speed < _CRAWL_M_S and (free <= 0 or top == 0):
            raise CannotPullError(at_m)
        elif level >= top - 1e-7 and free >= 0:
            step_m = min(to_m - at_m, (curve - level) / braking)
            change, doing = 0.0, "cruise"
        else:
            step_s = min(_STEP_S, _STEP_M_S / (abs(free) + _TINY))
            if speed < _CRAWL_M_S:  # however weak the train is, a step gets it moving
                step_s = max(step_s, (_CRAWL_M_S - speed) / free)
            step_m = min(to_m - at_m, step_s * (speed + max(free, 0.0) * step_s / 2))
            change = rate(sqrt(2 * max(level + free * step_m / 2, 0.0)))
            if change * free < free**2 / 2 or abs(change) < _BALANCED_M_S2:
                # The forces balance within this step, and steps would swing about that speed.
                balance = _balance_m_s(rate, speed, sqrt(2 * max(level + free * step_m, 0.0)))
                if abs(balance - speed) > 1e-6:
                    change = free / 2
                    step_m = min(to_m - at_m, (balance**2 / 2 - level) / change)
                elif speed < _CRAWL_M_S:
                    raise CannotPullError(at_m)
                else:
                    step_m, change = to_m - at_m, 0.0
            if level + change * step_m > top > level + 1e-7:
                step_m = (top - level) / change
            elif level + change * step_m > top:
                change = 0.0
            if level + change * step_m > curve - braking * step_m and change > -braking:
                step_m = (curve - level) / (change + braking)
            if level + change * step_m < -1e-7:
                raise CannotPullError(at_m - level / change)
            doing = "accelerate" if pulls else regime
        step_m = max(step_m, _TINY)
        at_m = to_m if at_m + step_m >= to_m - _TINY else at_m + step_m
        after = level + change * step_m
        after = sqrt(2 * after) if after > 1e-7 or change > 0 else 0.0
        middle = sqrt((speed**2 + after**2) / 2)
        force_n = inertia * change + vehicle.resistance_n(middle) + line_n
        result.at_m.append(at_m)
        result.time_s.append(result.time_s[-1] + 2 * step_m / (speed + after + _TINY))
        result.speed_m_s.append(speed := after)
        result.energy_j.append(
            result.energy_j[-1] + max(force_n, 0.0) * step_m * (doing != "coast")
        )
        result.regimes.append(doing)  # type: ignore[arg-type]
