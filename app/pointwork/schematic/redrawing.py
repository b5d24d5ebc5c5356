"""Sets the connected parts side by side, and gives the project their lines as its drawing."""

from msgspec.structs import replace

from pointwork.interlocking.moves import allowed_pairs
from pointwork.interlocking.network import Network
from pointwork.model.geometry import corners
from pointwork.model.project import Node, Point, Project
from pointwork.schematic.columns import Spot
from pointwork.schematic.graph import Chain, Link
from pointwork.schematic.rows import ROW

GRID = 20.0  # that of the editor
_APART = 4 * ROW

Lines = dict[Link, list[Spot]]


def redrawn(project: Project, network: Network, chains: list[Chain], parts: list[Lines]) -> Project:
    lone = [node for node, legs in network.leaving.items() if not legs]
    lines, bottom = _shelved(parts)
    points = {node: (i * ROW * GRID, bottom * GRID) for i, node in enumerate(lone)}
    vias: dict[str, tuple[Point, ...]] = {}
    for chain in chains:
        arcs = iter(chain.arcs)
        line: list[Point] = []
        for x, y, node in (spot for link in chain.links for spot in lines[link]):
            line.append((x * GRID, y * GRID))
            if node is not None:
                points[node] = line[-1]
                if len(line) > 1:
                    arc = next(arcs)
                    forward = network.edges[arc.edge].from_ == arc.start
                    vias[arc.edge] = corners(line if forward else line[::-1])
                    del line[:-1]
    project = replace(
        project,
        nodes=tuple(replace(n, x=points[n.id][0], y=points[n.id][1]) for n in project.nodes),
        edges=tuple(replace(e, via=vias[e.id], length_as_drawn=False) for e in project.edges),
    )
    new = Network(project)
    return replace(project, nodes=tuple(_with_moves(n, network, new) for n in project.nodes))


def _shelved(parts: list[Lines]) -> tuple[Lines, int]:
    """In shelves as wide as the widest part. Also gives the height that is free below them."""
    boxes = []
    for part in parts:
        xs, ys, _ = zip(*(spot for line in part.values() for spot in line), strict=True)
        top = min(ys) // ROW * ROW
        boxes.append((min(xs), top, max(xs) - min(xs), -((top - max(ys)) // ROW) * ROW))
    widest = max((box[2] for box in boxes), default=0)
    lines: Lines = {}
    x = y = bottom = 0
    for part, (left, top, width, height) in zip(parts, boxes, strict=True):
        if x + width > widest:
            x, y = 0, bottom
        for link, line in part.items():
            lines[link] = [Spot(s.x - left + x, s.y - top + y, s.node) for s in line]
        x, bottom = x + width + _APART, max(bottom, y + height + 2 * ROW)
    return lines, bottom


def _with_moves(node: Node, old: Network, new: Network) -> Node:
    """Moves that came from angles are listed, if the new angles would give others."""
    before, after = (allowed_pairs(own, node.id, old.settings.max_turn_deg) for own in (old, new))
    if set(before) == set(after):
        return node
    return replace(node, moves=tuple((a.edge, b.edge) for a, b in before))
