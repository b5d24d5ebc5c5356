"""A train's head against time, as straight lines between corners."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

from pointwork.interlocking.circuits import SAME_PLACE_M


class Trajectory(NamedTuple):
    """From the entry until the tail has left. Neither list ever decreases."""

    corner_s: list[float]
    corner_m: list[float]

    def head_m(self, time_s: float) -> float | None:
        """None while no part of the train is in the area."""
        i = bisect_right(self.corner_s, time_s)
        if i in (0, len(self.corner_s)):
            return None
        share = (time_s - self.corner_s[i - 1]) / (self.corner_s[i] - self.corner_s[i - 1])
        return self.corner_m[i - 1] + share * (self.corner_m[i] - self.corner_m[i - 1])

    def reaches_s(self, at_m: float) -> float:
        """When the head first is at a position."""
        return self._time_s(bisect_left(self.corner_m, at_m - SAME_PLACE_M), at_m)

    def leaves_s(self, at_m: float) -> float:
        """When the head last is at a position."""
        return self._time_s(bisect_right(self.corner_m, at_m + SAME_PLACE_M), at_m)

    def _time_s(self, i: int, at_m: float) -> float:
        corner_s, corner_m = self
        if i == 0 or i == len(corner_m):
            return corner_s[-1 if i else 0]
        share = (at_m - corner_m[i - 1]) / (corner_m[i] - corner_m[i - 1])
        share = 0.0 if share < 0 else 1.0 if share > 1 else share  # faster than min and max
        return corner_s[i - 1] + share * (corner_s[i] - corner_s[i - 1])

    def speeds(self) -> list[tuple[float, float, float]]:
        """From where to where the train runs at what speed, in metres a second."""
        corners = list(zip(self.corner_s, self.corner_m, strict=True))
        return [
            (a_m, b_m, (b_m - a_m) / (b_s - a_s))
            for (a_s, a_m), (b_s, b_m) in pairwise(corners)
            if b_s > a_s + 1e-9
        ]
