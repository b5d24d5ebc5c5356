"""An engine's own process: reads a Job and news, and writes Reports until done or orphaned."""

import gc
import os
import queue
from collections.abc import Iterator
from typing import Any, NoReturn

from pointwork.dispatch.engines.processes.parent import Parent
from pointwork.dispatch.engines.processes.spawning import COMPILER
from pointwork.dispatch.engines.report import Job, Report, as_solver_error


def main(solver: str) -> None:
    parent = Parent()
    # The collector would walk a large problem again and again.
    gc.set_threshold(200_000, 20, 20)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    news = [Report()]

    def read(messages: Iterator[Any]) -> None:
        fields = next(messages)
        jobs.put(Job(**fields | {"problem": next(messages)}))
        for report in messages:
            news[0] = report

    parent.follow(read)
    try:
        if solver == COMPILER:
            _compile()
        if solver:
            from pointwork.dispatch.engines.exact.engine import search
            from pointwork.dispatch.engines.exact.group import load_solver

            load_solver(solver)
        else:
            from pointwork.dispatch.engines.search.engine import search
        for report in search(jobs.get(), lambda: news[0]):
            parent.send(report)
    except Exception as error:
        parent.send(as_solver_error(error))
    parent.send(None)
    os._exit(0)


def _compile() -> NoReturn:
    if hasattr(os, "nice"):
        os.nice(10)
    from pointwork.dispatch.engines.search.compiling import Compiler

    list(Compiler().steps())
    os._exit(0)
