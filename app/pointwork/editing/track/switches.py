"""Joints, crossings, slips, and the moves that a switch allows."""

from itertools import combinations

from pointwork.editing.naming import rename_nodes
from pointwork.editing.track.draft import Draft
from pointwork.errors import InputError
from pointwork.interlocking.moves import allowed_pairs, turn_deg
from pointwork.interlocking.network import Network
from pointwork.model.project import Point, Project

Move = tuple[str, str]

# What a node with four legs can be, and which of its two curves that has.
CROSSING_TYPES = {
    "Crossing": (),
    "Single slip, upper curve": (0,),
    "Single slip, lower curve": (1,),
    "Double slip": (0, 1),
}


def add_joint(project: Project, edge: str, point: Point) -> Project:
    draft = Draft(project)
    node = draft.node_on(edge, point)
    if len(draft.legs[node]) != 2:
        raise InputError("a joint goes on plain track. Click between switches and track ends.")
    draft.change_node(node, joint=True)
    return draft.finish()


def join_crossing(project: Project, first: str, second: str, point: Point) -> tuple[Project, str]:
    """Also returns the crossing's id."""
    draft = Draft(project)
    kept, gone = draft.node_on(first, point), draft.node_on(second, point)
    if kept == gone or len(draft.legs[kept]) != 2 or len(draft.legs[gone]) != 2:
        raise InputError(
            "these tracks do not cross there. Move them apart, or join an end instead."
        )
    draft.fuse(gone, kept)
    draft.change_node(kept, kind="crossing", joint=True, moves=None)
    name = draft.fresh("node", "X")
    return rename_nodes(draft.finish(), {kept: name}), name


def current_moves(project: Project, network: Network, node: str) -> set[frozenset[str]]:
    pairs = allowed_pairs(network, node, project.settings.max_turn_deg)
    return {frozenset((a.edge, b.edge)) for a, b in pairs}


def set_move(project: Project, node: str, move: Move, allowed: bool) -> Project:
    moves = current_moves(project, Network(project), node) - {frozenset(move)}
    moves |= {frozenset(move)} if allowed else set()
    draft = Draft(project)
    draft.change_node(
        node, moves=tuple(m for m in combinations(draft.legs[node], 2) if frozenset(m) in moves)
    )
    return draft.finish()


def reset_moves(project: Project, node: str) -> Project:
    draft = Draft(project)
    draft.change_node(node, moves=None)
    return draft.finish()


def _lines_and_curves(network: Network, node: str) -> tuple[list[Move], list[Move]]:
    """The straightest way to pair four legs, and the next, with its upper curve first."""
    a, b, c, d = network.leaving[node]
    pairings = sorted(
        ([(a, b), (c, d)], [(a, c), (b, d)], [(a, d), (b, c)]),
        key=lambda pairing: sum(turn_deg(network, *pair) for pair in pairing),
    )
    pairings[1].sort(key=lambda pair: sum(network.polyline(leg)[1][1] for leg in pair))
    lines, curves = ([(p.edge, q.edge) for p, q in pairing] for pairing in pairings[:2])
    return lines, curves


def crossing_type(project: Project, network: Network, node: str) -> str | None:
    lines, curves = _lines_and_curves(network, node)
    moves = current_moves(project, network, node)
    for name, which in CROSSING_TYPES.items():
        if moves == set(map(frozenset, lines + [curves[i] for i in which])):
            return name
    return None


def set_crossing_type(project: Project, node: str, name: str) -> Project:
    lines, curves = _lines_and_curves(Network(project), node)
    draft = Draft(project)
    moves = (*lines, *(curves[i] for i in CROSSING_TYPES[name]))
    draft.change_node(node, kind=None if CROSSING_TYPES[name] else "crossing", moves=moves)
    return draft.finish()
