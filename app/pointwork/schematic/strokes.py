"""Which legs continue each other, which tracks should stay straight, and which are crossovers."""

from pointwork.schematic.graph import Leg, Link, Vertex, links_of

_LONGEST_CROSSOVER_M = 500.0
_USUAL_CROSSOVER_M = 120.0
_USUAL_TURN_DEG = 8.0


class Strokes:
    """A stroke is a run of links, each of which goes straight on from the last."""

    def __init__(self, part: list[Vertex]) -> None:
        self._pairs = {vertex: _straight_pairs(vertex) for vertex in part}
        # What it costs to move a link one row away from one of its vertices.
        self.stiffness = self._stiffness(links_of(part))
        # At each vertex, the legs of the track that should be level. In a scissors there are none.
        self.level = {vertex: self._level_legs(vertex) for vertex in part}
        for vertex in part:
            if vertex.is_x and self._is_scissors(vertex):
                self.level[vertex] = ()
        self.crossovers = {link for link in links_of(part) if self._is_crossover(link)}

    def _stiffness(self, links: list[Link]) -> dict[Link, int]:
        onward = {
            a: b for own in self._pairs.values() for pair in own for a, b in (pair, pair[::-1])
        }
        stiffness: dict[Link, int] = {}
        for link in links:
            if link not in stiffness:
                stroke = [link]
                for leg in link.start, link.end:
                    while leg in onward:
                        stroke.append(onward[leg].link)
                        leg = onward[leg].twin
                worth = sum(
                    own.length_m * (0.5 + own.chain.speed_kmh / 80) + 1000 * own.has_platform
                    for own in stroke
                )
                stiffness |= dict.fromkeys(stroke, round(1 + min(worth, 50_000) ** 0.6 / 3))
        return stiffness

    def _level_legs(self, vertex: Vertex) -> tuple[Leg, ...]:
        pair = max(self._pairs[vertex], key=lambda own: self.stiffness[own[0].link], default=None)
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
