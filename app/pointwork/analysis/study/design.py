"""What a study asks, and what one solve of it gives."""

import hashlib
from typing import Literal

import msgspec
from msgspec import Struct, field

from pointwork.analysis.study.distributions import Distribution
from pointwork.model.fingerprint import fingerprint
from pointwork.model.project import Project

Ending = Literal["optimal", "feasible", "infeasible", "no_plan", "failed"]


class Study(Struct, frozen=True, kw_only=True):
    """The number of runs is no part of it: a longer study begins with the shorter one."""

    projects: tuple[Project, ...]  # the variants, each from `scenarios.prepared`
    seed: int
    delay: Distribution
    dwell: Distribution
    traffic: int = 0  # so many random trains take the place of the timetable
    methods: tuple[str, ...] = ("fifo", "auto")
    time_limit_s: float = 10.0

    @property
    def arms(self) -> list[tuple[int, str]]:
        """The variant and the method of each solve of a scenario."""
        return [(i, method) for i in range(len(self.projects)) for method in self.methods]

    def key(self) -> str:
        """It starts with a letter, or a spreadsheet might take it for a number."""
        data = msgspec.structs.asdict(self) | {"seed": str(self.seed)}
        data["projects"] = [fingerprint(project) for project in self.projects]
        return "s" + hashlib.sha256(msgspec.json.encode(data, order="sorted")).hexdigest()[:15]


class Outcome(Struct, frozen=True, kw_only=True):
    status: Ending
    objective: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    draw: str = ""  # the fingerprint of the project that was solved
    delays_s: dict[str, float | None] = field(default_factory=dict)  # None if cancelled
    held_s: dict[str, float] = field(default_factory=dict)  # by node
    note: str = ""


class Solved(Struct, frozen=True):
    """A finished scenario."""

    number: int
    outcomes: tuple[Outcome, ...]  # in the order of `Study.arms`


def failed(study: Study, number: int, why: str) -> Solved:
    return Solved(number, (Outcome(status="failed", note=why),) * len(study.arms))
