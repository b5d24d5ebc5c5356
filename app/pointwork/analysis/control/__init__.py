"""Model predictive control: replanning while the trains run."""

from pointwork.analysis.control.actions import Action
from pointwork.analysis.control.disturbances import (
    ClosedTrack,
    Disturbance,
    HeldTrain,
    LateEntry,
    LongDwell,
    SlowRunning,
)
from pointwork.analysis.control.replanning import Replanned, replan

__all__ = [
    "Action",
    "ClosedTrack",
    "Disturbance",
    "HeldTrain",
    "LateEntry",
    "LongDwell",
    "Replanned",
    "SlowRunning",
    "replan",
]
