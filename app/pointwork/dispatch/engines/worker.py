"""An engine's own process: reads a Job and news, and writes Reports until done or orphaned."""

import gc
import os
import pickle
import queue
import sys
import threading
from typing import NoReturn

from pointwork.dispatch.engines.report import Job, Report, SolverFailedError, SolverUnavailableError
from pointwork.dispatch.engines.spawning import COMPILER


def main(solver: str) -> None:
    # Native solvers print to standard output whatever they are told, so reports get their own copy.
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # The collector would walk a large problem again and again.
    gc.set_threshold(200_000, 20, 20)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    news = [Report()]
    threading.Thread(target=_follow_parent, args=[jobs, news], daemon=True).start()

    def send(message: object) -> None:
        pickle.dump(message, reports)
        reports.flush()

    try:
        if solver == COMPILER:
            _compile()
        if solver:
            from pointwork.dispatch.engines.exact import search
            from pointwork.dispatch.engines.group import load_solver

            load_solver(solver)
        else:
            from pointwork.dispatch.engines.search.engine import search
        for report in search(jobs.get(), lambda: news[0]):
            send(report)
    except (SolverUnavailableError, SolverFailedError) as error:
        send(error)
    except Exception as error:
        send(SolverFailedError(f"{type(error).__name__}: {error}"))
    send(None)
    os._exit(0)


def _compile() -> NoReturn:
    if hasattr(os, "nice"):
        os.nice(10)
    from pointwork.dispatch.engines.search.compiling import Compiler

    list(Compiler().steps())
    os._exit(0)


def _follow_parent(jobs: "queue.SimpleQueue[Job]", news: list[Report]) -> None:
    """The parent's end of the pipe closes however the parent ends."""
    try:
        rest = pickle.load(sys.stdin.buffer)
        jobs.put(Job(pickle.load(sys.stdin.buffer), *rest))
        while True:
            news[0] = pickle.load(sys.stdin.buffer)
    finally:
        os._exit(1)
