"""Cuts surveyed tracks where something that ends or crosses a track stands inside one."""

from typing import TypeVar

from pointwork.formats.notes import Notes
from pointwork.formats.survey.parts import Junction, Knot, PlatformSpan, Port, Span, Survey, Track
from pointwork.formats.survey.stretches import point_at

AT_END_M = 1.0

_Span = TypeVar("_Span", Span, PlatformSpan)


class Cutter:
    """Changes a survey in place. Positions stay those of the tracks as they were at first."""

    def __init__(self, survey: Survey, notes: Notes) -> None:
        self._survey, self._notes = survey, notes
        self.junctions = {port: own for own in survey.junctions for port in own.ports}
        self._tails: dict[Track, Track] = {}
        self._dropped: set[Track] = set()

    def junction_at(self, name: str, track: Track, at_m: float) -> Junction | None:
        """The junction there, which inside a track is a new joint. None at a free end."""
        track, at_m = self._piece(track, at_m)
        if min(at_m, track.length_m - at_m) <= AT_END_M:
            return self.junctions.get(Port(track, at_m > track.length_m / 2))
        behind, ahead = self._cut(track, at_m)
        return self._add(Junction(name, [behind, ahead], [(behind, ahead)]))

    def merge(self, name: str, junctions: list[Junction]) -> None:
        ports = [port for junction in junctions for port in junction.ports]
        merged = self._add(Junction(name, ports, [move for own in junctions for move in own.moves]))
        merged.hands = {port: hand for own in junctions for port, hand in own.hands.items()}

    def free_end(self, track: Track, at_m: float) -> Port | None:
        """The nearer of the ends that join nothing."""
        track, at_m = self._piece(track, at_m)
        ends = (Port(track, at_end) for at_end in (False, True))
        free = (port for port in ends if port not in self.junctions)
        return min(free, key=lambda port: abs(port.at_m - at_m), default=None)

    def end(self, name: str, port: Port, buffer: bool) -> None:
        self._add(Junction(name, [port], buffer=buffer))

    def buffer_stop(self, name: str, track: Track, at_m: float) -> None:
        free = self.free_end(track, at_m)
        track, at_m = self._piece(track, at_m)
        if free and abs(free.at_m - at_m) <= AT_END_M:
            self.end(name, free, buffer=True)
        elif min(at_m, track.length_m - at_m) <= AT_END_M or track in self._dropped:
            text = "Buffer stops on a switch or joint, or at or behind another, are left out"
            self._notes.left_out(text, name)
        elif free:
            behind, ahead = self._cut(track, at_m)
            kept, lost = (behind, ahead) if free.at_end else (ahead, behind)
            self.end(name, kept, buffer=True)
            self._dropped.add(lost.track)
            self._notes.left_out("The track behind these buffer stops is left out", name)
            if on_it := [s.id for s in lost.track.signals] + [d.id for d in lost.track.detectors]:
                self._notes.left_out("What stands behind a buffer stop is left out", *on_it)
        else:
            for port, suffix in zip(self._cut(track, at_m), ("", "_back"), strict=True):
                self.end(name + suffix, port, buffer=True)
            self._notes.assumed("These buffer stops stand inside a track, and cut it in two", name)

    def finish(self) -> None:
        """Writes the result to the survey. The ends that are still free become borders."""
        self._survey.tracks = [t for t in self._survey.tracks if t not in self._dropped]
        self._survey.junctions = list(dict.fromkeys(self.junctions.values()))
        self._keep_rings()
        for track in self._survey.tracks:
            if any(Port(track, at_end) not in self.junctions for at_end in (False, True)):
                text = "These tracks have an end that joins nothing, which becomes a border"
                self._notes.assumed(text, track.id)

    def _keep_rings(self) -> None:
        seen: set[Track] = set()
        for first in self._survey.tracks:
            port = Port(first, True)
            while port.track not in seen:
                seen.add(port.track)
                if (joint := self.junctions.get(port)) is None or not joint.is_plain:
                    break
                near = next(other for other in joint.ports if other != port)
                joint.starts_ring = near == Port(first, False)
                port = Port(near.track, not near.at_end)

    def _add(self, junction: Junction) -> Junction:
        self.junctions |= dict.fromkeys(junction.ports, junction)
        return junction

    def _piece(self, track: Track, at_m: float) -> tuple[Track, float]:
        while at_m > track.length_m and track in self._tails:
            track, at_m = self._tails[track], at_m - track.length_m
        return track, at_m

    def _cut(self, track: Track, at_m: float) -> tuple[Port, Port]:
        whole_m = track.length_m
        tail = Track(**vars(track))
        _trim(tail, at_m, whole_m)
        _trim(track, 0.0, at_m)
        tail.signals = [post for post in tail.signals if post.at_m > 0]
        tail.detectors = [detector for detector in tail.detectors if detector.at_m > 0]
        if track in self._tails:
            self._tails[tail] = self._tails[track]
        self._tails[track] = tail
        self._survey.tracks.append(tail)
        old, new = Port(track, True), Port(tail, True)
        if junction := self.junctions.pop(old, None):
            junction.ports = [new if port == old else port for port in junction.ports]
            junction.moves = [
                (new if a == old else a, new if b == old else b) for a, b in junction.moves
            ]
            junction.hands = {new if p == old else p: hand for p, hand in junction.hands.items()}
            self.junctions[new] = junction
        return old, Port(tail, False)


def course_between(knots: list[Knot], from_m: float, to_m: float) -> list[Knot]:
    """A part of a course, measured from where that part begins."""
    if len(knots) < 2:
        return []
    inner = ((at_m - from_m, x, y) for at_m, x, y in knots if from_m < at_m < to_m)
    return [(0.0, *point_at(knots, from_m)), *inner, (to_m - from_m, *point_at(knots, to_m))]


def _trim(track: Track, from_m: float, to_m: float) -> None:
    def spans(items: list[_Span]) -> list[_Span]:
        return [
            s._replace(from_m=max(s.from_m, from_m) - from_m, to_m=min(s.to_m, to_m) - from_m)
            for s in items
            if s.from_m < to_m and s.to_m > from_m
        ]

    track.length_m = to_m - from_m
    track.origin_m += from_m
    track.signals = [
        s._replace(at_m=s.at_m - from_m) for s in track.signals if from_m <= s.at_m <= to_m
    ]
    track.detectors = [
        d._replace(at_m=d.at_m - from_m) for d in track.detectors if from_m <= d.at_m <= to_m
    ]
    track.platforms = spans(track.platforms)
    track.speeds_kmh = spans(track.speeds_kmh)
    track.gradients_permille = spans(track.gradients_permille)
    track.radii_m = spans(track.radii_m)
    track.drawn = course_between(track.drawn, from_m, to_m)
    track.geo = course_between(track.geo, from_m, to_m)
