"""Where a stretch needs a node: at detectors and signals, and where its properties change."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import heappop, heappush

from pointwork.formats.notes import Notes
from pointwork.formats.survey.parts import Span
from pointwork.formats.survey.stretches import Stretch

SHORTEST_M = 0.01
# Things this close share a node. A signal a metre from its detector would make a 1 m circuit.
_TOGETHER_M = 5.0
_CLEAR_OF_END_M = 1.0


@dataclass
class Mark:
    id: str
    offset_m: float
    divides: bool = False
    signals: list[tuple[int, str]] = field(default_factory=list)  # heading in the stretch, and id


class Marks:
    """In order along the stretch."""

    def __init__(self, stretch: Stretch, notes: Notes, keeps_twins: bool) -> None:
        self.marks: list[Mark] = []
        self._length_m = stretch.length_m
        for part in stretch.parts:
            for name, at_m in part.track.detectors:
                mark = self.at(name, part.offset_of(at_m))
                mark.divides = True
                if abs(mark.offset_m - part.offset_of(at_m)) > SHORTEST_M:
                    notes.repaired("Detectors move off a switch or end, or onto the next", name)
        for part in stretch.parts:
            for name, at_m, heading in part.track.signals:
                mark = self.at(f"at_{name}", part.offset_of(at_m))
                mark.divides = True
                if not keeps_twins and heading * part.heading in dict(mark.signals):
                    notes.left_out("Of two signals in one place, facing one way, one is kept", name)
                    continue
                mark.signals.append((heading * part.heading, name))
                if abs(mark.offset_m - part.offset_of(at_m)) > SHORTEST_M:
                    text = f"Signals move up to {_TOGETHER_M:g} m, to a detector or off an end"
                    notes.repaired(text, name)
        for offset_m in sorted(_changes_m(stretch)):
            if _TOGETHER_M < offset_m < self._length_m - _TOGETHER_M:
                part = stretch.part_at(offset_m)
                at_m = part.track.origin_m + abs(offset_m - part.offset_of(0.0))
                self.at(f"{part.track.id}@{round(at_m, 3):g}", offset_m)

    def at(self, name: str, offset_m: float) -> Mark:
        """The mark that is there or close by, or a new one."""
        clear_m = min(_CLEAR_OF_END_M, self._length_m / 2)
        offset_m = min(max(offset_m, clear_m), self._length_m - clear_m)
        i = bisect_left(self.marks, offset_m, key=lambda mark: mark.offset_m)
        near = self.marks[max(i - 1, 0) : i + 1]
        nearest = min(near, key=lambda mark: abs(mark.offset_m - offset_m), default=None)
        if nearest is None or abs(nearest.offset_m - offset_m) > _TOGETHER_M:
            self.marks.insert(i, nearest := Mark(name, offset_m))
        return nearest


class Lowest:
    """The lowest value of overlapping spans, at any place."""

    def __init__(self, spans: list[Span]) -> None:
        self.steps_m = sorted({end_m for span in spans for end_m in span[:2]})
        self._values: list[float | None] = [None]
        waiting = sorted(spans, reverse=True)
        begun: list[tuple[float, float]] = []
        for at_m in self.steps_m:
            while waiting and waiting[-1].from_m <= at_m:
                _, to_m, value = waiting.pop()
                heappush(begun, (value, to_m))
            while begun and begun[0][1] <= at_m:
                heappop(begun)
            self._values.append(begun[0][0] if begun else None)

    def at(self, offset_m: float) -> float | None:
        return self._values[bisect_right(self.steps_m, offset_m)]


def _changes_m(stretch: Stretch) -> Iterator[float]:
    platforms: dict[tuple[str, str], list[Span]] = {}
    for part in stretch.parts:
        for name, station, from_m, to_m in part.track.platforms:
            platforms.setdefault((name, station), []).append(Span(*part.span(from_m, to_m), 1.0))
    for spans in stretch.speeds_kmh(), stretch.gradients_permille(), *platforms.values():
        lowest = Lowest(spans)
        for offset_m in lowest.steps_m:
            if lowest.at(offset_m - SHORTEST_M) != lowest.at(offset_m + SHORTEST_M):
                yield offset_m
