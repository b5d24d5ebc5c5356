"""Paints one moment of a plan over the layout."""

import math

import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import TRACK_PX, paint_signal, shows_symbols
from pointwork.gui.canvas.restriction_painting import (
    LIMIT_OPACITY,
    name_restrictions,
    paint_closed,
    paint_limits,
)
from pointwork.gui.canvas.shapes import Marker, Shapes, as_lines, inside, unit
from pointwork.gui.canvas.viewport import Box
from pointwork.gui.charts.figure import Key, Style
from pointwork.gui.theme import Theme, faded
from pointwork.interlocking.moves import heading_deg
from pointwork.model.geometry import line_length, nearest_on_line, point_on_line
from pointwork.model.project import Point
from pointwork.plan.motion import Motion
from pointwork.plan.playback.replay import Position, Replay

TRAIN_PX = 9.0
_RESERVED_PX = 4.0
_OVERLAP_PX = 5.0
_OCCUPIED_PX = 7.5
_MOST_NAMES = 80
_MOST_WIDE = 600


def traffic_legend(theme: Theme, replay: Replay) -> list[Key]:
    keys = [
        Key("train", Style(theme.train, fill=1.0), "box"),
        Key("occupied", Style(theme.occupied, _OCCUPIED_PX), "line"),
        Key("reserved", Style(theme.reserved, _RESERVED_PX), "line"),
        Key("free", Style(theme.track, TRACK_PX), "line"),
    ]
    project = replay.project
    extras = (
        (replay.has_overlaps, Key("overlap", Style(theme.overlap, _OVERLAP_PX), "line")),
        (project.closures, Key("closed", Style(theme.closed, fill=1.0), "box")),
        (
            project.speed_limits,
            Key("limit", Style(theme.warning, opacity=0, fill=LIMIT_OPACITY), "box"),
        ),
        (replay.plan.conflicts, Key("conflict", Style(theme.conflict, fill=0.5), "box")),
    )
    return keys + [key for shown, key in extras if shown]


def train_body(shapes: Shapes, motion: Motion, head_m: float) -> list[Point]:
    """From tail to head along the drawn track, as far as it is inside the area."""
    return shapes.stretch(motion.arcs, motion.node_m, head_m - motion.train.length_m, head_m)


class TrafficPainter:
    """Keeps what it has worked out about one plan on one layout, from frame to frame."""

    def __init__(self, shapes: Shapes, replay: Replay) -> None:
        self.shapes, self.replay = shapes, replay
        self._circuit_lines: dict[str, list[QLineF]] = {}
        self._clashing = {conflict.circuit for conflict in replay.plan.conflicts}
        self._seen: tuple[Box | None, set[str]] = None, set()
        self._tags: list[tuple[QRectF, str]] = []
        self._bodies: list[tuple[Position, list[Point]]] = []

    def train_at(self, pixel: QPointF, point: Point, reach: float) -> str | None:
        """The train whose body or name was painted there in the last frame."""
        for position, body in self._bodies:
            if body and nearest_on_line(body, point)[0] <= reach:
                return self.replay.motions[position.train].train.id
        return next((name for rect, name in self._tags if rect.contains(pixel)), None)

    def paint(self, brush: Brush, time_s: float, profile: str) -> None:
        replay, theme = self.replay, brush.theme
        left, top, right, bottom = box = brush.view.box(margin_px=30)
        seen = self._circuits_in(box)
        positions = replay.positions_at(time_s, profile)
        under = [replay.occupied(position) for position in positions]
        positions = [p for p, own in zip(positions, under, strict=True) if not own or own & seen]
        occupied = set().union(*under) & seen
        held = replay.held_at(time_s)
        reserved = self._lines(held["reserved"] & seen - occupied)
        paint_limits(brush, self.shapes, replay.project, time_s)
        scale = brush.size if len(reserved) <= _MOST_WIDE else 0
        for circuits, opacity in (
            (self._clashing, 0.16),
            ({c.circuit for c in replay.conflicts_at(time_s)}, 0.5),
        ):
            brush.lines(
                self._lines(circuits),
                faded(theme.conflict, opacity),
                max(20 * brush.size, 8),
                flat=True,
            )
        paint_closed(brush, self._lines(held["closed"] & seen))
        overlaps = self._lines(held["overlap"] & seen - held["reserved"] - occupied)
        brush.lines(overlaps, theme.overlap, _OVERLAP_PX * scale)
        brush.lines(reserved, theme.reserved, _RESERVED_PX * scale)
        brush.lines(self._lines(occupied), theme.occupied, _OCCUPIED_PX * scale, flat=True)
        if shows_symbols(brush.view, self.shapes):
            self._paint_switches(brush, time_s)
            self._paint_aspects(brush, time_s)

        self._bodies = []
        for position in positions:
            motion = replay.motions[position.train]
            body = (
                [] if position.head_m is None else train_body(self.shapes, motion, position.head_m)
            )
            points = body or [self.shapes.network.point(motion.start.node)]
            if any(left <= x <= right and top <= y <= bottom for x, y in points):
                self._bodies.append((position, body))
        for _, body in self._bodies:
            _paint_body(brush, body)
        name_restrictions(brush, self.shapes, replay.project, time_s)
        self._name_conflicts(brush, time_s)
        self._name_trains(brush)

    def _circuits_in(self, box: Box) -> set[str]:
        if self._seen[0] != box:
            edges, pieces = self.shapes.project.edges, self.replay.interlocking.pieces
            found = self.shapes.tree.query(shapely.box(*box)).tolist()
            self._seen = box, {piece.circuit for i in found for piece in pieces[edges[i].id]}
        return self._seen[1]

    def _lines(self, circuits: set[str]) -> list[QLineF]:
        for circuit in circuits - self._circuit_lines.keys():
            pieces = self.replay.interlocking.circuits[circuit]
            self._circuit_lines[circuit] = as_lines(
                self.shapes.part(p.edge, p.from_m, p.to_m) for p in pieces
            )
        return [line for circuit in circuits for line in self._circuit_lines[circuit]]

    def _paint_switches(self, brush: Brush, time_s: float) -> None:
        """A gap in each leg that the switch is not set to."""
        shapes, gaps = self.shapes, []
        near, far = (px * brush.size / brush.view.scale for px in (9, 15))
        for i in inside(shapes.switch_points, brush.view.box()):
            node = shapes.network.switches[i]
            joined, (x, y) = self.replay.switch_at(node, time_s), shapes.network.point(node)
            for leg in shapes.network.leaving[node] if joined else ():
                if joined and leg.edge not in joined:
                    dx, dy = unit(heading_deg(shapes.network, leg) or 0.0)
                    gaps.append(QLineF(x + dx * near, y + dy * near, x + dx * far, y + dy * far))
        brush.lines(gaps, brush.theme.paper, (_OCCUPIED_PX + 0.5) * brush.size, flat=True)

    def _paint_aspects(self, brush: Brush, time_s: float) -> None:
        """The signals at stop are part of the layout's own picture."""
        shapes = self.shapes
        seen = set(inside(shapes.signal_points, brush.view.box(margin_px=30)))
        for name, aspect in self.replay.aspects_at(time_s).items():
            if (i := shapes.signal_number[name]) in seen:
                paint_signal(brush, shapes.signal_marker(i), brush.theme.track, aspect)

    def _name_conflicts(self, brush: Brush, time_s: float) -> None:
        first_circuit = {c.trains: c.circuit for c in reversed(self.replay.conflicts_at(time_s))}
        for trains, circuit in list(first_circuit.items())[:_MOST_NAMES]:
            middle = max(self._lines({circuit}), key=QLineF.length).center()
            anchor = brush.view.to_screen((middle.x(), middle.y())) + QPointF(0, 10)
            brush.label(
                " × ".join(name if name in self.replay.row else "closure" for name in trains),
                anchor,
                [(0, 1), (0, 3)],
                brush.theme.conflict,
                bold=True,
                backed=True,
            )

    def _name_trains(self, brush: Brush) -> None:
        self._tags = []
        theme, network = brush.theme, self.shapes.network
        for position, body in self._bodies if len(self._bodies) <= _MOST_NAMES else ():
            motion = self.replay.motions[position.train]
            train = motion.train
            text = train.id + (
                f" +{_duration(position.delay_s)}" if position.delay_s >= 0.5 else ""
            )
            held = position.wait is not None and position.wait.station is None
            if body:
                anchor = brush.view.to_screen(point_on_line(body, 0.5)) - QPointF(
                    0, TRAIN_PX * brush.size / 2 + 3
                )
                sides = [(0.0, -1.0), (0.0, 3.2), (0.0, -3.0)]
            elif held:
                anchor = brush.view.to_screen(network.point(motion.start.node)) + QPointF(0, 8)
                text, sides = f"{text} waits", [(0.0, 1.0 + 2 * k) for k in range(6)]
            else:
                continue
            rect = brush.label(
                text, anchor, sides, theme.warning if held else theme.ink, bold=True, backed=True
            )
            if rect is not None:
                self._tags.append((rect, train.id))


def _duration(seconds: float) -> str:
    whole = round(seconds)
    return f"{whole} s" if whole < 100 else f"{whole // 60}:{whole % 60:02d}"


def _paint_body(brush: Brush, body: list[Point]) -> None:
    """With an arrow on its head, which shows its direction."""
    if not body:
        return
    theme, width_px = brush.theme, max(TRAIN_PX * brush.size, 4)
    if line_length(body) * brush.view.scale < 5:  # too small for its shape to show
        brush.dot(body[-1], 2.8, theme.train)
        return
    brush.polyline(body, theme.train_edge, width_px + 2, flat=True)
    brush.polyline(body, theme.train, width_px, flat=True)
    (x0, y0), (x1, y1) = (
        next((point for point in reversed(body) if point != body[-1]), body[0]),
        body[-1],
    )
    with brush.at(Marker("", body[-1], math.degrees(math.atan2(y1 - y0, x1 - x0)))) as painter:
        painter.setPen(brush.pen(theme.train_edge, 0))
        painter.setBrush(QColor(theme.train_edge))
        painter.drawPolygon(QPolygonF([QPointF(-6.5, -3.5), QPointF(-0.5, 0), QPointF(-6.5, 3.5)]))
