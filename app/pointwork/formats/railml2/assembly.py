"""Builds a Project from railML tracks: nodes where something stands, and edges between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise

from msgspec.structs import replace

from pointwork.formats.railml2.drawing import Drawing
from pointwork.formats.railml2.notes import Notes
from pointwork.formats.railml2.stretches import Port, Side, Stretch, owner, stretches
from pointwork.formats.railml2.tracks import (
    Junction,
    MainSignal,
    Names,
    PlatformEdge,
    Track,
    TrackEnd,
)
from pointwork.model.geometry import corners
from pointwork.model.project import Edge, Node, Platform, Point, Project, Settings, Signal

DEFAULT_SPEED_KMH = 80.0

# Things this close share a node. A signal a metre from its detector would make a 1 m circuit.
_TOGETHER_M = 5.0
_CLEAR_OF_END_M = 1.0
_SHORTEST_M = 0.01
_NUMBERED = "Repeated ids are numbered"


@dataclass
class _Mark:
    """A node inside a stretch."""

    id: str
    offset_m: float
    divides: bool = False
    signals: list[tuple[str, int]] = field(default_factory=list)  # id, and heading in the stretch


def assemble(name: str, tracks: list[Track], drawing: Drawing, notes: Notes) -> Project:
    return _Assembly(tracks, drawing, notes).project(name)


class _Assembly:
    def __init__(self, tracks: list[Track], drawing: Drawing, notes: Notes) -> None:
        self._tracks, self._drawing, self._notes = tracks, drawing, notes
        self._detected = any(track.detectors for track in tracks)
        self._node_names = Names({end.id for track in tracks for end in track.ends})
        self._edge_names, self._signal_names = Names(), Names()
        self._detectors_placed: set[tuple[Track, str, float]] = set()
        self._main_nodes: dict[Junction | TrackEnd, Node] = {}
        self._joints: list[Node] = []
        self._edges: list[Edge] = []
        self._signals: list[Signal] = []
        self._edge_at: dict[Port, str] = {}
        self._platform_edges: dict[PlatformEdge, list[str]] = {}
        self._placed: set[tuple[Track, MainSignal]] = set()

    def project(self, name: str) -> Project:
        ends = [end for track in self._tracks for end in track.ends if end.joins is None]
        junctions = [junction for track in self._tracks for junction in track.junctions]
        items: list[Junction | TrackEnd] = [*ends, *junctions]  # ends first: they keep their ids
        for item in items:
            node = self._node(item.id, self._drawing.point(item.track, item.at_m))
            if node.id != item.id:
                self._notes.add(_NUMBERED, node.id)
            buffer = isinstance(item, TrackEnd) and item.buffer
            self._main_nodes[item] = replace(node, kind="buffer") if buffer else node
        for stretch in stretches(self._tracks, self._notes):
            self._add(stretch)
        for junction in junctions:
            self._main_nodes[junction] = replace(
                self._main_nodes[junction],
                kind="crossing" if junction.kind == "crossing" else None,
                moves=tuple(self._moves(junction)),
            )
        return Project(
            name=name,
            settings=self._settings(),
            nodes=(*self._main_nodes.values(), *self._joints),
            edges=tuple(self._edges),
            signals=tuple(self._signals),
            platforms=tuple(self._platforms(name)),
        )

    def _node(self, wanted: str, point: Point) -> Node:
        return Node(id=self._node_names.claim(wanted), x=round(point[0], 2), y=round(point[1], 2))

    def _add(self, stretch: Stretch) -> None:
        marks = self._marks(stretch)
        joints = [
            replace(
                self._node(mark.id, self._drawing.point(*stretch.locate(mark.offset_m))),
                joint=mark.divides,
            )
            for mark in marks
        ]
        self._joints += joints
        nodes = [
            self._main_nodes[owner(stretch.start)],
            *joints,
            self._main_nodes[owner(stretch.end)],
        ]
        offsets_m = [0.0, *(mark.offset_m for mark in marks), stretch.length_m]
        edges = [
            self._edge(stretch, *ends, *span_m)
            for ends, span_m in zip(pairwise(nodes), pairwise(offsets_m), strict=True)
        ]
        self._edges += edges
        self._edge_at |= {stretch.start: edges[0].id, stretch.end: edges[-1].id}
        for mark, joint, (behind, ahead) in zip(marks, joints, pairwise(edges), strict=True):
            for name, heading in mark.signals:
                edge = ahead if heading > 0 else behind
                self._signals.append(
                    Signal(id=self._signal_names.claim(name), node=joint.id, edge=edge.id)
                )
                if self._signals[-1].id != name:
                    self._notes.add(_NUMBERED, self._signals[-1].id)

    def _marks(self, stretch: Stretch) -> list[_Mark]:
        length_m = stretch.length_m
        marks: list[_Mark] = []

        def mark(name: str, offset_m: float) -> _Mark:
            clear_m = min(_CLEAR_OF_END_M, length_m / 2)
            offset_m = min(max(offset_m, clear_m), length_m - clear_m)
            nearest = min(marks, key=lambda m: abs(m.offset_m - offset_m), default=None)
            if nearest is None or abs(nearest.offset_m - offset_m) > _TOGETHER_M:
                marks.append(nearest := _Mark(name, offset_m))
            return nearest

        def inside(offset_m: float) -> bool:
            return _TOGETHER_M < offset_m < length_m - _TOGETHER_M

        for part in stretch.parts:
            for name, at_m in part.track.detectors:
                if part.holds(at_m) and (part.track, name, at_m) not in self._detectors_placed:
                    self._detectors_placed.add((part.track, name, at_m))
                    place = mark(name, part.offset_of(at_m))
                    place.divides = True
                    if abs(place.offset_m - part.offset_of(at_m)) > _SHORTEST_M:
                        self._notes.add(
                            "Detectors move off a switch or end, or onto the next", name
                        )
        for part in stretch.parts:
            for signal in part.track.signals:
                if part.holds(signal.at_m) and self._claim(
                    part.track, signal, part.from_m, part.to_m
                ):
                    place = mark(f"at_{signal.id}", part.offset_of(signal.at_m))
                    place.divides = True
                    place.signals.append((signal.id, signal.heading * part.heading))
                    if abs(place.offset_m - part.offset_of(signal.at_m)) > _SHORTEST_M:
                        text = f"Signals move up to {_TOGETHER_M:g} m, to a detector or off an end"
                        self._notes.add(text, signal.id)
        for part in stretch.parts:
            track = part.track
            changes_m = [at_m for p in track.platforms for at_m in (p.from_m, p.to_m)]
            changes_m += [change.at_m for change in track.speeds]
            changes_m += [part.to_m] * any(other.track.speeds for other in stretch.parts)
            for at_m in changes_m:
                if part.holds(at_m) and inside(part.offset_of(at_m)):
                    mark(f"{track.id}@{at_m:g}", part.offset_of(at_m))
        # With no detector between them, two switches lie in one circuit, which takes an undividing
        # joint. A stretch that returns to its own switch needs a node too.
        first, last = owner(stretch.start), owner(stretch.end)
        between_switches = isinstance(first, Junction) and isinstance(last, Junction)
        if not marks and between_switches and (self._detected or first is last):
            mark(f"{first.id}+{last.id}", length_m / 2)
        return sorted(marks, key=lambda m: m.offset_m)

    def _claim(self, track: Track, signal: MainSignal, *span_m: float) -> bool:
        """A signal right at a switch goes to one stretch only: the one that leads up to it."""
        behind_m = (min if signal.heading > 0 else max)(span_m)
        at_switch = any(junction.at_m == signal.at_m for junction in track.junctions)
        if (track, signal) in self._placed or (
            at_switch and behind_m == signal.at_m and span_m[0] != span_m[1]
        ):
            return False
        self._placed.add((track, signal))
        return True

    def _edge(self, stretch: Stretch, start: Node, end: Node, from_m: float, to_m: float) -> Edge:
        track, middle_m = stretch.locate((from_m + to_m) / 2)
        bends = sorted(
            (part.offset_of(at_m), point)
            for part in stretch.parts
            for at_m, point in self._drawing.bends(part.track)
            if part.holds(at_m) and from_m < part.offset_of(at_m) < to_m
        )
        edge = Edge(
            id=self._edge_names.claim(f"{start.id}-{end.id}"),
            from_=start.id,
            to=end.id,
            length_m=max(round(to_m - from_m, 3), _SHORTEST_M),
            max_speed_kmh=self._speed_kmh(track, middle_m),
            via=corners([(start.x, start.y), *(point for _, point in bends), (end.x, end.y)]),
        )
        for platform in track.platforms:
            if platform.from_m < middle_m < platform.to_m:
                self._platform_edges.setdefault(platform, []).append(edge.id)
        return edge

    def _speed_kmh(self, track: Track, at_m: float) -> float:
        in_force = {
            (change.heading, change.profile): change.speed_kmh
            for change in sorted(track.speeds, key=lambda c: c.at_m * c.heading)
            if (at_m - change.at_m) * change.heading >= 0
        }
        if (speed_kmh := min(in_force.values(), default=math.inf)) < math.inf:
            self._notes.add("Each edge takes the lowest speed of any direction and train category")
            return speed_kmh
        default = f"a default speed of {DEFAULT_SPEED_KMH:g} km/h"
        if any(other.speeds for other in self._tracks):
            self._notes.add(f"Where these tracks give no speed, they have {default}", track.id)
        else:
            self._notes.add(f"The file gives no speeds, so every track has {default}")
        return DEFAULT_SPEED_KMH

    def _moves(self, junction: Junction) -> Iterator[tuple[str, str]]:
        along = {heading: self._edge_at[Side(junction, heading)] for heading in (-1, 1)}
        yield along[-1], along[1]
        if junction.kind != "crossing":
            yield from ((along[-b.heading], self._edge_at[b]) for b in junction.branches)
        if junction.kind != "switch":
            yield from (
                (self._edge_at[a], self._edge_at[b]) for a, b in combinations(junction.branches, 2)
            )

    def _platforms(self, default_station: str) -> Iterator[Platform]:
        names = Names()
        for platform in (platform for track in self._tracks for platform in track.platforms):
            edges = self._platform_edges.get(platform, [])
            ends = {node for e in self._edges if e.id in edges for node in (e.from_, e.to)}
            if edges and len(ends) == len(edges):
                self._notes.add("Platforms that run in a circle are left out", platform.id)
            elif edges:
                station = platform.station or default_station
                yield Platform(id=names.claim(platform.id), station=station, edges=tuple(edges))
            else:
                self._notes.add("Platforms with no length are left out", platform.id)

    def _settings(self) -> Settings:
        """Where there are detectors, they alone end a switch's circuit."""
        if not self._detected:
            self._notes.add(
                "The file has no detectors, so track circuits follow from switches and signals"
            )
            return Settings()
        switches = {
            node.id for item, node in self._main_nodes.items() if isinstance(item, Junction)
        }
        legs_m = [e.length_m for e in self._edges if e.from_ in switches or e.to in switches]
        return Settings(switch_reach_m=math.ceil(max([Settings().switch_reach_m, *legs_m])))
