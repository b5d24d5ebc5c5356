"""The graph that is laid out: vertices with two sides, and links of plain track between them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pointwork.interlocking.network import Arc


class Joint(NamedTuple):
    """A node inside a chain."""

    id: str
    at_m: float
    signalled: bool


@dataclass(eq=False, repr=False)
class Chain:
    """The edges from one switch or track end to the next. With none, it is a tie, and not drawn."""

    arcs: list[Arc] = field(default_factory=list)
    arc_m: list[float] = field(default_factory=lambda: [0.0, 0.0])  # the ends of its arcs
    stations: list[str | None] = field(default_factory=list)  # of the platform at each arc
    joints: list[Joint] = field(default_factory=list)
    speed_kmh: float = 0.0
    links: "list[Link]" = field(default_factory=list)

    def link_at(self, at_m: float) -> "Link":
        return self.links[max(bisect_right(self.links, at_m, key=lambda own: own.from_m) - 1, 0)]


@dataclass(eq=False, repr=False)
class Vertex:
    """A switch or track end, or with no `node` a flyover, a turn or the foot of a tie.

    Each side lists its legs from left to right, as seen from the vertex, so the two lists go round
    it clockwise. Once the graph is oriented, the first side faces west.
    """

    node: str | None = None
    sides: "tuple[list[Leg], list[Leg]]" = field(default_factory=lambda: ([], []))
    moves: "list[tuple[Leg, Leg]]" = field(default_factory=list)

    @property
    def legs(self) -> "list[Leg]":
        return self.sides[0] + self.sides[1]

    @property
    def is_x(self) -> bool:
        return len(self.sides[0]) == len(self.sides[1]) == 2

    def mirror(self) -> None:
        for side in self.sides:
            side.reverse()


@dataclass(eq=False, repr=False)
class Leg:
    """One end of a link."""

    vertex: Vertex
    link: "Link"
    heading_deg: float | None = None
    diverges: bool = False

    @property
    def twin(self) -> "Leg":
        return self.link.end if self is self.link.start else self.link.start

    @property
    def side(self) -> int:
        return int(self in self.vertex.sides[1])

    @property
    def fan(self) -> "list[Leg]":
        """The legs of its side."""
        return self.vertex.sides[self.side]


class Link:
    """The part of a chain between two vertices. Its legs are not yet on their vertices' sides."""

    def __init__(self, chain: Chain, start: Vertex, end: Vertex) -> None:
        self.chain = chain
        self.from_m, self.to_m = 0.0, chain.arc_m[-1]
        self.start, self.end = Leg(start, self), Leg(end, self)

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m

    @property
    def is_tie(self) -> bool:
        return not self.chain.arcs

    @property
    def is_stub(self) -> bool:
        return any(len(leg.vertex.legs) == 1 for leg in (self.start, self.end))

    @property
    def west(self) -> Leg:
        return self.start if self.start.side else self.end

    @property
    def east(self) -> Leg:
        return self.west.twin

    @cached_property
    def joints(self) -> list[Joint]:
        return [joint for joint in self.chain.joints if self.from_m <= joint.at_m < self.to_m]

    @property
    def has_platform(self) -> bool:
        first = bisect_right(self.chain.arc_m, self.from_m) - 1
        return any(self.chain.stations[first : bisect_left(self.chain.arc_m, self.to_m)])

    @property
    def is_bare(self) -> bool:
        """Whether it has nothing that needs level track in the drawing."""
        return not (self.has_platform or any(joint.signalled for joint in self.joints))

    def split(self, vertex: Vertex, at_m: float | None = None) -> tuple[Leg, Leg]:
        """Puts a vertex into it, by default midway. Gives the legs towards its start and end."""
        at_m = (self.from_m + self.to_m) / 2 if at_m is None else at_m
        rest = Link(self.chain, vertex, vertex)
        rest.from_m, rest.to_m, self.to_m = at_m, self.to_m, at_m
        rest.end, self.end = self.end, Leg(vertex, self)
        rest.end.link = rest
        self.__dict__.pop("joints", None)
        self.chain.links.insert(self.chain.links.index(self) + 1, rest)
        return self.end, rest.start


def links_of(vertices: Iterable[Vertex]) -> list[Link]:
    return [leg.link for vertex in vertices for leg in vertex.legs if leg is leg.link.start]


def spanning_tree(root: Vertex, without: Iterable[Link] = ()) -> dict[Vertex, Leg | None]:
    """Breadth first. Each vertex has its leg towards the root."""
    skipped = set(without)
    tree: dict[Vertex, Leg | None] = {root: None}
    queue = [root]
    for vertex in queue:
        for leg in vertex.legs:
            if leg.link not in skipped and (far := leg.twin).vertex not in tree:
                tree[far.vertex] = far
                queue.append(far.vertex)
    return tree


def connected_parts(vertices: Iterable[Vertex]) -> list[list[Vertex]]:
    parts: list[list[Vertex]] = []
    seen: set[Vertex] = set()
    for vertex in vertices:
        if vertex not in seen:
            parts.append(list(spanning_tree(vertex)))
            seen.update(parts[-1])
    return parts


def orient(part: list[Vertex]) -> None:
    """Turns vertices round, so that the links of a spanning tree join an east to a west side."""
    for vertex, leg in spanning_tree(part[0]).items():
        if leg and leg.side == leg.twin.side:
            vertex.sides = vertex.sides[::-1]
