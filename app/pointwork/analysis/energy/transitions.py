"""Every way through one subsection: one regime or two, from each speed to each speed."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pointwork.analysis.energy.laws import ACCELERATE, BRAKE, COAST, CRUISE, Floats, drag_n
from pointwork.analysis.energy.subsections import SAME_M_S, Speeds, Subsection
from pointwork.running.physics import Vehicle

Numbers = NDArray[np.intp]

_NEWTON_STEPS = 4
# Two curves meet if half the squares of their speeds differ by less.
_MET = 1e-3
_SLOWEST_CHANGE_M_S = 0.5


class Transitions(NamedTuple):
    """Arrays with a row for each way, in order of `target`. Speeds are given by their numbers."""

    source: Numbers
    target: Numbers
    first: Numbers  # regimes
    second: Numbers
    change_m: Floats  # how far in the second regime begins
    change_m_s: Floats
    time_s: Floats
    energy_mj: Floats


class _Ways(NamedTuple):
    first: int
    second: int
    source: Numbers
    target: Numbers
    change_m: Floats
    change_m_s: Floats


def transitions(
    vehicle: Vehicle, part: Subsection, before: Speeds, reached: NDArray[np.bool_], after: Speeds
) -> Transitions:
    """From those speeds at its start that can be `reached`."""
    holds = [
        np.interp(own.m_s, vehicle.speeds_m_s, vehicle.forces_n)
        >= drag_n(vehicle, part.section.resistance_n_kg, own.m_s)
        for own in (before, after)
    ]
    before, after = (
        own._replace(held=own.held & can) for own, can in zip((before, after), holds, strict=True)
    )
    found = [
        _measured(vehicle, part, ways, before.m_s[ways.source], after.m_s[ways.target])
        for ways in (
            *_unchanged(part, before, reached, after),
            *_with_cruising(part, before, reached, after),
            *_without_cruising(part, before, reached, after),
        )
    ]
    ways = Transitions(*map(np.concatenate, zip(*found, strict=True)))
    # Of those that join the same speeds in the same time, only the cheapest is of any use.
    pair, tick = ways.target * len(before.m_s) + ways.source, np.round(ways.time_s, 3)
    order = np.lexsort((ways.first != ways.second, np.round(ways.energy_mj, 4), tick, pair))
    order = order[(np.diff(pair[order], prepend=-1) != 0) | (np.diff(tick[order], prepend=-1) != 0)]
    return Transitions(*(column[order] for column in ways))


def _unchanged(
    part: Subsection, before: Speeds, reached: NDArray[np.bool_], after: Speeds
) -> Iterator[_Ways]:
    for regime in ACCELERATE, CRUISE, COAST, BRAKE:
        source = np.flatnonzero(reached & before.held if regime == CRUISE else reached)
        ends = speeds = before.m_s[source]
        if regime != CRUISE:
            ends = part.laws[regime].after(speeds, part.length_m)
        target = np.minimum(after.m_s.searchsorted(ends - 2 * SAME_M_S), len(after.m_s) - 1)
        fits = (np.abs(after.m_s[target] - ends) <= 2 * SAME_M_S) & (ends > SAME_M_S)
        if regime == BRAKE:  # the only way to end at a stand, and it must be just there
            short_m = part.laws[BRAKE].distances_m(speeds, after.m_s[:1])[:, 0] - part.length_m
            fits |= (after.m_s[target] == 0) & (np.abs(short_m) < 1e-4)
        whole_m = np.full(fits.sum(), part.length_m)
        yield _Ways(regime, regime, source[fits], target[fits], whole_m, after.m_s[target[fits]])


def _with_cruising(
    part: Subsection, before: Speeds, reached: NDArray[np.bool_], after: Speeds
) -> Iterator[_Ways]:
    length_m, moving = part.length_m, after.m_s > 0
    for regime, ends in (
        (ACCELERATE, after.powered & moving),
        (COAST, moving),
        (BRAKE, after.braked),
    ):
        for leads, sources, targets in (
            (True, reached, after.held),
            (False, reached & before.held, ends),
        ):
            source, target = np.flatnonzero(sources), np.flatnonzero(targets)
            needed_m = part.laws[regime].distances_m(before.m_s[source], after.m_s[target])
            rows, columns = np.nonzero((needed_m > 1e-4) & (needed_m < length_m))
            source, target, needed_m = source[rows], target[columns], needed_m[rows, columns]
            if leads:
                yield _Ways(regime, CRUISE, source, target, needed_m, after.m_s[target])
            else:
                yield _Ways(CRUISE, regime, source, target, length_m - needed_m, before.m_s[source])


def _without_cruising(
    part: Subsection, before: Speeds, reached: NDArray[np.bool_], after: Speeds
) -> Iterator[_Ways]:
    """The regime changes where the curve from the start meets the curve to the end."""
    length_m, limit = part.length_m, part.section.limit_m_s
    for first, second, sources, targets in (
        (ACCELERATE, COAST, reached & before.powered, after.m_s > 0),
        (ACCELERATE, BRAKE, reached & before.powered, after.braked),
        (COAST, BRAKE, reached, after.braked),
    ):
        one, other = part.laws[first], part.laws[second]
        source, target = np.flatnonzero(sources), np.flatnonzero(targets)
        starts, ends = before.m_s[source], after.m_s[target]
        above = other.after(ends, -length_m) > starts[:, None]
        rows, columns = np.nonzero(above & (one.after(starts, length_m)[:, None] >= ends))
        if not len(rows):
            continue
        starts, ends, at_m = starts[rows], ends[columns], np.zeros(len(rows))
        speeds, wanted = starts, other.after(ends, -length_m)
        for _ in range(_NEWTON_STEPS):
            closing = np.maximum(one.rate(speeds) - other.rate(wanted), 1e-6)
            at_m = np.clip(at_m + (wanted**2 - speeds**2) / 2 / closing, 0.0, length_m)
            speeds, wanted = one.after(starts, at_m), other.after(ends, at_m - length_m)
        met = (np.abs(wanted**2 - speeds**2) < 2 * _MET) & (at_m > 0) & (at_m < length_m)
        met &= (speeds <= limit) & (speeds > _SLOWEST_CHANGE_M_S)
        yield _Ways(first, second, source[rows[met]], target[columns[met]], at_m[met], speeds[met])


def _measured(
    vehicle: Vehicle, part: Subsection, ways: _Ways, starts: Floats, ends: Floats
) -> Transitions:
    count = len(starts)
    time_s, energy_j = np.zeros(count), np.zeros(count)
    phases = (
        (ways.first, starts, ways.change_m_s, ways.change_m),
        (ways.second, ways.change_m_s, ends, part.length_m - ways.change_m),
    )
    for regime, before, after, length_m in (
        phases[: 1 + (ways.first != ways.second)] if count else ()
    ):
        if regime == CRUISE:
            time_s += length_m / before
            pull_n = drag_n(vehicle, part.section.resistance_n_kg, before)
            energy_j += np.maximum(pull_n, 0.0) * length_m
        else:
            time_s += part.laws[regime].time_s(before, after)
            energy_j += part.laws[regime].energy_j(before, after)
    regimes = np.full(count, ways.first), np.full(count, ways.second)
    return Transitions(
        ways.source, ways.target, *regimes, ways.change_m, ways.change_m_s, time_s, energy_j / 1e6
    )
