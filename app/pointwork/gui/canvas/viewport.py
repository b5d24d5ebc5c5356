"""Which part of the drawing is in view, and how large."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QTransform

from pointwork.model.project import Point

Box = tuple[float, float, float, float]  # left, top, right, bottom

_MARGIN_PX = 56
_SCALES = (1e-7, 40.0)
_LARGEST_FIT = 2.0


@dataclass(frozen=True)
class Viewport:
    width: int
    height: int
    centre: Point = (0.0, 0.0)
    scale: float = 1.0  # pixels for a unit of the drawing

    def to_screen(self, point: Point) -> QPointF:
        return QPointF(
            (point[0] - self.centre[0]) * self.scale + self.width / 2,
            (point[1] - self.centre[1]) * self.scale + self.height / 2,
        )

    def to_drawing(self, pixel: QPointF) -> Point:
        return (
            (pixel.x() - self.width / 2) / self.scale + self.centre[0],
            (pixel.y() - self.height / 2) / self.scale + self.centre[1],
        )

    def transform(self) -> QTransform:
        origin = self.to_screen((0.0, 0.0))
        return QTransform(self.scale, 0, 0, self.scale, origin.x(), origin.y())

    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def box(self, margin_px: float = 0.0) -> Box:
        outer = self.rect().adjusted(-margin_px, -margin_px, margin_px, margin_px)
        return (*self.to_drawing(outer.topLeft()), *self.to_drawing(outer.bottomRight()))

    def fitted(self, box: Box) -> "Viewport":
        left, top, right, bottom = box
        if (left, top) == (right, bottom):
            return Viewport(self.width, self.height, (left, top))
        scale = min(
            max(self.width - 2 * _MARGIN_PX, 1) / max(right - left, 1e-9),
            max(self.height - min(1.6 * _MARGIN_PX, 0.36 * self.height), 1)
            / max(bottom - top, 1e-9),
            _LARGEST_FIT,
        )
        return Viewport(self.width, self.height, ((left + right) / 2, (top + bottom) / 2), scale)

    def panned(self, by: QPointF) -> "Viewport":
        centre = self.centre[0] - by.x() / self.scale, self.centre[1] - by.y() / self.scale
        return Viewport(self.width, self.height, centre, self.scale)

    def zoomed(self, factor: float, about: QPointF) -> "Viewport":
        scale = min(max(self.scale * factor, _SCALES[0]), _SCALES[1])
        scaled = Viewport(self.width, self.height, self.centre, scale)
        return scaled.panned(about - scaled.to_screen(self.to_drawing(about)))
