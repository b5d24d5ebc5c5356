"""`pointwork.study`."""

from collections import Counter
from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path
from threading import Event

from pointwork.analysis.study.execution import run_study
from pointwork.analysis.study.journal import open_journal
from pointwork.analysis.study.options import StudyOptions, designed
from pointwork.analysis.study.summary import StudyResult
from pointwork.model.integrity import sound_project
from pointwork.model.project import Project
from pointwork.model.titles import title_of

_USUAL = StudyOptions()


def study(
    project: Project,
    *variants: Project,
    runs: int = _USUAL.runs,
    seed: int = _USUAL.seed,
    jobs: int | None = None,
    scheduler: str | None = None,
    methods: Sequence[str] = _USUAL.methods,
    time_limit: float = _USUAL.time_limit,
    delay: str = _USUAL.delay,
    delay_share: float = _USUAL.delay_share,
    dwell: str = _USUAL.dwell,
    dwell_share: float = _USUAL.dwell_share,
    traffic: int | None = None,
    punctual_s: float = _USUAL.punctual_s,
    output: str | PathLike[str] | None = None,
    progress: Callable[[float], None] | None = None,
    cancel: Event | None = None,
) -> StudyResult:
    """Solve random scenarios of a project, and the same ones of each variant.

    `output` records the results as CSV, and resumes. Once `cancel` is set, this returns the
    figures so far. `progress` is told the share done.
    """
    options = StudyOptions(
        runs=runs,
        seed=seed,
        jobs=jobs,
        scheduler=scheduler,
        methods=(methods,) if isinstance(methods, str) else tuple(methods),
        time_limit=time_limit,
        delay=delay,
        delay_share=delay_share,
        dwell=dwell,
        dwell_share=dwell_share,
        traffic=traffic,
        punctual_s=punctual_s,
    )
    projects = [sound_project(own) for own in (project, *variants)]
    names = distinct([title_of(own) for own in projects])
    design = designed(projects, names, options)
    with open_journal(None if output is None else Path(output), design, names) as journal:
        return run_study(
            design,
            names,
            options,
            journal=journal,
            progress=None if progress is None else lambda tally: progress(tally.finished / runs),
            cancel=cancel,
        )


def distinct(names: Sequence[str]) -> list[str]:
    """A name that several variants have is followed by the variant's number."""
    counts = Counter(names)
    return [f"{name} ({i})" if counts[name] > 1 else name for i, name in enumerate(names, 1)]
