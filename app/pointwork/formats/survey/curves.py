"""Gives each edge one radius for all its curves. A node at each would multiply the edges."""

from bisect import bisect_right

from pointwork.formats.notes import Notes
from pointwork.formats.survey.marks import SHORTEST_M, Lowest
from pointwork.formats.survey.parts import Span
from pointwork.running.physics import line_resistance_n_kg

_TIGHTEST_M, _WIDEST_M = 40.0, 1e7


class Curves:
    """Those of one stretch. A radius has no side, and one of 0 is straight track."""

    def __init__(self, spans: list[Span], notes: Notes) -> None:
        self._notes = notes
        self._radii = Lowest([own._replace(value=abs(own.value)) for own in spans if own.value])

    def radius_m(self, from_m: float, to_m: float) -> float | None:
        """The radius that takes as much work over this length as the real curves do."""
        steps_m = self._radii.steps_m
        inner_m = steps_m[bisect_right(steps_m, from_m) : bisect_right(steps_m, to_m)]
        parts = [
            (b_m - a_m, self._usable(self._radii.at((a_m + b_m) / 2)))
            for a_m, b_m in zip([from_m, *inner_m], [*inner_m, to_m], strict=True)
            if b_m - a_m > SHORTEST_M
        ]
        if len(radii := {radius_m for _, radius_m in parts}) < 2:
            return next(iter(radii), None)
        self._notes.assumed("An edge whose radius varies has one radius of equal resistance")
        work = sum(length_m * line_resistance_n_kg(0.0, radius_m) for length_m, radius_m in parts)
        return self._usable(round(_radius_with(work / (to_m - from_m)), 1))

    def _usable(self, radius_m: float | None) -> float | None:
        if radius_m is None or radius_m > _WIDEST_M:
            return None
        if radius_m < _TIGHTEST_M:
            self._notes.repaired(f"Curves tighter than {_TIGHTEST_M:g} m are widened to that")
        return max(radius_m, _TIGHTEST_M)


def _radius_with(resistance_n_kg: float) -> float:
    """The reverse of Röckl's formula. Its branches overlap, and there the wider radius is taken."""
    wide_m = 6.3 / resistance_n_kg + 55
    return wide_m if wide_m >= 300 else 4.91 / resistance_n_kg + 30
