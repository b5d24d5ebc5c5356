"""The widget that shows the layout and the trains, zooms and pans, and feeds the current tool."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from pointwork.editing.items import Ref, ids_of
from pointwork.editing.track.arranging import bounds
from pointwork.gui.canvas.backdrop import Backdrop, Scene
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.caption import paint_caption
from pointwork.gui.canvas.highlight import Highlight
from pointwork.gui.canvas.overlay_painting import paint_moves
from pointwork.gui.canvas.picking import Picker
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.tool import Pointer, Tool
from pointwork.gui.canvas.traffic_painting import TrafficPainter
from pointwork.gui.canvas.viewport import Viewport
from pointwork.gui.look import Look
from pointwork.gui.state.clock import Clock
from pointwork.gui.state.derived import same_layout
from pointwork.gui.state.document import Document
from pointwork.interlocking.network import Arc
from pointwork.model.project import Point

_ZOOM_PER_NOTCH = 1.25
_SETTLE_MS = 120
_LEFT = Qt.MouseButton.LeftButton


class Canvas(QWidget):
    tool_changed = Signal()
    hint_changed = Signal()
    view_changed = Signal()
    train_clicked = Signal()
    menu_requested = Signal(QPoint)
    inspect_requested = Signal()

    def __init__(
        self,
        document: Document,
        clock: Clock,
        look: Look,
        tools: Mapping[str, Callable[["Canvas"], Tool]],
    ) -> None:
        super().__init__()
        self.document, self._clock, self._look, self._tools = document, clock, look, tools
        self.shapes = Shapes(document.project)
        self.view = Viewport(self.width(), self.height())
        self.overlay = "none"
        self.tool = tools["select"](self)
        self._pointer: Pointer | None = None
        self._selected = self._lit = Highlight(self.shapes)
        self._backdrop = Backdrop()
        self._traffic: TrafficPainter | None = None
        self._keeps_fitting = True
        self._pan_from: QPointF | None = None
        self._panned = False
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settling.timeout.connect(self.update)
        self.setMinimumSize(320, 140)
        self.setMouseTracking(True)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        document.changed.connect(self._reshape)
        document.opened.connect(self.fit)
        document.selection_changed.connect(self._reselect)
        document.plan_changed.connect(self._reselect)
        for signal in clock.moved, look.changed, document.derived_changed:
            signal.connect(self.update)

    def use(self, tool: "str | Tool") -> None:
        self.tool = self._tools[tool](self) if isinstance(tool, str) else tool
        self.setCursor(self.tool.cursor)
        self.setFocus()
        self.tool_changed.emit()
        self._after_input()

    def picker(self) -> Picker:
        return Picker(self.shapes, self.view)

    def pick(self, point: Point) -> Ref | None:
        pixel, reach = self.view.to_screen(point), 6 / self.view.scale
        train = (
            self._traffic.train_at(pixel, point, reach)
            if self._traffic and self.overlay == "none"
            else None
        )
        return Ref("train", train) if train else self.picker().pick(point)

    def show_overlay(self, overlay: str) -> None:
        self.overlay = overlay
        self.update()

    def light_route(self, arcs: Sequence[Arc]) -> None:
        self._lit = Highlight(self.shapes, arcs=arcs)
        self.update()

    def fit(self) -> None:
        self.show_view(self.view.fitted(self.shapes.bounds))
        self._keeps_fitting = True

    def reveal(self, refs: frozenset[Ref]) -> None:
        """Select items, and bring them into the middle of the view."""
        self.document.select(refs)
        if (box := bounds(self.document.project, refs)) is not None:
            fitted = self.view.fitted(box)
            legible = max(self.view.scale, 50 / self.shapes.grain)
            self.show_view(
                replace(fitted, scale=legible if box[:2] == box[2:] else min(fitted.scale, legible))
            )

    def zoom(self, notches: float, about: QPointF | None = None) -> None:
        centre = self.view.rect().center() if about is None else about
        self._settling.start()
        self.show_view(self.view.zoomed(_ZOOM_PER_NOTCH**notches, centre))

    def show_view(self, view: Viewport) -> None:
        self.view = view
        self._keeps_fitting = False
        self.update()
        self.view_changed.emit()

    def _reshape(self) -> None:
        if not same_layout(self.shapes.project, self.document.project):
            self.shapes = Shapes(self.document.project)
            self._keeps_fitting = False
            self.light_route(())
        self.tool.cancel()

    def _reselect(self) -> None:
        selection, replay = self.document.selection, self.document.replay
        if replay is not (self._traffic and self._traffic.replay):
            self._traffic = None if replay is None else TrafficPainter(self.shapes, replay)
        trains = ids_of(selection, "train")
        routes = (
            (arc for m in replay.motions if m.train.id in trains for arc in m.arcs)
            if replay
            else ()
        )
        self._selected = Highlight(self.shapes, selection, routes)
        self._after_input()

    def _after_input(self) -> None:
        self.hint_changed.emit()
        self.update()

    def scene(self) -> Scene:
        document = self.document
        return Scene(
            self.shapes,
            self.view,
            self._look.theme,
            self.devicePixelRatioF(),
            grid=self.tool.name in ("track", "place") or not self.shapes.lines,
            lit=self._traffic is not None and self.overlay == "none",
            overlay=self.overlay,
            derived=None if self.overlay == "none" else document.derived,
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        document, theme, scene = self.document, self._look.theme, self.scene()
        with QPainter(self) as painter:
            painter.drawPixmap(
                0, 0, self._backdrop.picture(scene, self.font(), self._settling.isActive())
            )
            brush = Brush(painter, self.view, theme, self.shapes.grain)
            if not self.shapes.lines:
                painter.setPen(theme.faint_ink)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.tool.first_step())
            self._selected.paint(brush)
            if (traffic := self._traffic) is not None and self.overlay == "none":
                traffic.paint(brush, self._clock.time_s, document.profile)
                paint_caption(brush, traffic.replay)
            self._lit.paint(brush)
            if len(document.selection) == 1 and (derived := document.derived) is not None:
                for node in filter(
                    self.shapes.network.is_switch, ids_of(document.selection, "node")
                ):
                    paint_moves(brush, derived.interlocking, node)
            self.tool.paint(brush, None if self._pan_from else self._pointer)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view = replace(self.view, width=self.width(), height=self.height())
        if self._keeps_fitting:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Only a trackpad scrolls in phases. It pans, as in other programs, and a pinch zooms."""
        zooming = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if zooming or event.phase() == Qt.ScrollPhase.NoScrollPhase:
            self.zoom(event.angleDelta().y() / 120, event.position())
        elif not event.pixelDelta().isNull():
            self._settling.start()
            self.show_view(self.view.panned(QPointF(event.pixelDelta())))

    def _feed(self, event: QMouseEvent, to: Callable[[Pointer], None]) -> None:
        held, key = event.modifiers(), Qt.KeyboardModifier
        adding = bool(held & (key.ShiftModifier | key.ControlModifier))
        self._pointer = Pointer(
            self.view.to_drawing(event.position()), adding, bool(held & key.AltModifier)
        )
        to(self._pointer)
        self._after_input()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == _LEFT:
            self._feed(event, self.tool.press)
        else:
            self._pan_from, self._panned = event.position(), False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == _LEFT:
            self._feed(event, self.tool.double_click)
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is None:
            self._feed(event, self.tool.move)
        elif self._panned or (event.position() - self._pan_from).manhattanLength() > 3:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self._settling.start()
            self.show_view(self.view.panned(event.position() - self._pan_from))
            self._pan_from, self._panned = event.position(), True

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == _LEFT:
            self._feed(event, self.tool.release)
            return
        self._pan_from = None
        self.setCursor(self.tool.cursor)
        if event.button() == Qt.MouseButton.RightButton and not self._panned:
            self._context(event)

    def _context(self, event: QMouseEvent) -> None:
        if self.tool.name != "select":
            self.tool.finish()
            self._after_input()
            return
        ref = self.pick(self.view.to_drawing(event.position()))
        if ref not in self.document.selection:
            self.document.select([ref] if ref else [])
        self.menu_requested.emit(event.globalPosition().toPoint())

    def leaveEvent(self, event: QEvent) -> None:
        self._pointer = None
        self.update()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            # Backspace takes back a tool's click, and one too many must not delete anything.
            if event.key() == Qt.Key.Key_Backspace and self.tool.name != "select":
                event.accept()
                return True
        elif (
            isinstance(event, QNativeGestureEvent)
            and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture
        ):
            self.zoom(event.value() / (_ZOOM_PER_NOTCH - 1), event.position())
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.tool.finish()
        elif event.key() == Qt.Key.Key_Backspace:
            self.tool.step_back()
        elif event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)
        elif not self.tool.cancel():
            if self.tool.name == "select":
                self.document.select([])
            self.use("select")
        self._after_input()
