"""Passes over the tracks from west to east, to find what lies above and below each vertex."""

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from pointwork.schematic.faces import SHARP, WIDE, Faces, corner
from pointwork.schematic.graph import Chain, Leg, Link, Vertex, links_of
from pointwork.schematic.room import room_of
from pointwork.schematic.simplex import Gap, solve
from pointwork.schematic.strokes import Strokes

_OPEN_LINE_M = 500.0


class Step(NamedTuple):
    vertex: Vertex
    above: Link | None
    below: Link | None


@dataclass(eq=False, repr=False)
class _Corner:
    """One of a ring of corners round a face."""

    kind: int
    legs: list[Leg]  # by which the outline arrives and leaves
    ahead_m: float = 0.0  # to the next
    beside: "list[_Corner]" = field(default_factory=list)  # the last and the next


def sweep(
    part: list[Vertex], outside: Leg, strokes: Strokes, checkpoint: Callable[[], None]
) -> list[Step]:
    """Guides carry each track end on to the end of its face, which gives it a place."""
    links, faces = links_of(part), Faces(part)
    guides: list[Link] = []
    front: list[Link] = []
    facing: list[tuple[Leg, Leg]] = []
    for outline in faces.outlines:
        left = _guide_ends(_corners(outline), guides, facing if outside in outline else [])
        if outside in outline:
            front = _western_guides(left)
    unseen = {*guides, *front}
    xs = _rough_columns(part, links, guides, facing, strokes, checkpoint)
    steps = []
    for vertex in _in_order(part, xs):
        west, east = vertex.sides
        at = front.index(west[-1].link)
        above = _first_seen(reversed(front[:at]), unseen)
        steps.append(Step(vertex, above, _first_seen(front[at + len(west) :], unseen)))
        front[at : at + len(west)] = [leg.link for leg in east]
    for vertex in part:
        for side in vertex.sides:
            side[:] = [leg for leg in side if leg.link not in unseen]
    return steps


def _first_seen(links: Iterable[Link], unseen: set[Link]) -> Link | None:
    return next((link for link in links if link not in unseen), None)


def _corners(outline: list[Leg]) -> list[_Corner]:
    corners: list[_Corner] = []
    lead_m = 0.0
    for i, leg in enumerate(outline):
        if kind := corner(outline[i - 1].twin, leg):
            corners.append(_Corner(kind, [outline[i - 1].twin, leg]))
        if corners:
            corners[-1].ahead_m += leg.link.length_m
        else:
            lead_m += leg.link.length_m
    corners[-1].ahead_m += lead_m
    for i, own in enumerate(corners):
        own.beside = [corners[i - 1], corners[(i + 1) % len(corners)]]
    return corners


def _guide_ends(
    corners: list[_Corner], guides: list[Link], facing: list[tuple[Leg, Leg]]
) -> list[_Corner]:
    """Joins a wide corner to the second of two sharp ones, while it can. Gives those that remain.

    First come ends that do fit before that corner, and of those the nearest to their own switch.
    Ends that point at each other are added to `facing`.
    """
    left = dict.fromkeys(corners)
    offers: list[tuple[tuple[float, float], int, _Corner, int]] = []
    serial = count()

    def misfit_m(end: _Corner, way: int) -> tuple[float, float] | None:
        near = end.beside[way]
        far = near.beside[way]
        if end not in left or (end.kind, near.kind, far.kind) != (WIDE, SHARP, SHARP):
            return None
        back_m, on_m = (end.ahead_m, near.ahead_m) if way else (near.ahead_m, far.ahead_m)
        return max(back_m - on_m, 0.0), back_m

    def offer(ends: Iterable[_Corner]) -> None:
        for end in ends:
            for way in 0, 1:
                if misfit := misfit_m(end, way):
                    heapq.heappush(offers, (misfit, next(serial), end, way))

    offer(corners)
    while offers:
        misfit, _, end, way = heapq.heappop(offers)
        if misfit != misfit_m(end, way):
            continue
        behind, near = end.beside[1 - way], end.beside[way]
        far = near.beside[way]
        if (beyond := far.beside[way]).kind == WIDE:
            facing.append((end.legs[0], beyond.legs[0]))
        guides.append(_guide(end, far, way))
        first, second = (behind, end) if way else (far, near)
        first.ahead_m = max(first.ahead_m - second.ahead_m + second.beside[1].ahead_m, 0.0)
        behind.beside[way], far.beside[1 - way] = far, behind
        del left[end], left[near]
        offer([behind, behind.beside[1 - way], far.beside[way]])
    return list(left)


def _guide(end: _Corner, far: _Corner, way: int) -> Link:
    guide = Link(Chain(), end.legs[0].vertex, far.legs[0].vertex)
    guide.start.vertex.sides[1 - end.legs[0].side].append(guide.start)
    fan = far.legs[0].fan
    fan.insert(fan.index(far.legs[1]), guide.end)
    far.legs[1 - way] = guide.end
    return guide


def _western_guides(corners: list[_Corner]) -> list[Link]:
    """From the top. The outer face is walked clockwise, so it meets the western ends from below."""
    ends = [own.legs[0] for own in corners if own.kind == WIDE]
    start = next(i for i, leg in enumerate(ends) if not leg.side)
    guides = []
    for leg in reversed(ends[start:] + ends[:start]):
        if leg.side:
            guides.append(guide := Link(Chain(), Vertex(), leg.vertex))
            leg.vertex.sides[0].append(guide.end)
    return guides


def _rough_columns(
    part: list[Vertex],
    links: list[Link],
    guides: list[Link],
    facing: list[tuple[Leg, Leg]],
    strokes: Strokes,
    checkpoint: Callable[[], None],
) -> dict[Vertex, int]:
    """Crossovers have no length here. One then ends before the next, and they share a row."""
    number = {vertex: i for i, vertex in enumerate(part)}
    gaps = [Gap(number[guide.west.vertex], number[guide.east.vertex], 2) for guide in guides]
    for pair in facing:  # if a line passed such an end, it would have to climb over all beside it
        if any(leg.link.length_m > _OPEN_LINE_M for leg in pair):
            first, second = sorted(pair, key=lambda leg: leg.side)
            gaps.append(Gap(number[first.vertex], number[second.vertex], 1, 20))
    for link in links:
        west, east = number[link.west.vertex], number[link.east.vertex]
        if link in strokes.crossovers:
            gaps += [Gap(west, east, 0), Gap(east, west, 0, 30)]
        else:
            room = room_of(link)
            gaps += room.gaps(west, east, 0, len(room.least))
    return dict(zip(part, solve(len(part), gaps, checkpoint).places, strict=True))


def _in_order(part: list[Vertex], xs: dict[Vertex, int]) -> Iterable[Vertex]:
    waiting = {v: sum(leg.twin.vertex in xs for leg in v.sides[0]) for v in part}
    number = {vertex: i for i, vertex in enumerate(part)}
    ready = sorted((xs[vertex], number[vertex]) for vertex in part if not waiting[vertex])
    while ready:
        yield (vertex := part[heapq.heappop(ready)[1]])
        for leg in vertex.sides[1]:
            waiting[far := leg.twin.vertex] -= 1
            if not waiting[far]:
                heapq.heappush(ready, (xs[far], number[far]))
