"""What the solver's process is asked, and what it answers."""

from typing import NamedTuple

from pointwork.model.project import Project
from pointwork.plan.plan import Plan, TrainPlan


class Order(NamedTuple):
    project: Project
    plan: Plan  # flat out
    delays_s: tuple[float, ...]  # each to be allowed in turn
    subsections: int
    solver: str
    deadline: float  # on time.monotonic(), which all processes of a machine share


class Answer(NamedTuple):
    """For a batch of trains that were solved together."""

    delay: int  # by its number
    names: tuple[str, ...]
    trains: tuple[TrainPlan, ...]  # without their figures; none if they stay flat out
    saved_mj: float
    failed: bool
    hurried: bool  # by the time limit
