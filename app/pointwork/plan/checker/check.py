"""Replays a Plan against its Project and the rules. It shares no code with the engines."""

from collections import Counter
from collections.abc import Iterator

from msgspec import Struct

from pointwork.errors import quoted
from pointwork.interlocking.derive import Interlocking
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.gc_pause import collector_paused
from pointwork.model.periods import unrolled
from pointwork.model.project import Project
from pointwork.plan.checker.shared_rules import (
    connection_faults,
    order_faults,
    stock_faults,
    uncoupling_faults,
)
from pointwork.plan.checker.train_rules import at, motion_faults, route_faults
from pointwork.plan.plan import Plan
from pointwork.plan.traffic import TOLERANCE_S, Traffic, objective_of


class Violation(Struct, frozen=True):
    """A broken rule.

    `rule` is trains, route, entry, wait, stop, motion, profile, stock, connection, order, figures
    or conflict.
    """

    rule: str
    trains: tuple[str, ...]
    message: str


@collector_paused()
def check_plan(project: Project, interlocking: Interlocking, plan: Plan) -> list[Violation]:
    if plan.objective is None or plan.status in ("infeasible", "no_plan"):
        return [Violation("trains", (), f"there is no plan to check: the status is {plan.status}.")]
    project = unrolled(project)
    violations = list(_roll_call(project, plan))
    planned, sound = {own.id: own for own in plan.trains}, []

    def blame(name: str, rule: str, text: str) -> None:
        violations.append(Violation(rule, (name,), f'train "{name}": {text}'))

    for train in project.trains:
        if train.id in planned:
            faults = list(route_faults(interlocking, train, planned[train.id]))
            sound += [] if faults else [planned[train.id]]
            for text in faults:
                blame(train.id, "route", text)
    traffic = Traffic(project, interlocking, sound)
    for name, motion in traffic.motions.items():
        for rule, text in motion_faults(traffic, motion):
            blame(name, rule, text)
    if not violations:  # the rest would only repeat the faults of single trains
        for rule, faults_of in (
            ("stock", stock_faults),
            ("stock", uncoupling_faults),
            ("connection", connection_faults),
            ("order", order_faults),
        ):
            violations += [Violation(rule, trains, text) for trains, text in faults_of(traffic)]
        violations += [Violation("figures", (), text) for text in _figure_faults(traffic, plan)]
    for conflict in traffic.conflicts(TOLERANCE_S):
        first, second = conflict.trains
        when = f"{conflict.circuit} from {at(conflict.from_s)} until {at(conflict.until_s)}"
        text = f"trains {quoted(conflict.trains)} both reserve {when}."
        if second in traffic.closed:
            text = f'train "{first}" reserves {when}, during {second}.'
        violations.append(Violation("conflict", conflict.trains, text))
    return violations


def _roll_call(project: Project, plan: Plan) -> Iterator[Violation]:
    listed = Counter(planned.id for planned in plan.trains)
    cancelled = {planned.id for planned in plan.trains if planned.cancelled}
    cancelled -= set(uncoupling(project).reliefs.values())
    for train in project.trains:
        times = listed.pop(train.id, 0)
        if times != 1:
            text = f"is in the plan {times} times" if times else "is missing from the plan"
            yield Violation("trains", (train.id,), f'train "{train.id}" {text}.')
        if train.id in cancelled and train.cancel_penalty is None:
            yield Violation("trains", (train.id,), f'train "{train.id}" may not be cancelled.')
    for name in listed:
        yield Violation("trains", (name,), f'train "{name}" is not in the project.')


def _figure_faults(traffic: Traffic, plan: Plan) -> Iterator[str]:
    project, measures = traffic.project, traffic.measures()
    replayed = objective_of(project, measures)
    calls = sum(max(train.weight, 1) * (1 + len(train.stops)) for train in project.trains)
    slack = TOLERANCE_S * (1 + calls * (1 + project.settings.entry_wait_weight))
    for name, stated in plan.measures.items():
        if name in measures and not abs(stated - measures[name]) <= slack:
            yield f"{name} is {stated:.2f}, but the replay gives {measures[name]:.2f}."
    slack *= max(objective_of(project, dict.fromkeys(measures, 1.0)) - 1, 1)
    if plan.objective is not None and not abs(plan.objective - replayed) <= slack:
        yield f"the objective is {plan.objective:.2f}, but the replay gives {replayed:.2f}."
    if plan.status == "optimal" and plan.bound is not None and plan.bound < replayed - slack:
        yield f"it is called optimal, but its bound is {plan.bound:.2f}."
    if plan.bound is not None and not plan.bound <= replayed + slack:
        yield f"the bound {plan.bound:.2f} is above the plan's own objective {replayed:.2f}."
    if plan.conflicts and not traffic.conflicts(1e-5):
        yield "it lists conflicts, but the replay has none."
    if plan.missed_connections is not None and list(plan.missed_connections) != traffic.missed():
        yield f"it should list the missed connections as {traffic.missed()}."
