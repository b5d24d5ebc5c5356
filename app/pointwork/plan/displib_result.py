"""The result of solving a DISPLIB problem."""

from msgspec import Struct

from pointwork.model.displib import DisplibSolution
from pointwork.plan.plan import Status


class DisplibResult(Struct, frozen=True, kw_only=True):
    """Without a plan, `objective` and `solution` are None and `reason` says why."""

    status: Status
    method: str
    objective: int | None
    bound: int | None = None
    solution: DisplibSolution | None = None
    reason: str | None = None
    warnings: tuple[str, ...] = ()
