"""Paints the closures and the temporary speed limits that are in force at a moment."""

from math import inf

import shapely
from PySide6.QtCore import QLineF, QPointF

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.shapes import Shapes, as_lines
from pointwork.gui.theme import faded
from pointwork.model.clock import format_clock
from pointwork.model.geometry import point_on_line
from pointwork.model.project import Closure, Point, Project, SpeedLimit

CLOSED_PX = 7.0
LIMIT_OPACITY = 0.3
_BAND_PX = 14.0
_SIGN_PX = 14.0
_HALF_SIGN_PX = 70.0


def paint_closed(brush: Brush, lines: list[QLineF]) -> None:
    """Striped like a barrier, which tells it from a reservation without its colour."""
    width_px = max(CLOSED_PX * brush.size, 3)
    brush.lines(lines, brush.theme.paper, width_px, flat=True)
    brush.lines(lines, brush.theme.closed, width_px, flat=True, dashed=True)


def paint_limits(brush: Brush, shapes: Shapes, project: Project, time_s: float) -> None:
    edges = {limit.edge for limit in project.speed_limits if limit.from_ <= time_s < limit.until}
    brush.lines(
        as_lines(shapes.lines[edge] for edge in edges),
        faded(brush.theme.warning, LIMIT_OPACITY),
        max(_BAND_PX * brush.size, 6),
        flat=True,
    )


def name_restrictions(brush: Brush, shapes: Shapes, project: Project, time_s: float) -> None:
    theme = brush.theme
    signs: list[tuple[Closure | SpeedLimit, str, str]] = [
        (c, "closed", theme.closed) for c in project.closures
    ]
    signs += [(s, f"{s.max_speed_kmh:g} km/h", theme.warning) for s in project.speed_limits]
    for rule, text, colour in signs:
        if rule.from_ <= time_s < rule.until:
            middle = point_on_line(shapes.lines[rule.edge], 0.5)
            brush.label(
                f"{text} until {format_clock(rule.until)}",
                brush.view.to_screen(middle)
                + QPointF(0, _drop_px(brush, shapes, rule.edge, middle)),
                [(0, 1), (0, 3), (0, 5)],
                colour,
                bold=True,
                backed=True,
            )


def _drop_px(brush: Brush, shapes: Shapes, edge: str, middle: Point) -> float:
    """How far below its track a sign begins: past the signals, close under it, or else on it.

    The sign must not seem to belong to the next track, nor hide a platform's name above that.
    """
    (x, y), scale = middle, brush.view.scale
    below = shapely.LineString([(x, y + 1 / scale), (x, y + 200 / scale)])
    crossed = (shapes.project.edges[i].id for i in shapes.tree.query(below, "intersects").tolist())
    gaps = [
        below.intersection(shapely.LineString(shapes.lines[other])).bounds[1] - y
        for other in crossed
        if other != edge
    ]
    gaps += [
        py - y
        for px, py in shapes.platform_points.tolist()
        if abs(px - x) * scale < _HALF_SIGN_PX and (py - y) * scale > 1
    ]
    room_px = min(gaps, default=inf) * scale
    drops_px = 20 * brush.size + 8, 8 * brush.size
    return next((d for d in drops_px if 2 * (d + _SIGN_PX) <= room_px), -_SIGN_PX / 2)
