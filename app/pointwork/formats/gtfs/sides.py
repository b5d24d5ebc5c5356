"""At which end of a station each of its lines leaves."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise

from pointwork.formats.gtfs.journeys import Journey
from pointwork.formats.gtfs.lines import Lines, link_of
from pointwork.formats.gtfs.stations import Station

Sides = dict[Station, dict[Station, int]]  # -1 or 1, for each neighbour of each station

_SHARP = 0.5  # the cosine of the angle between two lines that seem to leave at one end


def sides_of(lines: Lines, journeys: Sequence[Journey]) -> Sides:
    """As many trains as may be run through. The map settles the rest."""
    through: dict[Station, Counter[tuple[Station, Station]]] = defaultdict(Counter)
    for journey in journeys:
        way = [journey.halts[0].station]
        for a, b in pairwise(journey.halts):
            way += lines.way(a.station, b.station)[1:]
        for before, here, after in zip(way, way[1:], way[2:], strict=False):
            through[here][link_of(before, after)] += 1
    return {s: _split(s, sorted(near), through[s]) for s, near in lines.neighbours.items()}


def _split(
    station: Station, neighbours: list[Station], through: Counter[tuple[Station, Station]]
) -> dict[Station, int]:
    bearing = {other: _bearing(station, other) for other in neighbours}
    cosine = {(a, b): math.cos(bearing[a] - bearing[b]) for a, b in combinations(neighbours, 2)}

    def certainty(pair: tuple[Station, Station]) -> tuple[bool, bool, int, float]:
        used = through[pair] > 0
        return used, used and cosine[pair] < _SHARP, through[pair], abs(cosine[pair])

    side = dict.fromkeys(neighbours, 1)
    group = {other: other for other in neighbours}
    for a, b in sorted(cosine, key=certainty, reverse=True):
        if group[a] != group[b]:
            opposite = through[a, b] > 0 or cosine[a, b] < _SHARP
            turn = side[a] * side[b] * (-1 if opposite else 1)
            for other in [other for other in neighbours if group[other] == group[b]]:
                side[other] *= turn
                group[other] = group[a]
    return side


def _bearing(start: Station, end: Station) -> float:
    east = (end.place[0] - start.place[0] + 180) % 360 - 180
    return math.atan2(east * math.cos(math.radians(start.place[1])), end.place[1] - start.place[1])
