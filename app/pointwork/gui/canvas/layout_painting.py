"""Paints the layout: tracks, platforms, nodes, signals and their names."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from pointwork.gui.canvas.brush import Brush, Colour
from pointwork.gui.canvas.naming import SMALLEST_NAMED, name_borders, name_platforms, name_signal
from pointwork.gui.canvas.shapes import SET_BACK_PX, Marker, Shapes, inside, unit
from pointwork.gui.canvas.viewport import Viewport

TRACK_PX = 3.0
PLATFORM_PX = 17.0

# With more than this in view, symbols would be a blur and cost more than a frame.
_MOST_SYMBOLS = 1200
_MOST_WIDE_LINES = 2500
_MOST_HURRIED_LINES = 400
_ASPECTS = {"stop": ("#dc2626", 90.0), "caution": ("#d99400", 45.0), "proceed": ("#00a06a", 0.0)}
_SIGNAL_HEAD = QPointF(14, 11)
_LEGIBLE_GRAIN_PX = 32
_WIDEST_PX = 6000
_MOST_PIXELS = 8e6


def paint_layout(brush: Brush, shapes: Shapes, lit: bool) -> None:
    paint_tracks(brush, shapes)
    paint_symbols(brush, shapes, lit)


def legible_width(shapes: Shapes, usual_px: int) -> int:
    """For a picture of the whole layout: more than usual, if that lets its names be read."""
    left, top, right, bottom = shapes.bounds
    width_px, height_px = (
        own * _LEGIBLE_GRAIN_PX / shapes.grain for own in (right - left, bottom - top)
    )
    shrunk = min(
        1.0, _WIDEST_PX / (width_px or 1), (_MOST_PIXELS / (width_px * height_px or 1)) ** 0.5
    )
    return max(round(width_px * shrunk), usual_px)


def shows_symbols(view: Viewport, shapes: Shapes) -> bool:
    box = view.box(margin_px=40)
    return (
        sum(len(inside(points, box)) for points in (shapes.node_points, shapes.signal_points))
        <= _MOST_SYMBOLS
    )


def paint_tracks(brush: Brush, shapes: Shapes, hurried: bool = False) -> None:
    lines = shapes.lines_in(brush.view.box(margin_px=10))
    wide = len(lines) <= (_MOST_HURRIED_LINES if hurried else _MOST_WIDE_LINES)
    if wide:
        brush.lines(
            shapes.platform_lines, brush.theme.platform, PLATFORM_PX * brush.size, flat=True
        )
    brush.lines(lines, brush.theme.track, TRACK_PX * brush.size if wide else 0)


def paint_symbols(brush: Brush, shapes: Shapes, lit: bool) -> None:
    """`lit` signals show stop, as they do in a plan until it clears them."""
    box = brush.view.box(margin_px=40)
    nodes, signals = inside(shapes.node_points, box), inside(shapes.signal_points, box)
    if not shows_symbols(brush.view, shapes):
        return
    for i in nodes:
        node = shapes.project.nodes[i]
        _paint_node(brush, shapes, node.id, node.joint or node.id in shapes.signalled)
    for marker in shapes.one_way_markers:
        if box[0] <= marker.at[0] <= box[2] and box[1] <= marker.at[1] <= box[3]:
            _paint_one_way(brush, marker)
    markers = [shapes.signal_marker(i) for i in signals]
    for marker in markers:
        paint_signal(brush, marker, brush.theme.track, "stop" if lit else brush.theme.paper)
        head, reach = signal_head(brush.view, brush.size, marker), QPointF(9, 4) * brush.size
        middle = head - QPointF(*unit(marker.heading_deg)) * 5 * brush.size
        brush.keep_clear(QRectF(middle - reach, middle + reach))
    name_borders(brush, shapes, [shapes.project.nodes[i].id for i in nodes])
    name_platforms(brush, shapes)
    # The trains' names need the room, unless there is plenty.
    if brush.size >= SMALLEST_NAMED and not (lit and shapes.grain * brush.view.scale < 50):
        for marker in markers:
            name_signal(brush, shapes, marker)


def paint_signal(brush: Brush, marker: Marker, colour: Colour, lamp: Colour) -> None:
    """On the right of the track, lying in the direction that it governs.

    `lamp` is a colour or an aspect. A bar tells the aspects apart without their colours.
    """
    lamp, bar_deg = _ASPECTS.get(lamp, (lamp, None)) if isinstance(lamp, str) else (lamp, None)
    with brush.at(marker) as painter:
        painter.translate(-SET_BACK_PX * marker.set_back, 0)
        painter.setPen(brush.pen(colour, 1.6))
        painter.drawLines([QLineF(0, 7, 0, 15), QLineF(0, 11, 9.5, 11)])
        painter.setBrush(QColor(lamp))
        if bar_deg is None:
            painter.drawEllipse(_SIGNAL_HEAD, 4.5, 4.5)
            return
        painter.setPen(brush.pen(colour, 1))
        painter.drawEllipse(_SIGNAL_HEAD, 5.2, 5.2)
        painter.setPen(brush.pen("#ffffff", 1.6))
        half = QPointF(*unit(bar_deg)) * 2.8
        painter.drawLine(_SIGNAL_HEAD - half, _SIGNAL_HEAD + half)


def signal_head(view: Viewport, size: float, marker: Marker) -> QPointF:
    dx, dy = unit(marker.heading_deg)
    along, across = _SIGNAL_HEAD.x() - SET_BACK_PX * marker.set_back, _SIGNAL_HEAD.y()
    offset = QPointF(dx * along - dy * across, dy * along + dx * across)
    return view.to_screen(marker.at) + offset * size


def _paint_one_way(brush: Brush, marker: Marker) -> None:
    """Wider than a reserved track, so that it still shows in playback."""
    with brush.at(marker) as painter:
        painter.setPen(brush.pen(brush.theme.track, 2))
        painter.drawPolyline([QPointF(-4, -6.5), QPointF(4, 0), QPointF(-4, 6.5)])


def _paint_node(brush: Brush, shapes: Shapes, name: str, divides: bool) -> None:
    theme, network = brush.theme, shapes.network
    node, legs = network.nodes[name], len(network.leaving[name])
    if legs >= 3:
        crossing = node.kind == "crossing"
        fill = theme.paper if crossing else theme.track
        brush.dot((node.x, node.y), 3.6 * brush.size, fill, theme.track if crossing else None)
    elif legs == 0:
        brush.dot((node.x, node.y), 3, theme.paper, theme.faint_ink)
    elif legs == 1 or divides:
        with brush.at(shapes.node_marker(name)) as painter:
            painter.setPen(brush.pen(theme.track, 2.4 if node.kind == "buffer" else 1.4))
            if legs == 2:
                painter.drawLine(QLineF(0, -4.5, 0, 4.5))
            elif node.kind == "buffer":
                painter.drawPolyline(
                    [QPointF(-4, -7), QPointF(0, -7), QPointF(0, 7), QPointF(-4, 7)]
                )
            else:
                painter.setBrush(QColor(theme.paper))
                painter.drawPolygon(QPolygonF([QPointF(0, -6), QPointF(0, 6), QPointF(-11, 0)]))
