"""Runs a study: reads what is recorded, solves the rest, and sums up."""

from collections.abc import Callable, Sequence
from contextlib import closing
from itertools import chain
from threading import Event

from pointwork.analysis.study.cluster import solve_on_cluster
from pointwork.analysis.study.design import Solved, Study
from pointwork.analysis.study.journal import Journal
from pointwork.analysis.study.options import StudyOptions
from pointwork.analysis.study.processes import solve_locally
from pointwork.analysis.study.summary import StudyResult, Tally
from pointwork.dispatch.engines.processes.spawning import cores


def run_study(
    study: Study,
    names: Sequence[str],
    options: StudyOptions,
    *,
    journal: Journal | None = None,
    each: Callable[[Solved], None] = lambda _: None,
    progress: Callable[[Tally], None] | None = None,
    cancel: Event | None = None,
) -> StudyResult:
    """Scenarios count from 1. `progress` is called several times a second."""
    runs, scheduler = options.runs, options.scheduler
    tally = Tally(study, names, runs, options.punctual_s)

    def count(solved: Solved) -> None:
        tally.add(solved)
        each(solved)

    # Scenarios finish nearly in order, so few are recorded beyond the first that is not.
    first, ahead = 1, set[int]()
    for solved in journal.recorded() if journal else ():
        if first <= solved.number <= runs and solved.number not in ahead:
            count(solved)
            ahead.add(solved.number)
            while first in ahead:
                ahead.remove(first)
                first += 1
    numbers = (number for number in range(first, runs + 1) if number not in ahead)
    batches = (
        solve_locally(study, numbers, options.jobs or cores())
        if scheduler is None
        else solve_on_cluster(study, numbers, scheduler)
    )
    with closing(batches):
        for batch in chain([[]], batches):
            for solved in batch:
                if journal:
                    journal.add(solved)
                count(solved)
            if progress is not None:
                progress(tally)
            if tally.finished == runs or (cancel is not None and cancel.is_set()):
                break
    return tally.summary()
