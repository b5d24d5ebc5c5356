"""Lays new track over a layout: drawn, pasted or from a template.

It joins the old track where one of its ends meets it, or where it runs along it. Where it merely
crosses, it does not.
"""

import math
from collections.abc import Collection, Sequence
from itertools import combinations, pairwise
from statistics import median

import shapely
from msgspec.structs import replace

from pointwork.editing.items import Ref, next_name, surviving
from pointwork.editing.naming import rename_nodes
from pointwork.editing.track.draft import SHORTEST_M, Draft
from pointwork.editing.track.spatial import index_lines
from pointwork.errors import InputError
from pointwork.interlocking.moves import turn_deg
from pointwork.interlocking.network import Network
from pointwork.model.geometry import SAME_POINT, corners, line_length, nearest_on_line, rounded
from pointwork.model.project import Edge, Node, Point, Project

DEFAULT_SPEED_KMH = 100.0


def draw_track(project: Project, points: Sequence[Point]) -> Project:
    """A track through `points`. Each point that lies on track joins it; the others are bends."""
    line = [a for a, b in pairwise([*map(rounded, points), None]) if a != b and a is not None]
    if len(line) < 2:
        return project
    old = _Ground(Draft(project), line)
    cuts = [
        i for i, p in enumerate(line) if i in (0, len(line) - 1) or line.count(p) > 1 or old.has(p)
    ]
    for a, b in list(pairwise(cuts)):
        if line[a] == line[b]:  # a ring needs a second node
            cuts.append((a + b) // 2)
    cuts.sort()
    names = {point: str(i) for i, point in enumerate(line)}
    fragment = Project(
        nodes=tuple(
            Node(id=names[p], x=p[0], y=p[1], joint=False)
            for p in dict.fromkeys(line[i] for i in cuts)
        ),
        edges=tuple(
            Edge(
                id=str(a),
                from_=names[line[a]],
                to=names[line[b]],
                length_m=1,
                max_speed_kmh=DEFAULT_SPEED_KMH,
                via=corners(line[a : b + 1]),
                length_as_drawn=True,
            )
            for a, b in pairwise(cuts)
        ),
    )
    return lay(project, fragment, always_join=True, inherit=True)[0]


def lay(
    project: Project, fragment: Project, always_join: bool = False, inherit: bool = False
) -> tuple[Project, frozenset[Ref]]:
    """Also returns the new items, which get fresh ids.

    With `inherit`, new track takes the speed of the track that it joins. If it joins at two places,
    it takes that track's scale too, so that a loop is about as long as the line beside it.
    """
    draft = Draft(project)
    outline = [(n.x, n.y) for n in fragment.nodes] + [p for e in fragment.edges for p in e.via]
    old = _Ground(draft, outline)
    new_nodes, new_edges = _add(draft, fragment)
    _split_at_old_nodes(draft, old, new_nodes, new_edges)

    joined: set[str] = set()
    met: list[tuple[Edge, float]] = []  # with its drawn length
    for node in new_nodes:
        point = draft.point(node)
        is_end = len(draft.legs[node]) == 1
        near = [
            e for e in old.edges_at(point) if always_join or is_end or _runs_along(draft, node, e)
        ]
        if near:
            met.append((draft.edges[near[0]], line_length(draft.line(near[0]))))
            there = old.node_on(near[0], point)
            divides = draft.nodes[node].joint and not is_end
            if len(draft.legs[there]) == 1 or divides:
                draft.change_node(there, joint=divides)
            draft.fuse(node, there)
            joined.add(there)
    for node in sorted(joined):
        _drop_doubles(draft, node, old.edges)
    for node in sorted(joined):
        _admit_new_legs(draft, node, old.edges)
    if inherit and met:
        _inherit(draft, [edge for edge in new_edges if edge in draft.edges], met)
    # A train that names a buffer stop means its platform, which stays where it is.
    places = {place for train in project.trains for place in (train.from_, train.to)}
    ends = [n for n in project.nodes if n.id in joined and old.was_end(n.id)]
    borders = [n.id for n in ends if n.kind != "buffer" or n.id not in places]
    new_ends = [node for node in new_nodes if len(draft.legs.get(node, ())) == 1]
    lengthened = [node for node in borders if len(draft.legs.get(node, ())) > 1]
    extended = (
        dict(zip(lengthened, new_ends, strict=True))
        if len(lengthened) == len(new_ends) == 1
        else {}
    )
    for node in sorted(joined):
        _clear_of_signals(draft, node, old.edges)
    for node in [*sorted(joined), *new_nodes]:
        draft.tidy(node)

    # A track that is made longer keeps the name of its end, and so its trains.
    known = {node.id for node in project.nodes}
    names = {end: n for n, end in extended.items() if end in draft.nodes and end not in known}
    for node in draft.nodes:
        legs = len(draft.legs[node])
        if node not in names and (node not in known or node in names.values()):
            names[node] = draft.fresh("node", "A" if legs == 1 else "P" if legs > 2 else "j")
    result = rename_nodes(draft.finish(), names, follow_trains=False)
    refs = {Ref("node", name) for name in names.values()} | {Ref("edge", e) for e in new_edges}
    return result, surviving(result, frozenset(refs))


def connect(project: Project, node: str) -> Project:
    """Join a node to other track that it lies on, if there is any."""
    draft = Draft(project)
    point = draft.point(node)
    old = _Ground(draft, [point])
    old.edges -= set(draft.legs[node])
    near = old.edges_at(point)
    if not near:
        return project
    there = old.node_on(near[0], point)
    if there == node or any(draft.far_end(edge, node) == there for edge in draft.legs[node]):
        raise InputError("that would leave a track of no length. Delete the track instead.")
    draft.fuse(node, there)
    _admit_new_legs(draft, there, old.edges)
    _clear_of_signals(draft, there, old.edges)
    draft.tidy(there)
    result = draft.finish()
    if len(draft.legs.get(there, ())) > 2 and all(n.id != there for n in project.nodes):
        return rename_nodes(result, {there: draft.fresh("node", "P")})
    return result


class _Ground:
    """The old track near an outline, kept up to date as it is split."""

    def __init__(self, draft: Draft, outline: Sequence[Point]) -> None:
        self.draft = draft
        self.edges = set(draft.edges)
        self._ends = {node for node, legs in draft.legs.items() if len(legs) == 1}
        names = list(draft.edges)
        self._tree = index_lines([draft.line(name) for name in names])
        self._parts = [[name] for name in names]
        area = shapely.MultiPoint(outline).envelope
        near = self._tree.query(area, "dwithin", SAME_POINT)
        self.nodes_near = [
            n for i in sorted(near) for e in [draft.edges[names[i]]] for n in (e.from_, e.to)
        ]

    def was_end(self, node: str) -> bool:
        return node in self._ends

    def has(self, point: Point) -> bool:
        return bool(self.edges_at(point))

    def edges_at(self, point: Point) -> list[str]:
        found = sorted(self._tree.query(shapely.Point(point), "dwithin", SAME_POINT))
        parts = (
            e for i in found for e in self._parts[i] if e in self.edges and e in self.draft.edges
        )
        return [e for e in parts if _touches(self.draft, e, point)]

    def node_on(self, edge: str, point: Point) -> str:
        known = len(self.draft.nodes)
        node = self.draft.node_on(edge, point)
        if len(self.draft.nodes) > known:
            rest = next(e for e in self.draft.legs[node] if e != edge)
            next(parts for parts in self._parts if edge in parts).append(rest)
            self.edges.add(rest)
        return node


def _add(draft: Draft, fragment: Project) -> tuple[list[str], list[str]]:
    nodes = {
        n.id: draft.add_node(draft.fresh("node", "new"), (n.x, n.y), kind=n.kind, joint=n.joint)
        for n in fragment.nodes
    }
    edges = {edge.id: draft.fresh("edge", "t") for edge in fragment.edges}
    for edge in fragment.edges:
        ends = {"from_": nodes[edge.from_], "to": nodes[edge.to]}
        draft.put_edge(replace(edge, id=edges[edge.id], geo=(), **ends))  # a copy is on no map
    if fragment.attribution not in draft.attribution:
        draft.attribution = f"{draft.attribution} {fragment.attribution}".strip()
    draft.rules.adopt(fragment, edges)
    for node in fragment.nodes:
        if node.moves is not None:
            draft.change_node(
                nodes[node.id], moves=tuple((edges[a], edges[b]) for a, b in node.moves)
            )
    for signal in fragment.signals:
        name = next_name(signal.id, draft.signals)
        draft.put_signal(replace(signal, id=name, node=nodes[signal.node], edge=edges[signal.edge]))
    for platform in fragment.platforms:
        name = next_name(platform.id, draft.platforms)
        draft.platforms[name] = replace(
            platform, id=name, edges=tuple(edges[e] for e in platform.edges)
        )
    return list(nodes.values()), list(edges.values())


def _split_at_old_nodes(
    draft: Draft, old: _Ground, new_nodes: list[str], new_edges: list[str]
) -> None:
    """Where new track runs along old, give both the same nodes, so that they can become one."""

    def split(edge: str, point: Point) -> None:
        if (node := draft.node_on(edge, point)) not in new_nodes:
            new_nodes.append(node)
            new_edges.extend(e for e in draft.legs[node] if e != edge)

    for point in [p for edge in new_edges for p in draft.edges[edge].via if old.has(p)]:
        split(next(e for e in new_edges if _touches(draft, e, point)), point)
    for node in dict.fromkeys(old.nodes_near):
        point = draft.point(node)
        along = (e for e in new_edges if _touches(draft, e, point) and _runs_along(draft, node, e))
        if (edge := next(along, None)) is not None:
            split(edge, point)


def _touches(draft: Draft, edge: str, point: Point) -> bool:
    return nearest_on_line(draft.line(edge), point)[0] <= SAME_POINT


def _runs_along(draft: Draft, node: str, edge: str) -> bool:
    """Whether a leg of the node sets out on top of `edge`."""
    for leg in draft.legs[node]:
        (x, y), towards = draft.line(leg, node)[:2]
        step = min(1.0, 2 / (math.dist((x, y), towards) or 1))
        if _touches(draft, edge, (x + step * (towards[0] - x), y + step * (towards[1] - y))):
            return True
    return False


def _drop_doubles(draft: Draft, node: str, old_edges: Collection[str]) -> None:
    for pair in combinations(draft.legs.get(node, []).copy(), 2):
        kept, gone = sorted(pair, key=lambda edge: edge not in old_edges)
        if gone in old_edges or not {kept, gone} <= draft.edges.keys():
            continue
        a, b = draft.line(kept, node), draft.line(gone, node)
        same_line = len(a) == len(b) and max(map(math.dist, a, b)) <= 2 * SAME_POINT
        if same_line and draft.far_end(kept, node) == draft.far_end(gone, node):
            draft.substitute(gone, kept)


def _admit_new_legs(draft: Draft, node: str, old_edges: Collection[str]) -> None:
    """A node that lists its moves gets those of its new legs by their angles."""
    if node in draft.nodes and (moves := draft.nodes[node].moves) is not None:
        network = Network(draft.finish())
        added = tuple(
            (a.edge, b.edge)
            for a, b in combinations(network.leaving[node], 2)
            if not (a.edge in old_edges and b.edge in old_edges)
            and turn_deg(network, a, b) < draft.settings.max_turn_deg
        )
        draft.change_node(node, moves=moves + added)


def _inherit(draft: Draft, edges: list[str], met: list[tuple[Edge, float]]) -> None:
    scales = [edge.length_m / drawn for edge, drawn in met if drawn and not edge.length_as_drawn]
    for name in edges:
        edge = replace(draft.edges[name], max_speed_kmh=met[0][0].max_speed_kmh)
        if len(scales) > 1:
            length_m = round(line_length(draft.line(name)) * median(scales), 2)
            edge = replace(
                edge, length_m=min(max(length_m, SHORTEST_M), 1e7), length_as_drawn=False
            )
        draft.put_edge(edge)


def _clear_of_signals(draft: Draft, node: str, old_edges: Collection[str]) -> None:
    """A signal where a switch has appeared steps back, so that it guards the switch."""
    for signal in draft.signals_at(node) if len(draft.legs.get(node, ())) > 2 else ():
        others = [leg for leg in draft.legs[node] if leg != signal.edge]
        behind = draft.edges[next((leg for leg in others if leg in old_edges), others[0])]
        share = min(draft.settings.switch_reach_m / behind.length_m, 0.5)
        joint = draft.node_along(behind.id, share if behind.from_ == node else 1 - share)
        if len(draft.legs[joint]) == 2:
            ahead = next(leg for leg in draft.legs[joint] if draft.far_end(leg, joint) == node)
            draft.put_signal(replace(signal, node=joint, edge=ahead))
