"""A study's process: reads the study and then numbers, and writes each scenario's outcomes."""

import os
import pickle
import queue
import sys
import threading
from typing import Any


def main(_: str) -> None:
    # Native solvers print to standard output whatever they are told, so answers get their own copy.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before numpy loads
    inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_follow_parent, args=[inbox], daemon=True).start()

    from pointwork.analysis.study.design import failed
    from pointwork.analysis.study.solving import solve_scenario
    from pointwork.dispatch.engines.group import load_solver
    from pointwork.dispatch.engines.report import CPSAT

    study = inbox.get()
    if {"auto", CPSAT} & set(study.methods):
        load_solver(CPSAT)  # or the first scenario would pay for it from its time limit
    while True:
        number = inbox.get()
        try:
            solved = solve_scenario(study, number)
        except Exception as error:
            solved = failed(study, number, f"{type(error).__name__}: {error}")
        pickle.dump(solved, answers)
        answers.flush()


def _follow_parent(inbox: "queue.SimpleQueue[Any]") -> None:
    """The parent's end of the pipe closes however the parent ends."""
    try:
        while True:
            inbox.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(1)
