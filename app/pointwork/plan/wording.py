"""A plan in words, the same in the window and on the command line."""

from collections.abc import Sequence

from pointwork.errors import counted
from pointwork.interlocking.uncoupling import uncoupling
from pointwork.model.clock import format_clock
from pointwork.model.project import MEASURES, Mix, Project
from pointwork.plan.plan import Plan, TrainPlan, Wait

MEASURE_NAMES = {
    "total_delay": "weighted delay",
    "station_delay": "weighted delay with stops",
    "max_delay": "largest delay",
    "max_total_delay": "largest sum of one train's delays",
    "delayed_stops": "delayed stops",
    "delayed_trains": "delayed trains",
    "recovery_time": "last late arrival",
    "penalties": "penalties",
}
_COUNTS = ("delayed_stops", "delayed_trains", "penalties")
FIFO_RULE = "Under FIFO no train changes its route, or goes before one that was ready earlier."

# What a replanned or controlled plan is compared with, by the method that stands for each.
EARLIER, NO_ACTION, LIVE_FIFO = RIVALS = "earlier", "no action", "live FIFO"


def plan_name(plan: Plan) -> str:
    if plan.method in RIVALS:
        return plan.method
    if plan.method == "energy" or any(train.phases for train in plan.trains):
        return "energy"
    return {"none": "timetable", "fifo": "FIFO"}.get(plan.method, "optimised")


def describe_plan(project: Project, plan: Plan) -> str:
    if plan.objective is None:
        return f"No plan: {plan.reason}"
    if plan.conflicts:
        return f"Not dispatched: {_describe_conflicts(plan)}"
    text = _describe_objective(project, plan.objective, plan.measures.get("penalties", 0.0))
    if plan.status == "optimal":
        text = f"Optimal plan: {text}"
    elif plan.bound is None:
        text = f"Conflict-free plan ({plan.method}): {text}"
    else:
        unit = " s" * text.endswith(" s")
        text = f"Conflict-free plan, not proved optimal: {text}, bound {plan.bound:.2f}{unit}"
    if cancelled := sum(train.cancelled and not train.spare for train in plan.trains):
        text += f"; {counted(cancelled, 'train')} cancelled"
    if left := sum(len(train.left_behind) for train in plan.trains):
        text += f"; {counted(left, 'part')} left uncoupled"
    if plan.missed_connections:
        text += f"; {counted(len(plan.missed_connections), 'connection')} missed"
    return text


def _describe_conflicts(plan: Plan) -> str:
    names = {train.id for train in plan.trains}
    between = [conflict.trains for conflict in plan.conflicts if conflict.trains[1] in names]
    pairs = counted(len(set(between)), "pair")
    parts = [f"{counted(len(between), 'conflict')} in {pairs} of trains"] * bool(between)
    if closed := len(plan.conflicts) - len(between):
        parts.append(f"{counted(closed, 'conflict')} with closures")
    return " and ".join(parts)


def objective_name(project: Project) -> str:
    """With its unit, if that is seconds."""
    if isinstance(chosen := project.settings.objective, Mix):
        return "weighted measures"
    return MEASURE_NAMES[chosen] + " (s)" * (chosen not in _COUNTS)


def _describe_objective(project: Project, objective: float, penalties: float) -> str:
    chosen, value = project.settings.objective, objective - penalties
    if isinstance(chosen, Mix):
        terms = [
            f"{w:g} × {MEASURE_NAMES[name]}" for name in MEASURES if (w := getattr(chosen, name))
        ]
        text = f"{' + '.join(terms) or 'no measure'} = {value:.2f}"
    else:
        text = f"{MEASURE_NAMES[chosen]} {measure_text(chosen, value)}"
    return f"{text} + penalties {penalties:.10g}" if penalties else text


def measure_text(name: str, value: float) -> str:
    """With its unit."""
    value = round(value, 2) + 0.0
    if name == "recovery_time":
        return format_clock(value) if value else "none"
    return f"{value:.10g}" if name in _COUNTS else f"{value:.2f} s"


def describe_losses(project: Project, plan: Plan) -> list[str]:
    """A sentence for each cancellation, each part left behind and each missed connection."""
    cancelled = {train.id for train in plan.trains if train.cancelled and not train.spare}
    lines = [
        f"{train.id} is cancelled{_at_a_penalty(train.cancel_penalty)}."
        for train in project.trains
        if train.id in cancelled
    ]
    lines += [describe_left(project, plan, part) for t in plan.trains for part in t.left_behind]
    return lines + [describe_missed(project, i) for i in plan.missed_connections or ()]


def describe_left(project: Project, plan: Plan, part: str) -> str:
    loose, own = uncoupling(project), next(t for t in plan.trains if t.id == part)
    join = loose.joins[part]
    text = f"{join.id} leaves without {part}{_at_a_penalty(join.uncoupled_penalty)}."
    if part in loose.reliefs and not own.cancelled:
        return f"{text} {part} goes on as {loose.reliefs[part]}."
    return f"{text} {part} ends at platform {own.to_platform}." if own.to_platform else text


def describe_missed(project: Project, position: int) -> str:
    c = project.connections[position]
    text = f"The connection from {c.from_} to {c.to} at {c.station} is missed"
    if c.penalty is None and c.threshold_s is not None:
        return f"{text}: {c.to} need not wait once {c.from_} is {c.threshold_s:g} s late."
    return f"{text}{_at_a_penalty(c.penalty)}."


def _at_a_penalty(penalty: float | None) -> str:
    return f", at a penalty of {penalty:.10g}" if penalty else ""


def describe_run(train: TrainPlan, most: int = 20) -> str:
    """Where it starts, its waits, and where it ends. Borders go without saying."""
    if train.cancelled:
        return "not needed" if train.spare else "cancelled"
    parts = []
    if train.formed_from:
        parts.append(f"formed from {' and '.join(train.formed_from)}")
    if train.left_behind:
        parts.append(f"leaves without {' and '.join(train.left_behind)}")
    if train.from_platform is not None:
        parts.append(f"{'starts' if train.edges else 'stands'} at platform {train.from_platform}")
    parts.append(describe_waits(train.waits, most))
    if train.to_platform is not None and train.edges:
        parts.append(f"ends at platform {train.to_platform}")
    return "; ".join(filter(None, parts))


def describe_waits(waits: Sequence[Wait], most: int = 20) -> str:
    more = [f"and {len(waits) - most} more"] * (len(waits) > most)
    return "; ".join([*map(describe_wait, waits[:most]), *more])


def describe_wait(wait: Wait) -> str:
    duration = f"{wait.until_s - wait.from_s:.1f} s".replace(".0 s", " s")
    if wait.station is not None:
        return f"{duration} at {wait.station}, platform {wait.platform}"
    cause = {
        "connection": f"the connection from {wait.for_}",
        "turnaround": f"the turnaround from {wait.for_}",
        "closure": "a closure",
        "timing": "timing",
        "held": "a disturbance",
    }.get(wait.reason or "", wait.for_)
    return f"{duration} at {wait.signal or wait.node}" + (f" for {cause}" if cause else "")
