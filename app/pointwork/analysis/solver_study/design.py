"""What a solver study asks, and what one solve of it gives."""

from itertools import product
from typing import Literal, NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from pointwork.analysis.study.design import Ending
from pointwork.analysis.study.traffic import with_random_traffic
from pointwork.model.project import Project

SOLVERS = ("highs", "cbc", "cpsat", "auto", "gurobi")
REFERENCE = "highs"


class Case(NamedTuple):
    draw: int
    solver: str
    overlaps: bool
    shuffled: bool


class Run(Struct, frozen=True, kw_only=True):
    status: Ending | Literal["absent"]  # absent: the solver could not be started
    seconds: float = 0.0
    plans: tuple[tuple[float, float], ...] = ()  # when each plan was found, and its objective
    note: str = ""

    def objective_at(self, seconds: float) -> float | None:
        return min((value for at_s, value in self.plans if at_s <= seconds), default=None)


class Design(Struct, frozen=True, kw_only=True):
    layout: Project  # from `scenarios.prepared`
    seed: int
    traffic: int
    time_limit_s: float
    overlap_m: float

    def cases(self, draw: int) -> list[Case]:
        return [Case(draw, *rest) for rest in product(SOLVERS, (False, True), (False, True))]

    def project(self, draw: int, overlaps: bool) -> Project:
        """The trains are those of `pointwork study --traffic` with the same seed."""
        (project,) = with_random_traffic([self.layout], self.traffic, f"{self.seed} {draw}")
        if overlaps and any(signal.overlap_m for signal in project.signals):
            return project
        overlap_m = self.overlap_m if overlaps else 0.0
        signals = tuple(replace(signal, overlap_m=overlap_m) for signal in project.signals)
        return replace(project, signals=signals)
