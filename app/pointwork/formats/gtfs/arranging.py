"""Places the stations of the schematic: each line on a row, and the busiest straight on."""

from collections import defaultdict, deque
from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

from pointwork.formats.gtfs.lines import Link, link_of
from pointwork.formats.gtfs.sides import Sides
from pointwork.formats.gtfs.sizing import LinkSize
from pointwork.formats.gtfs.stations import Station

_LINK_UNITS, _BLOCK_UNITS, _BRANCH_UNITS = 120.0, 40.0, 200.0


class Spot(NamedTuple):
    x: float
    row: int
    facing: int  # -1 if its sides are mirrored


class Arrangement:
    """`reach` is half the drawn width of each station."""

    def __init__(
        self, sides: Sides, links: Mapping[Link, LinkSize], reach: Mapping[Station, float]
    ) -> None:
        self._sides, self._links, self._reach = sides, links, reach
        self.spots: dict[Station, Spot] = {}
        self.rows: dict[Link, int] = {}
        self._taken: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for link in sorted(links, key=lambda link: (-links[link].trains, link)):
            if link[0] not in self.spots:
                self._place_network(*link)
        for a, b in (link for link in links if link not in self.rows):  # these close a loop
            ends = [
                self.spots[s].x + self.side(s, other) * (reach[s] + _BRANCH_UNITS)
                for s, other in ((a, b), (b, a))
            ]
            self.rows[a, b] = self._free_row(self.spots[a].row, min(ends), max(ends))

    def side(self, station: Station, towards: Station) -> int:
        """-1 if the line leaves to the left, and 1 if to the right."""
        return self._sides[station][towards] * self.spots[station].facing

    def _place_network(self, root: Station, second: Station) -> None:
        side = self._sides[root][second]
        onward = self._followed([root], side)
        line = self._followed(onward[::-1], -side)
        if line[0].place > line[-1].place:  # west is on the left
            line.reverse()
        below = max((row for row, spans in self._taken.items() if spans), default=-1) + 1
        self._place_line(line, Spot(0.0, below, self._sides[line[0]][line[1]]), 1)
        waiting = deque(line)
        while waiting:
            station = waiting.popleft()
            for other in self._sides[station]:
                if other not in self.spots:
                    line = self._followed([station, other], -self._sides[other][station])
                    self._place_line(line, self.spots[station], self.side(station, other))
                    waiting += line[1:]

    def _followed(self, line: list[Station], side: int) -> list[Station]:
        """Continued from this side of its last station, along the busiest links."""
        seen = set(line)
        while onward := [
            other
            for other, own in self._sides[line[-1]].items()
            if own == side and other not in seen and other not in self.spots
        ]:
            best = max(onward, key=lambda other: self._links[link_of(line[-1], other)].trains)
            side = -self._sides[best][line[-1]]
            line.append(best)
            seen.add(best)
        return line

    def _place_line(self, line: list[Station], start: Spot, way: int) -> None:
        branches = line[0] in self.spots
        xs = [start.x + way * _BRANCH_UNITS * branches]
        for i, station in enumerate(line[1:]):
            size = self._links[link_of(line[i], station)]
            width = _LINK_UNITS + _BLOCK_UNITS * (size.length_m // size.block_m)
            width += _BRANCH_UNITS * (len(self._sides[station]) > 2)
            xs.append(xs[-1] + way * (self._reach[line[i]] + width + self._reach[station]))
        ends = start.x, xs[-1] + way * (self._reach[line[-1]] + _LINK_UNITS)
        row = self._free_row(start.row, min(ends), max(ends))
        self.spots.setdefault(line[0], start._replace(row=row))
        for i, station in enumerate(line[1:]):
            self.spots[station] = Spot(xs[i + 1], row, -way * self._sides[station][line[i]])
            self.rows[link_of(line[i], station)] = row

    def _free_row(self, near: int, left: float, right: float) -> int:
        row = next(
            row
            for away in count()
            for row in (near + away, near - away)
            if all(right < a or b < left for a, b in self._taken[row])
        )
        self._taken[row].append((left, right))
        return row
