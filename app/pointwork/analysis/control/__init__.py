"""Model predictive control: replanning while the trains run."""

from pointwork.analysis.control.actions import Action
from pointwork.analysis.control.comparing import ControlResult, control
from pointwork.analysis.control.disturbances import (
    ClosedTrack,
    Disturbance,
    HeldTrain,
    LateEntry,
    LongDwell,
    SlowRunning,
)
from pointwork.analysis.control.loop import ClosedLoop
from pointwork.analysis.control.replanning import Replanned, replan

__all__ = [
    "Action",
    "ClosedLoop",
    "ClosedTrack",
    "ControlResult",
    "Disturbance",
    "HeldTrain",
    "LateEntry",
    "LongDwell",
    "Replanned",
    "SlowRunning",
    "control",
    "replan",
]
