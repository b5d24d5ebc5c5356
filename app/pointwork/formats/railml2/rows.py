"""A schematic for railML tracks: horizontal rows, joined by diagonals at the switches."""

import math
from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise, permutations
from statistics import fmean, median
from typing import NamedTuple, TypeVar

import networkx as nx
from networkx.utils import UnionFind

from pointwork.formats.railml2.tracks import Branch, Track, TrackEnd

Knot = tuple[float, float, float]  # a position on a track, and its x and y
_Spot = tuple[Track, float]
_T = TypeVar("_T", bound=Hashable)

_ROW = 50.0
_NARROWEST = 50.0
_MOST_NUDGES = 200_000


class _Tie(NamedTuple):
    """A row that leaves `parent` at `x`, to the side above (1) or below (-1) it."""

    parent: Track
    branch: Track
    side: int
    x: float


def lay_out_in_rows(tracks: list[Track]) -> dict[Track, list[Knot]]:
    eastward = _directions(tracks)
    rows: dict[Track, int] = {}
    for _ in range(2):  # the second pass knows how much room each diagonal needs
        xs = _spread(tracks, eastward, rows)
        rows = _stack(tracks, eastward, xs)
    return {track: _knots(track, xs, rows) for track in tracks}


def _stations(track: Track) -> list[float]:
    """The positions on a track that need room of their own in the drawing."""
    items_m = [j.at_m for j in track.junctions] + [signal.at_m for signal in track.signals]
    stations_m = sorted({0.0, track.length_m, *items_m})
    return stations_m if len(stations_m) > 1 else [0.0, 0.0]


def _partner(end: TrackEnd) -> _Spot | None:
    item = end.joins.junction if isinstance(end.joins, Branch) else end.joins
    return None if item is None else (item.track, item.at_m)


def _directions(tracks: list[Track]) -> dict[Track, int]:
    """1 for tracks whose positions rise towards the right."""
    joins: nx.Graph[Track] = nx.Graph()
    joins.add_nodes_from(tracks)
    for end in (end for track in tracks for end in track.ends):
        if isinstance(end.joins, Branch):
            joins.add_edge(end.track, end.joins.junction.track, same=end.joins.heading * end.inward)
        elif end.joins is not None:
            joins.add_edge(end.track, end.joins.track, same=-end.joins.inward * end.inward)
    eastward: dict[Track, int] = {}
    for track in tracks:
        if track not in eastward:
            eastward[track] = 1
            for known, new in nx.bfs_edges(joins, track):
                eastward[new] = eastward[known] * joins[known][new]["same"]
    return eastward


def _acyclic(nodes: Iterable[_T], arrows: Iterable[tuple[_T, _T]]) -> "nx.DiGraph[_T]":
    """Loops and flyovers cannot satisfy every arrow, so some are given up."""
    graph: nx.DiGraph[_T] = nx.DiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from(arrows)
    finished = {node: i for i, node in enumerate(nx.dfs_postorder_nodes(graph))}
    graph.remove_edges_from([(a, b) for a, b in graph.edges if finished[a] <= finished[b]])
    return graph


def _spread(
    tracks: list[Track], eastward: dict[Track, int], rows: dict[Track, int]
) -> dict[_Spot, float]:
    """Each spot's x. Long distances shrink, so that a station is not lost in its approaches."""
    same: UnionFind[_Spot] = UnionFind()
    for end in (end for track in tracks for end in track.ends):
        if (partner := _partner(end)) is not None:
            same.union((end.track, end.at_m), partner)
    spots = [(track, at_m) for track in tracks for at_m in _stations(track)]
    gaps: dict[tuple[_Spot, _Spot], float] = {}
    for track in tracks:
        for a_m, b_m in pairwise(_stations(track)[:: eastward[track]]):
            near = abs(b_m - a_m) <= 5 and not any(j.at_m in (a_m, b_m) for j in track.junctions)
            gap = 0.0 if near else max(_NARROWEST, 6 * math.sqrt(abs(b_m - a_m)))
            climbs = [
                abs(rows[track] - rows.get(end.joins.junction.track, 0))
                for end in track.ends
                if track in rows and isinstance(end.joins, Branch) and end.at_m in (a_m, b_m)
            ]
            gap = max(gap, _ROW * (sum(climbs) + 1.5 * bool(climbs)))
            arrow = same[track, a_m], same[track, b_m]
            gaps[arrow] = max(gap, gaps.get(arrow, 0.0))
    graph = _acyclic((same[spot] for spot in spots), gaps)
    order = list(nx.topological_sort(graph))
    x: dict[_Spot, float] = {}
    for spot in order:
        x[spot] = max((x[p] + gaps[p, spot] for p in graph.pred[spot]), default=0.0)
    # Packed to the left so far: let the slack even out, as between springs.
    for _ in range(min(300, _MOST_NUDGES // len(order) + 1)):
        for spot in reversed(order):
            lows = [x[p] + gaps[p, spot] for p in graph.pred[spot]]
            highs = [x[s] - gaps[spot, s] for s in graph.succ[spot]]
            if lows or highs:
                x[spot] = min([max([fmean(lows + highs), *lows]), *highs])
    return {spot: round(x[same[spot]] / 10) * 10.0 for spot in spots}


def _is_crossover(track: Track) -> bool:
    """Whether it is a bare link from one track to another, and so needs no row."""
    parents = {e.joins.junction.track for e in track.ends if isinstance(e.joins, Branch)}
    return (
        len(parents - {track}) == 2
        and len(_stations(track)) == 2
        and not (track.platforms or track.junctions)
    )


def _stack(
    tracks: list[Track], eastward: dict[Track, int], xs: dict[_Spot, float]
) -> dict[Track, int]:
    """Each track's row, from the top. Tracks joined end to end share one; crossovers have none."""
    line: UnionFind[Track] = UnionFind()
    for end in (end for track in tracks for end in track.ends):
        if isinstance(end.joins, TrackEnd):
            line.union(end.track, end.joins.track)
    members: dict[Track, list[Track]] = {}
    for track in tracks:
        members.setdefault(line[track], []).append(track)
    ties: dict[Track, list[_Tie]] = {head: [] for head in members}
    for track in tracks:
        for junction in track.junctions:
            for branch in junction.branches:
                assert branch.joins is not None
                side = eastward[track] * branch.heading * (branch.left or -1)
                tie = _Tie(line[track], line[branch.joins.track], side, xs[track, junction.at_m])
                ties[tie.branch].append(tie)
    direct = {
        head
        for head, own in ties.items()
        if members[head] == [head]
        and _is_crossover(head)
        and own[0].side != own[1].side
        and own[0].parent is not own[1].parent
    }
    extent = {
        head: (min(at), max(at))
        for head, own in members.items()
        for at in [[xs[track, end.at_m] for track in own for end in track.ends]]
    }
    heads = [head for head in members if head not in direct]
    above = _acyclic(heads, _upper_and_lower(ties, direct, extent))

    def height(head: Track) -> float:
        return median([y for track in members[head] for _, _, y in track.drawn] or [0.0])

    def in_the_way(a: Track, b: Track) -> bool:
        return extent[a][0] <= extent[b][1] and extent[b][0] <= extent[a][1]

    order = list(nx.lexicographical_topological_sort(above, key=height))
    row: dict[Track, int] = {}
    for head in order:
        row[head] = max((r + 1 for other, r in row.items() if in_the_way(head, other)), default=0)
    for head in reversed(order):
        if above.succ[head] and not above.pred[head]:  # close up to the tracks that it hangs on
            lower = [r for other, r in row.items() if r > row[head] and in_the_way(head, other)]
            row[head] = min(lower, default=row[head] + 1) - 1
    return {track: row[head] for head in heads for track in members[head]}


def _upper_and_lower(
    ties: dict[Track, list[_Tie]], direct: set[Track], extent: dict[Track, tuple[float, float]]
) -> Iterator[tuple[Track, Track]]:
    siblings: dict[tuple[Track, int], list[_Tie]] = {}
    for head, own in ties.items():
        if head in direct:
            own = [own[0]._replace(branch=own[1].parent), own[1]._replace(branch=own[0].parent)]
        for tie in own:
            yield (tie.branch, tie.parent) if tie.side > 0 else (tie.parent, tie.branch)
            siblings.setdefault((tie.parent, tie.side), []).append(tie)
    # A branch that leaves the parent alongside another, on the same side, lies inside that one.
    for (_, side), own in siblings.items():
        for inner, outer in permutations(own, 2):
            low, high = extent[outer.branch]
            within = low <= extent[inner.branch][0] or extent[inner.branch][1] <= high
            if inner.branch is not outer.branch and low < inner.x < high and within:
                yield (outer.branch, inner.branch) if side > 0 else (inner.branch, outer.branch)


def _knots(track: Track, xs: dict[_Spot, float], rows: dict[Track, int]) -> list[Knot]:
    knots = [(at_m, xs[track, at_m], rows.get(track, 0) * _ROW) for at_m in _stations(track)]
    bends = []
    for end, (outer, inner) in zip(track.ends, ((0, 1), (-1, -2)), strict=True):
        if isinstance(end.joins, Branch):
            (at_m, x, own_y), (next_m, next_x, _) = knots[outer], knots[inner]
            y = rows[end.joins.junction.track] * _ROW
            knots[outer] = at_m, x, y
            if track in rows and next_x != x:
                share = min(abs(own_y - y) / abs(next_x - x), 0.45 if len(knots) == 2 else 0.8)
                bends.append((at_m + share * (next_m - at_m), x + share * (next_x - x), own_y))
    return sorted(knots + bends, key=lambda knot: knot[0])
