"""Paints the closures and the temporary speed limits that are in force at a moment."""

from PySide6.QtCore import QLineF, QPointF

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.shapes import Shapes, as_lines
from pointwork.gui.theme import faded
from pointwork.model.clock import format_clock
from pointwork.model.geometry import point_on_line
from pointwork.model.project import Closure, Project, SpeedLimit

CLOSED_PX = 7.0
LIMIT_OPACITY = 0.3
_BAND_PX = 14.0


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
            middle = brush.view.to_screen(point_on_line(shapes.lines[rule.edge], 0.5))
            brush.label(
                f"{text} until {format_clock(rule.until)}",
                middle + QPointF(0, 20 * brush.size + 8),
                [(0, 1), (0, 3), (0, 5)],
                colour,
                bold=True,
                backed=True,
            )
