"""Moves, mirrors, copies and deletes what is selected."""

import math
import re
from collections.abc import Callable

from msgspec.structs import replace

from pointwork.editing.items import Ref, ids_of
from pointwork.editing.naming import rename_nodes
from pointwork.editing.track.draft import SHORTEST_M, Draft
from pointwork.editing.trains import without_trains
from pointwork.errors import InputError
from pointwork.model.geometry import corners, line_length, nearest_on_line, part_of_line, rounded
from pointwork.model.project import Point, Project

Refs = frozenset[Ref]


def _edges_of(project: Project, refs: Refs) -> set[str]:
    platforms = ids_of(refs, "platform")
    return ids_of(refs, "edge") | {
        e for p in project.platforms if p.id in platforms for e in p.edges
    }


def handles(project: Project, refs: Refs) -> Refs:
    """The nodes and bends that move when `refs` do."""
    edges, signals = _edges_of(project, refs), ids_of(refs, "signal")
    nodes = ids_of(refs, "node") | {s.node for s in project.signals if s.id in signals}
    nodes |= {node for e in project.edges if e.id in edges for node in (e.from_, e.to)}
    carried = (e for e in project.edges if e.via and e.from_ in nodes and e.to in nodes)
    bends = {Ref("bend", edge.id, i) for edge in carried for i in range(len(edge.via))}
    return frozenset(
        {Ref("node", node) for node in nodes} | bends | {r for r in refs if r.kind == "bend"}
    )


def _transformed(project: Project, refs: Refs, place: Callable[[Point], Point]) -> Project:
    draft, moving = Draft(project), handles(project, refs)
    for name in ids_of(moving, "bend"):
        edge = draft.edges[name]
        via = (
            rounded(place(p)) if Ref("bend", name, i) in moving else p
            for i, p in enumerate(edge.via)
        )
        draft.put_edge(replace(edge, via=tuple(via)))
    for name in ids_of(moving, "node"):
        x, y = rounded(place(draft.point(name)))
        draft.change_node(name, x=x, y=y)
    return draft.finish()


def move(project: Project, refs: Refs, by: Point) -> Project:
    return _transformed(project, refs, lambda point: (point[0] + by[0], point[1] + by[1]))


def bounds(project: Project, refs: Refs) -> tuple[float, float, float, float] | None:
    moving = handles(project, refs)
    points = [(n.x, n.y) for n in project.nodes if Ref("node", n.id) in moving]
    points += [
        p for e in project.edges for i, p in enumerate(e.via) if Ref("bend", e.id, i) in moving
    ]
    if not points:
        return None
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def mirror(project: Project, refs: Refs, left_right: bool) -> Project:
    """About its middle; or about the line on which it joins other track, so that a loop flips."""
    left, top, right, bottom = bounds(project, refs) or (0, 0, 0, 0)
    nodes, edges = ids_of(handles(project, refs), "node"), _edges_of(project, refs)
    joins = {n for e in project.edges if e.id not in edges for n in (e.from_, e.to)} & nodes
    xs, ys = ({getattr(n, key) for n in project.nodes if n.id in joins} for key in "xy")
    left, right = (min(xs),) * 2 if len(xs) == 1 else (left, right)
    top, bottom = (min(ys),) * 2 if len(ys) == 1 else (top, bottom)
    if left_right:
        return _transformed(project, refs, lambda point: (left + right - point[0], point[1]))
    return _transformed(project, refs, lambda point: (point[0], top + bottom - point[1]))


def turned(project: Project, angle: float) -> Project:
    """All of it, about the origin."""
    cos, sin = math.cos(angle), math.sin(angle)
    return _transformed(
        project, everything(project), lambda p: (p[0] * cos - p[1] * sin, p[0] * sin + p[1] * cos)
    )


def everything(project: Project) -> Refs:
    kinds = ("node", "edge", "signal", "platform")
    return frozenset(Ref(kind, item.id) for kind in kinds for item in getattr(project, kind + "s"))


def slide(project: Project, node: str, to: Point) -> Project:
    """Move a joint along its track. The track keeps its shape and its length."""
    draft = Draft(project)
    edges = [draft.edges[name] for name in draft.legs[node]]
    lines = [draft.line(edge.id, node) for edge in edges]
    (_, share), i = min((nearest_on_line(line, to), i) for i, line in enumerate(lines))
    passed_m = round(edges[i].length_m * share, 3)
    if edges[i].length_m - passed_m < SHORTEST_M or (1 - share) * line_length(lines[i]) < 1:
        raise InputError("that is on top of the next node. Drop it a little short.")
    passed = part_of_line(lines[i], 0, share)
    lines[i], lines[1 - i] = part_of_line(lines[i], share, 1), passed[::-1] + lines[1 - i][1:]
    x, y = rounded(passed[-1])
    draft.change_node(node, x=x, y=y)
    for k, (edge, line) in enumerate(zip(edges, lines, strict=True)):
        via = corners(line if edge.from_ == node else line[::-1])
        length_m = round(edge.length_m + (-passed_m if k == i else passed_m), 6)
        draft.put_edge(replace(edge, via=via, length_m=length_m))
    return draft.finish()


def extract(project: Project, refs: Refs) -> Project:
    """The selected track as a project of its own, with all that is on it but trains."""
    chosen = ids_of(refs, "node")
    names = _edges_of(project, refs) | {e.id for e in project.edges if {e.from_, e.to} <= chosen}
    draft = Draft(replace(project, name="", trains=(), connections=(), orders=()))
    legs_before = {node: len(legs) for node, legs in draft.legs.items()}
    for edge in project.edges:
        if edge.id not in names:
            draft.remove_edge(edge.id)
    for node in list(draft.nodes):
        if not draft.legs[node]:
            draft.remove_node(node)
        elif len(draft.legs[node]) < legs_before[node]:
            draft.tidy(node)
    return draft.finish()


def delete(project: Project, refs: Refs) -> Project:
    """A joint goes by merging its edges, and any other node with its edges."""
    draft = Draft(without_trains(project, ids_of(refs, "train")))
    loosened: list[str] = []
    chosen = ids_of(refs, "edge")
    edges, joints = chosen.copy(), []
    for node in sorted(ids_of(refs, "node")):
        legs = draft.legs[node]
        if not legs:
            draft.remove_node(node)
        elif not chosen.isdisjoint(legs):
            loosened.append(node)  # a box round some track also catches the nodes at its ends
        elif len(legs) == 2:
            joints.append(node)
        else:
            edges.update(legs)
    for name in ids_of(refs, "bend"):
        edge = draft.edges[name]
        via = tuple(p for i, p in enumerate(edge.via) if Ref("bend", name, i) not in refs)
        draft.put_edge(replace(edge, via=via))
    for name in sorted(ids_of(refs, "signal")):
        loosened.append(draft.signals[name].node)
        draft.remove_signal(name)
    for name in sorted(ids_of(refs, "platform")):
        loosened += [
            n
            for e in draft.platforms[name].edges
            for n in (draft.edges[e].from_, draft.edges[e].to)
        ]
        draft.remove_platform(name)
    for name in sorted(edges):
        ends = draft.edges[name].from_, draft.edges[name].to
        joints += [
            node for node in ends if len(draft.legs[node]) == 3
        ]  # a switch that is one no more
        loosened += ends
        draft.remove_edge(name)
    for node in joints:
        if node in draft.nodes:
            draft.change_node(node, joint=False)
    for node in joints + loosened:
        draft.tidy(node)

    result = draft.finish()
    if result == project and joints:
        raise InputError(f'node "{joints[0]}" has to stay: {draft.needs(joints[0])}.')
    new_ends = (n for n in dict.fromkeys(loosened) if len(draft.legs.get(n, ())) == 1)
    return rename_nodes(
        result, {n: draft.fresh("node", "A") for n in new_ends if re.fullmatch("j[0-9]+", n)}
    )
