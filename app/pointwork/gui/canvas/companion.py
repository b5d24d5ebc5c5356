"""A second view of the layout, which plays another plan on the same clock."""

from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from pointwork.gui.canvas.backdrop import Backdrop
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.canvas import Canvas
from pointwork.gui.canvas.caption import paint_caption
from pointwork.gui.canvas.traffic_painting import TrafficPainter
from pointwork.gui.state.clock import Clock


class Companion(QWidget):
    """It follows the main canvas's zoom and pan."""

    def __init__(self, canvas: Canvas, clock: Clock) -> None:
        super().__init__()
        self._canvas, self._clock = canvas, clock
        self._backdrop = Backdrop()
        self._traffic: TrafficPainter | None = None
        self.hide()
        canvas.document.plan_changed.connect(self._refresh)
        for signal in clock.moved, canvas.view_changed:
            signal.connect(self.update)

    def _refresh(self) -> None:
        other = self._canvas.document.compared
        self._traffic = None if other is None else TrafficPainter(self._canvas.shapes, other)
        self.setVisible(other is not None)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if (traffic := self._traffic) is None:
            return
        scene = self._canvas.scene()
        scene = scene._replace(view=replace(scene.view, width=self.width(), height=self.height()))
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop.picture(scene, self.font(), moving=False))
            brush = Brush(painter, scene.view, scene.theme, scene.shapes.grain)
            painter.setPen(scene.theme.rule)
            painter.drawLine(QPointF(0, 0.5), QPointF(self.width(), 0.5))
            traffic.paint(brush, self._clock.time_s, self._canvas.document.profile)
            paint_caption(brush, traffic.replay)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._canvas.wheelEvent(event)
