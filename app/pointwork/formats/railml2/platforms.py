"""Platforms and their stations. railML gives a platform edge for each track that it touches."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from networkx.utils import UnionFind

from pointwork.formats.notes import Notes
from pointwork.formats.railml2.elements import label, number
from pointwork.formats.railml2.topology import Topology
from pointwork.formats.railml2.tracks import RailTrack
from pointwork.formats.survey.parts import PlatformSpan, Port, Track
from pointwork.formats.xml_text import Element

_TOUCHING_M = 1.0

_Reach = tuple[Track, float, float]


class _Edge(NamedTuple):
    element: Element
    station: str
    beside: list[_Reach]
    near: list[_Reach]  # a little longer at both ends


def add_platforms(root: Element, topology: Topology, default_station: str, notes: Notes) -> None:
    stations = _Stations(root, default_station, notes)
    edges = []
    for source in topology.pieces:
        for item, at_m in source.placed("platformEdge"):
            length_m = number(item, "length") if item.get("length") else 0.0
            heading = -1 if length_m < 0 else 1
            start = topology.locate(source, at_m, -heading)
            beside = list(_walk(topology, *start, heading, abs(length_m)))
            if sum(b_m - a_m for _, a_m, b_m in beside) < abs(length_m) - 1:
                notes.repaired("Platforms are cut at the end of their track", label(item))
            near = [
                *_walk(topology, *start, heading, abs(length_m) + _TOUCHING_M),
                *_walk(topology, *start, -heading, _TOUCHING_M),
            ]
            edges.append(_Edge(item, stations.of(item, source, at_m + length_m / 2), beside, near))
    platforms = _grouped(edges)
    names = Counter(own[0].element.get("name") for own in platforms)
    for own in platforms:
        name = own[0].element.get("name", "")
        name = name if name and names[name] == 1 else label(own[0].element)
        if len(own) > 1:
            notes.read("Platform edges that go on from one another are one platform", name)
        for track, from_m, to_m in (reach for edge in own for reach in edge.beside):
            track.platforms.append(PlatformSpan(name, own[0].station, from_m, to_m))
    if bare := [name for name in stations.names.values() if name not in stations.served]:
        notes.left_out("Operational points with no platform edge are left out", *bare)


def _walk(
    topology: Topology, track: Track, at_m: float, heading: int, length_m: float
) -> Iterator[_Reach]:
    """Straight on, past switches and the ends of tracks."""
    passed = set()
    while track not in passed:
        passed.add(track)
        to_m = min(max(at_m + heading * length_m, 0.0), track.length_m)
        yield track, min(at_m, to_m), max(at_m, to_m)
        length_m -= abs(to_m - at_m)
        if length_m < 1e-6 or (entry := topology.onward.get(Port(track, heading > 0))) is None:
            return
        track, at_m, heading = entry.track, entry.at_m, -1 if entry.at_end else 1


def _grouped(edges: list[_Edge]) -> list[list[_Edge]]:
    """Edges are one platform where they touch, and share a parent, or a name and a station."""
    kin: dict[tuple[Track, str, str], set[int]] = {}
    for i, (element, station, _, near) in enumerate(edges):
        parent = element.get("parentPlatformEdgeRef") or element.get("id")
        for scope, name in ("", parent), (station, element.get("name")):
            for track, _, _ in near if name else ():
                kin.setdefault((track, scope, name or ""), set()).add(i)
    same: UnionFind[int] = UnionFind()
    for related in kin.values():
        for i, j in combinations(related, 2):
            if _touch(edges[i], edges[j]):
                same.union(i, j)
    groups: dict[int, list[_Edge]] = {}
    for i, edge in enumerate(edges):
        groups.setdefault(same[i], []).append(edge)
    return [
        sorted(own, key=lambda edge: "parentPlatformEdgeRef" in edge.element.attrib)
        for own in groups.values()
    ]


def _touch(a: _Edge, b: _Edge) -> bool:
    """One must reach the other itself: two legs of a switch both come near its toe."""
    return any(
        track is other and from_m <= high_m and low_m <= to_m
        for first, second in ((a, b), (b, a))
        for track, low_m, high_m in first.near
        for other, from_m, to_m in second.beside
    )


class _Stations:
    def __init__(self, root: Element, default: str, notes: Notes) -> None:
        self._default, self._notes = default, notes
        self.names = {e.get("id", ""): e.get("name") or label(e) for e in root.iter("ocp")}
        self.served: set[str] = set()
        self._by_track = {
            listed.get("ref"): ocp.get("id", "")
            for ocp in root.iter("ocp")
            for listed in ocp.iter("trackRef")
        }
        self._of_edge = {e.get("id"): e.get("ocpRef") for e in root.iter("platformEdge")}
        self._of_edge.pop(None, None)

    def of(self, edge: Element, track: RailTrack, middle_m: float) -> str:
        ocp = edge.get("ocpRef") or self._of_edge.get(edge.get("parentPlatformEdgeRef"))
        if not ocp or ocp not in self.names:
            sections = sorted(track.placed("crossSection"), key=lambda own: abs(own[1] - middle_m))
            others = [*(item.get("ocpRef") for item, _ in sections), self._by_track.get(track.id)]
            ocp = next((other for other in others if other and other in self.names), None)
            text = "the station of their track" if ocp else f'the station "{self._default}"'
            self._notes.assumed(
                f"Platforms that name no station of the file have {text}", label(edge)
            )
        self.served.add(name := self.names[ocp] if ocp else self._default)
        return name
