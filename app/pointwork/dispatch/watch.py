"""The clock and the progress of one solve."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Event

from msgspec import Struct

from pointwork.plan.plan import tidy

# A solver is asked to stop at the time limit, and is killed this much later.
_GRACE_S = 0.4
_FINISH_S_PER_OPERATION = 4e-5


class Progress(Struct, frozen=True, kw_only=True):
    """How far a solve has come: the best objective so far, and the bound below it."""

    elapsed_s: float
    objective: float | None = None
    bound: float | None = None

    def __str__(self) -> str:
        if self.objective is None:
            return "no plan yet"
        return f"best {self.objective:.1f}" + (f", bound {self.bound:.1f}" if self.bound else "")


class GivenUpError(Exception):
    pass


@dataclass
class Watch:
    """Keeps the time, passes on progress, and tells when to give up."""

    time_limit_s: float
    cancel: Event | None = None
    on_progress: Callable[[Progress], None] | None = None

    def __post_init__(self) -> None:
        self._started = time.monotonic()
        self.deadline = self._started + self.time_limit_s

    def cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()

    def give_up(self) -> bool:
        return self.cancelled() or time.monotonic() > self.deadline + _GRACE_S

    def tell(self, objective: float | None = None, bound: float | None = None) -> None:
        if self.on_progress is not None:
            elapsed_s = time.monotonic() - self._started
            objective, bound = (value and tidy(value) for value in (objective, bound))
            self.on_progress(Progress(elapsed_s=elapsed_s, objective=objective, bound=bound))

    def set_aside_time(self, operations: int) -> None:
        """For building, checking and printing the plan. That takes as long as getting here did."""
        so_far_s = time.monotonic() - self._started
        self.deadline -= max(so_far_s, operations * _FINISH_S_PER_OPERATION - 1.0)

    def checkpoint(self) -> None:
        self.tell()
        if self.give_up():
            raise GivenUpError
