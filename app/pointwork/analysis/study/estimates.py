"""Means and quantiles with 95% intervals, in bounded memory and whatever the order of values."""

import math
from bisect import bisect_left
from collections import Counter
from itertools import accumulate

from msgspec import Struct

_Z = 1.959964
_T = (12.706205, 4.302653, 3.182446, 2.776445, 2.570582)
_UNIT = 10**6


class Estimate(Struct, frozen=True):
    """The interval's ends are None where there are too few draws to give them."""

    value: float | None
    low: float | None
    high: float | None
    draws: int


def student_t(freedom: int) -> float:
    """The 97.5% point. Past the table, by the Cornish–Fisher expansion."""
    if freedom <= len(_T):
        return _T[freedom - 1]
    z = _Z
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return math.fsum(term / freedom**power for power, term in enumerate(terms))


class Mean:
    """Sums whole millionths, which add up exactly in any order."""

    def __init__(self) -> None:
        self.count = self._sum = self._squares = 0

    def add(self, value: float) -> None:
        whole = round(value * _UNIT)
        self.count += 1
        self._sum += whole
        self._squares += whole * whole

    def estimate(
        self, count: int | None = None, least: float = -math.inf, most: float = math.inf
    ) -> Estimate:
        """With `count`, the values that were not added are zeros."""
        n = self.count if count is None else count
        if n < 2:
            return Estimate(self._sum / _UNIT if n else None, None, None, n)
        mean = self._sum / (n * _UNIT)
        variance = (n * self._squares - self._sum**2) / (n * (n - 1) * _UNIT**2)
        half = student_t(n - 1) * math.sqrt(variance / n)
        low, high = max(mean - half, least), min(mean + half, most)
        return Estimate(round(mean, 6), round(low, 6), round(high, 6), n)


class Quantiles:
    """Counts values by their first three digits, so there are at most 900 for each power of ten."""

    def __init__(self) -> None:
        self._counts: Counter[float] = Counter()

    def add(self, value: float) -> None:
        self._counts[float(f"{value:.3g}")] += 1

    def _ranked(self) -> tuple[list[float], list[int], int]:
        values = sorted(self._counts)
        return values, list(accumulate(self._counts[v] for v in values)), self._counts.total()

    def percentiles(self) -> tuple[float, ...]:
        """From 0% to 100%, or none without values."""
        values, ranks, n = self._ranked()
        return tuple(values[bisect_left(ranks, n * p / 100)] for p in range(101)) if n else ()

    def estimate(self, percent: int) -> Estimate:
        """By nearest rank. How many values lie below a quantile is binomial, hence the interval."""
        values, ranks, n = self._ranked()

        def at(rank: int) -> float | None:
            return values[bisect_left(ranks, rank)] if 1 <= rank <= n else None

        middle = n * percent / 100
        half = _Z * math.sqrt(middle * (1 - percent / 100))
        low, high = math.floor(middle - half + 0.5), math.ceil(middle + half + 0.5)
        return Estimate(at(math.ceil(middle)), at(low), at(high), n)
