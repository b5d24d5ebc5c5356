"""Reduces a layout to its switches and track ends, and the chains of edges between them."""

from itertools import accumulate
from typing import NamedTuple

from pointwork.interlocking.moves import allowed_pairs
from pointwork.interlocking.network import Arc, Network
from pointwork.schematic.graph import Chain, Joint, Leg, Link, Vertex, links_of


class Skeleton(NamedTuple):
    """All of a vertex's legs are still on its first side."""

    vertices: list[Vertex]
    chains: list[Chain]
    arc_of: dict[Leg, Arc]


def skeleton_of(network: Network) -> Skeleton:
    vertices = {node: Vertex(node) for node, legs in network.leaving.items() if len(legs) != 2}
    station = {edge: p.station for p in network.platforms.values() for edge in p.edges}
    signalled = {signal.node for signal in network.signals.values()}
    chains: list[Chain] = []
    legs: dict[Arc, Leg] = {}
    seen: set[str] = set()
    for node in [*vertices, *network.nodes]:
        for first in network.leaving[node]:
            if first.edge in seen:
                continue
            vertices.setdefault(node, Vertex(node))  # a ring needs one too
            arcs = _follow(network, first, vertices)
            seen.update(arc.edge for arc in arcs)
            edges = [network.edges[arc.edge] for arc in arcs]
            arc_m = [0.0, *accumulate(edge.length_m for edge in edges)]
            inner = zip(arcs[1:], arc_m[1:], strict=False)
            chain = Chain(
                arcs,
                arc_m,
                [station.get(edge.id) for edge in edges],
                [Joint(arc.start, at_m, arc.start in signalled) for arc, at_m in inner],
                sum(edge.max_speed_kmh * edge.length_m for edge in edges) / arc_m[-1],
            )
            chain.links.append(link := Link(chain, vertices[node], vertices[arcs[-1].end]))
            chains.append(chain)
            legs |= {first: link.start, arcs[-1].reverse(): link.end}
    for node, vertex in vertices.items():
        vertex.sides[0].extend(legs[arc] for arc in network.leaving[node])
        pairs = allowed_pairs(network, node, network.settings.max_turn_deg)
        vertex.moves = [(legs[a], legs[b]) for a, b in pairs]
    return Skeleton(list(vertices.values()), chains, {leg: arc for arc, leg in legs.items()})


def keep_west_left(network: Network, part: list[Vertex]) -> None:
    """Turns an oriented part round if need be. With no drawing, its edges run to the right."""
    drawn = listed = 0.0
    for link in links_of(part):
        if arcs := link.chain.arcs:
            share = link.length_m / link.chain.arc_m[-1] * (1 if link.west is link.start else -1)
            drawn += share * (network.nodes[arcs[-1].end].x - network.nodes[arcs[0].start].x)
            listed += share * sum(1 if network.edges[a.edge].from_ == a.start else -1 for a in arcs)
    if (drawn or listed) < 0:
        for vertex in part:
            vertex.sides = vertex.sides[::-1]


def _follow(network: Network, first: Arc, vertices: dict[str, Vertex]) -> list[Arc]:
    arcs = [first]
    while arcs[-1].end not in vertices:
        arcs.append(next(a for a in network.leaving[arcs[-1].end] if a.edge != arcs[-1].edge))
    return arcs
