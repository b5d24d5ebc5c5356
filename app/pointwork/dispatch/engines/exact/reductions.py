"""Two ways to take choices of order out of the formulation. Neither loses a schedule.

Both follow Kersbergen et al. (2016); `benchmarks/reductions.py` measures them.
"""

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from pointwork.dispatch.engines.exact.linear import ONE, ZERO, Linear, LinearModel
from pointwork.dispatch.engines.exact.visits import Visit

# An order that misses by less than this is left to the solver, whose times are rounded.
_MARGIN_S = 1e-3

Meeting = tuple[Visit, Visit]


class Reductions(NamedTuple):
    decided: bool = True  # an order that the time windows decide gets no variable
    triangles: bool = False  # rows against three trains in a circle on one resource


def decided_order(stretch: Iterable[Meeting]) -> Linear | None:
    """1 if only the first train can lead, 0 if only the second, and None if both can.

    Where neither can, either answer keeps one of them off the stretch.
    """
    for p, q in stretch:
        if q.core_s[1] > p.core_s[0] + _MARGIN_S:
            return ONE
        if p.core_s[1] > q.core_s[0] + _MARGIN_S:
            return ZERO
    return None


class Triangles:
    """If a goes before b on a resource, and b before c, then a goes before c."""

    def __init__(self) -> None:
        # By a visit: those of trains with higher numbers, and whether it goes before each.
        self._before: dict[Visit, dict[Visit, Linear]] = {}
        self._made: dict[Visit, Linear] = {}

    def note(self, meeting: Meeting, order: Linear, made: tuple[Linear, Linear]) -> None:
        """The train with the lower number comes first in `meeting`, and pairs come sorted."""
        self._before.setdefault(meeting[0], {})[meeting[1]] = order
        self._made.update(zip(meeting, made, strict=True))

    def forbid_circles(self, model: LinearModel) -> None:
        seen = set()  # the resources of one stretch would all give the same rows
        for a, later in self._before.items():
            for (b, ab), (c, ac) in combinations(later.items(), 2):
                if (bc := self._before.get(b, {}).get(c)) is None:
                    continue
                made = self._made[a], self._made[b], self._made[c]
                key = tuple((tuple(x.terms), x.constant) for x in (ab, bc, ac, *made))
                if key not in seen:
                    seen.add(key)
                    model.require(ab + bc - ac, *made)
                    model.require(ac - ab - bc + 1, *made)
