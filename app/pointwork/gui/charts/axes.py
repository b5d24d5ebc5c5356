"""Axes for clock times and for named places."""

import math
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg

from pointwork.model.clock import format_clock

_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
_TIME_LABEL_PX = 72
_NAME_LABEL_PX = 13
_LONGEST_NAME = 18


class ClockAxis(pg.AxisItem):  # type: ignore[misc]
    def tickValues(
        self, low: float, high: float, size_px: float
    ) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        least_s = (high - low) * _TIME_LABEL_PX / max(size_px, 1)
        step_s = next((s for s in _STEPS_S if s >= least_s), math.ceil(least_s / 86400) * 86400)
        numbers = range(math.ceil(low / step_s), math.floor(high / step_s) + 1)
        return [(step_s, [float(i * step_s) for i in numbers])]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [format_clock(value)[: -3 if spacing >= 60 else None] for value in values]


class NameAxis(pg.AxisItem):  # type: ignore[misc]
    """Where names crowd, the earlier ones win; zooming in brings out the rest."""

    def __init__(self, orientation: str, **options: Any) -> None:
        self._names: dict[float, str] = {}
        super().__init__(orientation, **options)

    def set_names(self, names: Sequence[tuple[float, str]]) -> None:
        self._names = {}
        for at, name in names:
            short = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
            self._names.setdefault(at, short)
        self.picture = None
        self.update()

    def tickValues(
        self, low: float, high: float, size_px: float
    ) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        apart = (high - low) * _NAME_LABEL_PX / max(size_px, 1)
        shown: list[float] = []
        for at in self._names:
            if low <= at <= high and all(abs(at - other) >= apart for other in shown):
                shown.append(at)
        return [(1.0, shown)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        return [self._names[value] for value in values]
