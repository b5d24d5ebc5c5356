"""The order of each switch's legs where there is no drawing: from hands, or else guessed."""

from collections.abc import Callable, Hashable, Mapping
from typing import Literal, cast

import networkx as nx

from pointwork.interlocking.network import Network
from pointwork.schematic.faces import Faces, excess_of, face_from
from pointwork.schematic.graph import (
    Leg,
    Vertex,
    connected_parts,
    links_of,
    orient,
    spanning_tree,
)
from pointwork.schematic.skeleton import Skeleton, keep_west_left

Hand = Literal["left", "straight", "right"]
# By node and edge: which way a leg goes, as seen from the node.
Hands = Mapping[tuple[str, str], Hand]

_RANK = {"left": -1, "straight": 0, "right": 1}
# Planarity tests take time in proportion to the size of the graph.
_LEGS_TESTED = 100_000
_FEWEST_TESTS = 30
_Wire = tuple[Hashable, Hashable]


def embed_undrawn(
    network: Network, skeleton: Skeleton, hands: Hands, checkpoint: Callable[[], None]
) -> None:
    rank = {
        leg: _RANK[hands[arc.start, arc.edge]]
        for leg, arc in skeleton.arc_of.items()
        if (arc.start, arc.edge) in hands
    }
    for vertex in skeleton.vertices:
        _divide(vertex)
        _cross(vertex, 0)
    for part in connected_parts(skeleton.vertices):
        switches = [vertex for vertex in part if len(vertex.legs) > 2]
        told = [vertex for vertex in switches if any(rank.get(leg) for leg in vertex.legs)]
        free = [vertex for vertex in switches if not any(rank.get(leg) for leg in vertex.legs)]
        if len(free) > len(told):
            _guess(network, part, checkpoint)
            sides = [[rank.get(leg, 0) for leg in side] for v in told for side in v.sides if side]
            if sum(side[-1] - side[0] for side in sides) < 0:
                for vertex in part:
                    vertex.mirror()
        for vertex in told:
            _follow_hands(vertex, rank)
        orient(part)
        keep_west_left(network, part)
        _mend(part, told, free, checkpoint)


def _mend(
    part: list[Vertex], told: list[Vertex], free: list[Vertex], checkpoint: Callable[[], None]
) -> None:
    """Hands may ask for a flyover, but not that a plain line winds round its own end."""
    if _is_plain(part):
        return
    # Some producers give the hands of trailing switches as seen along the line, not from the toe.
    trailing = [vertex for vertex in told if len(vertex.sides[0]) > len(vertex.sides[1])]
    for _ in range(2):
        for vertex in trailing:
            vertex.mirror()
        if _is_plain(part):
            return
    through = all(link.start.side != link.end.side for link in links_of(part))
    while True:
        changed = False
        for vertices, is_free in (free, True), (told if through else [], False):
            for vertex in vertices:
                checkpoint()
                changed |= _untangle(vertex, is_free)
        if not changed:
            return


def _is_plain(part: list[Vertex]) -> bool:
    """Whether it can be drawn with no flyover and no turn."""
    excess = Faces(part).excess()
    return [own for own in excess if own] == [-4]


def _divide(vertex: Vertex) -> None:
    """A move passes from one side to the other."""
    side: dict[Leg, int] = {}
    partners: dict[Leg, list[Leg]] = {leg: [] for leg in vertex.legs}
    for a, b in vertex.moves:
        partners[a].append(b)
        partners[b].append(a)
    for first in sorted(partners, key=lambda leg: not partners[leg]):
        if first not in side:
            side[first] = int(2 * sum(side.values()) < len(side))
            queue = [first]
            for leg in queue:
                queue += (new := [other for other in partners[leg] if other not in side])
                side |= dict.fromkeys(new, 1 - side[leg])
    west, east = ([leg for leg in partners if side[leg] == own] for own in (0, 1))
    vertex.sides = west, east


def _is_diamond(vertex: Vertex) -> bool:
    """A crossing or a single slip, whose moves show which legs lie opposite each other."""
    return vertex.is_x and len(vertex.moves) in (2, 3)


def _cross(vertex: Vertex, kept: int) -> None:
    """Orders the other side of a diamond, so that its tracks cross."""
    if _is_diamond(vertex):
        moves = [set(move) for move in vertex.moves]
        if not all({a, b} in moves for a, b in zip(*vertex.sides, strict=True)):
            vertex.sides[1 - kept].reverse()


def _follow_hands(vertex: Vertex, rank: dict[Leg, int]) -> None:
    for side in vertex.sides:
        side.sort(key=lambda leg: rank.get(leg, 0))
        for leg in side:
            leg.diverges = bool(rank.get(leg))
    _cross(vertex, 0 if any(leg.diverges for leg in vertex.sides[0]) else 1)


def _untangle(vertex: Vertex, is_free: bool) -> bool:
    """Reorders its legs to save turns or, if it is free, flyovers: those make fewer faces."""

    def merit() -> tuple[int, int]:
        outlines = {frozenset(own): own for own in map(face_from, vertex.legs)}.values()
        return len(outlines), -sum(excess_of(outline) != 0 for outline in outlines)

    before = merit()
    changes = [vertex.mirror]
    if vertex.is_x and not _is_diamond(vertex):
        changes += [side.reverse for side in vertex.sides]
    for change in changes:
        change()
        if (after := merit()) > before and (is_free or after[0] == before[0]):
            return True
        change()
    return False


def _guess(network: Network, part: list[Vertex], checkpoint: Callable[[], None]) -> None:
    """An order without crossings, and with the track ends in the open at the west and the east."""
    orient(part)
    tree = {leg.link for leg in spanning_tree(part[0]).values() if leg}
    graph: nx.Graph[Hashable] = nx.Graph([("west", "east")])
    for vertex in part:
        graph.add_edges_from(_wires(vertex))
    graph.add_edges_from((link.start, link.end) for link in links_of(part) if link in tree)
    ends = [vertex for vertex in part if len(vertex.legs) == 1]
    ends.sort(key=lambda vertex: not network.is_border(vertex.node or ""))
    wanted: list[_Wire] = [(link.start, link.end) for link in links_of(part) if link not in tree]
    wanted += [(end.legs[0], "west" if end.sides[1] else "east") for end in ends]
    embedding = _embed_most(graph, wanted, checkpoint)
    for vertex in part:
        if _is_diamond(vertex):
            first, second, *_ = vertex.legs
            if embedding[vertex][first]["cw"] is not second:
                vertex.mirror()
            continue
        for i, side in enumerate(vertex.sides):
            if len(side) > 1:
                around = list(embedding.neighbors_cw_order((vertex, i)))
                start = around.index((vertex, 1 - i))
                side[:] = [leg for leg in around[start:] + around[:start] if isinstance(leg, Leg)]


def _wires(vertex: Vertex) -> list[_Wire]:
    """A small graph that allows just the orders which the vertex's legs may have."""
    legs = vertex.legs
    if _is_diamond(vertex):
        return [wire for i in range(4) for wire in ((vertex, legs[i]), (legs[i - 1], legs[i]))]
    return [((vertex, 0), (vertex, 1)), *(((vertex, leg.side), leg) for leg in legs)]


def _embed_most(
    graph: "nx.Graph[Hashable]", wanted: list[_Wire], checkpoint: Callable[[], None]
) -> "nx.PlanarEmbedding[Hashable]":
    """Adds the wires that keep the graph planar, by halving those that do not."""
    batches = [wanted]
    for _ in range(max(_LEGS_TESTED // len(graph), _FEWEST_TESTS)):
        if not batches:
            break
        checkpoint()
        graph.add_edges_from(batch := batches.pop())
        if not nx.is_planar(graph):
            graph.remove_edges_from(batch)
            if half := len(batch) // 2:
                batches += [batch[half:], batch[:half]]
    return cast("nx.PlanarEmbedding[Hashable]", nx.check_planarity(graph)[1])
