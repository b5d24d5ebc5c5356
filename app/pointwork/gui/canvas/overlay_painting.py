"""Paints what is derived: circuits, block sections, and the moves at switches."""

import math
from itertools import combinations

import shapely
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainterPath, QPolygonF

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.shapes import Marker, Shapes, as_lines, inside, unit
from pointwork.gui.state.derived import Derived
from pointwork.interlocking.circuits import Piece
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.moves import heading_deg
from pointwork.interlocking.network import Arc
from pointwork.model.geometry import line_length, point_on_line

OVERLAYS = ("none", "circuits", "blocks_right", "blocks_left", "moves")

_MOST_EDGES = 2500
_MOST_SWITCHES = 300
_COLOURS = 7  # the next one is grey, like bare track
_WIDE_PX = 6.0
_MOVE_PX = 34.0


def paint_overlay(brush: Brush, shapes: Shapes, derived: Derived, overlay: str) -> None:
    box = brush.view.box()
    edges = [shapes.project.edges[i].id for i in sorted(shapes.tree.query(shapely.box(*box)))]
    if len(edges) > _MOST_EDGES:
        brush.label(
            "Zoom in to see the overlay.", QPointF(8, 8), [(1, 1)], brush.theme.ink, backed=True
        )
    elif overlay == "circuits":
        _paint_circuits(brush, shapes, derived.interlocking, edges)
    elif overlay.startswith("blocks"):
        _paint_blocks(brush, shapes, derived, set(edges), rightwards=overlay == "blocks_right")
    elif overlay == "moves":
        nodes = (shapes.project.nodes[i].id for i in inside(shapes.node_points, box))
        for node in list(filter(shapes.network.is_switch, nodes))[:_MOST_SWITCHES]:
            paint_moves(brush, derived.interlocking, node)


def _distinct(places: dict[str, set[object]], colours: int) -> dict[str, int]:
    """A colour for each thing, unlike those of the things that share a place with it."""
    used: dict[object, set[int]] = {}
    chosen: dict[str, int] = {}
    for turn, (name, own) in enumerate(places.items()):
        taken = set().union(*(used.setdefault(place, set()) for place in own))
        order = [(turn + i) % colours for i in range(colours)]
        chosen[name] = next((colour for colour in order if colour not in taken), order[0])
        for place in own:
            used[place].add(chosen[name])
    return chosen


def _paint_circuits(
    brush: Brush, shapes: Shapes, interlocking: Interlocking, edges: list[str]
) -> None:
    seen: dict[str, list[Piece]] = {}
    for piece in (piece for edge in edges for piece in interlocking.pieces[edge]):
        seen.setdefault(piece.circuit, []).append(piece)
    ends = shapes.network.edges
    places: dict[str, set[object]] = {
        circuit: {
            n for p in interlocking.circuits[circuit] for n in (ends[p.edge].from_, ends[p.edge].to)
        }
        for circuit in seen
    }
    colours = _distinct(places, _COLOURS)
    for circuit, pieces in seen.items():
        colour = brush.theme.colour_of(colours[circuit])
        lines = [shapes.part(p.edge, p.from_m, p.to_m) for p in pieces]
        brush.lines(as_lines(lines), colour, _WIDE_PX * brush.size, flat=True)
        if sum(map(line_length, lines)) * brush.view.scale > 36:
            anchor = brush.view.to_screen(point_on_line(max(lines, key=line_length), 0.5))
            brush.label(circuit, anchor, [(0, 0)], colour, 10, bold=True, backed=True)


def _paint_blocks(
    brush: Brush, shapes: Shapes, derived: Derived, edges: set[str], rightwards: bool
) -> None:
    """Sections from one signal share a colour; where they merge with others, stripes nest."""
    network = shapes.network
    fans: dict[str, dict[Arc, None]] = {}
    for entry in derived.table.entries:
        arcs = entry.section.arcs
        if (network.point(arcs[-1].end) > network.point(arcs[0].start)) == rightwards:
            fans.setdefault(entry.origin, {}).update(
                {arc: None for arc in arcs if arc.edge in edges}
            )
    places: dict[str, set[object]] = {
        name: {n for a in arcs for n in (a.start, a.end)} for name, arcs in fans.items()
    }
    colours = _distinct(places, _COLOURS)
    sharing: dict[Arc, list[str]] = {}
    for name, own in fans.items():
        for arc in own:
            sharing.setdefault(arc, []).append(name)
    for arc, names in sharing.items():
        line = network.polyline(arc)
        for depth, name in enumerate(names[:3]):
            width_px = _WIDE_PX + 4 * (min(len(names), 3) - 1 - depth)
            brush.polyline(
                line, brush.theme.colour_of(colours[name]), width_px * brush.size, flat=True
            )
        if line_length(line) * brush.view.scale > 40:
            (x0, y0), (x1, y1) = point_on_line(line, 0.49), point_on_line(line, 0.51)
            with brush.at(
                Marker("", (x0, y0), math.degrees(math.atan2(y1 - y0, x1 - x0)))
            ) as painter:
                painter.setPen(brush.pen(brush.theme.paper, 1))
                painter.setBrush(brush.theme.colour_of(colours[names[0]]))
                painter.drawPolygon(QPolygonF([QPointF(-6, -8), QPointF(9, 0), QPointF(-6, 8)]))


def paint_moves(brush: Brush, interlocking: Interlocking, node: str) -> None:
    """Allowed moves are solid curves. Refused ones are dashed and crossed out."""
    network, painter, theme = interlocking.network, brush.painter, brush.theme
    centre = brush.view.to_screen(network.point(node))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for a, b in combinations(network.leaving[node], 2):
        start, end = (
            centre + QPointF(*unit(heading_deg(network, leg) or 0.0)) * _MOVE_PX * brush.size
            for leg in (a, b)
        )
        allowed = b in interlocking.onward[a.reverse()]
        curve = QPainterPath(start)
        curve.quadTo(centre, end)
        painter.setPen(
            brush.pen(
                theme.accent if allowed else theme.warning,
                4 if allowed else 1.5,
                dashed=not allowed,
            )
        )
        painter.drawPath(curve)
        if not allowed:
            middle = (start + end) / 2
            painter.setPen(brush.pen(theme.warning, 2))
            for dx in -3.5, 3.5:
                painter.drawLine(middle + QPointF(dx, -3.5), middle + QPointF(-dx, 3.5))
