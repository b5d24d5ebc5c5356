"""How a replanned plan came about."""

from typing import NamedTuple

from pointwork.plan.playback.replay import Replay


class Line(NamedTuple):
    """A disturbance or a change, and where to look for it."""

    time_s: float
    text: str
    trains: tuple[str, ...] = ()
    edge: str | None = None
    disturbance: bool = False


class Story(NamedTuple):
    headline: str
    figures: tuple[tuple[str, ...], ...]  # a small table; its first row is the header
    lines: tuple[Line, ...]
    rivals: dict[str, Replay]  # to compare with, by name; each has a project of its own
