"""Track circuits: the stretches of track that one train holds at a time."""

from typing import NamedTuple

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
    # The pieces of one circuit share one list. networkx could do this, but is slow to import.
    joined = {(edge, i): [(edge, i)] for edge, at in cuts.items() for i in range(len(at) - 1)}

    def piece_at(leg: Arc) -> tuple[str, int]:
        forward = network.edges[leg.edge].from_ == leg.start
        return leg.edge, 0 if forward else len(cuts[leg.edge]) - 2

    for node in project.nodes:
        if network.is_switch(node.id) or not (node.joint or node.id in signalled):
            circuits = [joined[piece_at(leg)] for leg in network.leaving[node.id]]
            largest = max(circuits, key=len, default=[])
            for circuit in circuits:
                if joined[circuit[0]] is not largest:
                    largest += circuit
                    joined |= dict.fromkeys(circuit, largest)
    names: dict[tuple[str, int], str] = {}
    return {
        edge: [
            Piece(
                names.setdefault(joined[edge, i][0], f"tc{len(names) + 1}"), edge, at[i], at[i + 1]
            )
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
