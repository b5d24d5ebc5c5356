"""Builds a Project from a survey: nodes where something stands, and edges between them."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import fmean

import networkx as nx
from msgspec.structs import replace

from pointwork.errors import InputError, counted
from pointwork.formats.notes import Notes
from pointwork.formats.opened import Opened
from pointwork.formats.sphere import METRES_PER_DEGREE
from pointwork.formats.survey.curves import Curves
from pointwork.formats.survey.marks import SHORTEST_M, Lowest, Mark, Marks
from pointwork.formats.survey.parts import Junction, Knot, Port, Survey, Track
from pointwork.formats.survey.stretches import Stretch, junctions_by_port, point_at, stretches
from pointwork.formats.unique_ids import UniqueIds
from pointwork.model.edges import turned
from pointwork.model.geometry import corners, rounded
from pointwork.model.integrity import sound_project
from pointwork.model.project import Edge, Node, Place, Platform, Project, Settings, Signal
from pointwork.schematic import Hands, make_schematic

_NUMBERED = "Repeated ids are numbered"


def assemble(survey: Survey, source: str, notes: Notes) -> Opened:
    """`source` names the format. The drawing is the survey's own, else its map, else a new one."""
    if not survey.tracks:
        raise InputError(f"this {source} file has no tracks. Export it with its infrastructure.")
    drawn, mapped = (all(len(of(t)) > 1 for t in survey.tracks) for of in (_drawn, _geo))
    outline = _drawn if drawn else _map_projection(survey.tracks) if mapped else _nowhere
    assembly = _Assembly(survey, outline, mapped, notes)
    project = sound_project(assembly.project())
    if not (drawn or mapped):
        notes.assumed("The file has no usable schematic, so the tracks are laid out anew")
        project = make_schematic(project, hands=assembly.hands())
    notes.read(contents(project))
    return Opened(project, source, notes.report(), geographic=mapped and not drawn)


def _drawn(track: Track) -> list[Knot]:
    return track.drawn


def _geo(track: Track) -> list[Knot]:
    return track.geo


def _nowhere(track: Track) -> list[Knot]:
    return [(0.0, 0.0, 0.0), (track.length_m, 0.0, 0.0)]


def _map_projection(tracks: list[Track]) -> Callable[[Track], list[Knot]]:
    """Equirectangular, at the editor's scale. It serves the picture only."""
    _, west, _ = tracks[0].geo[0]
    latitude = fmean(track.geo[0][2] for track in tracks)
    down = METRES_PER_DEGREE / Settings().metres_per_unit
    across = down * math.cos(math.radians(latitude))
    return lambda track: [
        (at_m, ((lon - west + 180) % 360 - 180) * across, (latitude - lat) * down)
        for at_m, lon, lat in track.geo
    ]


def contents(project: Project) -> str:
    legs = Counter(node for edge in project.edges for node in (edge.from_, edge.to))
    ends = [node for node in project.nodes if legs[node.id] == 1]
    buffers = sum(node.kind == "buffer" for node in ends)
    switches = sum(legs[node.id] > 2 for node in project.nodes)
    counts = (
        f"{sum(edge.length_m for edge in project.edges) / 1000:.1f} km of track",
        "1 switch or crossing" if switches == 1 else f"{switches or 'no'} switches and crossings",
        counted(len(project.signals), "main signal"),
        counted(len(project.platforms), "platform"),
        counted(buffers, "buffer stop"),
    )
    return f"{', '.join(counts)} and {counted(len(ends) - buffers, 'border')}"


class _Assembly:
    def __init__(
        self, survey: Survey, outline: Callable[[Track], list[Knot]], mapped: bool, notes: Notes
    ) -> None:
        self._survey, self._outline, self._mapped, self._notes = survey, outline, mapped, notes
        self._at = junctions_by_port(survey)
        self._has_speeds = any(track.speeds_kmh for track in survey.tracks)
        self._node_names = UniqueIds({junction.id for junction in self._at.values()})
        self._edge_names, self._signal_names = UniqueIds(), UniqueIds()
        self._nodes: dict[Junction, Node] = {}
        self._joints: list[Node] = []
        self._edges: list[Edge] = []
        self._signals: list[Signal] = []
        self._edge_at: dict[Port, str] = {}
        self._platform_edges: dict[tuple[str, str], dict[Edge, None]] = {
            (span.id, span.station): {} for track in survey.tracks for span in track.platforms
        }

    def project(self) -> Project:
        junctions = [own for own in dict.fromkeys(self._at.values()) if not own.is_plain]
        # Ends come first: trains name them, so they keep their ids.
        for junction in sorted(junctions, key=lambda own: len(own.ports) > 1):
            track, at_m = junction.ports[0].track, junction.ports[0].at_m
            node = self._nodes[junction] = self._node(
                junction.id, self._outline(track), track.geo, at_m
            )
            if node.id != junction.id:
                self._notes.repaired(_NUMBERED, node.id)
        for stretch in stretches(self._survey.tracks, self._at, self._notes):
            self._add(stretch)
        return Project(
            name=self._survey.name,
            attribution=self._survey.attribution,
            settings=self._settings(),
            nodes=(*(self._finished(*item) for item in self._nodes.items()), *self._joints),
            edges=tuple(self._edges),
            signals=tuple(self._signals),
            platforms=tuple(self._platforms()),
        )

    def hands(self) -> Hands:
        return {
            (node.id, self._edge_at[port]): hand
            for junction, node in self._nodes.items()
            for port, hand in junction.hands.items()
            if port in junction.ports
        }

    def _node(self, wanted: str, outline: list[Knot], geo: list[Knot], at_m: float) -> Node:
        x, y = rounded(point_at(outline, at_m))
        place = _place(*point_at(geo, at_m)) if self._mapped else None
        return Node(id=self._node_names.claim(wanted), x=x, y=y, geo=place)

    def _finished(self, junction: Junction, node: Node) -> Node:
        if len(junction.ports) == 1:
            return replace(node, kind="buffer" if junction.buffer else None)
        moves = tuple((self._edge_at[a], self._edge_at[b]) for a, b in junction.moves)
        crosses = (
            len(junction.ports) == len({p for move in moves for p in move}) == 2 * len(moves) == 4
        )
        return replace(node, kind="crossing" if crosses else None, moves=moves)

    def _add(self, stretch: Stretch) -> None:
        first, last = self._at[stretch.start], self._at[stretch.end]
        marks = self._marks(stretch, first, last)
        outline, geo = stretch.knots(self._outline), stretch.knots(_geo)
        joints = [
            replace(self._node(m.id, outline, geo, m.offset_m), joint=m.divides) for m in marks
        ]
        self._joints += joints
        nodes = [self._nodes[first], *joints, self._nodes[last]]
        spans_m = list(pairwise([0.0, *(mark.offset_m for mark in marks), stretch.length_m]))
        speeds, gradients = Lowest(stretch.speeds_kmh()), Lowest(stretch.gradients_permille())
        curves = Curves(stretch.radii_m(), self._notes)
        # A stretch of no length lies in no span.
        at_a_point = [] if stretch.length_m else [span.value for span in stretch.speeds_kmh()]
        edges = []
        for (start, end), (from_m, to_m) in zip(pairwise(nodes), spans_m, strict=True):
            middle_m = (from_m + to_m) / 2
            bends = ((x, y) for at_m, x, y in outline if from_m < at_m < to_m)
            places = (_place(x, y) for at_m, x, y in geo if self._mapped and from_m < at_m < to_m)
            edges.append(
                Edge(
                    id=self._edge_names.claim(f"{start.id}-{end.id}"),
                    from_=start.id,
                    to=end.id,
                    length_m=max(round(to_m - from_m, 3), SHORTEST_M),
                    max_speed_kmh=min(at_a_point, default=speeds.at(middle_m))
                    or self._default_speed_kmh(stretch.part_at(middle_m).track),
                    radius_m=curves.radius_m(from_m, to_m),
                    via=corners([(start.x, start.y), *bends, (end.x, end.y)]),
                    geo=tuple(dict.fromkeys(places)),
                )
            )
            if gradient := gradients.at(middle_m):
                edges[-1] = replace(edges[-1], gradient_permille=gradient)
            if heading := stretch.one_way(from_m, to_m):
                edges[-1] = replace(edges[-1] if heading > 0 else turned(edges[-1]), one_way=True)
        self._edges += edges
        self._edge_at |= {stretch.start: edges[0].id, stretch.end: edges[-1].id}
        for part in stretch.parts:
            for name, station, *ends_m in part.track.platforms:
                low_m, high_m = part.span(*ends_m)
                alongside = (
                    e
                    for e, own in zip(edges, spans_m, strict=True)
                    if low_m <= sum(own) / 2 < high_m
                )
                self._platform_edges[name, station] |= dict.fromkeys(alongside)
        for mark, joint, (behind, ahead) in zip(marks, joints, pairwise(edges), strict=True):
            for heading, name in mark.signals:
                edge = ahead if heading > 0 else behind
                self._signals.append(
                    Signal(id=self._signal_names.claim(name), node=joint.id, edge=edge.id)
                )
                if self._signals[-1].id != name:
                    self._notes.repaired(_NUMBERED, self._signals[-1].id)

    def _marks(self, stretch: Stretch, first: Junction, last: Junction) -> list[Mark]:
        marks = Marks(stretch, self._notes, self._survey.keeps_twin_signals)
        # With no detector between them, two switches lie in one circuit, which takes an undividing
        # joint. A stretch that returns to its own switch needs a node too.
        between_switches = len(first.ports) > 1 and len(last.ports) > 1
        if (
            not marks.marks
            and between_switches
            and (self._survey.has_all_detectors or first is last)
        ):
            marks.at(f"{first.id}+{last.id}", stretch.length_m / 2)
        if marks.marks and not self._survey.has_all_detectors:
            # A switch's circuit would run on through an undividing joint within its reach.
            for junction, i, end_m in (first, 0, 0.0), (last, -1, stretch.length_m):
                apart_m = abs(marks.marks[i].offset_m - end_m)
                if len(junction.ports) > 2 and apart_m <= Settings().switch_reach_m:
                    marks.marks[i].divides = True
        return marks.marks

    def _default_speed_kmh(self, track: Track) -> float:
        default = f"a default speed of {track.default_speed_kmh:g} km/h"
        if self._has_speeds:
            self._notes.assumed(f"Where these tracks give no speed, they have {default}", track.id)
        else:
            self._notes.assumed(f"The file gives no speeds, so tracks have {default}")
        return track.default_speed_kmh

    def _platforms(self) -> Iterator[Platform]:
        names = UniqueIds()
        for (name, station), edges in self._platform_edges.items():
            graph: nx.MultiGraph[str] = nx.MultiGraph([(edge.from_, edge.to) for edge in edges])
            if not edges:
                self._notes.left_out("Platforms with no length are left out", name)
            for nodes in nx.connected_components(graph):
                chain = [edge.id for edge in edges if edge.from_ in nodes]
                if len(chain) != len(nodes) - 1 or any(graph.degree[node] > 2 for node in nodes):
                    self._notes.left_out(
                        "Platforms that fork or run in a circle are left out", name
                    )
                    continue
                platform = Platform(id=names.claim(name), station=station, edges=tuple(chain))
                if platform.id != name:
                    self._notes.repaired(_NUMBERED, platform.id)
                yield platform

    def _settings(self) -> Settings:
        """Where there are detectors, they alone end a switch's circuit."""
        if not self._survey.has_all_detectors:
            some = any(track.detectors for track in self._survey.tracks)
            self._notes.assumed(
                f"The file has {'few' if some else 'no'} detectors, "
                "so track circuits follow from switches and signals"
            )
            return Settings()
        switches = {node.id for own, node in self._nodes.items() if len(own.ports) > 2}
        legs_m = [e.length_m for e in self._edges if e.from_ in switches or e.to in switches]
        return Settings(switch_reach_m=math.ceil(max([Settings().switch_reach_m, *legs_m])))


def _place(longitude: float, latitude: float) -> Place:
    return round(longitude, 7), round(latitude, 7)
