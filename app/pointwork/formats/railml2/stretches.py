"""Regroups railML tracks into stretches, each from one switch or dead end to the next."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from pointwork.formats.railml2.notes import Notes
from pointwork.formats.railml2.tracks import Branch, Junction, Track, TrackEnd


class Side(NamedTuple):
    """A junction's leg along its own track, towards higher (1) or lower (-1) positions."""

    junction: Junction
    heading: int


Port = TrackEnd | Branch | Side


class Part(NamedTuple):
    """Part of a track, in the direction of its stretch."""

    track: Track
    from_m: float
    to_m: float
    heading: int
    offset_m: float  # where it starts in the stretch

    @property
    def end_offset_m(self) -> float:
        return self.offset_m + abs(self.to_m - self.from_m)

    def offset_of(self, at_m: float) -> float:
        return self.offset_m + abs(at_m - self.from_m)

    def holds(self, at_m: float) -> bool:
        return min(self.from_m, self.to_m) <= at_m <= max(self.from_m, self.to_m)


class Stretch(NamedTuple):
    start: Port
    end: Port
    parts: list[Part]

    @property
    def length_m(self) -> float:
        return self.parts[-1].end_offset_m

    def locate(self, offset_m: float) -> tuple[Track, float]:
        part = next((p for p in self.parts if offset_m < p.end_offset_m), self.parts[-1])
        return part.track, part.from_m + part.heading * (offset_m - part.offset_m)


def owner(port: Port) -> Junction | TrackEnd:
    return port if isinstance(port, TrackEnd) else port.junction


def stretches(tracks: list[Track], notes: Notes) -> Iterator[Stretch]:
    # For each end of a piece of track between junctions: its other end, and which way that is.
    across: dict[TrackEnd | Side, tuple[TrackEnd | Side, int]] = {}
    for track in tracks:
        begin, end = track.ends
        sides = [Side(junction, heading) for junction in track.junctions for heading in (-1, 1)]
        ports: list[TrackEnd | Side] = [begin, *sides, end]
        for low, high in list(pairwise(ports))[::2]:
            across[low], across[high] = (high, 1), (low, -1)

    def outer(port: TrackEnd | Side) -> Port:
        return port.joins if isinstance(port, TrackEnd) and isinstance(port.joins, Branch) else port

    def joined_end(port: TrackEnd | Side) -> TrackEnd | None:
        return (
            port.joins if isinstance(port, TrackEnd) and isinstance(port.joins, TrackEnd) else None
        )

    for first in list(across):
        if first not in across or joined_end(first):
            continue
        parts: list[Part] = []
        near: TrackEnd | Side | None = first
        while near is not None:
            far, heading = across.pop(near)
            del across[far]
            offset_m = parts[-1].end_offset_m if parts else 0.0
            parts.append(
                Part(owner(near).track, owner(near).at_m, owner(far).at_m, heading, offset_m)
            )
            near = joined_end(far)
        yield Stretch(outer(first), outer(far), parts)
    if across:
        rings = (owner(port).track.id for port in across)
        notes.add("Rings of track that join nothing else are left out", *rings)
