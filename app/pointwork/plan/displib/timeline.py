"""A DISPLIB solution as its charts show it: who holds what, and how late each train is."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pointwork.errors import counted
from pointwork.model.displib import DisplibOperation, DisplibProblem, DisplibSolution, Event
from pointwork.plan.displib.checker import check_displib, runs_of, train_costs
from pointwork.plan.displib.rows import resources_in_line
from pointwork.plan.displib.summary import earliest_starts


class Hold(NamedTuple):
    """A train's use of a resource over consecutive operations. An exit's has no end."""

    resource: str
    start: int
    end: float
    free_at: float


class Clash(NamedTuple):
    resource: str
    trains: tuple[int, int]
    start: int
    end: float


class Timeline:
    """The solution may break rules. Events that the problem lacks are left out."""

    def __init__(self, problem: DisplibProblem, solution: DisplibSolution) -> None:
        self.solution = solution
        self.violations = check_displib(problem, solution)
        events = [
            event
            for event in solution.events
            if event.train < len(problem.trains)
            and event.operation < len(problem.trains[event.train])
        ]
        runs = list(zip(problem.trains, runs_of(problem, events), strict=True))
        self.holds = [list(_holds(*run)) for run in runs]
        self.delays = [_delays(*run) for run in runs]
        self.costs = train_costs(problem, events)
        holds = [hold for own in self.holds for hold in own]
        used = {hold.resource for hold in holds}
        self.resources = [name for name in resources_in_line(problem) if name in used]
        self.clashes = list(_clashes(self.holds))
        self.start = min((hold.start for hold in holds), default=0)
        releases = (hold.free_at for hold in holds if hold.free_at < float("inf"))
        self.end = max([self.start, *releases, *(event.time for event in events)])

    def verdict(self) -> str:
        if self.violations:
            return f"Not a valid solution: {counted(len(self.violations), 'violation')}"
        return f"Valid solution: objective {self.solution.objective_value}"


def _holds(operations: Sequence[DisplibOperation], run: list[Event]) -> Iterator[Hold]:
    held: dict[str, Hold] = {}
    for event, end in zip(run, [*(e.time for e in run[1:]), float("inf")], strict=False):
        kept: dict[str, Hold] = {}
        for usage in operations[event.operation].resources:
            name, free_at = usage.resource, end + usage.release_time
            if (so_far := held.pop(name, None) or kept.get(name)) is None:
                kept[name] = Hold(name, event.time, end, free_at)
            else:
                kept[name] = Hold(name, so_far.start, end, max(so_far.free_at, free_at))
        yield from held.values()
        held = kept
    yield from held.values()


def _delays(operations: Sequence[DisplibOperation], run: list[Event]) -> list[tuple[int, int]]:
    """Each event's time, and how much sooner it could be if the train ran alone."""
    earliest = earliest_starts(operations)
    # An entry without resources is a placeholder at time 0, long before the train sets out.
    first = next((i for i, e in enumerate(run) if operations[e.operation].resources), 0)
    return [
        (e.time, e.time - earliest[e.operation]) for e in run[first:] if e.operation in earliest
    ]


def _clashes(holds: list[list[Hold]]) -> Iterator[Clash]:
    """Each hold against the earlier one that lasts longest, which keeps this linear."""
    by_resource: defaultdict[str, list[tuple[int, float, int]]] = defaultdict(list)
    for train, own in enumerate(holds):
        for hold in own:
            by_resource[hold.resource].append((hold.start, hold.free_at, train))
    for name, spans in by_resource.items():
        busy_until, holder = 0.0, 0
        for start, free_at, train in sorted(spans):
            if start < busy_until and train != holder:
                yield Clash(name, (holder, train), start, min(free_at, busy_until))
            if free_at > busy_until:
                busy_until, holder = free_at, train
