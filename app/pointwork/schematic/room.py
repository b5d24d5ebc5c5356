"""How much width a link needs and would like, in steps of the grid."""

import math
from bisect import bisect_right
from itertools import pairwise
from typing import NamedTuple

from pointwork.schematic.graph import Joint, Link
from pointwork.schematic.simplex import Gap

_SHORTEST = 3
_SHORTEST_STUB = 5
_BY_SIGNALS = 1, 3, 6  # between two nodes, by how many of them have a signal
_PLATFORM_M_PER_STEP = 15.0
_SHORT_M = 100.0


class Room(NamedTuple):
    """Its joints from west to east, and the pieces of track before, between and after them."""

    joints: list[Joint]
    stations: list[str | None]
    least: list[int]
    liked: list[float]
    pull: int  # against being stretched

    def gaps(self, west: int, east: int, first: int, last: int) -> list[Gap]:
        """Springs for the pieces from `first` up to `last`."""
        least, liked = sum(self.least[first:last]), round(sum(self.liked[first:last]))
        gaps = [Gap(west, east, least), Gap(east, west, -max(least, liked), self.pull)]
        if liked > least:
            gaps.append(Gap(west, east, liked, 3 if any(self.stations[first:last]) else 1))
        return gaps


def room_of(link: Link) -> Room:
    chain, joints = link.chain, link.joints
    pieces_m = list(pairwise([link.from_m, *(joint.at_m for joint in joints), link.to_m]))
    arcs = (bisect_right(chain.arc_m, from_m) - 1 for from_m, _ in pieces_m)
    stations = [chain.stations[arc] if arc < len(chain.stations) else None for arc in arcs]
    signals = pairwise([False, *(joint.signalled for joint in joints), False])
    least = [
        max(_BY_SIGNALS[a + b], int(min(to_m - from_m, 180) / _PLATFORM_M_PER_STEP * bool(station)))
        for (a, b), (from_m, to_m), station in zip(signals, pieces_m, stations, strict=True)
    ]
    least[0] += max((_SHORTEST_STUB if link.is_stub else _SHORTEST) - sum(least), 0)
    shares = [_compressed(to_m - from_m) for from_m, to_m in pieces_m]
    liked = [_compressed(link.length_m) * share / (sum(shares) or 1) for share in shares]
    way = 1 if link.west is link.start else -1
    pull = 3 if link.length_m < _SHORT_M and not link.is_stub else 1
    return Room(joints[::way], stations[::way], least[::way], liked[::way], pull)


def is_short(link: Link) -> bool:
    return link.is_bare and link.length_m < _SHORT_M


def _compressed(length_m: float) -> float:
    """Nearly to scale in a station, and ever less so on the open line."""
    return 40 * math.tanh(length_m / 550)
