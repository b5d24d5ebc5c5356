"""A problem of the DISPLIB benchmark library, and a solution, as their files state them."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

# The engines work in floats, which must hold sums of many such numbers exactly.
Amount = Annotated[int, Meta(ge=0, le=10**10)]
EventTime = Annotated[int, Meta(ge=0, le=10**15)]
Index = Annotated[int, Meta(ge=0)]


class _Value(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    pass


class Usage(_Value, frozen=True):
    resource: str
    release_time: Amount = 0


class DisplibOperation(_Value, frozen=True, kw_only=True):
    min_duration: Amount
    successors: tuple[Index, ...]
    start_lb: Amount = 0
    start_ub: Amount | None = None
    resources: tuple[Usage, ...] = ()


class DelayCost(_Value, frozen=True, kw_only=True):
    type: Literal["op_delay"]
    train: Index
    operation: Index
    threshold: Amount = 0
    increment: Amount = 0
    coeff: Amount = 0


class DisplibProblem(_Value, frozen=True, kw_only=True):
    trains: tuple[tuple[DisplibOperation, ...], ...]
    objective: tuple[DelayCost, ...]


class Event(_Value, frozen=True, kw_only=True):
    time: EventTime
    train: Index
    operation: Index


class DisplibSolution(_Value, frozen=True, kw_only=True):
    objective_value: int
    events: tuple[Event, ...]  # the order of simultaneous events matters
