"""The closed loop. The trains run by the plan, disturbances strike, and each step mends it."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import ceil, inf
from threading import Event

from msgspec import Struct

from pointwork.analysis.control.actions import Action, actions_between
from pointwork.analysis.control.course import Course, lead_s, plan_of
from pointwork.analysis.control.disturbances import Disturbance, HeldTrain, LateEntry, LongDwell
from pointwork.analysis.control.freezing import freeze
from pointwork.analysis.control.horizon import is_hindered, optimise, time_left_s, within
from pointwork.analysis.control.striking import next_call, number_of, strike
from pointwork.dispatch.methods import Options
from pointwork.dispatch.watch import Watch
from pointwork.model.project import Project
from pointwork.plan.plan import Plan, tidy


class Step(Struct, frozen=True, kw_only=True):
    """A step at which there was something to think about."""

    at_s: float
    learned: tuple[str, ...]  # since the step before
    actions: tuple[Action, ...]
    objective: float  # as foreseen now
    proved: bool
    took_s: float


class ClosedLoop(Struct, frozen=True, kw_only=True):
    """What happened in the end. `plan` has passed the checker against `project`."""

    project: Project
    plan: Plan
    steps: tuple[Step, ...]
    warnings: tuple[str, ...]

    @property
    def mean_delay_s(self) -> float:
        """At the ends of the trains that ran, without their weights."""
        delays_s = [train.delay_s for train in self.plan.trains if not train.cancelled]
        return tidy(sum(delays_s) / max(len(delays_s), 1))

    @property
    def longest_step_s(self) -> float:
        return max((step.took_s for step in self.steps), default=0.0)


@dataclass(frozen=True)
class Controller:
    options: Options
    step_s: float  # 0 for a rule that the trains follow at once
    horizon_s: float
    time_limit_s: float  # for each step
    cancel: Event | None = None
    progress: Callable[[float], None] | None = None


def known_at_s(course: Course, event: Disturbance, now_s: float) -> float:
    """As it happens: a late train when its route is due to be set, a long dwell on arrival."""
    if event.known_s is not None:
        return event.known_s
    if not isinstance(event, (LateEntry, LongDwell, HeldTrain)):
        return event.from_
    i = number_of(course.project, event.train)
    meanings, triggers_s = course.meanings(i), course.triggers_s(i)
    if isinstance(event, LongDwell):
        if (call := next_call(course, event, now_s)) is None:
            return inf
        arrival_s = course.starts_s(i)[call[0] - 1] + meanings[call[0] - 1].running_s
        return min(arrival_s, triggers_s[call[0]])
    start = next((k for k, meaning in enumerate(meanings) if meaning.start), 1)
    return course.project.trains[i].ready_s - lead_s(course.operations(i)[start])


def run_loop(course: Course, events: Sequence[Disturbance], controller: Controller) -> ClosedLoop:
    return _Loop(course, events, controller).run()


class _Loop:
    def __init__(
        self, course: Course, events: Sequence[Disturbance], controller: Controller
    ) -> None:
        self._course, self._pending, self._controller = course, list(events), controller
        self._plan = plan_of(course, controller.options.method)
        self._now_s = -inf
        self._learned: list[str] = []
        self._steps: list[Step] = []
        self._warnings: list[str] = []
        self._spent_s = 0.0  # on the disturbances since the last step
        self._seen = set(range(len(course.schedule)))  # the first plan has had them all in view
        self._settled = True  # whether another look at those is not worth while

    def run(self) -> ClosedLoop:
        while True:
            course = self._course
            moments_s = [known_at_s(course, event, self._now_s) for event in self._pending]
            event_s, step_s = max(min(moments_s, default=inf), self._now_s), self._next_step_s()
            if min(event_s, step_s) == inf:
                break
            self._now_s = min(event_s, step_s)
            if event_s <= step_s:
                self._strike(self._pending.pop(moments_s.index(min(moments_s))))
            else:
                self._step()
            self._tell_share()
        if self._is_cancelled():
            self._warnings.append("control was interrupted, and took no action from then on.")
        missed = [
            f"{event}: this has no effect, since it does not call there again."
            for event in self._pending
        ]
        return ClosedLoop(
            project=self._course.project,
            plan=self._plan,
            steps=tuple(self._steps),
            warnings=tuple(dict.fromkeys([*self._warnings, *missed])),
        )

    def _next_step_s(self) -> float:
        """Steps at which nothing would be done are passed over."""
        controller, course, step_s = self._controller, self._course, self._controller.step_s
        if self._learned:
            return max(ceil(self._now_s / step_s) * step_s, self._now_s) if step_s else self._now_s
        if not step_s or self._is_cancelled():
            return inf
        unseen = (i for i in range(len(course.schedule)) if i not in self._seen)
        due_s = min((course.starts_s(i)[0] - controller.horizon_s for i in unseen), default=inf)
        if self._settled and due_s == inf:
            return inf
        soonest_s = self._now_s + step_s / 2
        return ceil(max(due_s if self._settled else -inf, soonest_s) / step_s) * step_s

    def _is_cancelled(self) -> bool:
        return self._controller.cancel is not None and self._controller.cancel.is_set()

    def _strike(self, event: Disturbance) -> None:
        started = time.monotonic()
        self._course, notes = strike(self._course, event, self._now_s)
        self._learned += [str(event), *notes]
        self._spent_s += time.monotonic() - started

    def _step(self) -> None:
        controller, course, now_s, started = (
            self._controller,
            self._course,
            self._now_s,
            time.monotonic(),
        )
        trains = range(len(course.schedule))
        seen = within(course, now_s, controller.horizon_s)
        seen |= {i for i in trains if course.starts_s(i)[0] - controller.horizon_s <= now_s + 1e-3}
        new, self._seen = seen - self._seen, seen if self._learned else seen | self._seen
        if not self._learned and self._settled and not self._any_hindered(new):
            return
        watch = Watch(time_left_s(controller.time_limit_s, self._spent_s), controller.cancel)
        after, proved, warnings = optimise(
            course, now_s, controller.horizon_s, controller.options, watch
        )
        self._warnings += warnings
        self._settled = proved or after is course or controller.options.method == "fifo"
        before = self._plan
        if self._learned or after is not course:
            self._course, self._plan = after, plan_of(after, controller.options.method)
        self._steps.append(
            Step(
                at_s=tidy(now_s),
                learned=tuple(self._learned),
                actions=actions_between(
                    after.project, after.interlocking, before, self._plan, now_s
                ),
                objective=self._plan.objective or 0.0,
                proved=proved,
                took_s=round(time.monotonic() - started + self._spent_s, 3),
            )
        )
        self._learned, self._spent_s = [], 0.0

    def _tell_share(self) -> None:
        if (progress := self._controller.progress) is not None and self._plan.trains:
            first_s = min(train.entry_s for train in self._plan.trains)
            length_s = max(train.exit_s for train in self._plan.trains) - first_s
            progress(min(max((self._now_s - first_s) / (length_s or 1.0), 0.0), 1.0))

    def _any_hindered(self, trains: set[int]) -> bool:
        course = self._course
        # Freezing only takes choices away, and is slow, so the others need not be looked at.
        trains = {i for i in trains if is_hindered(course.translation.problem, course.schedule, i)}
        if not trains or not (
            frozen := freeze(course, course.translation, course.holds, self._now_s)
        ):
            return False
        kept = frozen.narrowed(course.schedule)
        return any(is_hindered(frozen.problem, kept, i) for i in trains)
