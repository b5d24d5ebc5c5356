"""An axis that shows clock times, kilometres, plain numbers or names."""

import math
from bisect import bisect
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication

from pointwork.gui.charts.figure import Scale
from pointwork.model.clock import format_clock

_STEPS_S = (1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200)
_LONGEST_NAME = 26

Ticks = list[tuple[float, list[float]]]


def _shortened(name: str) -> str:
    """In the middle, since names that begin alike differ at their end."""
    return f"{name[: _LONGEST_NAME - 11]}…{name[-10:]}"


class ScaleAxis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, orientation: str) -> None:
        self._kind = "number"
        self._names: dict[float, str] = {}
        self._level = orientation in ("top", "bottom")
        super().__init__(orientation)
        self.enableAutoSIPrefix(False)

    def show_scale(self, scale: Scale, kind: str) -> None:
        self._kind, self._names = kind, {}
        for at, name in scale.names if kind == "names" else ():
            short = name if len(name) <= _LONGEST_NAME else _shortened(name)
            self._names.setdefault(at, short)
        self.picture = None
        self.update()

    def tickValues(self, low: float, high: float, size_px: float) -> Ticks:
        low, high = sorted((low, high))
        per_px = (high - low) / max(size_px, 1)
        if self._kind == "names":
            return [(1.0, self._uncrowded(low, high, per_px))]
        least = per_px * (72 if self._level else 34)
        if self._kind == "clock":
            step = float(
                next((s for s in _STEPS_S if s >= least), math.ceil(least / 86400) * 86400)
            )
        else:
            decade = 10.0 ** math.floor(math.log10(least or 1))
            step = next(decade * k for k in (1, 2, 5, 10) if decade * k >= least)
        return [
            (step, [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)])
        ]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self._kind == "names":
            return [self._names[value] for value in values]
        if self._kind == "clock":
            return [format_clock(value)[: -3 if spacing >= 60 else None] for value in values]
        return [f"{value / (1000 if self._kind == 'km' else 1):.10g}" for value in values]

    def _uncrowded(self, low: float, high: float, per_px: float) -> list[float]:
        """Where names crowd, the earlier ones win; zooming in brings out the rest."""
        metrics = QFontMetrics(QApplication.font())
        shown: list[float] = []
        half: dict[float, float] = {}
        for at, name in self._names.items():
            if low <= at <= high:
                half[at] = (
                    per_px
                    * (metrics.horizontalAdvance(name) + 10 if self._level else metrics.height())
                    / 2
                )
                i = bisect(shown, at)
                if all(
                    abs(at - other) >= half[at] + half[other]
                    for other in shown[max(i - 1, 0) : i + 1]
                ):
                    shown.insert(i, at)
        return shown
