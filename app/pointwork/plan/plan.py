"""The Plan: each train's route and times, as the plan file holds them."""

from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from pointwork.model.project import Regime

Status = Literal["optimal", "feasible", "conflicts", "infeasible", "no_plan"]
Seconds = Annotated[float, Meta(ge=-1e12, le=1e12)]
Objective = Annotated[float, Meta(ge=-1e30, le=1e30)]


class Wait(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """A stand: held `for_` another train, which has `circuit`, or at a stop's `platform`."""

    node: str
    from_s: Seconds
    until_s: Seconds
    for_: str | None = field(name="for")
    signal: str | None = None
    circuit: str | None = None
    station: str | None = None
    platform: str | None = None
    reason: str | None = None  # connection, turnaround, closure, timing, held; else a train


class Reservation(Struct, frozen=True, kw_only=True, omit_defaults=True):
    circuit: str
    from_s: Seconds
    until_s: Seconds
    kind: Literal["overlap"] | None = None


class Passing(Struct, frozen=True, kw_only=True):
    """Under the dynamics: the speed at the entry, or the most at a signal that it runs past."""

    node: str
    speed_kmh: Annotated[float, Meta(ge=0, le=2000)]


class Phase(Struct, frozen=True, kw_only=True):
    """Under the dynamics: how a train is driven from so many metres past its start."""

    from_m: Annotated[float, Meta(ge=0, le=1e12)]
    regime: Regime


class TrainPlan(Struct, frozen=True, kw_only=True):
    """`edges`, `entry_s`, `waits`, `passings` and `phases` fix the motion; the rest follows."""

    id: str
    edges: tuple[str, ...]
    entry_s: Seconds
    exit_s: Seconds
    delay_s: Seconds
    due_s: Seconds | None = None
    primary_delay_s: Seconds | None = None
    secondary_delay_s: Seconds | None = None
    cancelled: bool = False
    start: str | None = None
    from_platform: str | None = None
    to_platform: str | None = None
    formed_from: tuple[str, ...] = ()
    left_behind: tuple[str, ...] = ()  # the parts of a join that it leaves without
    spare: bool = False  # a relief that is `cancelled` because it is not needed
    waits: tuple[Wait, ...] = ()
    passings: tuple[Passing, ...] = ()
    phases: tuple[Phase, ...] = ()  # without any, it runs flat out
    reservations: tuple[Reservation, ...] | None = None


class Conflict(Struct, frozen=True, kw_only=True):
    trains: tuple[str, str]
    circuit: str
    from_s: Seconds
    until_s: Seconds


class Plan(Struct, frozen=True, kw_only=True):
    """The result of solving. Without a plan, `objective` is None and `reason` says why."""

    status: Status
    method: str
    objective: Objective | None
    bound: Objective | None = None
    measures: dict[str, Objective] = field(default_factory=dict)
    missed_connections: tuple[int, ...] | None = None  # positions in the project, from 0
    project: str | None = None  # its fingerprint
    replanned_s: tuple[Seconds, ...] = ()  # the moments from which the window planned it again
    reason: str | None = None
    warnings: tuple[str, ...] = ()
    trains: tuple[TrainPlan, ...] = ()
    conflicts: tuple[Conflict, ...] = ()


def tidy(value: float) -> float:
    """A figure for a plan: without the noise of float arithmetic, and never -0.0."""
    return round(value, 6) + 0.0
