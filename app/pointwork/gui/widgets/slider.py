"""A slider that goes to where it is clicked, as that of a video does."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSlider, QStyle


class JumpingSlider(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """The handle comes under the pointer first, so that a drag can follow."""
        if event.button() == Qt.MouseButton.LeftButton:
            handle_px = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
            at_px, span_px = round(event.position().x()) - handle_px // 2, self.width() - handle_px
            self.setValue(
                QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), at_px, span_px)
            )
        super().mousePressEvent(event)
