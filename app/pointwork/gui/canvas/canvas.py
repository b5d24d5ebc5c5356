"""The widget that shows the layout and the trains, and zooms and pans."""

from dataclasses import replace

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import paint_layout
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.traffic_painting import paint_traffic
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.clock import Clock
from pointwork.gui.document import Document
from pointwork.gui.theme import Theme

_ZOOM_PER_NOTCH = 1.25


class Canvas(QWidget):
    def __init__(self, document: Document, clock: Clock, theme: Theme) -> None:
        super().__init__()
        self._document = document
        self._clock = clock
        self._theme = theme
        self.shapes = Shapes(document.project)
        self.view = Viewport(self.width(), self.height())
        self._keeps_fitting = True
        self._grabbed_at: QPointF | None = None
        self._backdrop: tuple[object, QPixmap] | None = None
        self.setMinimumSize(320, 140)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        document.changed.connect(self._reshape)
        document.opened.connect(self.fit)
        document.plan_changed.connect(self.update)
        clock.moved.connect(self.update)

    def fit(self) -> None:
        self._show(self.view.fitted(self.shapes.bounds))
        self._keeps_fitting = True

    def zoom(self, notches: float, about: QPointF | None = None) -> None:
        centre = self.view.rect().center() if about is None else about
        self._show(self.view.zoomed(_ZOOM_PER_NOTCH**notches, centre))

    def _show(self, view: Viewport) -> None:
        self.view = view
        self._keeps_fitting = False
        self.update()

    def _reshape(self) -> None:
        self.shapes = Shapes(self._document.project)
        self.update()

    def _brush(self, painter: QPainter) -> Brush:
        painter.setFont(self.font())
        return Brush(painter, self.view, self._theme, self.shapes.grain)

    def _layout_picture(self) -> QPixmap:
        """Kept between frames, so that playback only paints what moves."""
        ratio = self.devicePixelRatioF()
        key = self.shapes, self.view, self._theme, ratio
        if self._backdrop is None or self._backdrop[0] != key:
            pixmap = QPixmap(self.size() * ratio)
            pixmap.setDevicePixelRatio(ratio)
            pixmap.fill(QColor(self._theme.paper))
            with QPainter(pixmap) as painter:
                paint_layout(self._brush(painter), self.shapes)
            self._backdrop = key, pixmap
        return self._backdrop[1]

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._layout_picture())
            if (replay := self._document.replay) is not None:
                paint_traffic(self._brush(painter), self.shapes, replay, self._clock.time_s)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view = replace(self.view, width=self.width(), height=self.height())
        if self._keeps_fitting:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(event.angleDelta().y() / 120, event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grabbed_at = event.position()
        self.setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grabbed_at is not None:
            self._show(self.view.panned(event.position() - self._grabbed_at))
            self._grabbed_at = event.position()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._grabbed_at = None
        self.unsetCursor()
