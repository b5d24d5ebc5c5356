"""A glow on some items: the selection, or what the pointer is over."""

from collections.abc import Collection, Iterable

from pointwork.editing.items import Ref, ids_of
from pointwork.gui.canvas.brush import Brush
from pointwork.gui.canvas.layout_painting import PLATFORM_PX, paint_signal
from pointwork.gui.canvas.shapes import Shapes, as_lines
from pointwork.gui.theme import faded
from pointwork.interlocking.network import Arc

_MOST_WIDE = 400
_MOST_DOTS = 300


class Highlight:
    """The lines and points are found once, and painted in many frames."""

    def __init__(
        self, shapes: Shapes, refs: Collection[Ref] = (), arcs: Iterable[Arc] = ()
    ) -> None:
        chosen, network = frozenset(refs), shapes.network
        edges = ids_of(chosen, "edge") | {arc.edge for arc in arcs}
        self._lines = as_lines(shapes.lines[edge] for edge in edges if edge in shapes.lines)
        platforms, signals = ids_of(chosen, "platform"), ids_of(chosen, "signal")
        self._bands = as_lines(
            shapes.lines[e] for p in shapes.project.platforms if p.id in platforms for e in p.edges
        )
        self._points = [network.point(node) for node in ids_of(chosen, "node")]
        self._bends = [network.edges[ref.id].via[ref.bend] for ref in chosen if ref.kind == "bend"]
        self._bends += [
            point for edge in ids_of(chosen, "edge") for point in network.edges[edge].via
        ]
        numbers = (
            [i for i, s in enumerate(shapes.project.signals) if s.id in signals] if signals else []
        )
        self._signals = [shapes.signal_marker(i) for i in numbers[:_MOST_DOTS]]

    def paint(self, brush: Brush, strength: float = 1.0) -> None:
        theme = brush.theme
        colour = faded(theme.accent, strength)
        if len(self._lines) + len(self._bands) > _MOST_WIDE:
            brush.lines(self._lines, colour, 0)
            return
        brush.lines(
            self._bands,
            faded(theme.accent, 0.35 * strength),
            (PLATFORM_PX + 3) * brush.size,
            flat=True,
        )
        brush.lines(self._lines, colour, max(5 * brush.size, 3))
        for marker in self._signals:
            paint_signal(brush, marker, colour, colour)
        for point in self._bends[:_MOST_DOTS]:
            brush.dot(point, 3.5, theme.paper, colour)
        for point in self._points[:_MOST_DOTS]:
            brush.dot(point, 3 + 3 * brush.size, faded(theme.accent, 0.45 * strength), colour)
