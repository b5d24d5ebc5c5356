"""Gathers the names that `pointwork` exports."""

from pointwork.analysis.capacity import Capacity, capacity
from pointwork.analysis.control import (
    ClosedTrack,
    ControlResult,
    HeldTrain,
    LateEntry,
    LongDwell,
    Replanned,
    SlowRunning,
    control,
    replan,
)
from pointwork.analysis.energy import EnergyResult, save_energy
from pointwork.analysis.solver_study.api import compare_solvers
from pointwork.analysis.solver_study.figures import SolverComparison
from pointwork.analysis.study.api import study
from pointwork.analysis.study.summary import StudyResult
from pointwork.api import (
    check,
    export,
    import_timetable,
    info,
    load,
    load_plan,
    load_rolling_stock,
    make_schematic,
    open_outer_ends,
    place_signals,
    run_train,
    save,
    solve,
)
from pointwork.bundled import samples
from pointwork.dispatch.watch import Progress
from pointwork.errors import InputError
from pointwork.interlocking.findings.finding import Finding
from pointwork.interlocking.summary import Info
from pointwork.model.displib import DisplibProblem, DisplibSolution
from pointwork.model.project import (
    Closure,
    Connection,
    Edge,
    Mix,
    Node,
    Order,
    Platform,
    Project,
    RollingStock,
    Settings,
    Signal,
    SpeedLimit,
    Stop,
    Train,
)
from pointwork.plan.checker.check import Violation
from pointwork.plan.displib.result import DisplibResult
from pointwork.plan.displib.summary import DisplibInfo
from pointwork.plan.plan import Conflict, Passing, Phase, Plan, Reservation, TrainPlan, Wait
from pointwork.running.single_run import Run, StalledError

__all__ = [
    "Capacity",
    "ClosedTrack",
    "Closure",
    "Conflict",
    "Connection",
    "ControlResult",
    "DisplibInfo",
    "DisplibProblem",
    "DisplibResult",
    "DisplibSolution",
    "Edge",
    "EnergyResult",
    "Finding",
    "HeldTrain",
    "Info",
    "InputError",
    "LateEntry",
    "LongDwell",
    "Mix",
    "Node",
    "Order",
    "Passing",
    "Phase",
    "Plan",
    "Platform",
    "Progress",
    "Project",
    "Replanned",
    "Reservation",
    "RollingStock",
    "Run",
    "Settings",
    "Signal",
    "SlowRunning",
    "SolverComparison",
    "SpeedLimit",
    "StalledError",
    "Stop",
    "StudyResult",
    "Train",
    "TrainPlan",
    "Violation",
    "Wait",
    "capacity",
    "check",
    "compare_solvers",
    "control",
    "export",
    "import_timetable",
    "info",
    "load",
    "load_plan",
    "load_rolling_stock",
    "make_schematic",
    "open_outer_ends",
    "place_signals",
    "replan",
    "run_train",
    "samples",
    "save",
    "save_energy",
    "solve",
    "study",
]
