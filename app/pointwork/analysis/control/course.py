"""A plan as a Schedule of its project's Problem, and the way back."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf

from msgspec import structs

from pointwork.dispatch.engines.report import Report
from pointwork.dispatch.engines.timing import retime
from pointwork.dispatch.problem import Operation, Problem, Run, Schedule
from pointwork.dispatch.solving import checked_plan
from pointwork.dispatch.translation.train_times import Meaning
from pointwork.dispatch.translation.translate import Translation, translate
from pointwork.errors import InputError
from pointwork.interlocking.derive import Interlocking, derive
from pointwork.interlocking.findings.gathering import findings, refuse_errors
from pointwork.model.fingerprint import fingerprint
from pointwork.model.project import Project
from pointwork.plan.checker.check import check_plan
from pointwork.plan.plan import Plan, TrainPlan, Wait, tidy
from pointwork.plan.traffic import TOLERANCE_S, Traffic

# The reason of a wait that a disturbance has imposed. A Project has no place for one at a signal.
HELD = "held"
_ROUNDING_S = 1e-5

# By train and position in its path: the time of day before which it may not start.
HeldUntil = Mapping[tuple[int, int], float]


@dataclass(frozen=True)
class Course:
    """The past and the planned future of every train, to its end."""

    project: Project
    interlocking: Interlocking
    translation: Translation
    schedule: Schedule
    holds: HeldUntil

    def meanings(self, train: int) -> list[Meaning]:
        return [self.translation.meanings[train][i] for i in self.schedule[train].path]

    def operations(self, train: int) -> list[Operation]:
        graph = self.translation.problem.trains[train]
        return [graph.operations[i] for i in self.schedule[train].path]

    def starts_s(self, train: int) -> list[float]:
        """As times of day."""
        return [self.translation.origin_s + t for t in self.schedule[train].starts_s]

    def triggers_s(self, train: int) -> list[float]:
        """When each operation first reserves something, or else starts."""
        timed = zip(self.operations(train), self.starts_s(train), strict=True)
        return [start_s - lead_s(operation) for operation, start_s in timed]

    def committed(self, train: int, now_s: float) -> int:
        """How many of its operations have started or are reserved. The first is a formality."""
        if self.translation.problem.trains[train].relief and self.operations(train)[1].cancels:
            return 1  # it may yet be needed
        triggers_s = enumerate(self.triggers_s(train), 1)
        return max((count for count, t in triggers_s if t < now_s - 1e-7), default=1)


def lead_s(operation: Operation) -> float:
    return max((-claim.from_s for claim in operation.claims if claim.from_s < 0), default=0.0)


def course_of(
    project: Project, plan: Plan, checkpoint: Callable[[], None] = lambda: None
) -> Course:
    interlocking = derive(project)
    refuse_errors(findings(project, interlocking))
    if violations := check_plan(project, interlocking, plan):
        raise InputError(
            f"this plan cannot be run: {violations[0].message} Solve the project anew."
        )
    if any(train.phases for train in plan.trains):
        raise InputError("a plan that saves energy cannot be replanned. Use the dispatched plan.")
    translation = translate(project, interlocking, checkpoint)
    traffic = Traffic(project, interlocking, plan.trains)
    runs = [_Match(translation, traffic, i).run() for i in range(len(project.trains))]
    for closure in translation.problem.trains[len(runs) :]:
        runs.append(Run((0, 1), (closure.operations[0].earliest_s,) * 2))
    course = Course(project, interlocking, translation, _exact(translation.problem, runs), {})
    holds = {}
    for i, train in enumerate(project.trains):
        for wait in (own for own in traffic.planned[train.id].waits if own.reason == HELD):
            position = sum(t < wait.until_s - TOLERANCE_S for t in course.starts_s(i))
            holds[i, position] = wait.until_s
    return replace(course, holds=holds)


def _exact(problem: Problem, runs: list[Run]) -> Schedule:
    """A plan's times are rounded. Those that follow from others are worked out again."""

    def above(floors: list[list[float]]) -> Schedule:
        trains = (
            train.with_operations(
                {
                    i: (o := train.operations[i])._replace(
                        earliest_s=max(o.earliest_s, min(t, o.latest_s))
                    )
                    for i, t in zip(run.path, own, strict=True)
                }
            )
            for train, run, own in zip(problem.trains, runs, floors, strict=True)
        )
        if (timed := retime(replace(problem, trains=tuple(trains)), tuple(runs))) is None:
            raise InputError("this plan's orders cannot be timed exactly. Solve the project anew.")
        return timed

    low = above([[t - _ROUNDING_S for t in run.starts_s] for run in runs])
    return above(
        [
            [
                t if exact < t - _ROUNDING_S / 2 else -inf
                for t, exact in zip(run.starts_s, own.starts_s, strict=True)
            ]
            for run, own in zip(runs, low, strict=True)
        ]
    )


class _Match:
    """Finds the path that a train's plan stands for: of several, the one that claims least."""

    def __init__(self, translation: Translation, traffic: Traffic, number: int) -> None:
        self._graph, self._meanings = (
            translation.problem.trains[number],
            translation.meanings[number],
        )
        self._origin_s, self._traffic = translation.origin_s, traffic
        self._planned = traffic.planned[self._graph.name]
        self._motion = traffic.motions.get(self._graph.name)
        self._takers = traffic.takers.get(self._graph.name, [])
        self._missed = set(traffic.missed())

    def run(self) -> Run:
        operations = self._graph.operations
        first = self._motion.first if self._motion else 0
        # By operation: the cost so far, the node after it, and the run up to it.
        best = {0: (0.0, first, Run((0,), (operations[0].earliest_s,)))}
        for i, operation in enumerate(operations):
            if i not in best:
                continue
            cost, node, run = best[i]
            if not operation.successors:
                return run
            for j in operation.successors:
                free_s = run.starts_s[-1] + operation.duration_s
                if (start_s := self._start_s(j, node, free_s)) is None or (
                    operation.exact and start_s > free_s + 2 * TOLERANCE_S
                ):
                    continue
                length_s = start_s - run.starts_s[-1]
                own = cost + operation.penalty + operation.bias
                own += sum(min(c.until_s, 1e6) + c.to_end * length_s for c in operation.claims)
                if j not in best or own < best[j][0]:
                    after = node + (len(leg.arcs) if (leg := self._meanings[j].leg) else 0)
                    best[j] = own, after, Run((*run.path, j), (*run.starts_s, start_s))
        raise InputError(
            f'train "{self._graph.name}" runs in a way that dispatching does not consider. '
            "Solve the project anew."
        )

    def _start_s(self, index: int, node: int, free_s: float) -> float | None:
        operation, meaning, motion = (
            self._graph.operations[index],
            self._meanings[index],
            self._motion,
        )
        start_s = max(free_s, operation.earliest_s)
        if motion is None:
            return start_s if operation.cancels or not operation.successors else None
        if operation.cancels or meaning.keeps & self._missed or not self._has_its_stock(meaning):
            return None
        if meaning.leaves is not None and self._takers:
            return max(start_s, *(taker.entry_s - self._origin_s for taker in self._takers))
        if (leg := meaning.leg) is None:
            return start_s
        end, served = node + len(leg.arcs), self._traffic.served[self._graph.name]
        if tuple(motion.arcs[node:end]) != leg.arcs:
            return None
        start_s = motion.departure_s[node] - self._origin_s
        if not operation.earliest_s - TOLERANCE_S <= start_s <= operation.latest_s + 1e-4:
            return None
        if not leg.arcs:
            return start_s
        running_s = motion.arrival_s[end] - motion.departure_s[node]
        fits = (
            abs(running_s - meaning.running_s) < TOLERANCE_S
            and leg.stop == (served.index(end) if end in served else None)
            and (leg.ends_at is not None or end == len(motion.arcs))
            and (not meaning.halts or end in motion.waits_at)
        )
        return start_s if fits else None

    def _has_its_stock(self, meaning: Meaning) -> bool:
        planned, start, source, sink = self._planned, meaning.start, meaning.source, meaning.sink
        if start is not None:
            givers = source.handover.givers if source and source.handover else ()
            place = start.node, start.platform
            if place != (planned.start or start.node, planned.from_platform):
                return False
            if set(givers) != set(planned.formed_from):
                return False
            if source and source.handover and givers:
                siblings = {taker.id for taker in self._traffic.takers[givers[0]]}
                return set(source.handover.takers) == siblings
        if sink is None:
            return True
        parties = (sink.handover.givers, sink.handover.takers) if sink.handover else ((), ())
        return (sink.platform, *map(set, parties)) == (
            planned.to_platform,
            {name for taker in self._takers for name in taker.formed_from},
            {taker.id for taker in self._takers},
        )


def plan_of(course: Course, method: str) -> Plan:
    """It has passed the checker. It is not called optimal, since its past was not free."""
    project, schedule = course.project, course.schedule
    plan = checked_plan(project, course.interlocking, course.translation, method, Report(schedule))
    if plan.objective is None:
        raise InputError(plan.reason or "there is no plan.")
    trains = list(plan.trains)
    for (i, position), until_s in course.holds.items():
        trains[i] = _marked(trains[i], course.starts_s(i)[position], tidy(until_s))
    return structs.replace(plan, trains=tuple(trains), project=fingerprint(project))


def _marked(train: TrainPlan, leaves_s: float, until_s: float) -> TrainPlan:
    """The first part of the wait that ends at `leaves_s` is a hold."""
    waits: list[Wait] = []
    for wait in train.waits:
        if wait.station or abs(wait.until_s - leaves_s) > _ROUNDING_S or until_s <= wait.from_s:
            waits.append(wait)
            continue
        rest = [structs.replace(wait, from_s=until_s)] * (wait.until_s > until_s + _ROUNDING_S)
        end_s = until_s if rest else wait.until_s
        waits += [structs.replace(wait, until_s=end_s, for_=None, circuit=None, reason=HELD), *rest]
    return structs.replace(train, waits=tuple(waits))
