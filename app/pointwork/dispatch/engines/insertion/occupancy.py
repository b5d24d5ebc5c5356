"""The time that placed trains leave free on each resource."""

from bisect import bisect_left, bisect_right, insort
from math import inf

from pointwork.dispatch.problem import EPSILON_S, Claim, Operation, Run, TrainGraph

_Span = tuple[float, float]  # until, from


class Occupancy:
    """The reservations of the trains placed so far, which do not conflict."""

    def __init__(self) -> None:
        self._spans: dict[int, list[_Span]] = {}  # sorted, and apart
        self._shared: dict[int, list[tuple[_Span, str, frozenset[str]]]] = {}

    def add(self, train: TrainGraph, run: Run) -> None:
        for resource, span, sharers in _spans_of(train, run):
            if sharers:
                insort(self._shared.setdefault(resource, []), (span, train.name, sharers))
            else:
                insort(self._spans.setdefault(resource, []), span)

    def remove(self, train: TrainGraph, run: Run) -> None:
        for resource, span, sharers in _spans_of(train, run):
            if sharers:
                self._shared[resource].remove((span, train.name, sharers))
            else:
                del self._spans[resource][bisect_left(self._spans[resource], span)]

    def fit(
        self, name: str, operation: Operation, start_s: float
    ) -> tuple[float, float, float, float]:
        """The first start from `start_s` on, the last start and the last end of that window, and
        where to look for the next window."""
        while start_s < inf:
            tried_s, start_by_s, end_by_s, later_s = start_s, inf, inf, inf
            for claim in operation.claims:
                resource, from_s, until_s, to_end, _ = claim
                spans = self._spans.get(resource, ())
                i = bisect_right(spans, (start_s + from_s + EPSILON_S, inf))
                span = spans[i] if i < len(spans) else None
                if resource in self._shared:
                    span = self._next_unshared(name, claim, start_s, span)
                if span is None:
                    continue
                released_s, taken_s = span
                room_s = taken_s - until_s - to_end * operation.duration_s
                if start_s > room_s + EPSILON_S:
                    start_s = released_s - from_s
                    continue
                if to_end:
                    end_by_s = min(end_by_s, taken_s - until_s)
                if room_s < start_by_s:
                    start_by_s, later_s = room_s, released_s - from_s
            if start_s == tried_s:
                return start_s, start_by_s, end_by_s, later_s
        return inf, inf, inf, inf

    def _next_unshared(
        self, name: str, claim: Claim, start_s: float, span: _Span | None
    ) -> _Span | None:
        in_the_way = [
            own
            for own, other, sharers in self._shared[claim.resource]
            if own[0] > start_s + claim.from_s + EPSILON_S
            and not (name in sharers and other in claim.sharers)
        ]
        return min([*in_the_way, *([span] if span else [])], key=lambda own: own[1], default=None)


def _spans_of(train: TrainGraph, run: Run) -> list[tuple[int, _Span, frozenset[str]]]:
    """A train's own reservations of one resource may overlap, and are then joined."""
    spans: list[tuple[int, _Span, frozenset[str]]] = []
    for resource, (from_s, until_s), sharers in sorted(
        (h.resource, h.span(run), h.sharers) for h in train.holds(run.path)
    ):
        if spans and spans[-1][0] == resource and from_s < spans[-1][1][0]:
            _, (last_s, from_s), shared = spans.pop()
            until_s, sharers = max(until_s, last_s), sharers | shared
        spans.append((resource, (until_s, from_s), sharers))
    return spans
