"""A problem of the DISPLIB benchmark library, and a solution, as their files state them."""

from typing import Literal

from msgspec import Struct


class Usage(Struct, frozen=True):
    resource: str
    release_time: int = 0


class DisplibOperation(Struct, frozen=True, kw_only=True):
    min_duration: int
    successors: tuple[int, ...]
    start_lb: int = 0
    start_ub: int | None = None
    resources: tuple[Usage, ...] = ()


class DelayCost(Struct, frozen=True, kw_only=True):
    type: Literal["op_delay"]
    train: int
    operation: int
    threshold: int = 0
    increment: int = 0
    coeff: int = 0


class DisplibProblem(Struct, frozen=True, kw_only=True):
    trains: tuple[tuple[DisplibOperation, ...], ...]
    objective: tuple[DelayCost, ...]


class Event(Struct, frozen=True, kw_only=True):
    time: int
    train: int
    operation: int


class DisplibSolution(Struct, frozen=True, kw_only=True):
    objective_value: int
    events: tuple[Event, ...]  # the order of simultaneous events matters
