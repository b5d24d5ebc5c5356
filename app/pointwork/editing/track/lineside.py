"""Adds and turns signals, and adds platforms."""

import math

import networkx as nx
from msgspec.structs import replace

from pointwork.editing.items import next_name, numbered
from pointwork.editing.track.draft import Draft
from pointwork.errors import InputError
from pointwork.interlocking.moves import derive_moves
from pointwork.interlocking.network import Arc, Network
from pointwork.model.geometry import nearest_on_line
from pointwork.model.project import Platform, Point, Project, Signal

# A new platform this near another, in units of the drawing, is taken to be in its station.
_SAME_STATION = 240.0


def add_signal(project: Project, edge: str, point: Point, forward: bool) -> Project:
    """`forward` governs trains that run from the edge's `from` node towards its `to`."""
    draft = Draft(project)
    behind = draft.edges[edge].from_
    node = draft.node_on(edge, point)
    if len(draft.legs[node]) != 2:
        raise InputError(
            "a signal stands on plain track. Click a little way from the switch or end."
        )
    other = next(leg for leg in draft.legs[node] if leg != edge)
    governed = edge if forward == (node == behind) else other
    _refuse_twin(draft, node, governed)
    draft.put_signal(Signal(id=draft.fresh("signal", "S"), node=node, edge=governed))
    return draft.finish()


def flip_signals(project: Project, names: set[str]) -> Project:
    draft = Draft(project)
    flipped = []
    for signal in [signal for signal in project.signals if signal.id in names]:
        others = [leg for leg in draft.legs[signal.node] if leg != signal.edge]
        if len(others) != 1:
            raise InputError(f'signal "{signal.id}" is not at a joint, so it cannot be flipped.')
        flipped.append(replace(signal, edge=others[0]))
        _refuse_twin(draft, signal.node, others[0], ignoring=names)
    for signal in flipped:
        draft.put_signal(signal)
    return draft.finish()


def _refuse_twin(draft: Draft, node: str, edge: str, ignoring: set[str] | None = None) -> None:
    for signal in draft.signals_at(node):
        if signal.edge == edge and signal.id not in (ignoring or ()):
            raise InputError(f'signal "{signal.id}" already faces that way there.')


def propose_platform(project: Project, point: Point) -> tuple[str, str]:
    """A station and an id for a new platform at a point."""
    draft = Draft(project)
    stations = {platform.station for platform in project.platforms}
    distance, station = min(
        (
            (nearest_on_line(draft.line(e), point)[0], p.station)
            for p in project.platforms
            for e in p.edges
        ),
        default=(math.inf, ""),
    )
    if distance > _SAME_STATION:
        station = next_name("Station", stations)
    return station, next(name for name in numbered("") if name not in draft.platforms)


def add_platform(
    project: Project, start: tuple[str, Point], end: tuple[str, Point], station: str, name: str
) -> Project:
    """Along the shortest track between two places, each an edge and a point on it."""
    if not station or not name:
        raise InputError("a platform needs a name and a station.")
    if any(platform.id == name for platform in project.platforms):
        raise InputError(f'there is already a platform "{name}". Choose another name.')
    draft = Draft(project)
    first = draft.node_on(*start)
    halves = draft.legs[first] if start[0] == end[0] else [end[0]]
    last = draft.node_on(min(halves, key=lambda e: nearest_on_line(draft.line(e), end[1])), end[1])
    edges = _track_between(draft.finish(), first, last, preferred={start[0], end[0], *halves})
    if not edges:
        raise InputError("a platform runs along one track. Drag from its one end to its other.")
    draft.platforms[name] = Platform(id=name, station=station, edges=edges)
    return draft.finish()


def _track_between(project: Project, first: str, last: str, preferred: set[str]) -> tuple[str, ...]:
    """The shortest chain of allowed moves, by the edges that were clicked if it can."""
    network = Network(project)
    moves: nx.DiGraph[Arc | str] = nx.DiGraph()
    onward = derive_moves(network, project.settings.max_turn_deg)
    choices: list[tuple[Arc | str, list[Arc]]] = [(first, network.leaving[first]), *onward.items()]
    for before, arcs in choices:
        for arc in arcs:
            moves.add_edge(
                before, arc, weight=0 if arc.edge in preferred else network.edges[arc.edge].length_m
            )
    moves.add_edges_from(((leg.reverse(), last) for leg in network.leaving[last]), weight=0)
    if first == last or not nx.has_path(moves, first, last):
        return ()
    path = [arc for arc in nx.shortest_path(moves, first, last, "weight") if isinstance(arc, Arc)]
    simple = len({first, *(arc.end for arc in path)}) == len(path) + 1
    return tuple(arc.edge for arc in path) if simple else ()
