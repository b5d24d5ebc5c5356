"""Matches platforms and stop positions to their tracks and stations."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

import networkx as nx
import shapely

from pointwork.formats.osm.alongside import Piece, TrackIndex, chains, merged
from pointwork.formats.osm.cropping import Region
from pointwork.formats.osm.extract import Extract, Key, label
from pointwork.formats.osm.platform_names import Face, Sighting, platform_ids, refs_of
from pointwork.formats.osm.runs import Network, Run
from pointwork.formats.osm.segments import Selection
from pointwork.formats.osm.stations import (
    SAME_STATION_M,
    Stations,
    is_platform,
    is_station,
    is_stop,
)
from pointwork.formats.osm.tags import HEAVY, URBAN, Tags, is_out_of_use
from pointwork.formats.survey.parts import Junction, PlatformSpan, Port, Track
from pointwork.formats.survey.stretches import point_at
from pointwork.model.project import Place

# From the middle of a track: to a platform's outline, and to a line or point in its middle.
_TO_OUTLINE_M, _TO_MIDDLE_M = 4.0, 8.0
_CLEARLY_FURTHER_M = 1.5
_FURTHEST_STATION_M = 800.0
_SHORTEST_M, _BRANCH_M, _LARGEST_M = 15.0, 60.0, 3000.0
_STOP_M, _TRAM_STOP_M = 200.0, 50.0


class Platforms:
    def __init__(
        self,
        network: Network,
        switches: list[Junction],
        selection: Selection,
        stations: Stations,
        extract: Extract,
    ) -> None:
        self._network, self._stations, self._extract = network, stations, extract
        self._notes = extract.notes
        self._junctions = {port: own for own in switches for port in own.ports}
        self._index = TrackIndex(network, selection.others, extract)
        self._nameless: list[shapely.Point] = []

    def add_to_tracks(self, region: Region | None) -> None:
        shapes, spots = self._shapes(region)
        by_track: dict[Track, list[Sighting]] = defaultdict(list)
        for sighting in shapes:
            for piece in sighting.pieces:
                by_track[piece.track].append(sighting)
        for spot in spots:
            known = next((s for s in by_track[spot.pieces[0].track] if s.meets(spot.pieces)), None)
            if known:
                known.stops.append(spot)
            else:
                shapes.append(spot)
                by_track[spot.pieces[0].track].append(spot)
                text = f"Stops without a mapped platform get one of up to {_STOP_M:g} m"
                self._notes.assumed(f"{text} ({_TRAM_STOP_M:g} m for trams)", label(spot.key))
        faces = list(self._faces(shapes))
        ids = platform_ids(faces, self._network, region.station if region else None, self._notes)
        for face, name in zip(faces, ids, strict=True):
            for piece in face.pieces:
                piece.track.platforms.append(PlatformSpan(name, face.station, *piece[1:3]))

    def _shapes(self, region: Region | None) -> tuple[list[Sighting], list[Sighting]]:
        """Platforms that have a length, and points where trains stop."""
        shapes, spots = [], list(self._stops())
        for key, tags in self._extract.tagged():
            is_closed = is_out_of_use(tags) and any("platform" in v for v in tags.values())
            if not (is_platform(tags) or is_closed):
                continue
            lines = self._extract.lines(key)
            if region and not any(map(region.meets, lines)):
                continue
            if is_closed:
                self._notes.left_out("Disused and planned platforms are left out", label(key))
                continue
            if any(len(line) > 1 for line in lines):
                found = [Sighting(key, tags, chain) for chain in self._beside(key, tags, lines)]
                shapes += found
            else:
                points = [shapely.Point(self._network.plane.points(line)[0]) for line in lines[:1]]
                near = [self._index.nearest(point, tags, _TO_MIDDLE_M) for point in points]
                found = [_spot(key, tags, *position) for position in near if position]
                spots += found
            if not found:
                self._notes.left_out("Platforms beside no imported track are left out", label(key))
        return shapes, spots

    def _stops(self) -> Iterator[Sighting]:
        for run in self._network.runs.values():
            for node, at_m in zip(run.nodes, run.at_m, strict=True):
                tags = self._extract.node_tags.get(node)
                if tags and (is_stop(tags) or is_station(tags)):
                    yield _spot(("node", node), tags, run, at_m)

    def _beside(self, key: Key, tags: Tags, lines: list[list[Place]]) -> list[list[Piece]]:
        plane = self._network.plane
        shape = shapely.MultiLineString([plane.points(line) for line in lines if len(line) > 1])
        west, south, east, north = shape.bounds
        if max(east - west, north - south) > _LARGEST_M:
            return []
        is_edge = tags.get("railway") == "platform_edge"
        nodes = self._extract.ways[key[1]].nodes if key[0] == "way" else ()
        is_outline = is_edge or not nodes or nodes[0] == nodes[-1]
        pieces = self._index.beside(shape, tags, _TO_OUTLINE_M if is_outline else _TO_MIDDLE_M)
        found = self._long_chains(pieces)
        if found and (is_edge or len(refs_of(tags)) == 1):  # one face, unless it is an island
            away_m = [fmean([p.away_m for p in c], [p.length_m for p in c]) for c in found]
            furthest_m = min(away_m) + _CLEARLY_FURTHER_M
            found = [chain for chain, m in zip(found, away_m, strict=True) if m <= furthest_m]
        return found

    def _long_chains(self, pieces: list[Piece]) -> list[list[Piece]]:
        """A crossover that leaves a platform's track is beside the platform for some metres."""
        found = [(sum(p.length_m for p in own), own) for own in chains(pieces, self._junctions)]
        branch_m = min(max((length_m for length_m, _ in found), default=0) / 4, _BRANCH_M)
        return [
            chain
            for length_m, chain in found
            if length_m >= _SHORTEST_M and (length_m >= branch_m or not self._is_at_a_switch(chain))
        ]

    def _is_at_a_switch(self, chain: list[Piece]) -> bool:
        ends = ((piece, Port(piece.track, at_end)) for piece in chain for at_end in (False, True))
        return any(piece.reaches(port) and port in self._junctions for piece, port in ends)

    def _faces(self, sightings: list[Sighting]) -> Iterator[Face]:
        """One platform may be mapped as an area and an edge, in parts, or on both sides."""
        graph: nx.Graph[int] = nx.empty_graph(len(sightings))
        by_track: dict[Track, list[int]] = defaultdict(list)
        for i, sighting in enumerate(sightings):
            for piece in sighting.pieces:
                graph.add_edges_from(
                    (i, k) for k in by_track[piece.track] if sightings[k].meets([piece])
                )
                by_track[piece.track].append(i)
        for group in nx.connected_components(graph):
            own = [sightings[i] for i in sorted(group)]
            pieces = next(chains(merged(p for s in own for p in s.pieces), self._junctions))
            yield Face(self._station(own, pieces[0]), pieces, own)

    def _station(self, sightings: list[Sighting], piece: Piece) -> str:
        sightings = [*sightings, *(stop for own in sightings for stop in own.stops)]
        for sighting in sightings:
            if name := self._stations.of_member(sighting.key):
                return name
        run, middle_m = self._network.runs[piece.track], (piece.from_m + piece.to_m) / 2
        kinds = HEAVY if run.way_at(middle_m).tags["railway"] in HEAVY else URBAN
        # A name with a digit is the platform's, such as "Gleis 4".
        names = (sighting.tags.get("name", "") for sighting in sightings)
        own = next((name for name in names if name and not any(map(str.isdigit, name))), None)
        within_m = SAME_STATION_M if own else _FURTHEST_STATION_M
        if name := self._stations.nearest(point_at(piece.track.geo, middle_m), kinds, within_m):
            text = "Platforms in no stop_area belong to the nearest station"
        elif name := own:
            text = "Platforms near no station take their own name for it"
        else:
            text = "Platforms near no named station get a numbered one"
            name = self._numbered_station(shapely.Point(run.point_at(middle_m)))
        self._notes.assumed(text, label(sightings[0].key))
        return name

    def _numbered_station(self, point: shapely.Point) -> str:
        near = (i for i, other in enumerate(self._nameless) if point.distance(other) < 2 * _STOP_M)
        index = next(near, len(self._nameless))
        if index == len(self._nameless):
            self._nameless.append(point)
        return f"Station {index + 1}"


def _spot(key: Key, tags: Tags, run: Run, at_m: float) -> Sighting:
    half_m = (_TRAM_STOP_M if run.way_at(at_m).tags["railway"] == "tram" else _STOP_M) / 2
    piece = Piece(run.track, max(at_m - half_m, 0.0), min(at_m + half_m, run.track.length_m))
    return Sighting(key, tags, [piece])
