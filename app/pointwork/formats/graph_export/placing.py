"""Finds places on the map for nodes that were added after an import."""

from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.moves import turn_deg
from pointwork.interlocking.network import Arc
from pointwork.model.edges import cut_course
from pointwork.model.project import Place


class Placing:
    """Nodes between two that have a place get theirs along the track. The rest stay without."""

    def __init__(self, interlocking: Interlocking) -> None:
        self._network, self._onward = interlocking.network, interlocking.onward
        nodes = self._network.nodes
        self.places = {name: node.geo for name, node in nodes.items() if node.geo}
        self._inner = {name: edge.geo for name, edge in self._network.edges.items()}
        # Switches first, so that each lies on its straight track and not on a new branch.
        left = sorted(nodes, key=lambda name: not self._network.is_switch(name))
        known = 0
        while known < len(self.places):
            known, dead_ends = len(self.places), set[Arc]()
            for node in (left := [name for name in left if name not in self.places]):
                if node not in self.places and (path := self._through(node, dead_ends)):
                    self._place_along(path)

    def course(self, arc: Arc) -> list[Place] | None:
        if arc.start not in self.places or arc.end not in self.places:
            return None
        return [self.places[arc.start], *self._between(arc), self.places[arc.end]]

    def _step(self, arc: Arc) -> int:
        return 1 if self._network.edges[arc.edge].from_ == arc.start else -1

    def _between(self, arc: Arc) -> tuple[Place, ...]:
        return self._inner[arc.edge][:: self._step(arc)]

    def _through(self, node: str, dead_ends: set[Arc]) -> list[Arc] | None:
        """The straightest way through a node, from one known place to another."""
        moves = [(a, b) for a in self._network.leaving[node] for b in self._onward[a.reverse()]]
        for legs in sorted(moves, key=lambda move: turn_deg(self._network, *move)):
            back, ahead = (self._to_a_place(leg, dead_ends) for leg in legs)
            if back and ahead:
                return [*(arc.reverse() for arc in reversed(back)), *ahead]
        return None

    def _to_a_place(self, arc: Arc, dead_ends: set[Arc]) -> list[Arc] | None:
        path, passed = [arc], {arc.start}
        while (last := path[-1]).end not in self.places:
            if last in dead_ends or last.end in passed or not self._onward[last]:
                dead_ends.update(path)
                return None
            passed.add(last.end)
            turns = {a: turn_deg(self._network, last.reverse(), a) for a in self._onward[last]}
            path.append(min(turns, key=turns.__getitem__))
        return path

    def _place_along(self, path: list[Arc]) -> None:
        inner = (place for arc in path for place in self._between(arc))
        course = [self.places[path[0].start], *dict.fromkeys(inner), self.places[path[-1].end]]
        left_m = sum(self._network.edges[arc.edge].length_m for arc in path)
        for arc in path[:-1]:
            length_m = self._network.edges[arc.edge].length_m
            before, place, after = cut_course(course, length_m / left_m)
            self.places.setdefault(arc.end, place)
            self._inner[arc.edge] = before[:: self._step(arc)]
            course, left_m = [place, *after, course[-1]], left_m - length_m
        self._inner[path[-1].edge] = tuple(course[1:-1])[:: self._step(path[-1])]
