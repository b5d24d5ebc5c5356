"""Turns the buffer stops at the ends of lines into borders, so that trains can come and go."""

import heapq
from collections.abc import Iterator

from msgspec.structs import replace

from pointwork.interlocking.moves import derive_moves
from pointwork.interlocking.network import Arc, Network
from pointwork.model.project import Project

# Track that runs on for longer than this past a switch is a line of its own.
_STATION_M = 1000.0
# The tracks of a terminus differ in length by up to this, or by half.
_UNEVEN_M = 100.0


def outer_buffers(project: Project) -> list[str]:
    """The buffer stops that end a line. It goes by lengths and moves, not by the drawing.

    One that a train names stands for its platform, and is not offered.
    """
    layout = _Layout(project)
    network = layout.network
    named = {place for train in project.trains for place in (train.from_, train.to)}
    buffers = [
        node.id
        for node in project.nodes
        if node.kind == "buffer" and len(network.leaving[node.id]) == 1 and node.id not in named
    ]
    outer = {buffer for buffer in buffers if layout.ends_a_line(buffer)}
    # On a ring every spur looks like a siding. The longest then serve as ways in and out.
    spurs = sorted((b for b in buffers if b not in outer), key=layout.spur_m, reverse=True)
    outer.update(spurs[: max(2 - len(outer) - len(network.borders), 0)])
    return [buffer for buffer in buffers if buffer in outer]


def open_outer_buffers(project: Project) -> Project:
    outer = set(outer_buffers(project))
    nodes = (replace(node, kind=None) if node.id in outer else node for node in project.nodes)
    return replace(project, nodes=tuple(nodes))


class _Layout:
    def __init__(self, project: Project) -> None:
        self.network = Network(project)
        self._onward = derive_moves(self.network, project.settings.max_turn_deg)

    def ends_a_line(self, buffer: str) -> bool:
        """A siding has a switch nearby, from which other track leads well past its end."""
        for back_m, arc in self._ahead(self.network.leaving[buffer]):
            if back_m > _STATION_M:
                break
            if self.network.is_switch(arc.end):
                beside = [
                    leg
                    for before in self._onward[arc]
                    for leg in self._onward[before.reverse()]
                    if leg != arc.reverse()
                ]
                if self._leads_past(beside, back_m + max(_UNEVEN_M, back_m / 2)):
                    return False
        return self.spur_m(buffer) > 0 or not self.network.switches

    def spur_m(self, buffer: str) -> float:
        """The way to the first switch; 0 for a short scrap of track that joins nothing."""
        length_m = 0.0
        for length_m, arc in self._ahead(self.network.leaving[buffer]):
            if self.network.is_switch(arc.end):
                return length_m
        return length_m if length_m > _STATION_M else 0.0

    def _leads_past(self, first: list[Arc], far_m: float) -> bool:
        return any(
            length_m > far_m or self.network.is_border(arc.end)
            for length_m, arc in self._ahead(first)
        )

    def _ahead(self, first: list[Arc]) -> Iterator[tuple[float, Arc]]:
        """Each arc that can be reached, nearest first, with the shortest way to its end."""
        edges = self.network.edges
        queue = sorted((edges[arc.edge].length_m, arc) for arc in set(first))
        seen = set(first)
        while queue:
            length_m, arc = heapq.heappop(queue)
            yield length_m, arc
            for following in self._onward[arc]:
                if following not in seen:
                    seen.add(following)
                    heapq.heappush(queue, (length_m + edges[following.edge].length_m, following))
