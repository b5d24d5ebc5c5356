"""What a DISPLIB problem holds, and what shows without solving it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec import Struct

from pointwork.interlocking.findings.finding import Finding
from pointwork.model.displib import DisplibOperation, DisplibProblem


class DisplibInfo(Struct, frozen=True, kw_only=True):
    """`first_start` and `last_exit` are those of trains that run alone, as early as they can."""

    trains: int
    operations: int
    route_choices: int  # operations with more than one successor
    resources: int
    cost_components: int
    first_start: int | None  # of an operation that takes a resource
    last_exit: int | None
    problems: tuple[Finding, ...]


def earliest_starts(operations: Sequence[DisplibOperation]) -> dict[int, int]:
    """For a train that runs alone. An operation that it cannot start in its bounds is left out."""
    arrivals, starts = {0: 0}, {}
    for i, operation in enumerate(operations):
        if i in arrivals:
            start = max(arrivals[i], operation.start_lb)
            if operation.start_ub is None or start <= operation.start_ub:
                starts[i], end = start, start + operation.min_duration
                for successor in operation.successors:
                    arrivals[successor] = min(arrivals.get(successor, end), end)
    return starts


def summarise_displib(problem: DisplibProblem) -> DisplibInfo:
    operations = [operation for train in problem.trains for operation in train]
    earliest = [earliest_starts(train) for train in problem.trains]
    alone = list(zip(problem.trains, earliest, strict=True))
    taking = (t for train, starts in alone for i, t in starts.items() if train[i].resources)
    exits = (starts[len(train) - 1] for train, starts in alone if len(train) - 1 in starts)
    return DisplibInfo(
        trains=len(problem.trains),
        operations=len(operations),
        route_choices=sum(len(set(operation.successors)) > 1 for operation in operations),
        resources=len({u.resource for operation in operations for u in operation.resources}),
        cost_components=len(problem.objective),
        first_start=min(taking, default=None),
        last_exit=max(exits, default=None),
        problems=tuple(_doubts(problem, earliest)),
    )


def _doubts(problem: DisplibProblem, earliest: list[dict[int, int]]) -> Iterator[Finding]:
    """These are warnings: the format allows a problem that has no solution."""
    keepers: defaultdict[str, list[int]] = defaultdict(list)
    for train, operations in enumerate(problem.trains):
        for i, operation in enumerate(operations):
            if operation.start_ub is not None and operation.start_ub < operation.start_lb:
                text = f"train {train}, operation {i}: its start_ub is below its start_lb."
                yield Finding("warning", "train", str(train), f"{text} It is never run.", "bounds")
        if len(operations) - 1 not in earliest[train]:
            text = f"train {train} cannot reach its exit within its bounds, even alone."
            yield Finding("warning", "train", str(train), f"{text} Raise a start_ub.", "no_route")
        for name in {usage.resource for usage in operations[-1].resources}:
            keepers[name].append(train)
    for name, trains in sorted(keepers.items()):
        if len(trains) > 1:
            text = (
                f'trains {trains[0]} and {trains[1]} both keep "{name}" for good, so there is no '
                "solution. Give one of them an exit operation without it."
            )
            yield Finding("warning", "resource", name, text, "kept")
