"""Selects by click and by box, and moves what is selected."""

import math
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt

from pointwork.editing.items import Ref, ids_of
from pointwork.editing.track.arranging import handles, move, slide
from pointwork.editing.track.laying import connect
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.highlight import Highlight
from pointwork.gui.canvas.picking import Snap, on_grid
from pointwork.gui.canvas.shapes import Shapes
from pointwork.gui.canvas.tool import Pointer, Tool, paint_snap
from pointwork.gui.theme import faded
from pointwork.model.project import Point, Project

_DRAG_PX = 4.0
_MOST_WIDE = 400


class _Dragged:
    """The lines that a move carries along whole, and those that it stretches."""

    def __init__(self, shapes: Shapes, refs: frozenset[Ref]) -> None:
        moving = handles(shapes.project, refs)
        nodes, network = ids_of(moving, "node"), shapes.network
        self.only_node = next(iter(nodes)) if len(moving) == 1 and nodes else None
        self.points = [network.point(node) for node in sorted(nodes)]
        self.points += [network.edges[r.id].via[r.bend] for r in sorted(moving) if r.kind == "bend"]
        self.carried: list[QLineF] = []
        self.stretched: list[tuple[Point, Point]] = []  # the fixed end first
        for name in {leg.edge for node in nodes for leg in network.leaving[node]} | ids_of(
            moving, "bend"
        ):
            edge = network.edges[name]
            bends = (Ref("bend", name, i) in moving for i in range(len(edge.via)))
            points = zip(
                shapes.lines[name], (edge.from_ in nodes, *bends, edge.to in nodes), strict=True
            )
            for (a, a_moves), (b, b_moves) in pairwise(points):
                if a_moves and b_moves:
                    self.carried.append(QLineF(*a, *b))
                elif a_moves or b_moves:
                    self.stretched.append((b, a) if a_moves else (a, b))


class SelectTool(Tool):
    name = "select"
    cursor = Qt.CursorShape.ArrowCursor
    _from: Pointer | None = None
    _grabbed: Ref | None = None
    _dragged: _Dragged | None = None
    _boxing = False

    def hint(self) -> str:
        if self._dragged is not None:
            return "Let go to move it there. Alt ignores the grid, and Esc cancels."
        if not self.document.project.edges:
            return "Press T to draw track, or insert a template."
        if not self.document.project.trains and not self.document.selection:
            return "Press S for signals, P for platforms, and N to add a train."
        return "Click or drag a box to select; drag to move. Scroll to zoom; right-drag to pan."

    def press(self, pointer: Pointer) -> None:
        self._from = pointer
        self._grabbed = ref = self.canvas.pick(pointer.at)
        selection = self.document.selection
        if ref is not None and pointer.shift:
            self.document.select(selection ^ {ref})
        elif ref is not None and ref not in selection:
            self.document.select([ref])

    def move(self, pointer: Pointer) -> None:
        if self._from is None or self._dragged or self._boxing:
            return
        if math.dist(pointer.at, self._from.at) * self.canvas.view.scale > _DRAG_PX:
            if self._grabbed in self.document.selection:
                dragged = _Dragged(self.canvas.shapes, self.document.selection)
                self._dragged = dragged if dragged.points else None
            self._boxing = self._dragged is None

    def release(self, pointer: Pointer) -> None:
        start, grabbed, dragged, boxing = self._from, self._grabbed, self._dragged, self._boxing
        if start is None:
            return
        kept = self.document.selection if start.shift else frozenset()
        if dragged is not None:
            self._drop(dragged, start, pointer)
        elif boxing:
            xs, ys = (sorted(pair) for pair in zip(start.at, pointer.at, strict=True))
            self.document.select(kept | self.canvas.picker().within((xs[0], ys[0], xs[1], ys[1])))
        elif not start.shift:
            self.document.select([grabbed] if grabbed else [])
            if grabbed is not None and grabbed.kind == "train":
                self.canvas.train_clicked.emit()
        self.cancel()

    def double_click(self, pointer: Pointer) -> None:
        if self.document.selection:
            self.canvas.inspect_requested.emit()

    def cancel(self) -> bool:
        busy = self._from is not None
        self._from = self._grabbed = self._dragged = None
        self._boxing = False
        return busy

    def _target(
        self, dragged: _Dragged, start: Pointer, pointer: Pointer
    ) -> tuple[Point, Snap, bool]:
        """The offset of the move; where it lands; and whether it slides along its own track."""
        by = pointer.at[0] - start.at[0], pointer.at[1] - start.at[1]
        x, y = dragged.points[0]
        wanted, node = (x + by[0], y + by[1]), dragged.only_node
        if len(dragged.points) > 1:
            by = by if pointer.alt else on_grid(by)
            return by, Snap((x + by[0], y + by[1])), False
        picker = self.canvas.picker()
        legs = [leg.edge for leg in self.canvas.shapes.network.leaving.get(node or "", ())]
        sliding = len(legs) == 2 and any(edge in legs for edge in picker.edges_near(wanted))
        if sliding or node is not None:
            snap = picker.snap(wanted, not pointer.alt, besides="" if sliding else node or "")
        else:
            snap = Snap(wanted if pointer.alt else on_grid(wanted))
        return (snap.point[0] - x, snap.point[1] - y), snap, sliding

    def _drop(self, dragged: _Dragged, start: Pointer, pointer: Pointer) -> None:
        by, snap, sliding = self._target(dragged, start, pointer)
        node, selection = dragged.only_node, self.document.selection

        def moved(project: Project) -> Project:
            if node is not None and sliding:
                return slide(project, node, snap.point)
            project = move(project, selection, by)
            return connect(project, node) if node is not None and snap.edge else project

        if by != (0, 0):
            self.document.apply("Move", moved)

    def paint(self, brush: Brush, pointer: Pointer | None) -> None:
        if pointer is None:
            return
        accent, start = brush.theme.accent, self._from
        if start is None:
            if (ref := self.canvas.pick(pointer.at)) is not None:
                Highlight(self.canvas.shapes, [ref]).paint(brush, 0.4)
        elif self._boxing:
            brush.painter.setPen(brush.pen(accent, 1))
            brush.painter.setBrush(faded(accent, 0.1))
            brush.painter.drawRect(
                QRectF(brush.view.to_screen(start.at), brush.view.to_screen(pointer.at))
            )
        elif (dragged := self._dragged) is not None:
            (dx, dy), snap, sliding = self._target(dragged, start, pointer)
            width_px = 2 if len(dragged.carried) + len(dragged.stretched) <= _MOST_WIDE else 0
            if not sliding:
                brush.lines(
                    [QLineF(*a, b[0] + dx, b[1] + dy) for a, b in dragged.stretched],
                    accent,
                    width_px,
                )
            paint_snap(brush, snap, "join" if snap.edge and not sliding else "")
            brush.painter.translate(QPointF(dx, dy) * brush.view.scale)
            brush.lines(dragged.carried, accent, width_px)
