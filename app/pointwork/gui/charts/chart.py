"""Shows a Figure in pyqtgraph, with the clock's line, and turns the pointer into requests."""

from dataclasses import replace
from html import escape
from typing import TypeVar

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from pointwork.gui.charts.axes import ScaleAxis
from pointwork.gui.charts.figure import Figure, Scale
from pointwork.gui.charts.marks import Hit, Marks
from pointwork.gui.theme import Theme

_SIDES = ("bottom", "top", "left", "right")
_CLICK_PX = 4
_T = TypeVar("_T")


class Chart(pg.PlotWidget):  # type: ignore[misc]
    time_clicked = Signal(float)
    train_clicked = Signal(str)
    train_shifted = Signal(str, float)
    opened = Signal(str)  # by a double click, in a figure whose marks can be opened

    def __init__(self, theme: Theme) -> None:
        super().__init__(
            background=theme.paper, axisItems={s: ScaleAxis(s) for s in _SIDES}, enableMenu=False
        )
        self.figure: Figure | None = None
        self.caption = ""
        self._theme = theme
        self._swapped = False
        self._from_u = 0.0
        self._pressed: tuple[QPointF, Hit | None] | None = None
        plot = self.getPlotItem()
        plot.hideButtons()
        plot.layout.setContentsMargins(4, 8, 8, 2)
        for side in _SIDES:
            axis = plot.getAxis(side)
            axis.setPen(theme.faint_ink)
            axis.setTextPen(theme.ink)
            axis.setTickPen(theme.faint_ink)
        self.marks = Marks(theme.paper)
        plot.addItem(self.marks, ignoreBounds=True)
        self._now = pg.InfiniteLine(pen=pg.mkPen(theme.accent, width=1.5))
        self._now.setZValue(10)
        self._now.hide()
        plot.addItem(self._now, ignoreBounds=True)

    def show_figure(self, figure: Figure, swapped: bool = False, keep_view: bool = False) -> None:
        self.figure, self._swapped = figure, swapped
        across, upright = (figure.v, figure.u) if swapped else (figure.u, figure.v)
        self._show_scale(across, "bottom", "top")
        self._show_scale(upright, "left", "right")
        self.getPlotItem().invertY(upright.downwards)
        self._now.setAngle(0 if swapped else 90)
        self.marks.show_figure(figure, swapped)
        if not keep_view:
            self.fit()

    def fit(self) -> None:
        if self.figure is not None:
            x, y = self._xy(
                (self.figure.u.low, self.figure.u.high), (self.figure.v.low, self.figure.v.high)
            )
            self.getPlotItem().setRange(xRange=x, yRange=y, padding=0)

    def ranges(self) -> tuple[list[float], list[float]]:
        """What is in view, along u and along v."""
        return self._xy(*self.getPlotItem().viewRange())

    def cut_to_view(self, figure: Figure) -> Figure:
        u, v = self.ranges()
        return replace(
            figure,
            u=figure.u._replace(low=u[0], high=u[1]),
            v=figure.v._replace(low=v[0], high=v[1]),
        )

    def is_zoomed(self) -> bool:
        if self.figure is None:
            return False
        whole = [[scale.low, scale.high] for scale in (self.figure.u, self.figure.v)]
        return not np.allclose(self.ranges(), whole, rtol=0)

    def show_time(self, time_s: float) -> None:
        if self.figure is None:
            return
        self._now.setVisible(self.figure.u.kind == "clock")
        if self.figure.points_at is None:
            self._now.setValue(time_s)
        else:
            self.marks.dots = self.figure.points_at(time_s)
            self.marks.update()

    def _xy(self, u: _T, v: _T) -> tuple[_T, _T]:
        return (v, u) if self._swapped else (u, v)

    def _show_scale(self, scale: Scale, near: str, far: str) -> None:
        """Names go on the far side of a scale that also has numbers."""
        plot = self.getPlotItem()
        named = scale.kind != "names" and bool(scale.names)
        plot.getAxis(near).show_scale(scale, scale.kind)
        plot.getAxis(near).setLabel(escape(scale.title), color=self._theme.ink)
        plot.getAxis(near).setGrid(False if named else 40)
        plot.getAxis(far).show_scale(scale, "names")
        plot.getAxis(far).setGrid(40)
        plot.showAxis(far, named)

    def _point(self, event: QMouseEvent) -> tuple[float, float] | None:
        box, at = self.getPlotItem().vb, self.mapToScene(event.position().toPoint())
        if self.figure is None or not (self._pressed or box.sceneBoundingRect().contains(at)):
            return None
        point = box.mapSceneToView(at)
        return self._xy(point.x(), point.y())

    def _shiftable(self, hit: Hit | None) -> bool:
        figure = self.figure
        return bool(
            hit and hit.on_trace and figure and figure.shiftable and figure.u.kind == "clock"
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (point := self._point(event)):
            self._pressed, self._from_u = (event.position(), self.marks.hit(*point)), point[0]
            if self._shiftable(self._pressed[1]):
                return
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self._point(event)
        if self._pressed and point and (hit := self._pressed[1]) and self._shiftable(hit):
            if (
                self.marks.ghost
                or (event.position() - self._pressed[0]).manhattanLength() > _CLICK_PX
            ):
                self.marks.ghost = hit.train, float(round(point[0] - self._from_u))
                self.marks.update()
                self._tell(event, f"{hit.train}: {self.marks.ghost[1]:+.0f} s")
            return
        super().mouseMoveEvent(event)
        if point and self.figure and not event.buttons():
            hit = self.marks.hit(*point)
            self.viewport().setCursor(
                Qt.CursorShape.SizeAllCursor if self._shiftable(hit) else Qt.CursorShape.ArrowCursor
            )
            lines = [(hit.caption or hit.train) if hit else "", self.figure.describe(*point)]
            self._tell(event, "\n".join(filter(None, lines)))
        else:
            self._tell(event, "")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        point, pressed, ghost = self._point(event), self._pressed, self.marks.ghost
        self._drop_gesture()
        super().mouseReleaseEvent(event)
        if ghost is not None:
            self.train_shifted.emit(*ghost)
        elif (
            pressed
            and point
            and self.figure
            and (event.position() - pressed[0]).manhattanLength() <= _CLICK_PX
        ):
            time_s = self.figure.time_at(*point) if self.figure.time_at else point[0]
            if time_s is not None:
                self.time_clicked.emit(time_s)
            if pressed[1] is not None and pressed[1].train:
                self.train_clicked.emit(pressed[1].train)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = self._point(event) if self.figure and self.figure.openable else None
        if point and (hit := self.marks.hit(*point)) and hit.train:
            self.opened.emit(hit.train)
        else:
            self.fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Any other key is the window's: Esc closes a dialog."""
        event.setAccepted(event.key() == Qt.Key.Key_Escape and self._pressed is not None)
        if event.isAccepted():
            self._drop_gesture()

    def leaveEvent(self, event: QEvent) -> None:
        QToolTip.hideText()
        super().leaveEvent(event)

    def _drop_gesture(self) -> None:
        self._pressed = self.marks.ghost = None
        self.marks.update()

    def _tell(self, event: QMouseEvent, text: str) -> None:
        self.caption = text
        rich = f"<p style='white-space: pre'>{escape(text)}</p>" if text else ""
        QToolTip.showText(event.globalPosition().toPoint(), rich, self)
