"""The methods that make no choices: every train as if alone, and first in, first out."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from math import inf

from pointwork.dispatch.engines.insertion.best_run import best_run
from pointwork.dispatch.engines.insertion.joins import coupled_then_apart
from pointwork.dispatch.engines.insertion.occupancy import Occupancy
from pointwork.dispatch.engines.insertion.placing import Placing, following, releases_s, without
from pointwork.dispatch.engines.report import Report
from pointwork.dispatch.goal import Goal
from pointwork.dispatch.problem import EPSILON_S, Operation, Problem, Run, TrainGraph

# Ranks runs by their exit, and keeps a connection wherever it can.
_FASTEST = Goal(total_delay=0.0)


def _running(train: TrainGraph) -> TrainGraph:
    if train.relief:  # its part decides whether it runs
        return train
    return without(train, [k for k, operation in enumerate(train.operations) if operation.cancels])


def _fastest(train: TrainGraph) -> Run | None:
    return best_run(_running(train), Occupancy(), _FASTEST)


def _unforced(find: Callable[[TrainGraph], Run | None], train: TrainGraph) -> Run | None:
    """A train drops a connection if it is late anyway. It is never held in order to."""
    operations = train.operations
    gated = [k for k, operation in enumerate(operations) if operation.if_late]
    if (run := find(without(train, gated))) is None or not gated:
        return run
    starts_s = {(operations[k].track, operations[k].costs): t for k, t in zip(*run, strict=True)}
    forced = [
        k
        for k in gated
        if operations[k].earliest_s > starts_s.get((operations[k].track, operations[k].costs), -inf)
    ]
    return find(without(train, forced))


def undispatched(problem: Problem, checkpoint: Callable[[], None] = lambda: None) -> Report:
    """Trains ignore each other's reservations, but wait for their stock and their connections."""
    for attempt in _attempts(problem):
        placing = Placing(attempt)
        choose = partial(placing.best, find=partial(_unforced, _fastest))
        stuck = placing.fill(problem.order_of_readiness(), choose, checkpoint=checkpoint)
        if stuck is None and (schedule := placing.finish(with_resources=False)) is not None:
            return Report(schedule)
    return Report(at_fault=_tied(problem) if stuck is None else (stuck,))


def fifo(problem: Problem, checkpoint: Callable[[], None] = lambda: None) -> Report:
    """Each train takes its fastest route, and follows all that were ready before it.

    If that cannot keep every connection, it drops those that it may, and then does the same with
    the parts of joins. `checkpoint` may raise.
    """
    for attempt in _attempts(problem):
        if (report := _Fifo(attempt).report(checkpoint)).schedule is not None:
            break
    return report


def _attempts(problem: Problem) -> Iterator[Problem]:
    """Each gives up more. The last rules nothing out, so a proof for it holds for `problem`."""
    for own in coupled_then_apart(problem):
        yield own
        if any(link.kind == "connection" for link in problem.links):
            yield _dropping_connections(own)


def _dropping_connections(problem: Problem) -> Problem:
    """A train keeps a connection only where it has no other way."""
    trains = list(problem.trains)
    for link in problem.links:
        train = trains[link.before]
        kept = {k: train.operations[k] for k in link.lags_s} if link.kind == "connection" else {}
        trains[link.before] = train.with_operations(
            {k: o._replace(penalty=o.penalty + 1e10) for k, o in kept.items()}
        )
    return replace(problem, trains=tuple(trains))


def _tied(problem: Problem) -> tuple[int, ...]:
    return tuple(sorted({i for pair in problem.tied_pairs() for i in pair}))


class _Fifo:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._placing = Placing(problem)
        self._released: dict[int, tuple[float, str]] = {}
        self._blocker: str | None = None

    def report(self, checkpoint: Callable[[], None]) -> Report:
        problem = self._problem
        stuck = self._placing.fill(
            problem.order_of_readiness(), self._choose, checkpoint=checkpoint
        )
        if stuck is None:
            schedule = self._placing.finish()
            return Report(schedule) if schedule is not None else Report(at_fault=_tied(problem))
        others = [i for i, train in enumerate(problem.trains) if train.name == self._blocker]
        cornered = any(_cornered(problem.trains[stuck], problem.trains[i]) for i in others)
        return Report(proved=cornered, at_fault=tuple(sorted({stuck, *others})))

    def _choose(self, i: int) -> Run | None:
        self._blocker = None
        run = self._placing.best(i, partial(_unforced, partial(self._follow, i)))
        train = self._problem.trains[i]
        if run is not None and not train.fixed and not self._placing.is_tied(i):
            _note(self._released, train, run)
        return run

    def _follow(self, i: int, train: TrainGraph) -> Run | None:
        placing, train = self._placing, _running(train)
        if (fastest := _fastest(train)) is None:
            return None
        # Those that stay at a platform change their release as later trains are placed.
        released = self._released.copy() if self._problem.couplings else self._released
        for k in filter(placing.is_tied, placing.runs if self._problem.couplings else ()):
            _note(released, self._problem.trains[k], placing.runs[k])
        behind = train if train.fixed else following(train, released)
        tracks = {train.operations[k].track for k in fastest.path} | {-1}
        own_route = without(
            behind, [k for k, o in enumerate(train.operations) if o.track not in tracks]
        )
        run = best_run(own_route, placing.occupancy, _FASTEST)
        if (run is None or placing.is_tied(i)) and _has_choice_of_platform(train):
            run = best_run(behind, placing.occupancy, _FASTEST)
        if run is None:
            self._blocker = _in_the_way([train.operations[k] for k in fastest.path], released)
        return run


def _in_the_way(path: list[Operation], released: dict[int, tuple[float, str]]) -> str | None:
    """A train that never leaves; or else the last one where this train cannot wait."""
    later = [released[c.resource] for o in path for c in o.claims if c.resource in released]
    bound = [o for o in path if o.claims and o.latest_s < inf][:1]
    start = [released[c.resource] for o in bound for c in o.claims if c.resource in released]
    return max([own for own in later if own[0] == inf] or start or later, default=(0, None))[1]


def _note(released: dict[int, tuple[float, str]], train: TrainGraph, run: Run) -> None:
    for resource, until_s in releases_s(train, run).items():
        released[resource] = max(released.get(resource, (-inf, "")), (until_s, train.name))


def _has_choice_of_platform(train: TrainGraph) -> bool:
    """Whether it stands inside the area at its start or its end, where another may be standing."""
    return any(
        o.claims and (o.track < 0 or any(c.sharers for c in o.claims)) for o in train.operations
    )


def _cornered(a: TrainGraph, b: TrainGraph) -> bool:
    """Whether two trains conflict however they set out, so that no method can find a schedule."""

    def certain_spans(train: TrainGraph) -> list[dict[int, tuple[float, float]]]:
        return [
            {
                c.resource: (
                    o.latest_s + c.from_s,
                    o.earliest_s + c.to_end * o.duration_s + c.until_s,
                )
                for c in o.claims
                if not c.sharers
            }
            for o in (train.operations[i] for i in train.operations[0].successors)
        ]

    theirs = certain_spans(b)
    mine = certain_spans(a)
    return bool(mine and theirs) and all(
        any(min(p[r][1], q[r][1]) - max(p[r][0], q[r][0]) > EPSILON_S for r in p.keys() & q.keys())
        for p in mine
        for q in theirs
    )
