"""Chains tracks into stretches, each from one switch or dead end to the next."""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pointwork.formats.notes import Notes
from pointwork.formats.survey.parts import Junction, Knot, Port, Span, Survey, Track


class Part(NamedTuple):
    """A track, in the direction of its stretch."""

    track: Track
    heading: int
    offset_m: float  # where it starts in the stretch

    def offset_of(self, at_m: float) -> float:
        at_m = min(max(at_m, 0.0), self.track.length_m)
        return self.offset_m + (at_m if self.heading > 0 else self.track.length_m - at_m)

    def span(self, from_m: float, to_m: float) -> tuple[float, float]:
        a_m, b_m = self.offset_of(from_m), self.offset_of(to_m)
        return min(a_m, b_m), max(a_m, b_m)


class Stretch(NamedTuple):
    start: Port
    end: Port
    parts: list[Part]

    @property
    def length_m(self) -> float:
        return self.parts[-1].offset_m + self.parts[-1].track.length_m

    def part_at(self, offset_m: float) -> Part:
        i = bisect_right(self.parts, offset_m, key=lambda part: part.offset_m)
        return self.parts[max(i - 1, 0)]

    def knots(self, of: Callable[[Track], list[Knot]]) -> list[Knot]:
        return [
            (part.offset_of(at_m), x, y)
            for part in self.parts
            for at_m, x, y in of(part.track)[:: part.heading]
        ]

    def one_way(self, from_m: float, to_m: float) -> int:
        """The only heading in which this much of the stretch is run, or 0."""
        for track, heading, offset_m in self.parts:
            if track.one_way and min(to_m, offset_m + track.length_m) > max(from_m, offset_m):
                return track.one_way * heading
        return 0

    def speeds_kmh(self) -> list[Span]:
        return [Span(*p.span(a, b), v) for p in self.parts for a, b, v in p.track.speeds_kmh]

    def radii_m(self) -> list[Span]:
        return [Span(*p.span(a, b), v) for p in self.parts for a, b, v in p.track.radii_m]

    def gradients_permille(self) -> list[Span]:
        return [
            Span(*p.span(a, b), v * p.heading)
            for p in self.parts
            for a, b, v in p.track.gradients_permille
        ]


def point_at(knots: list[Knot], at_m: float) -> tuple[float, float]:
    i = min(max(bisect_right(knots, at_m, key=lambda knot: knot[0]), 1), len(knots) - 1)
    (from_m, x0, y0), (to_m, x1, y1) = knots[i - 1 : i + 1]
    share = (at_m - from_m) / (to_m - from_m) if to_m > from_m else float(at_m > from_m)
    return x0 + share * (x1 - x0), y0 + share * (y1 - y0)


def junctions_by_port(survey: Survey) -> dict[Port, Junction]:
    """With a border at each end that has no junction."""
    at = {port: junction for junction in survey.junctions for port in junction.ports}
    for track in survey.tracks:
        for port, suffix in (Port(track, False), "begin"), (Port(track, True), "end"):
            if port not in at:
                at[port] = Junction(f"{track.id}_{suffix}", [port])
    return at


def stretches(tracks: list[Track], at: dict[Port, Junction], notes: Notes) -> Iterator[Stretch]:
    left = dict.fromkeys(tracks)
    for first in (Port(track, at_end) for track in tracks for at_end in (False, True)):
        if first.track not in left or at[first].is_plain:
            continue
        parts: list[Part] = []
        near, offset_m = first, 0.0
        while True:
            del left[near.track]
            parts.append(Part(near.track, -1 if near.at_end else 1, offset_m))
            offset_m += near.track.length_m
            if not at[far := Port(near.track, not near.at_end)].is_plain:
                break
            near = next(port for port in at[far].ports if port != far)
        yield Stretch(first, far, parts)
    if left:
        notes.left_out("Rings of track that join nothing else are left out", *(t.id for t in left))
