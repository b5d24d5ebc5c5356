"""A line as one train meets it, with no signals or other trains: the input of a running time."""

from typing import Literal, NamedTuple

TrainPart = Literal["front", "middle", "rear"]


class PathSection(NamedTuple):
    from_m: float
    to_m: float
    limit_kmh: float
    resistance_permille: float  # of the gradient and the curves


class PathPoint(NamedTuple):
    """A place at which to time a part of the train."""

    name: str
    at_m: float
    measure: TrainPart


class RunningPath(NamedTuple):
    id: str
    sections: tuple[PathSection, ...]  # each starts where the last one ends
    points: tuple[PathPoint, ...] = ()
