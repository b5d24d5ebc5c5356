"""Which legs continue each other, which tracks should stay straight, and which are crossovers."""

import math
from itertools import accumulate, permutations

from pointwork.schematic.graph import Leg, Link, Vertex, links_of

_LONGEST_CROSSOVER_M = 500.0
_USUAL_CROSSOVER_M = 150.0
_USUAL_TURN_DEG = 8.0
_STIFFNESS_OF_CROSSOVER = 15
_STIFFNESS_OF_MAIN_LINE = 200
_DRIFT_REACH_M = 150.0
_DRIFT_OF_DIAGONAL = 3.0


class Strokes:
    """A stroke is a run of links, each of which goes straight on from the last."""

    def __init__(self, part: list[Vertex]) -> None:
        self._pairs = {vertex: _straight_pairs(vertex) for vertex in part}
        self._free_crossovers(part)
        onward = {a: b for own in self._pairs.values() for a, b in own}
        # What it costs to move a link one row away from one of its vertices.
        self.stiffness: dict[Link, int] = {}
        self._drift: dict[Leg, float] = {}
        continued = set(onward.values())
        for link in links_of(part):
            if link.west not in continued:
                stroke = [link]
                while stroke[-1].east in onward:
                    stroke.append(onward[stroke[-1].east].link)
                self._weigh(stroke)
        # At each vertex, the legs of the track that should be level. Where two diagonals cross
        # there are none.
        self.level = {vertex: self._level_legs(vertex) for vertex in part}
        for vertex in part:
            if vertex.is_x and self._is_scissors(vertex):
                self.level[vertex] = ()
        self.crossovers = {link for link in links_of(part) if self._is_crossover(link)}
        for link in self.crossovers:
            self.stiffness[link] = 1 if link.is_tie else _STIFFNESS_OF_CROSSOVER

    def joins_main_lines(self, link: Link) -> bool:
        return not link.is_tie and all(
            any(self.stiffness[leg.link] >= _STIFFNESS_OF_MAIN_LINE for leg in end.vertex.legs)
            for end in (link.start, link.end)
        )

    def _free_crossovers(self, part: list[Vertex]) -> None:
        """A track that ends in a switch, just past its last branch, is drawn on into that."""
        straight = {leg for own in self._pairs.values() for pair in own for leg in pair}

        def merges(leg: Leg) -> bool:
            return _may_cross(leg) and leg.twin not in straight and not leg.link.is_tie

        for vertex in part:
            for fan in vertex.sides if len(vertex.legs) == 3 and vertex.node else ():
                for leg, other in permutations(fan, 2):
                    if leg in straight and merges(leg) and not merges(other):
                        (west, east), *_ = self._pairs[vertex]
                        self._pairs[vertex] = [(other, east) if leg is west else (west, other)]

    def _weigh(self, stroke: list[Link]) -> None:
        """What passes several tracks in quick succession, all one way, is a diagonal."""
        ends = [stroke[0].west, *(link.east for link in stroke)]
        places_m = [0.0, *accumulate(link.length_m for link in stroke)]
        passings = [
            (leg, at_m, 1 if leg.fan.index(leg) else -1)
            for leg, at_m in zip(ends, places_m, strict=True)
            if leg.vertex.is_x or (len(leg.fan) == 2 and leg in (ends[0], ends[-1]))
        ]
        for leg, at_m, way in passings:
            self._drift[leg] = way * sum(
                own * math.exp(-abs(own_m - at_m) / _DRIFT_REACH_M) for _, own_m, own in passings
            )
        worth = sum(
            link.length_m * (0.5 + link.chain.speed_kmh / 80) + 1000 * link.has_platform
            for link in stroke
        ) / (1 + abs(sum(way for leg, _, way in passings if leg.vertex.is_x)))
        self.stiffness |= dict.fromkeys(stroke, round(1 + min(worth, 50_000) ** 0.6))

    def _slant(self, pair: tuple[Leg, Leg]) -> float:
        west = pair[0]
        return self._drift.get(west, 0.0) - 0.5 * math.log(self.stiffness[west.link])

    def _level_legs(self, vertex: Vertex) -> tuple[Leg, ...]:
        if vertex.is_x and all(self._drift[leg] > _DRIFT_OF_DIAGONAL for leg in vertex.sides[0]):
            return ()
        pair = min(self._pairs[vertex], key=self._slant, default=None)
        # Of three legs or more, only a middle one can be level.
        return tuple(
            side[len(side) // 2] if len(side) > 2 or not pair else pair[i]
            for i, side in enumerate(vertex.sides)
            if side and (pair or len(side) != 2)
        )

    def _is_scissors(self, vertex: Vertex) -> bool:
        return all(
            _is_slight(leg.link) and self._hand(leg.twin) == (1 if i else -1)
            for side in vertex.sides
            for i, leg in enumerate(side)
        )

    def _is_crossover(self, link: Link) -> bool:
        return _is_slight(link) and self._hand(link.start) == self._hand(link.end) != 0

    def _hand(self, leg: Leg) -> int:
        """-1 if it leaves the level track to the left, 1 if to the right, and 0 if it is that."""
        fan, level = leg.fan, self.level[leg.vertex]
        if leg in level or len(fan) == 1 or len(leg.vertex.legs) == 2:
            return 0
        middle = next((i for i, own in enumerate(fan) if own in level), 0.5)
        return 1 if fan.index(leg) > middle else -1


def _is_slight(link: Link) -> bool:
    return link.is_bare and link.length_m <= _LONGEST_CROSSOVER_M


def _straight_pairs(vertex: Vertex) -> list[tuple[Leg, Leg]]:
    """Each has a western and an eastern leg."""
    west, east = vertex.sides
    if vertex.is_x:
        return list(zip(west, east, strict=True))
    moves = {frozenset(move) for move in vertex.moves}
    pairs = [(a, b) for a in west for b in east]
    pairs.sort(key=lambda pair: (frozenset(pair) not in moves, _awkwardness(*pair)))
    return pairs[:1]


def _awkwardness(a: Leg, b: Leg) -> float:
    """The turn in degrees. On a curve that misleads, so slow and short branches count as more."""
    if a.heading_deg is None or b.heading_deg is None:
        turn_deg = _USUAL_TURN_DEG * (a.diverges + b.diverges)
    else:
        turn_deg = abs((a.heading_deg - b.heading_deg) % 360 - 180)
    slow_kmh, fast_kmh = sorted(leg.link.chain.speed_kmh for leg in (a, b))
    return turn_deg + 6 * (1 - slow_kmh / (fast_kmh or 1)) + 2 * (_may_cross(a) + _may_cross(b))


def _may_cross(leg: Leg) -> bool:
    """Whether it has the shape of a crossover."""
    far = leg.twin
    return (
        len(leg.fan) == len(far.fan) == 2
        and leg.fan.index(leg) == far.fan.index(far)
        and leg.link.is_bare
        and leg.link.length_m < _USUAL_CROSSOVER_M
    )
