"""Writes the names of borders, stations, platforms and signals where they cover no track."""

import re
from collections.abc import Sequence

import shapely
from PySide6.QtCore import QPointF, QRectF

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.shapes import LETTER_PX, SET_BACK_PX, Marker, Shapes, inside, unit

SMALLEST_NAMED = 0.55
# An id that a program made up means nothing to a reader, so it waits until there is plenty of room.
_SERIAL = re.compile(r"\d{6}|[0-9a-f]{8}-[0-9a-f]{4}", re.IGNORECASE)
_PLENTY_PX = 120


def name_borders(brush: Brush, shapes: Shapes, nodes: Sequence[str]) -> None:
    small = brush.size < SMALLEST_NAMED
    for node in filter(shapes.network.is_border, nodes):
        marker = shapes.node_marker(node)
        dx, dy = unit(marker.heading_deg)
        at = brush.view.to_screen(marker.at)
        anchor = at - QPointF(dx, dy) * (13 * brush.size + 1)
        beyond = -round(dx), -round(dy)
        # Where the view has no room beyond the end of the track, the name goes above or below it.
        room_px = anchor.x() if dx > 0 else brush.view.width - anchor.x()
        sides = [(round(dx), rise) for rise in ((-2.0, 2.0) if small else (-2.0, 2.0, -3.8))]
        fits = room_px > LETTER_PX * len(node) or abs(dx) < 0.5
        brush.label(
            node,
            anchor,
            [beyond, *sides] if fits else sides,
            brush.theme.ink,
            10 if small else 12,
            bold=True,
            shuns=lambda rect: _covers_track(brush, shapes, rect),
        )


def name_platforms(brush: Brush, shapes: Shapes) -> None:
    view = brush.view
    anchors: dict[str, list[QPointF]] = {}
    for i in inside(shapes.platform_points, view.box()):
        platform = shapes.project.platforms[i]
        anchor = view.to_screen(tuple(shapes.platform_points[i])) - QPointF(0, 8 * brush.size)
        anchors.setdefault(platform.station, []).append(anchor)
        name = _without_station(platform.id, platform.station)
        if brush.size >= SMALLEST_NAMED and _is_worth_room(brush, shapes, name):
            brush.label(name, anchor, [(0, -1), (3, -1), (-3, -1)], brush.theme.faint_ink)
    for station, own in anchors.items():
        top = min(own, key=QPointF.y) - QPointF(0, 15)
        # Sides count in halves of the name's height, which is about 16 pixels.
        under = (max(anchor.y() for anchor in own) + 18 * brush.size - top.y()) / 8 + 1
        brush.label(
            station,
            top,
            [(0, side) for step in range(6) for side in (-1 - step, under + step)],
            brush.theme.ink,
            13,
            bold=True,
            shuns=lambda rect: _covers_track(brush, shapes, rect),
        )


def name_signal(brush: Brush, shapes: Shapes, marker: Marker) -> None:
    if not _is_worth_room(brush, shapes, marker.id):
        return
    dx, dy = unit(marker.heading_deg)
    # Behind the signal's foot, which is along plain track; a switch usually lies ahead.
    back = 3 + SET_BACK_PX * marker.set_back
    offset = QPointF(-dy * 12 - dx * back, dx * 12 - dy * back)
    foot = brush.view.to_screen(marker.at) + offset * brush.size
    across = round(-dy), round(dx)
    sides = [
        (-round(dx) + across[0] * 0.4, -round(dy) + across[1] * 0.4),
        (across[0] * 1.8, across[1] * 1.8),
    ]
    brush.label(marker.id, foot, sides, brush.theme.faint_ink, 10)


def _without_station(platform: str, station: str) -> str:
    """Importers put the station into a platform's id to make it unique. It is written anyway."""
    if platform.replace("_", " ").startswith(station.replace("_", " ") + " "):
        return platform[len(station) + 1 :] or platform
    return platform


def _is_worth_room(brush: Brush, shapes: Shapes, name: str) -> bool:
    return shapes.grain * brush.view.scale >= _PLENTY_PX or not _SERIAL.search(name)


def _covers_track(brush: Brush, shapes: Shapes, rect: QRectF) -> bool:
    corners = (brush.view.to_drawing(corner) for corner in (rect.topLeft(), rect.bottomRight()))
    (left, top), (right, bottom) = corners
    return bool(len(shapes.tree.query(shapely.box(left, top, right, bottom), "intersects")))
