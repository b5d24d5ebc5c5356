"""A diagram as data. The window and the exports draw the same Figure."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt

Quads = NDArray[np.float64]  # a row is u0, v0, u1, v1: a box or a line segment

DASHED, DOTTED = Qt.PenStyle.DashLine, Qt.PenStyle.DotLine
DASH_DOTTED = Qt.PenStyle.DashDotLine


class Style(NamedTuple):
    colour: str
    width_px: float = 1.0
    dash: Qt.PenStyle = Qt.PenStyle.SolidLine
    opacity: float = 1.0
    fill: float = 0.0  # the opacity of a box's inside


class Scale(NamedTuple):
    title: str
    kind: str  # "clock", "km", "names", or "number"
    low: float
    high: float
    names: Sequence[tuple[float, str]] = ()  # the most important first
    downwards: bool = False  # when it is the vertical one


class Part(NamedTuple):
    """Boxes or segments of one train, or with no name of none. `caption` describes a row."""

    train: str
    rows: Quads
    caption: Callable[[int], str] | None = None


class Label(NamedTuple):
    text: str
    colour: str
    at: tuple[float, float]
    room: float = np.inf  # along u; it is left out where it does not fit


class Spot(NamedTuple):
    """A symbol at a point."""

    train: str
    at: tuple[float, float]
    shape: str
    colour: str
    caption: str


class Key(NamedTuple):
    text: str
    style: Style
    shape: str  # "box", "line", or that of a symbol


@dataclass
class Figure:
    """u runs across and v down or up, unless the view swaps them."""

    title: str
    u: Scale
    v: Scale
    legend: list[Key] = field(default_factory=list)
    boxes: dict[Style, list[Part]] = field(default_factory=dict)
    lines: dict[Style, list[Part]] = field(default_factory=dict)
    traces: dict[str, tuple[Quads, str]] = field(
        default_factory=dict
    )  # each train's line and colour
    outlines: dict[str, tuple[Quads, str]] = field(default_factory=dict)  # boxes to mark a train by
    labels: list[Label] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)
    name_traces: bool = False
    shiftable: bool = True  # whether a trace may be dragged along a clock axis
    openable: bool = False  # whether a double click on a named mark opens it
    # For a figure with no clock axis: the moment at a point, and each train's point at a moment.
    time_at: Callable[[float, float], float | None] | None = None
    points_at: Callable[[float], list[tuple[float, float]]] | None = None
    describe: Callable[[float, float], str] = lambda u, v: ""

    def add_boxes(self, style: Style, part: Part) -> None:
        self.boxes.setdefault(style, []).append(part)

    def add_key(self, key: Key) -> None:
        if key not in self.legend:
            self.legend.append(key)

    def add_lines(self, style: Style, part: Part) -> None:
        self.lines.setdefault(style, []).append(part)


def quads(rows: Sequence[Sequence[float]]) -> Quads:
    return np.array(rows, dtype=float).reshape(-1, 4)


def segments(us: Sequence[float], vs: Sequence[float]) -> Quads:
    """A polyline, without the points at which it runs straight on."""
    points = np.column_stack([us, vs]).astype(float)
    points = (
        points[np.r_[True, (np.abs(np.diff(points, axis=0)) > 1e-9).any(axis=1)]]
        if len(us)
        else points
    )
    if len(points) > 2:
        steps = np.diff(points, axis=0)
        turns = np.diff(np.arctan2(steps[:, 1], steps[:, 0]))
        points = points[np.r_[True, np.abs(turns) > 1e-7, True]]
    return np.hstack([points[:-1], points[1:]])


def padded(low: float, high: float, share: float) -> tuple[float, float]:
    margin = share * (high - low) or 1.0
    return low - margin, high + margin
