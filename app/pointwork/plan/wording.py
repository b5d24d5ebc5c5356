"""A plan in words, the same in the window and on the command line."""

from collections.abc import Sequence

from pointwork.errors import counted
from pointwork.plan.plan import Plan, Wait


def plan_name(plan: Plan) -> str:
    return {"none": "timetable", "fifo": "FIFO"}.get(plan.method, "optimised")


def describe_plan(plan: Plan) -> str:
    if plan.objective is None:
        return f"No plan: {plan.reason}"
    if plan.conflicts:
        pairs = counted(len({conflict.trains for conflict in plan.conflicts}), "pair")
        return f"Not dispatched: {counted(len(plan.conflicts), 'conflict')} in {pairs} of trains"
    delay = f"weighted delay {plan.objective:.2f} s"
    if plan.status == "optimal":
        return f"Optimal plan: {delay}"
    if plan.bound is None:
        return f"Conflict-free plan ({plan.method}): {delay}"
    return f"Conflict-free plan, not proved optimal: {delay}, bound {plan.bound:.2f} s"


def describe_waits(waits: Sequence[Wait], most: int = 20) -> str:
    more = [f"and {len(waits) - most} more"] * (len(waits) > most)
    return "; ".join([*map(describe_wait, waits[:most]), *more])


def describe_wait(wait: Wait) -> str:
    duration = f"{wait.until_s - wait.from_s:.1f} s".replace(".0 s", " s")
    if wait.station is not None:
        return f"{duration} at {wait.station}, platform {wait.platform}"
    return f"{duration} at {wait.signal or wait.node}" + (f" for {wait.for_}" if wait.for_ else "")
