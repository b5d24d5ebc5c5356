"""Runs a study: reads what is recorded, solves the rest, and sums up."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from itertools import chain
from pathlib import Path
from threading import Event

from pointwork.analysis.study.cluster import solve_on_cluster
from pointwork.analysis.study.design import Study
from pointwork.analysis.study.journal import open_journal
from pointwork.analysis.study.processes import solve_locally
from pointwork.analysis.study.scenarios import scenario
from pointwork.analysis.study.summary import Summary, Tally


def run_study(
    study: Study,
    names: Sequence[str],
    runs: int,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    output: Path | None = None,
    punctual_s: float = 180.0,
    progress: Callable[[Tally], None] | None = None,
    cancel: Event | None = None,
) -> Summary:
    """Scenarios count from 1. `progress` is called several times a second."""
    scenario(study, 1)  # a layout that can take no traffic is refused once, not in every draw
    tally = Tally(study, names, runs, punctual_s)
    with ExitStack() as stack:
        journal = output and stack.enter_context(open_journal(output, study, names))
        # Scenarios finish nearly in order, so few are recorded beyond the first that is not.
        first, ahead = 1, set[int]()
        for solved in journal.recorded() if journal else ():
            if first <= solved.number <= runs and solved.number not in ahead:
                tally.add(solved)
                ahead.add(solved.number)
                while first in ahead:
                    ahead.remove(first)
                    first += 1
        numbers = (number for number in range(first, runs + 1) if number not in ahead)
        batches = (
            solve_locally(study, numbers, jobs)
            if scheduler is None
            else solve_on_cluster(study, numbers, scheduler)
        )
        for batch in chain([[]], stack.enter_context(closing(batches))):
            for solved in batch:
                if journal:
                    journal.add(solved)
                tally.add(solved)
            if progress is not None:
                progress(tally)
            if tally.finished == runs or (cancel is not None and cancel.is_set()):
                break
    return tally.summary()
