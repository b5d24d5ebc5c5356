"""How far east each vertex and joint lies, once the heights are known, in steps of the grid."""

import math
from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from pointwork.interlocking.network import Network
from pointwork.schematic.graph import Leg, Link, Vertex, links_of
from pointwork.schematic.room import Room, is_short, room_of
from pointwork.schematic.rows import Heights
from pointwork.schematic.simplex import Gap, exactly, solve
from pointwork.schematic.strokes import Strokes
from pointwork.schematic.sweep import Step

_CLEAR = 3
_NAME_OF_BORDER = 10
_TAUT = 40
_FLUSH = 4
_ABREAST_M = 70.0


class Spot(NamedTuple):
    x: int
    y: int
    node: str | None = None


class _End(NamedTuple):
    """Of a track or a platform. It is drawn flush with the like ones beside it."""

    y: int
    number: int
    node: str


class Columns:
    def __init__(
        self, network: Network, steps: list[Step], strokes: Strokes, heights: Heights
    ) -> None:
        self._network, self._steps, self._strokes, self._y = network, steps, strokes, heights
        self._part = [step.vertex for step in steps]
        self._number: dict[Vertex | str, int] = {v: i for i, v in enumerate(self._part)}
        self._run = {leg: self._run_of(leg) for vertex in self._part for leg in vertex.legs}
        self._rooms = {link: self._room_of(link) for link in links_of(self._part)}

    def lines(self, checkpoint: Callable[[], None]) -> dict[Link, list[Spot]]:
        """Each link's nodes and bends, from its start."""
        gaps = [gap for link in self._rooms for gap in self._springs(link)]
        gaps += [*self._clearances(), *self._flush_platforms(), *self._flush_ends()]
        xs = solve(len(self._number), gaps, checkpoint).places
        return {link: self._line(link, xs) for link in self._rooms if not link.is_tie}

    def _rise(self, leg: Leg) -> int:
        return self._y[leg.link] - self._y[leg.vertex]

    def _run_of(self, leg: Leg) -> int:
        """The width of its diagonal: 45°, but steeper where another leg already goes that way."""
        rise = self._rise(leg)
        alike = (abs(self._rise(own)) for own in leg.fan if self._rise(own) * rise > 0)
        return 0 if leg.link.is_tie else min(alike, default=0)

    def _is_diagonal(self, link: Link) -> bool:
        """Whether it needs no level part, so that its joints may lie on a slope."""
        west, east = self._rise(link.west), self._rise(link.east)
        regular = self._run[link.west] == abs(west) and self._run[link.east] == abs(east)
        return link.is_bare and regular and west * east <= 0 and west != east and not link.is_stub

    def _room_of(self, link: Link) -> Room:
        room, west, east = room_of(link), self._run[link.west], self._run[link.east]
        if link.is_tie:
            room.least[0] = 0
        elif self._is_diagonal(link):
            room.least[:] = [1] * len(room.least)
        else:
            room.least[0] += west
            room.least[-1] += east
        if not is_short(link):  # a yard's tracks are not to be all ladder
            room.liked[0] += west
            room.liked[-1] += east
        return room

    def _anchors(self, link: Link) -> list[tuple[int, int]]:
        """Its ends and those of its platforms: how many pieces lie before each, and its number."""
        room = self._rooms[link]
        inner = [
            (i + 1, self._number.setdefault(joint.id, len(self._number)))
            for i, joint in enumerate(room.joints)
            if room.stations[i] != room.stations[i + 1]
        ]
        west, east = self._number[link.west.vertex], self._number[link.east.vertex]
        return [(0, west), *inner, (len(room.least), east)]

    def _springs(self, link: Link) -> Iterator[Gap]:
        room = self._rooms[link]
        for (first, west), (last, east) in pairwise(self._anchors(link)):
            if link.is_tie or self._is_diagonal(link):
                least = max(sum(room.least), self._run[link.west] + self._run[link.east])
                taut = link in self._strokes.crossovers or is_short(link)
                yield Gap(west, east, least)
                if taut:
                    yield Gap(east, west, -least, 2 if link.is_tie else _TAUT)
                    continue
            yield from room.gaps(west, east, first, last)

    def _clearances(self) -> Iterator[Gap]:
        """At each height, things keep the order in which the sweep met them."""
        last: dict[int, tuple[int, int]] = {}
        gaps: dict[tuple[int, int], int] = {}
        for number, vertex in enumerate(self._part):
            arriving = {self._y[leg.link] for leg in vertex.sides[0]}
            for y, (west, east) in self._extent(vertex).items():
                if y in last and y not in arriving:
                    other, reach = last[y]
                    steps = reach + _CLEAR - west
                    gaps[other, number] = max(gaps.get((other, number), steps), steps)
                last[y] = number, east
        return (Gap(*pair, steps) for pair, steps in gaps.items())

    def _extent(self, vertex: Vertex) -> dict[int, tuple[int, int]]:
        """At each height, how far west and east of the vertex its diagonals lie."""
        y = self._y[vertex]
        if len(vertex.legs) == 1 and self._network.is_border(vertex.node or ""):
            return {y: (-_NAME_OF_BORDER, 0) if vertex.sides[1] else (0, _NAME_OF_BORDER)}
        extent = {y: (0, 0)}
        for leg in vertex.legs:
            rise, run = self._rise(leg), self._run[leg] * (1 if leg.side else -1)
            for step in range(1, abs(rise) + 1):
                x, height = run * step / abs(rise), y + (step if rise > 0 else -step)
                west, east = extent.get(height, (math.floor(x), math.ceil(x)))
                extent[height] = min(west, math.floor(x)), max(east, math.ceil(x))
        return extent

    def _flush_platforms(self) -> Iterator[Gap]:
        ends: dict[tuple[str | None, str | None], list[_End]] = {}
        for link, room in self._rooms.items():
            for i, number in self._anchors(link)[1:-1]:
                end = _End(self._y[link], number, room.joints[i - 1].id)
                ends.setdefault((room.stations[i - 1], room.stations[i]), []).append(end)
        for own in ends.values():
            for upper, lower in pairwise(sorted(own)):
                if upper.y < lower.y and self._are_abreast(upper.node, lower.node):
                    yield from exactly(upper.number, lower.number, 0, _FLUSH)

    def _flush_ends(self) -> Iterator[Gap]:
        pairs: dict[tuple[int, ...], bool] = {}
        for vertex, *beside in self._steps:
            for link in filter(None, beside if len(vertex.legs) == 1 else ()):
                other = (link.west if vertex.sides[1] else link.east).vertex
                a, b = vertex.node or "", other.node or ""
                if len(other.legs) == 1:
                    borders = self._network.is_border(a) and self._network.is_border(b)
                    if borders or self._are_abreast(a, b):
                        pairs[tuple(sorted((self._number[vertex], self._number[other])))] = borders
        for (first, second), borders in pairs.items():
            yield from exactly(first, second, 0, _FLUSH * (3 if borders else 1))

    def _are_abreast(self, a: str, b: str) -> bool:
        """In the old drawing. Without one, all nodes are."""
        (x0, y0), (x1, y1) = self._network.point(a), self._network.point(b)
        return x0 == x1 or (
            math.hypot(x1 - x0, y1 - y0) * self._network.settings.metres_per_unit < _ABREAST_M
        )

    def _line(self, link: Link, xs: list[int]) -> list[Spot]:
        room, anchors, level = self._rooms[link], self._anchors(link), self._y[link]
        columns = [xs[anchors[0][1]]]
        for (first, _), (last, number) in pairwise(anchors):
            columns += _spread(
                columns[-1], xs[number], room.least[first:last], room.liked[first:last]
            )
        west, east = link.west, link.east
        begin, end = columns[0] + self._run[west], columns[-1] - self._run[east]

        def height(x: int) -> int:
            leg, steps = (west, begin - x) if x < begin else (east, max(x - end, 0))
            return level - (steps if self._rise(leg) > 0 else -steps)

        spots = {begin: Spot(begin, level), end: Spot(end, level)}
        for joint, x in zip(room.joints, columns[1:], strict=False):
            spots[x] = Spot(x, height(x), joint.id)
        for vertex, x in (west.vertex, columns[0]), (east.vertex, columns[-1]):
            spots[x] = Spot(x, self._y[vertex], vertex.node)
        return sorted(spots.values(), reverse=west is link.end)


def _spread(west: int, east: int, least: list[int], liked: list[float]) -> Iterator[int]:
    """The eastern end of each piece: in proportion, as far as their least widths allow."""
    x, needed, total = west, sum(least), sum(liked) or 1
    for own, share in zip(least[:-1], accumulate(liked), strict=False):
        needed -= own
        yield (x := min(max(west + round((east - west) * share / total), x + own), east - needed))
    yield east
