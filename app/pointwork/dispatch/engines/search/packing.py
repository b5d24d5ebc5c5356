"""Lays a Problem out as the search's tables, and moves schedules in and out of them."""

from collections.abc import Iterable, Iterator
from statistics import median

from pointwork.dispatch import goal as goals
from pointwork.dispatch import problem as problems
from pointwork.dispatch.engines.insertion.placing import avoiding
from pointwork.dispatch.engines.search.routing import EFFORT_SHARE
from pointwork.dispatch.engines.search.state import (
    LEAST_LAG_S,
    NONE,
    Claim,
    Control,
    Cost,
    Entry,
    Hold,
    Label,
    Link,
    Op,
    Part,
    Pin,
    Resource,
    State,
    Tie,
    Train,
)
from pointwork.dispatch.engines.windows import floor_of
from pointwork.dispatch.problem import Problem, Run, Schedule, TrainGraph

# The worth of leaving a second earlier, as a share of the cost of a second's delay.
HASTE = 0.01


def pack(problem: Problem, seed: int) -> State:
    """The tables for the interpreter. Those that only hold work in progress start empty."""
    return _Packer(problem).state(seed)


def scratch_rows(s: State) -> dict[str, tuple[type, int]]:
    """The kind and the number of rows of each table that holds work in progress."""
    ops, trains = len(s.ops), len(s.trains)
    labels = 10_000 + 30 * max(train.size for train in s.trains)
    edges = 1 + len(s.ties) + 2 * len(s.holds)
    sizes = {
        "pushes": labels,
        "heap": labels + ops,
        "edges": edges,
        "moved": trains,
        "group": trains,
    }
    sizes |= dict.fromkeys(("stack", "stale", "log", "paths", "best"), ops + 1)
    return {"labels": (Label, labels)} | {name: (Entry, size) for name, size in sizes.items()}


def rows_of(firsts: Iterable[int], schedule: Schedule) -> tuple[list[int], list[int], list[float]]:
    """The events of a schedule, the event after each, and their times."""
    events, after, times_s = list[int](), list[int](), list[float]()
    for first, run in zip(firsts, schedule, strict=True):
        own = [first + i for i in run.path]
        events += own
        after += [*own[1:], NONE]
        times_s += run.starts_s
    return events, after, times_s


def read_runs(firsts: Iterable[int], after: list[int], times_s: list[float]) -> Schedule:
    def events(event: int) -> Iterator[int]:
        while event != NONE:
            yield event
            event = after[event]

    paths = ((first, list(events(first))) for first in firsts)
    return tuple(
        Run(tuple(e - first for e in path), tuple(times_s[e] for e in path))
        for first, path in paths
    )


class _Packer:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._guide = problem, problem.goal.linear_guide()
        self._s = State(*([] for _ in State._fields))
        self._number = {train.name: i for i, train in enumerate(problem.trains)}
        self._claims: dict[int, tuple[int, int]] = {}
        self._steps: dict[tuple[int, ...], tuple[int, int]] = {}
        self._ties: dict[tuple[int, int], list[Tie]] = {}
        self._spans_s: list[float] = []
        self._holds = 0

    def state(self, seed: int) -> State:
        s, problem, goal = self._s, self._problem, self._problem.goal
        for i, link in enumerate(problem.links):
            s.links.append(Link(link.kind == "stay"))
            for k, lag_s in link.lags_s.items():
                self._ties.setdefault((link.before, k), []).append(
                    Tie(i, True, max(lag_s, LEAST_LAG_S))
                )
            for k in link.operations:
                self._ties.setdefault((link.after, k), []).append(Tie(i, False, 0.0))
        for t, train in enumerate(problem.trains):
            self._add_train(t, train)
        self._add_couplings()
        s.holds.extend(Hold() for _ in range(self._holds))
        s.resources.extend(
            Resource() for _ in range(1 + max((c.resource for c in s.claims), default=0))
        )
        for claim in s.claims:
            s.resources[claim.resource].tangled |= claim.sharers < claim.sharers_end
        s.turns.extend(Entry(t) for t in problem.order_of_readiness())
        rate = median([c.guide_rate for c in s.costs if c.guide_rate] or [1.0])
        spans_s = self._spans_s
        pace_s = max(sum(x * x for x in spans_s) / (sum(spans_s) or 1.0), 1.0)
        s.control.append(
            Control(
                whole=problem.whole,
                rigid=any(
                    o.exact and any(t.operations[j].track >= 0 for j in o.successors)
                    for t in problem.trains
                    for o in t.operations
                ),
                max_delay=goal.max_delay,
                max_total_delay=goal.max_total_delay,
                delayed_stops=goal.delayed_stops,
                delayed_trains=goal.delayed_trains,
                recovery_time=goal.recovery_time,
                origin_s=goal.origin_s,
                haste=HASTE * rate,
                pace_s=pace_s,
                trespass=20 * pace_s * rate,
                random=1 + (seed * 2654435761 + 12345) % (2**31 - 2),
            )
        )
        return s

    def _numbers(self, numbers: Iterable[int]) -> tuple[int, int]:
        first = len(self._s.numbers)
        self._s.numbers.extend(map(Entry, numbers))
        return first, len(self._s.numbers)

    def _claim_rows(self, claims: tuple[problems.Claim, ...]) -> tuple[int, int]:
        """Trains of one kind share their tuples of claims, and so their rows."""
        if id(claims) not in self._claims:
            rows = self._s.claims
            for resource, from_s, until_s, to_end, names in claims:
                sharers = (0, 0)
                if names:
                    sharers = self._numbers(self._number[n] for n in names if n in self._number)
                rows.append(Claim(resource, from_s, until_s, to_end, *sharers))
            self._claims[id(claims)] = len(rows) - len(claims), len(rows)
        return self._claims[id(claims)]

    def _cost_row(self, t: int, cost: goals.Cost) -> Cost:
        goal, arrival, stop = self._problem.goal, cost.kind != "entry", cost.kind == "stop"
        jump = goal.penalties * cost.jump
        counted = goal.delayed_stops * stop + goal.delayed_trains * arrival
        rates = goal.rate(cost), jump, self._guide.rate(cost), jump + counted
        return Cost(cost.due_s, *rates, cost.lead_s, arrival, stop, t)

    def _add_train(self, t: int, train: TrainGraph) -> None:
        s, operations, first = self._s, train.operations, len(self._s.ops)
        costs: dict[tuple[goals.Cost, ...], tuple[int, int]] = {}
        finals: dict[goals.Cost | None, int] = {None: NONE}

        def cost_rows(own: tuple[goals.Cost, ...]) -> tuple[int, int]:
            if own not in costs:
                costs[own] = len(s.costs), len(s.costs) + len(own)
                s.costs.extend(self._cost_row(t, cost) for cost in own)
            return costs[own]

        most_holds, furthest = [0] * len(operations), 0
        longest_s = max(own[0] for own in train.least_to_go)
        for i, (o, (to_go_s, floor_s, final)) in enumerate(
            zip(operations, train.least_to_go, strict=True)
        ):
            if o.successors not in self._steps:
                self._steps[o.successors] = self._numbers(o.successors)
            if final is not None and final not in finals:
                finals[final] = cost_rows((final,))[0]
            ties = len(s.ties)
            if self._ties:
                s.ties.extend(self._ties.get((t, i), ()))
            s.ops.append(
                Op(
                    t,
                    max(o.duration_s, LEAST_LAG_S),
                    o.earliest_s,
                    o.latest_s,
                    o.exact,
                    o.penalty * self._problem.goal.penalties,
                    # Being cancelled is no way to leave early.
                    2 * longest_s / EFFORT_SHARE if o.cancels else o.bias,
                    *self._claim_rows(o.claims),
                    *self._steps[o.successors],
                    *cost_rows(o.costs),
                    ties,
                    len(s.ties),
                    furthest > i,
                    not o.successors or (to_go_s == 0 and final in o.costs),
                    to_go_s,
                    floor_s,
                    finals[final],
                )
            )
            most_holds[i] += len(o.claims)
            for j in o.successors:
                most_holds[j] = max(most_holds[j], most_holds[i])
                furthest = max(furthest, j)
            if o.claims and not train.fixed:
                claim = o.claims[-1]
                self._spans_s.append(
                    min(o.duration_s + min(claim.until_s, 3600) - claim.from_s, 3600)
                )
        pins = len(s.pins)
        for a, b, resources in self._problem.precedences:
            if t in (a, b):
                s.pins.extend(
                    Pin(a + b - t, t == a, r) for r in ([NONE] if resources is None else resources)
                )
        least = floor_of(train, self._guide, self._problem.whole)
        s.trains.append(
            Train(first, len(operations), self._holds, pins, len(s.pins), 0, 0, train.fixed, least)
        )
        self._holds += most_holds[-1]

    def _add_couplings(self) -> None:
        s = self._s
        parts: dict[int, list[int]] = {}
        for coupling in self._problem.couplings:
            partners = len(s.parts), len(s.parts) + len(coupling)
            for t, own in coupling.items():
                first, off_path = s.trains[t].first, avoiding(self._problem.trains[t], own)
                ops = self._numbers(first + i for i in own)
                _, end = self._numbers(first + i for i in off_path)
                parts.setdefault(t, []).append(len(s.parts))
                s.parts.append(Part(t, *ops, end, *partners))
        for t, own_parts in parts.items():
            s.trains[t].parts, s.trains[t].parts_end = self._numbers(own_parts)
