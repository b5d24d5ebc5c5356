"""Cuts a train's runs into subsections, and chooses the speeds that it may have between them.

Nothing is ever rounded to these speeds: a train meets them exactly, by where it changes regime.
So that it can also keep to one regime, they include whole curves of coasting, power and braking.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from math import ceil, inf, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pointwork.analysis.energy.laws import ACCELERATE, COAST, Floats, Law, laws_of
from pointwork.running.physics import Section, Vehicle

# With one subsection to a block section, its length is kept between these.
_SHORTEST_M, _LONGEST_M = 400.0, 4000.0
_MOST_LONG_ONES = 50
_CURVES_PER_SUBSECTION, _FEWEST_CURVES, _MOST_CURVES = 32, 64, 256
SAME_M_S = 1e-6


class Leg(NamedTuple):
    """A run from one place where a train may stand to the next: a block section, or part of one."""

    sections: tuple[Section, ...]
    start_m_s: float  # flat out
    end_m_s: float
    must_stand: bool  # at its end
    may_stand: bool


class Subsection(NamedTuple):
    """It has one limit and one gradient."""

    leg: int
    section: Section
    laws: dict[int, Law]

    @property
    def length_m(self) -> float:
        return self.section.to_m - self.section.from_m


class Speeds(NamedTuple):
    """Those at one place, in rising order, and which of them are of each kind."""

    m_s: Floats
    held: NDArray[np.bool_]  # a train may cruise at it
    powered: NDArray[np.bool_]  # it is on a curve of full power
    braked: NDArray[np.bool_]  # it is on a braking curve

    def nearest(self, speed_m_s: float) -> int:
        return int(np.abs(self.m_s - speed_m_s).argmin())


def top_m_s(legs: Sequence[Leg]) -> float:
    return max(section.limit_m_s for leg in legs for section in leg.sections)


def cut(vehicle: Vehicle, legs: Sequence[Leg], count: int) -> list[Subsection]:
    """Into about `count` for each leg: fewer if it is short, more if it is long or varied."""
    top = top_m_s(legs)
    return [
        Subsection(number, section, laws_of(vehicle, section.resistance_n_kg, top))
        for number, leg in enumerate(legs)
        for section in _parts(leg.sections, count)
    ]


def _parts(sections: Sequence[Section], count: int) -> Iterator[Section]:
    whole_m = sections[-1].to_m - sections[0].from_m
    step_m = max(min(whole_m, _LONGEST_M), _SHORTEST_M, whole_m / _MOST_LONG_ONES) / count
    for _, alike in groupby(sections, key=lambda own: own[2:]):
        first, *rest = alike
        from_m, to_m = first.from_m, (rest[-1] if rest else first).to_m
        parts = max(ceil((to_m - from_m) / step_m - 1e-6), 1)
        for a_m, b_m in pairwise(np.linspace(from_m, to_m, parts + 1).tolist()):
            yield first._replace(from_m=a_m, to_m=b_m)


def cruising_step_m_s(top: float) -> float:
    """Round figures in km/h, which a driver can follow."""
    kmh = top * 3.6
    return next((own for own in (50, 10, 5, 2, 1) if kmh / own > 15.9), kmh / 16) / 3.6


def speeds_along(
    vehicle: Vehicle, legs: Sequence[Leg], parts: Sequence[Subsection], count: int
) -> list[Speeds]:
    """At the start, and at the end of each subsection."""
    top = top_m_s(legs)
    step = cruising_step_m_s(top)
    spacing = top / min(max(_CURVES_PER_SUBSECTION * count, _FEWEST_CURVES), _MOST_CURVES)
    grid, fine = np.arange(step, top + SAME_M_S, step), np.arange(step, top, spacing)
    ended = [
        legs[part.leg] if ahead is None or ahead.leg != part.leg else None
        for part, ahead in pairwise([*parts, None])
        if part is not None
    ]
    powered, coasting = np.array([legs[0].start_m_s]), np.empty(0)
    result = [_speeds(inf, powered, powered, powered, coasting)]
    braking = _braking_curves(vehicle, parts, ended)
    for i, (part, leg, braked) in enumerate(zip(parts, ended, braking, strict=True)):
        ceiling = braked[0]
        powered = part.laws[ACCELERATE].after(powered, part.length_m)
        powered = _spread(powered[powered > step / 2], grid, 2 * step, ceiling)
        coasting = part.laws[COAST].after(coasting, part.length_m)
        coasting = _spread(coasting[coasting >= step], fine, spacing, ceiling)
        own = [near.section.limit_m_s for near in parts[i : i + 2]]
        if leg is not None:
            own.append(leg.end_m_s)
            powered = np.append(powered, [leg.end_m_s, *[0.0] * leg.may_stand])
            powered = powered[powered <= ceiling + SAME_M_S]
            ceiling = max(ceiling, leg.end_m_s)
        result.append(_speeds(ceiling, np.append(grid, own), powered, np.array(braked), coasting))
    return result


def _braking_curves(
    vehicle: Vehicle, parts: Sequence[Subsection], ended: Sequence[Leg | None]
) -> list[list[float]]:
    """At the end of each subsection: the most that is safe, then those that stop at a signal."""
    result, curves = [], [inf]
    for part, leg in zip(reversed(parts), reversed(ended), strict=True):
        limit = part.section.limit_m_s
        ceiling = 0.0 if leg and leg.must_stand else min(curves[0], limit)
        stopping = [*curves[1:], *([0.0] if leg and leg.may_stand else [])]
        result.append([ceiling, *(own for own in stopping if own < ceiling)])
        gain = 2 * vehicle.braking_m_s2 * part.length_m
        curves = [min(sqrt(own**2 + gain), limit) for own in result[-1]]
    return result[::-1]


def _spread(curves: Floats, fresh: Floats, spacing: float, ceiling: float) -> Floats:
    """Curves end where they run together, and new ones begin where they have drawn apart."""
    curves = np.sort(curves[curves <= ceiling])
    curves = curves[np.diff(curves, prepend=-inf) > spacing / 4]
    fresh = fresh[fresh <= ceiling]
    walls = np.concatenate([[-inf], curves, [inf]])
    above = walls.searchsorted(fresh)
    clear = np.minimum(walls[above] - fresh, fresh - walls[above - 1]) > 0.7 * spacing
    return np.concatenate([curves, fresh[clear]])


def _speeds(ceiling: float, held: Floats, powered: Floats, braked: Floats, rest: Floats) -> Speeds:
    m_s = np.sort(np.concatenate([held, powered, braked, rest]))
    m_s = m_s[(np.diff(m_s, prepend=-inf) > SAME_M_S) & (m_s <= ceiling + SAME_M_S)]

    def among(own: Floats) -> NDArray[np.bool_]:
        marked = np.zeros(len(m_s), dtype=bool)
        marked[m_s.searchsorted(own[own <= ceiling + SAME_M_S], "right") - 1] = True
        return marked

    return Speeds(m_s, among(held) & (m_s > 0), among(powered), among(braked))
