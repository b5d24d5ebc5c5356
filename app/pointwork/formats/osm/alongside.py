"""Finds the track that runs beside a platform."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely

from pointwork.formats.osm.earth import Points
from pointwork.formats.osm.extract import Extract
from pointwork.formats.osm.runs import Network, Run
from pointwork.formats.osm.segments import Segment
from pointwork.formats.osm.tags import Tags, on_different_levels, serves
from pointwork.formats.survey.parts import Junction, Port, Track

_STEP_M = 2.0
_GAP_M = 25.0  # a shorter break does not end a platform
_OFF_THE_TRACK_M = 0.3


class Piece(NamedTuple):
    track: Track
    from_m: float
    to_m: float
    away_m: float = 0.0  # from the platform

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m

    def meets(self, other: "Piece") -> bool:
        apart_m = max(self.from_m, other.from_m) - min(self.to_m, other.to_m)
        return self.track is other.track and apart_m <= _GAP_M

    def reaches(self, port: Port) -> bool:
        return port.track is self.track and self.from_m <= port.at_m <= self.to_m


class TrackIndex:
    """Track that is left out is indexed too, since it may lie between a platform and ours."""

    def __init__(self, network: Network, others: list[Segment], extract: Extract) -> None:
        runs = network.runs.values()
        self._own = [(run, i) for run in runs for i in range(len(run.segments))]
        self._tags = [s.way.tags for s in (*(run.segments[i] for run, i in self._own), *others)]
        lines = [np.stack([run.points[:-1], run.points[1:]], axis=1) for run in runs]
        if others:
            places = [extract.places[node] for segment in others for node in segment[:2]]
            lines.append(network.plane.points(places).reshape(-1, 2, 2))
        self._lines = np.asarray(shapely.linestrings(np.concatenate(lines)))
        self._tree = shapely.STRtree(self._lines)

    def nearest(self, point: shapely.Point, tags: Tags, reach_m: float) -> tuple[Run, float] | None:
        near = self._near(point, tags, reach_m)
        k = min(near, key=lambda k: point.distance(self._lines[k]), default=None)
        if k is None or k not in self._served(near, tags):
            return None
        run, i = self._own[k]
        return run, min(run.at_m[i] + self._lines[k].project(point), run.at_m[i + 1])

    def beside(self, shape: shapely.MultiLineString, tags: Tags, reach_m: float) -> list[Piece]:
        """Where track is within reach, abreast of the shape, and not behind other track."""
        near = self._near(shape, tags, reach_m)
        samples = [s for k in self._served(near, tags) for s in self._samples(k, shape)]
        if not samples:
            return []
        table = np.array([sample[2:] for sample in samples])
        points, along = table[:, :2], table[:, 2:]
        links = shapely.shortest_line(shapely.points(points), shape)
        feet: Points = shapely.get_coordinates(links)[1::2]
        away_m = np.hypot(*(feet - points).T)
        is_abreast = np.abs(((feet - points) * along).sum(axis=1)) <= np.maximum(away_m / 3, 0.5)
        starts = points + (feet - points) * (_OFF_THE_TRACK_M / np.maximum(away_m, 1e-9))[:, None]
        sights = shapely.linestrings(np.stack([starts, feet], axis=1))
        is_hidden = shapely.intersects(shapely.multilinestrings(self._lines[near]), sights)
        is_beside = (away_m <= reach_m) & is_abreast & ~(is_hidden & (away_m > 1))
        return merged(
            Piece(track, max(at_m - _STEP_M / 2, 0), min(at_m + _STEP_M / 2, track.length_m), away)
            for (track, at_m, *_), away, keep in zip(
                samples, away_m.tolist(), is_beside, strict=True
            )
            if keep
        )

    def _near(self, shape: shapely.Geometry, tags: Tags, reach_m: float) -> list[int]:
        found = sorted(self._tree.query(shape, "dwithin", reach_m).tolist())
        return [k for k in found if not on_different_levels(tags, self._tags[k])]

    def _served(self, near: list[int], tags: Tags) -> list[int]:
        """Imported segments of the platform's kind. Tram-trains use the track that there is."""
        kinds = serves(tags)
        fitting = [k for k in near if not kinds or self._tags[k]["railway"] in kinds]
        if not fitting and tags.get("light_rail") == "yes":
            fitting = near
        return [k for k in fitting if k < len(self._own)]

    def _samples(
        self, k: int, shape: shapely.MultiLineString
    ) -> Iterator[tuple[Track, float, float, float, float, float]]:
        """Positions on a segment, each with its point and the segment's direction."""
        run, i = self._own[k]
        (x, y), (to_x, to_y) = run.points[i : i + 2].tolist()
        from_m, to_m = run.at_m[i : i + 2]
        length = math.hypot(to_x - x, to_y - y)
        if not length or to_m <= from_m:
            return
        along = (to_x - x) / length, (to_y - y) / length
        scale = length / (to_m - from_m)
        # A segment may be kilometres longer than the platform.
        shadow_m = from_m + (shapely.get_coordinates(shape) - (x, y)) @ along / scale
        low_m, high_m = max(from_m, shadow_m.min() - _STEP_M), min(to_m, shadow_m.max() + _STEP_M)
        steps = range(math.ceil(low_m / _STEP_M), math.floor(high_m / _STEP_M) + 1)
        for at_m in [step * _STEP_M for step in steps] + [to_m] * (to_m == run.at_m[-1]):
            passed = (at_m - from_m) * scale
            yield run.track, at_m, x + along[0] * passed, y + along[1] * passed, *along


def merged(pieces: Iterable[Piece]) -> list[Piece]:
    by_track: dict[Track, list[Piece]] = defaultdict(list)
    for piece in sorted(pieces, key=lambda own: own.from_m):
        own = by_track[piece.track]
        if own and own[-1].meets(piece):
            last = own.pop()
            share = piece.length_m / (piece.length_m + last.length_m or 1)
            away_m = last.away_m + (piece.away_m - last.away_m) * share
            piece = Piece(piece.track, last.from_m, max(last.to_m, piece.to_m), away_m)
        own.append(piece)
    return [piece for own in by_track.values() for piece in own]


def chains(pieces: list[Piece], junctions: dict[Port, Junction]) -> Iterator[list[Piece]]:
    """Joins pieces through switches. Where they fork, the longer branch is the platform's."""
    left = sorted(pieces, key=lambda piece: (-piece.length_m, piece.track.id))
    while left:
        chain = [left.pop(0)]
        for at_end in False, True:
            piece, port = chain[0], Port(chain[0].track, at_end)
            while piece.reaches(port) and port in junctions:
                onward = [b if a == port else a for a, b in junctions[port].moves if port in (a, b)]
                found = next(((p, o) for p in left for o in onward if p.reaches(o)), None)
                if found is None:
                    break
                piece, port = found[0], Port(found[1].track, not found[1].at_end)
                left.remove(piece)
                chain.append(piece)
        yield chain
