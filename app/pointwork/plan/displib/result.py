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

    def __str__(self) -> str:
        if self.objective is None:
            return f"No plan: {self.reason}"
        if self.status == "conflicts":
            return f"Not dispatched: the trains conflict. Alone, they cost {self.objective}"
        if self.status == "optimal":
            return f"Optimal plan: objective {self.objective}"
        if self.bound is None:
            return f"Conflict-free plan ({self.method}): objective {self.objective}"
        figures = f"objective {self.objective}, bound {self.bound}"
        return f"Conflict-free plan, not proved optimal: {figures}"
