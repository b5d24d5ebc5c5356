"""What GraphML and GeoJSON say of each node and edge."""

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.moves import allowed_pairs
from pointwork.model.project import Edge, Node

Properties = dict[str, str | float | bool | list[str] | list[list[str]]]


def node_properties(interlocking: Interlocking, node: Node) -> Properties:
    network = interlocking.network
    legs = network.leaving[node.id]
    moves = allowed_pairs(network, node.id, network.settings.max_turn_deg)
    if len(legs) == 1:
        kind = "border" if network.is_border(node.id) else "buffer"
    elif len(legs) < 3:
        kind = "joint"
    else:
        kind = "crossing" if node.kind == "crossing" else "switch"
    return {"kind": kind, "moves": [[a.edge, b.edge] for a, b in moves]}


def edge_properties(interlocking: Interlocking, edge: Edge) -> Properties:
    return {
        "from": edge.from_,
        "to": edge.to,
        "length_m": float(edge.length_m),
        "max_speed_kmh": float(edge.max_speed_kmh),
        "gradient_permille": float(edge.gradient_permille),
        **({"radius_m": float(edge.radius_m)} if edge.radius_m else {}),
        "one_way": edge.one_way,
        "circuits": list(dict.fromkeys(piece.circuit for piece in interlocking.pieces[edge.id])),
    }
