"""One optimisation: of the trains that are about within the horizon, each to its very end.

The later trains are then fitted in. Only a schedule of all trains is ever taken, so the end of the
horizon cannot hide a deadlock.
"""

import time
from dataclasses import dataclass, fields, replace
from math import inf
from typing import NamedTuple

from pointwork.analysis.control.completing import completions, with_fewest_changes
from pointwork.analysis.control.course import Course
from pointwork.analysis.control.freezing import Frozen, freeze
from pointwork.dispatch.engines.insertion.best_run import least_cost
from pointwork.dispatch.engines.insertion.fifo import fifo
from pointwork.dispatch.engines.merit import proof_gap
from pointwork.dispatch.methods import LONGEST_TIME_LIMIT_S, Options, find_schedule
from pointwork.dispatch.problem import Problem, Schedule
from pointwork.dispatch.watch import Watch

# A plan is not changed for less.
_LEAST_GAIN = 0.01
# Nor for less than this share of its cost, unless the gain is ample.
_LEAST_SHARE, _AMPLE_GAIN = 0.001, 1.0
# In less time the engines have hardly started.
_LEAST_SEARCH_S = 1.0


class Outcome(NamedTuple):
    course: Course
    proved: bool  # no plan is better for the trains within the horizon
    warnings: tuple[str, ...] = ()


def time_left_s(limit_s: float, spent_s: float) -> float:
    """A limit is for the whole step, but optimising always gets half of it."""
    return min(max(limit_s - spent_s, limit_s / 2), LONGEST_TIME_LIMIT_S)


def within(course: Course, now_s: float, horizon_s: float) -> set[int]:
    """The trains that are under way or soon to start, and those that they depend on."""
    problem, origin_s = course.translation.problem, course.translation.origin_s
    lag_s = max((t for link in problem.links for t in link.lags_s.values()), default=0.0)
    chosen = set()
    for i, (train, run) in enumerate(zip(problem.trains, course.schedule, strict=True)):
        end_s = max([run.starts_s[-1] + lag_s, *(h.span(run)[1] for h in train.holds(run.path))])
        begun = run.starts_s[0] + origin_s <= now_s + horizon_s
        if train.fixed or (end_s + origin_s >= now_s and (begun or course.committed(i, now_s) > 1)):
            chosen.add(i)
    needs = [(x.after, x.before) for x in problem.links]
    needs += [(x.second, x.first) for x in problem.precedences]
    needs += [(a, b) for coupling in problem.couplings for a in coupling for b in coupling]
    while more := {b for a, b in needs if a in chosen} - chosen:
        chosen |= more
    return chosen


def is_hindered(problem: Problem, schedule: Schedule, train: int) -> bool:
    """Whether a train could do better with the railway to itself."""
    graph, run, guide = problem.trains[train], schedule[train], problem.goal.linear_guide()
    if not problem.goal.is_linear:
        guide = guide._replace(station_delay=1.0)
    cost = guide.value([(graph.timed_costs(run), graph.penalty(run))])
    return cost > _LEAST_GAIN and cost > least_cost(graph, guide) + _LEAST_GAIN


def optimise(
    course: Course, now_s: float, horizon_s: float, options: Options, watch: Watch
) -> Outcome:
    """The result is never worse than `course`, unless the method is FIFO."""
    if options.method == "none":
        return Outcome(course, False)
    frozen = freeze(course, course.translation, course.holds, now_s)
    assert frozen is not None, "a course keeps to its own past"
    problem, kept = frozen.problem, frozen.narrowed(course.schedule)
    if options.method == "fifo":
        queued = _fifo(course, frozen)
        return Outcome(replace(course, schedule=frozen.thawed(queued or kept)), False)
    chosen, warnings = sorted(within(course, now_s, horizon_s)), list[str]()
    if not any(is_hindered(problem, kept, i) for i in chosen):
        return Outcome(course, True)
    part, start = problem.only(chosen), tuple(kept[i] for i in chosen)
    # A clock of its own: the engines would set aside as long again as freezing all trains took.
    left_s = max(watch.deadline - time.monotonic(), min(watch.time_limit_s, _LEAST_SEARCH_S))
    report = find_schedule(part, options, replace(watch, time_limit_s=left_s), warnings, start)
    gap = max(proof_gap(part), _LEAST_GAIN, min(_LEAST_SHARE * part.objective(start), _AMPLE_GAIN))
    if report.schedule is None or part.objective(report.schedule) > part.objective(start) - gap:
        return Outcome(course, report.proved, tuple(warnings))
    past = {i for i in range(len(frozen.committed)) if frozen.committed[i] == len(kept[i].path)}
    runs = {i: kept[i] for i in past} | dict(zip(chosen, report.schedule, strict=True))
    to_beat = problem.objective(kept) - gap
    better = (own for own in completions(problem, kept, runs) if problem.objective(own) <= to_beat)
    if (whole := next(better, None)) is None:
        # The gain was at the later trains' cost. With all of them, a search needs time to start.
        if len(runs) < len(kept) and _has_half_left(watch):
            return optimise(course, now_s, inf, options, watch)
        return Outcome(course, False, tuple(warnings))
    whole = with_fewest_changes(problem, kept, whole)
    return Outcome(replace(course, schedule=frozen.thawed(whole)), report.proved, tuple(warnings))


def _has_half_left(watch: Watch) -> bool:
    return not watch.cancelled() and watch.deadline - time.monotonic() > watch.time_limit_s / 2


@dataclass(frozen=True)
class _Queued(Problem):
    """Freezing moves the trains' earliest starts, but not their places in the queue."""

    order: tuple[int, ...] = ()

    def order_of_readiness(self) -> list[int]:
        return list(self.order)


def _fifo(course: Course, frozen: Frozen) -> Schedule | None:
    order = tuple(course.translation.problem.order_of_readiness())
    given = {own.name: getattr(frozen.problem, own.name) for own in fields(Problem)}
    return fifo(_Queued(**given, order=order)).schedule
