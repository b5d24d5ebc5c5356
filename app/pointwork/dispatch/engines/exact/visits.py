"""A train's possible reservations, whichever route it takes, and how they hang together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest

from pointwork.dispatch.problem import Claim, TrainGraph


@dataclass(eq=False)
class Visit:
    """Claims on one resource that form a single reservation on every path that meets them."""

    train: TrainGraph
    resource: int
    claims: dict[int, Claim] = field(default_factory=dict)  # by operation

    @cached_property
    def opening(self) -> list[int]:
        """The operations at which the reservation can begin."""
        before = self.train.predecessors
        return [i for i in self.claims if not before[i] or not self.claims.keys() >= set(before[i])]

    @cached_property
    def closing(self) -> list[int]:
        operations = self.train.operations
        return [
            i
            for i, claim in self.claims.items()
            if not claim.carries_on or not self.claims.keys() >= set(operations[i].successors)
        ]

    @cached_property
    def sharers(self) -> frozenset[str]:
        return frozenset().union(*(claim.sharers for claim in self.claims.values()))

    @cached_property
    def window_s(self) -> tuple[float, float]:
        """Its earliest start and latest end."""
        operations = self.train.operations

        def end_s(i: int) -> float:
            claim, operation = self.claims[i], operations[i]
            ends = operation.successors if claim.to_end else (i,)
            return max(operations[j].latest_s for j in ends) + claim.until_s

        starts_s = (operations[i].earliest_s + self.claims[i].from_s for i in self.opening)
        return min(starts_s), max(map(end_s, self.closing))

    @cached_property
    def core_s(self) -> tuple[float, float]:
        """Its latest start and earliest end."""
        operations, claims = self.train.operations, self.claims

        def end_s(i: int) -> float:
            claim, operation = claims[i], operations[i]
            return operation.earliest_s + claim.to_end * operation.duration_s + claim.until_s

        starts_s = (operations[i].latest_s + claims[i].from_s for i in self.opening)
        return max(starts_s), min(map(end_s, self.closing))

    def implies(self, other: "Visit", touch: bool) -> bool:
        """Whether the train, whenever it makes this visit, holds both resources at some moment.

        With `touch`, a train that passes from one resource to the next holds both for an instant.
        """
        operations, before = self.train.operations, self.train.predecessors

        def together(i: int) -> bool:
            if i not in other.claims:
                return False
            both = self.claims[i], other.claims[i]
            return touch or max(c.from_s for c in both) < min(
                c.until_s + c.to_end * operations[i].duration_s for c in both
            )

        def next_to(neighbours: Sequence[int]) -> bool:
            return touch and bool(neighbours) and all(i in other.claims for i in neighbours)

        return all(together(i) or next_to(before[i]) for i in self.opening) or all(
            together(i) or next_to(operations[i].successors) for i in self.closing
        )


def visits_of(train: TrainGraph) -> list[Visit]:
    """A resource that some path reserves twice has two visits."""
    visits: dict[tuple[int, int], Visit] = {}
    # Bit r of made[i][k] is set if some path to operation i has visited resource r k + 1 times.
    made: list[list[int]] = []
    carried: list[set[int]] = []
    for i, operation in enumerate(train.operations):
        before = train.predecessors[i]
        masks = [0]
        for p in before:
            masks = [a | b for a, b in zip_longest(masks, made[p], fillvalue=0)]
        for claim in operation.claims:
            r = claim.resource
            number = max(
                (sum(mask >> r & 1 for mask in made[p]) + (r not in carried[p]) for p in before),
                default=1,
            )
            masks += [0] * (number - len(masks))
            masks[number - 1] |= 1 << r
            visits.setdefault((r, number), Visit(train, r)).claims[i] = claim
        made.append(masks)
        carried.append({claim.resource for claim in operation.claims if claim.carries_on})
    return list(visits.values())
