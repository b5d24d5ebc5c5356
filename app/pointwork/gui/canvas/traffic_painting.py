"""Paints one moment of a plan over the layout."""

from PySide6.QtCore import QPointF

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import TRACK_PX
from pointwork.gui.canvas.shapes import Shapes, as_lines
from pointwork.model.geometry import point_on_line
from pointwork.model.project import Point
from pointwork.plan.motion import Motion
from pointwork.plan.replay import Replay

TRAIN_PX = 9.0


def paint_traffic(brush: Brush, shapes: Shapes, replay: Replay, time_s: float) -> None:
    theme, circuits = brush.theme, replay.interlocking.circuits
    pieces = (piece for circuit in replay.reserved_at(time_s) for piece in circuits[circuit])
    reserved = as_lines(shapes.part(p.edge, p.from_m, p.to_m) for p in pieces)
    brush.lines(reserved, theme.reserved, (TRACK_PX + 1.5) * brush.size)
    bodies = [(m, train_body(shapes, m, head_m)) for m, head_m in replay.heads_at(time_s)]
    width_px = max(TRAIN_PX * brush.size, 4)
    for _, body in bodies:
        brush.polyline(body, theme.train_edge, width_px + 2, flat=True)
        brush.polyline(body, theme.train, width_px, flat=True)
    for motion, body in bodies:
        if body:
            anchor = brush.view.to_screen(point_on_line(body, 0.5)) - QPointF(0, width_px / 2 + 3)
            brush.label(
                motion.train.id, anchor, [(0, -1), (0, 3.2)], theme.ink, bold=True, backed=True
            )


def train_body(shapes: Shapes, motion: Motion, head_m: float) -> list[Point]:
    """From tail to head along the drawn track, as far as it is inside the area."""
    return shapes.stretch(motion.arcs, motion.node_m, head_m - motion.train.length_m, head_m)
