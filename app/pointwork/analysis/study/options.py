"""What the user can set for a study, in the command, the function and the window alike."""

import math
from collections.abc import Callable, Sequence

from msgspec import Struct

from pointwork.analysis.study.design import Study
from pointwork.analysis.study.distributions import distribution
from pointwork.analysis.study.scenarios import prepared, scenario
from pointwork.dispatch.methods import METHODS, checked_time_limit
from pointwork.errors import InputError, quoted
from pointwork.model.project import Project

STUDY_METHODS = tuple(method for method in METHODS if method != "none")
RANGES = {
    "runs": (1, 10**9),
    "seed": (-(2**63), 2**63 - 1),
    "jobs": (1, 1024),
    "traffic": (1, 1000),
}

# From the name of an option to what the user knows it as.
Spelling = Callable[[str], str]


class StudyOptions(Struct, frozen=True, kw_only=True):
    runs: int = 100
    seed: int = 0
    jobs: int | None = None
    scheduler: str | None = None
    methods: tuple[str, ...] = ("fifo", "auto")
    time_limit: float = 10.0
    delay: str = "exp:120"
    delay_share: float = 0.5
    dwell: str = "exp:30"
    dwell_share: float = 0.5
    traffic: int | None = None
    punctual_s: float = 180.0


def check_counts(spell: Spelling, **counts: int | None) -> None:
    for name, value in counts.items():
        least, most = RANGES[name]
        if value is not None and not (isinstance(value, int) and least <= value <= most):
            raise InputError(
                f"{spell(name)} is {value}. Give a whole number from {least:,} to {most:,}."
            )


def designed(
    projects: Sequence[Project], names: Sequence[str], options: StudyOptions, spell: Spelling = str
) -> Study:
    check_counts(spell, **{name: getattr(options, name) for name in RANGES})
    if not 0 <= options.punctual_s < math.inf:
        raise InputError(
            f"{spell('punctual_s')} is {options.punctual_s:g}. Give a number of seconds from 0."
        )
    if options.scheduler is not None and not options.scheduler.strip():
        raise InputError(
            f"{spell('scheduler')} is empty. Give the address that `dask scheduler` prints."
        )
    if not options.methods or not set(options.methods) <= set(STUDY_METHODS):
        raise InputError(f"{spell('methods')}: give one or more of {quoted(STUDY_METHODS)}.")
    time_limit_s = checked_time_limit(options.time_limit, spell("time_limit"))
    delay = distribution(options.delay, options.delay_share, spell("delay"), spell("delay_share"))
    dwell = distribution(options.dwell, options.dwell_share, spell("dwell"), spell("dwell_share"))
    variants = []
    for project, name in zip(projects, names, strict=True):
        try:
            variants.append(prepared(project, keeps_trains=not options.traffic))
        except InputError as error:
            raise error.in_file(name) from None
    study = Study(
        projects=tuple(variants),
        seed=options.seed,
        delay=delay,
        dwell=dwell,
        traffic=options.traffic or 0,
        methods=tuple(dict.fromkeys(options.methods)),
        time_limit_s=time_limit_s,
    )
    scenario(study, 1)  # a layout that can take no traffic is refused once, not in every draw
    return study
