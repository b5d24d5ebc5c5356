"""Track circuits: the stretches of track that one train holds at a time."""

from typing import NamedTuple

from networkx.utils import UnionFind

from pointwork.interlocking.network import Arc, Network
from pointwork.model.project import Edge, Project

# Positions closer than this are the same place: sums of lengths carry rounding error.
SAME_PLACE_M = 1e-6


class Piece(NamedTuple):
    """The part of an edge that lies in one track circuit."""

    circuit: str
    edge: str
    from_m: float
    to_m: float


def derive_pieces(project: Project, network: Network) -> dict[str, list[Piece]]:
    """Each edge's pieces, measured from its `from` node. Circuits are numbered in file order."""
    cuts = {e.id: _cuts(network, e, project.settings.switch_reach_m) for e in project.edges}
    signalled = {signal.node for signal in project.signals}
    joined: UnionFind[tuple[str, int]] = UnionFind()

    def piece_at(leg: Arc) -> tuple[str, int]:
        forward = network.edges[leg.edge].from_ == leg.start
        return leg.edge, 0 if forward else len(cuts[leg.edge]) - 2

    for node in project.nodes:
        if network.is_switch(node.id) or not (node.joint or node.id in signalled):
            joined.union(*map(piece_at, network.leaving[node.id]))
    names: dict[tuple[str, int], str] = {}
    return {
        edge: [
            Piece(names.setdefault(joined[edge, i], f"tc{len(names) + 1}"), edge, at[i], at[i + 1])
            for i in range(len(at) - 1)
        ]
        for edge, at in cuts.items()
    }


def _cuts(network: Network, edge: Edge, reach_m: float) -> list[float]:
    """Where the pieces of an edge begin and end."""
    first, last = network.is_switch(edge.from_), network.is_switch(edge.to)
    reach_m = min(reach_m, edge.length_m / 2 if first and last else edge.length_m)
    cuts = [0.0]
    for at_m in [reach_m] * first + [edge.length_m - reach_m] * last:
        if cuts[-1] + SAME_PLACE_M < at_m < edge.length_m - SAME_PLACE_M:
            cuts.append(at_m)
    return [*cuts, edge.length_m]
