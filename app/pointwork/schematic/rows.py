"""The height of each vertex, and of the level part of each link, in steps of the grid."""

from collections.abc import Callable, Sequence
from itertools import pairwise, permutations

from pointwork.schematic.graph import Link, Vertex, links_of
from pointwork.schematic.simplex import HARD, Gap, solve
from pointwork.schematic.strokes import Strokes
from pointwork.schematic.sweep import Step

# Steps from one track to the next. A scissors crossover needs the three between them.
ROW = 4
# Past so many rows, each one costs this more: the tracks of a line close up after a wide station.
_TALL_CROSSOVERS = (3, 150), (6, 550)

Heights = dict[Vertex | Link, int]


def heights_of(steps: list[Step], strokes: Strokes, checkpoint: Callable[[], None]) -> Heights:
    """Keeps the order of the sweep, and bends the stiffest tracks least."""
    rows = _Rows([step.vertex for step in steps], strokes)
    for vertex, above, below in steps:
        # Both from the top.
        fans = [leg.link for leg in vertex.sides[0][::-1]], [leg.link for leg in vertex.sides[1]]
        for fan in fans:
            for upper, lower in pairwise(fan):
                rows.below(upper, lower)
            if len(fan) > 1:
                rows.below(fan[0], vertex, 0)
                rows.below(vertex, fan[-1], 0)
        spans: list[Sequence[Vertex | Link]] = [[vertex], *filter(None, fans)]
        for own in spans:
            if above:
                rows.below(above, own[0])
            if below:
                rows.below(own[-1], below)
        for leg in vertex.legs:
            weight = strokes.stiffness[leg.link] * (3 if leg.link.has_platform else 1)
            rows.below(vertex, leg.link, 0, weight)
            rows.below(leg.link, vertex, 0, weight)
    for link in links_of(step.vertex for step in steps):
        if link in strokes.crossovers and strokes.joins_main_lines(link):
            for a, b in permutations((link.start.vertex, link.end.vertex)):
                for count, weight in _TALL_CROSSOVERS:
                    rows.below(a, b, -count * ROW, weight)
    return rows.solve(checkpoint)


class _Rows:
    """Each item lies a fixed number of steps below its row. Some items must share a row."""

    def __init__(self, part: list[Vertex], strokes: Strokes) -> None:
        self._offset: Heights = dict.fromkeys(strokes.crossovers, ROW // 2)
        self._number: Heights = {}
        self._hard: dict[tuple[int, int], int] = {}
        self._soft: list[Gap] = []
        self._count = 0
        for vertex in part:  # from the west, so its western links have their numbers
            level = strokes.level[vertex]
            if not level:
                self._offset[vertex] = ROW // 2
                for leg in vertex.legs:
                    if leg.link in strokes.crossovers:
                        lower = leg.fan.index(leg) == leg.side
                        self._offset[leg.link] = ROW // 2 + (1 if lower else -1)
            # Only at a plain switch may the level track bend.
            plain = len(vertex.legs) == 3 and all(vertex.sides) and vertex.node is not None
            fixed = [] if plain else [leg.link for leg in level]
            known = (self._number[link] for link in fixed if link in self._number)
            self._number[vertex] = next(known, self._count)
            self._count += self._number[vertex] == self._count
            for leg in vertex.sides[1]:
                self._number[leg.link] = self._number[vertex] if leg.link in fixed else self._count
                self._count += leg.link not in fixed
        self._items: list[Vertex | Link] = [*part, *links_of(part)]

    def below(
        self, upper: Vertex | Link, lower: Vertex | Link, steps: int = 1, weight: int = HARD
    ) -> None:
        rows = -((self._offset.get(lower, 0) - self._offset.get(upper, 0) - steps) // ROW)
        pair = self._number[upper], self._number[lower]
        if weight == HARD:
            self._hard[pair] = max(self._hard.get(pair, rows), rows)
        else:
            self._soft.append(Gap(*pair, rows, weight))

    def solve(self, checkpoint: Callable[[], None]) -> Heights:
        gaps = [Gap(*pair, rows) for pair, rows in self._hard.items()] + self._soft
        rows = solve(self._count, [g for g in gaps if g.before != g.after], checkpoint).places
        return {
            item: ROW * rows[self._number[item]] + self._offset.get(item, 0) for item in self._items
        }
