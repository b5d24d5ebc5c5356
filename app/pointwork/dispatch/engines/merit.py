"""How schedules are compared, and how close to a bound is close enough."""

from pointwork.dispatch.goal import Goal
from pointwork.dispatch.problem import Problem, Schedule

TOTAL_DELAY = Goal(penalties=0.0)

# A schedule is optimal when it is this close to the bound, for the lightest train.
_PROOF_GAP_S = 0.005


def merit(problem: Problem, schedule: Schedule) -> tuple[float, ...]:
    """Lower is better: the objective, the total delay, then early exits, then fast routes."""
    if problem.whole:
        return (problem.objective(schedule),)
    runs = list(zip(problem.trains, schedule, strict=True))
    values = (
        problem.objective(schedule),
        problem.objective(schedule, TOTAL_DELAY),
        sum(train.operations[i].cancels for train, run in runs for i in run.path[1:2]),
        sum(train.exit_s(run) for train, run in runs),
        sum(train.effort_s(run) for train, run in runs),
    )
    return tuple(round(value, 4) for value in values)


def is_better(
    problem: Problem, new: Schedule, value: float, old: Schedule | None, old_value: float
) -> bool:
    """By merit, given their objectives, which mostly settle it."""
    if old is None or abs(value - old_value) > 2e-4:
        return value < old_value
    return new != old and merit(problem, new) < merit(problem, old)


def has_ties_to_break(problem: Problem) -> bool:
    """Whether optimal schedules may differ in their total delay."""
    return problem.goal._replace(penalties=TOTAL_DELAY.penalties, origin_s=0.0) != TOTAL_DELAY


def proof_gap(problem: Problem) -> float:
    if problem.whole:
        return 0.99
    return 1e-6 + _PROOF_GAP_S * min(filter(None, _weights(problem)), default=0.0)


def solver_noise(problem: Problem) -> float:
    """What a solver's tolerances may add to the objective."""
    return 0.99 if problem.whole else 1e-4 + _PROOF_GAP_S * sum(_weights(problem))


def _weights(problem: Problem) -> list[float]:
    """What a second of each train's delay can add to the objective."""
    goal = problem.goal
    shared = goal.max_delay + goal.max_total_delay + goal.recovery_time
    return [
        shared + max((goal.rate(c) for o in t.operations for c in o.costs), default=0.0)
        for t in problem.trains
    ]
