"""A layout open for change. Its steps keep lengths, and all that names track, consistent."""

from collections.abc import Callable, Iterator
from typing import Any

from msgspec.structs import replace

from pointwork.editing.items import lettered, numbered
from pointwork.editing.track.rules import TrackRules
from pointwork.model.edges import cut_course, gradient_from, turned
from pointwork.model.geometry import (
    SAME_POINT,
    corners,
    line_length,
    nearest_on_line,
    part_of_line,
    rounded,
)
from pointwork.model.project import Edge, Node, Point, Project, Signal

SHORTEST_M = 0.001


class Draft:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.settings = project.settings
        self.attribution = project.attribution
        self.nodes = {node.id: node for node in project.nodes}
        self.edges = {edge.id: edge for edge in project.edges}
        self.signals = {signal.id: signal for signal in project.signals}
        self.platforms = {platform.id: platform for platform in project.platforms}
        self.rules = TrackRules(project)
        self.legs: dict[str, list[str]] = {node: [] for node in self.nodes}
        for edge in project.edges:
            self.legs[edge.from_].append(edge.id)
            self.legs[edge.to].append(edge.id)
        places = {place for train in project.trains for place in (train.from_, train.to)}
        self._inner_places = {place for place in places if len(self.legs.get(place, ())) == 2}
        self._signals_at: dict[str, list[str]] = {}
        for signal in project.signals:
            self._signals_at.setdefault(signal.node, []).append(signal.id)
        self._names: dict[tuple[str, str], Iterator[str]] = {}

    def finish(self) -> Project:
        """Lists that did not change stay the same objects, which lets derived data be reused."""
        changes: dict[str, Any] = {"settings": self.settings, "attribution": self.attribution}
        keys = "nodes", "edges", "signals", "platforms"
        lists = {key: tuple(getattr(self, key).values()) for key in keys} | self.rules.lists()
        changes |= {key: own for key, own in lists.items() if own != getattr(self._project, key)}
        return replace(self._project, **changes)

    def fresh(self, kind: str, prefix: str) -> str:
        """A free id: the prefix and a number, or for the prefix "A", letters."""
        if (kind, prefix) not in self._names:
            used = {item.id for item in getattr(self._project, kind + "s")}
            if kind == "node":  # a new node must not inherit the trains of a deleted one
                used |= {node for train in self._project.trains for node in (train.from_, train.to)}
                used |= {platform.station for platform in self.platforms.values()}
            elif kind == "edge":  # nor a new edge its pins
                used |= self.rules.named_edges()
            names = lettered() if prefix == "A" else numbered(prefix)
            self._names[kind, prefix] = (name for name in names if name not in used)
        return next(n for n in self._names[kind, prefix] if n not in getattr(self, kind + "s"))

    def point(self, node: str) -> Point:
        return self.nodes[node].x, self.nodes[node].y

    def line(self, edge: str, start: str | None = None) -> list[Point]:
        """An edge's drawing, from its `from` node or from `start`."""
        item = self.edges[edge]
        line = [self.point(item.from_), *item.via, self.point(item.to)]
        return line[::-1] if start == item.to else line

    def far_end(self, edge: str, node: str) -> str:
        item = self.edges[edge]
        return item.to if item.from_ == node else item.from_

    def signals_at(self, node: str) -> list[Signal]:
        return [self.signals[name] for name in self._signals_at.get(node, ())]

    def platforms_on(self, edge: str) -> list[str]:
        return [platform.id for platform in self.platforms.values() if edge in platform.edges]

    def add_node(self, name: str, point: Point, **fields: Any) -> str:
        x, y = rounded(point)
        self.nodes[name] = Node(id=name, x=x, y=y, **fields)
        self.legs[name] = []
        return name

    def change_node(self, name: str, **fields: Any) -> None:
        self.nodes[name] = replace(self.nodes[name], **fields)
        if fields.keys() & {"x", "y"}:
            for edge in self.legs[name].copy():
                self.put_edge(self.edges[edge])

    def put_edge(self, edge: Edge) -> None:
        """Add an edge, or replace the one with its id."""
        old = self.edges.get(edge.id)
        before = set() if old is None else {old.from_, old.to}
        for node in before - {edge.from_, edge.to}:
            self.legs[node].remove(edge.id)
        for node in {edge.from_, edge.to} - before:
            self.legs[node].append(edge.id)
        self.edges[edge.id] = edge
        if edge.length_as_drawn:
            length_m = round(line_length(self.line(edge.id)) * self.settings.metres_per_unit, 2)
            self.edges[edge.id] = replace(edge, length_m=min(max(length_m, SHORTEST_M), 1e7))

    def put_signal(self, signal: Signal) -> None:
        if signal.id in self.signals:
            self._signals_at[self.signals[signal.id].node].remove(signal.id)
        self.signals[signal.id] = signal
        self._signals_at.setdefault(signal.node, []).append(signal.id)

    def remove_signal(self, name: str) -> None:
        self._signals_at[self.signals.pop(name).node].remove(name)

    def remove_edge(self, name: str) -> None:
        """With its signals, rules and share of platforms, and any node that it leaves alone."""
        edge = self.edges.pop(name)
        self._change_platforms(name, lambda _: ())
        self.rules.drop(name)
        for node in edge.from_, edge.to:
            self.legs[node].remove(name)
            for signal in self.signals_at(node):
                if signal.edge == name:
                    self.remove_signal(signal.id)
            if not self.legs[node]:
                self.remove_node(node)
            elif (moves := self.nodes[node].moves) is not None:
                self.change_node(node, moves=tuple(move for move in moves if name not in move))

    def remove_platform(self, name: str) -> None:
        del self.platforms[name]
        self.rules.drop_platform(name)

    def remove_node(self, name: str) -> None:
        """It has no edges left."""
        del self.nodes[name], self.legs[name]

    def node_on(self, edge: str, point: Point) -> str:
        """The node at a point of an edge. If there is none, an undividing joint is put there."""
        return self.node_along(edge, nearest_on_line(self.line(edge), point)[1], SAME_POINT)

    def node_along(self, name: str, share: float, tolerance: float = 0.0) -> str:
        edge, line = self.edges[name], self.line(name)
        first_m = round(edge.length_m * share, 3)
        second_m = round(edge.length_m - first_m, 6)
        if (
            min(first_m, second_m) < SHORTEST_M
            or min(share, 1 - share) * line_length(line) < tolerance
        ):
            return edge.from_ if share < 0.5 else edge.to
        first, second = part_of_line(line, 0, share), part_of_line(line, share, 1)
        node = self.add_node(self.fresh("node", "j"), first[-1], joint=False)
        rest = replace(
            edge, id=self.fresh("edge", "t"), from_=node, length_m=second_m, via=corners(second)
        )
        edge_part = replace(edge, to=node, length_m=first_m, via=corners(first))
        if (start := self.nodes[edge.from_].geo) and (end := self.nodes[edge.to].geo):
            before, place, after = cut_course([start, *edge.geo, end], share)
            self.change_node(node, geo=place)
            edge_part, rest = replace(edge_part, geo=before), replace(rest, geo=after)
        elif edge.geo:
            rest = replace(rest, geo=())
        self.put_edge(edge_part)
        self.put_edge(rest)
        self._hand_over(edge.to, name, rest.id)
        self._change_platforms(name, lambda _: (name, rest.id))
        self.rules.extend(name, rest.id)
        beyond = (p for leg in self.legs[edge.to] if leg != rest.id for p in self.platforms_on(leg))
        places = {edge.to, *(self.platforms[p].station for p in beyond)}
        self.rules.set_out_along(places, name, rest.id)
        return node

    def needs(self, node: str) -> str | None:
        """Why the two edges at a joint cannot become one, if they cannot."""
        a, b = (self.edges[name] for name in self.legs[node])
        if self.signals_at(node):
            return "a signal stands there"
        if a.max_speed_kmh != b.max_speed_kmh:
            return "the speed changes there"
        if gradient_from(a, node) != -gradient_from(b, node):
            return "the gradient changes there"
        if a.radius_m != b.radius_m:
            return "the curve changes there"
        if a.time_factor != b.time_factor:
            return "the running-time factor changes there"
        if a.one_way != b.one_way or (a.one_way and (a.to == node) == (b.to == node)):
            return "a one-way track ends there"
        if rule := self.rules.difference(a.id, b.id):
            return f"{rule} ends there"
        if node in self._inner_places:
            return "a train starts or ends there"
        if self.platforms_on(a.id) != self.platforms_on(b.id):
            return "a platform ends there"
        if self.far_end(a.id, node) == self.far_end(b.id, node):
            return "a track cannot start and end at one node"
        if self.nodes[node].moves == ():
            return "it allows no move"
        return None

    def merge_at(self, node: str) -> None:
        """Make one edge of the two at a joint that nothing `needs`."""
        # The edge that runs into the joint lives on, which undoes a split exactly.
        kept, gone = sorted((self.edges[e] for e in self.legs[node]), key=lambda e: e.to != node)
        first = kept if kept.to == node else turned(kept)
        second = gone if gone.from_ == node else turned(gone)
        end, place = second.to, self.nodes[node].geo
        merged = replace(
            first,
            to=end,
            via=corners(self.line(kept.id, first.from_) + self.line(gone.id, node)[1:]),
            geo=(*first.geo, *([place] if place else []), *second.geo),
            length_m=min(round(kept.length_m + gone.length_m, 6), 1e7),
            length_as_drawn=kept.length_as_drawn and gone.length_as_drawn,
        )
        self.put_edge(merged if kept.to == node else turned(merged))
        self._hand_over(end, gone.id, kept.id)
        self.rules.absorb(gone.id, kept.id)
        self.remove_edge(gone.id)

    def tidy(self, node: str) -> None:
        """After a node lost or gained an edge or a purpose: drop what no longer fits it."""
        if node not in self.nodes:
            return
        item, legs = self.nodes[node], len(self.legs[node])
        if (item.kind == "buffer" and legs > 1) or (item.kind == "crossing" and legs < 4):
            self.change_node(node, kind=None)
        if legs < 3:
            self.change_node(node, moves=None)
        if legs != 2:
            self.change_node(node, joint=True)
        elif not item.joint and self.needs(node) is None:
            self.merge_at(node)

    def fuse(self, gone: str, kept: str) -> None:
        """Make two nodes one. An edge between them goes."""
        for name in self.legs[gone].copy():
            edge = self.edges[name]
            if self.far_end(name, gone) != kept:
                self.put_edge(replace(edge, **{"from_" if edge.from_ == gone else "to": kept}))
                for signal in self.signals_at(gone):
                    if signal.edge == name:
                        self.put_signal(replace(signal, node=kept))
        for name in self.legs[gone].copy():
            self.remove_edge(name)
        if gone in self.nodes:
            self.remove_node(gone)

    def substitute(self, gone: str, kept: str) -> None:
        """Of two edges between the same nodes, keep one, with what stood on either."""
        for node in self.edges[gone].from_, self.edges[gone].to:
            self._hand_over(node, gone, kept)
        self._change_platforms(gone, lambda edges: () if kept in edges else (kept,))
        self.rules.absorb(gone, kept)
        self.remove_edge(gone)

    def _hand_over(self, node: str, old: str, new: str) -> None:
        """At a node, edge `new` takes the place of `old`."""
        governed = {signal.edge for signal in self.signals_at(node)}
        for signal in self.signals_at(node):
            if signal.edge == old and new not in governed:
                self.put_signal(replace(signal, edge=new))
        if (moves := self.nodes[node].moves) is not None:
            renamed = ((new if a == old else a, new if b == old else b) for a, b in moves)
            self.change_node(node, moves=tuple(dict.fromkeys(m for m in renamed if m[0] != m[1])))

    def _change_platforms(
        self, edge: str, instead: Callable[[tuple[str, ...]], tuple[str, ...]]
    ) -> None:
        for name in self.platforms_on(edge):
            old = self.platforms[name].edges
            edges = tuple(e for own in old for e in (instead(old) if own == edge else (own,)))
            self.platforms[name] = replace(self.platforms[name], edges=edges)
            if not edges:
                self.remove_platform(name)
