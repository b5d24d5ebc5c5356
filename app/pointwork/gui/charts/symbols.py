"""The small symbols that mark a point of a diagram, at the same size at any zoom."""

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF


def paint_symbol(painter: QPainter, shape: str, at: QPointF, colour: str) -> None:
    """`shape` is dot, ring, cross or diamond."""
    painter.setPen(QPen(QColor(colour), 1.6))
    painter.setBrush(QColor(colour if shape in ("dot", "diamond") else "transparent"))
    if shape == "cross":
        painter.drawLines([QLineF(at - d, at + d) for d in (QPointF(4, 4), QPointF(4, -4))])
    elif shape == "diamond":
        corners = (-4, 0), (0, -4), (4, 0), (0, 4)
        painter.drawPolygon(QPolygonF([at + QPointF(x, y) for x, y in corners]))
    else:
        radius_px = 4.5 if shape == "ring" else 2.2
        painter.drawEllipse(at, radius_px, radius_px)
