"""The solver's own process: reads one Job, and writes Reports until it is done or orphaned."""

import os
import pickle
import sys
import threading

from pointwork.dispatch.engines.exact import search
from pointwork.dispatch.engines.report import SolverFailedError, SolverUnavailableError


def main() -> None:
    # Native solvers print to standard output whatever they are told, so reports get their own copy.
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    job = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_parent, daemon=True).start()

    def send(message: object) -> None:
        pickle.dump(message, reports)
        reports.flush()

    try:
        for report in search(job):
            send(report)
    except (SolverUnavailableError, SolverFailedError) as error:
        send(error)
    except Exception as error:
        send(SolverFailedError(f"{type(error).__name__}: {error}"))
    send(None)
    os._exit(0)


def _exit_with_parent() -> None:
    """The parent's end of the pipe closes however the parent ends."""
    os.read(0, 1)
    os._exit(1)
