"""The stages of a layout, in order. docs/schematic.md describes them."""

from collections.abc import Callable
from statistics import fmean

from pointwork.interlocking.network import Network
from pointwork.model.project import Project
from pointwork.schematic.columns import Columns
from pointwork.schematic.drawn import OldDrawing
from pointwork.schematic.flyovers import add_flyovers
from pointwork.schematic.graph import Leg, Vertex, connected_parts
from pointwork.schematic.redrawing import Lines, redrawn
from pointwork.schematic.rows import heights_of
from pointwork.schematic.skeleton import keep_west_left, skeleton_of
from pointwork.schematic.strokes import Strokes
from pointwork.schematic.sweep import sweep
from pointwork.schematic.turns import add_turns
from pointwork.schematic.undrawn import Hands, embed_undrawn


def make_schematic(
    project: Project,
    checkpoint: Callable[[float], None] = lambda share: None,
    hands: Hands | None = None,
) -> Project:
    """Only the drawing changes: lengths and moves stay as they were.

    `checkpoint` is told the share that is done, and may raise to cancel. Where the project has no
    usable drawing, `hands` say which legs go left and right.
    """
    checkpoint(0.0)
    network = Network(project)
    skeleton = skeleton_of(network)
    drawing = OldDrawing(network, skeleton)
    if not (drawn := drawing.embed()):
        embed_undrawn(network, skeleton, hands or {}, lambda: checkpoint(0.0))
    parts = [part for part in connected_parts(skeleton.vertices) if part[0].legs]
    parts.sort(key=lambda part: fmean(network.nodes[v.node].y for v in part if v.node))
    total, done = sum(map(len, parts)), 0
    lines = []
    for part in parts:

        def report(share: float, done: int = done, size: int = len(part)) -> None:
            checkpoint((done + share * size) / total)

        done += len(part)
        lines.append(_lay_out(network, part, drawing.outside(part) if drawn else None, report))
    project = redrawn(project, network, skeleton.chains, lines)
    checkpoint(1.0)
    return project


def _lay_out(
    network: Network, part: list[Vertex], outside: Leg | None, report: Callable[[float], None]
) -> Lines:
    add_flyovers(part, lambda: report(0.1))
    outside = add_turns(part, outside, lambda: report(0.2))
    keep_west_left(network, part)
    strokes = Strokes(part)
    steps = sweep(part, outside, strokes, lambda: report(0.3))
    heights = heights_of(steps, strokes, lambda: report(0.5))
    return Columns(network, steps, strokes, heights).lines(lambda: report(0.75))
