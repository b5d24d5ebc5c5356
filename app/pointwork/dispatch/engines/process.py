"""Runs an engine in a child process, which can be killed at any moment and may crash alone."""

import contextlib
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Generator

from pointwork.dispatch.engines.report import Job, Report, SolverFailedError

_POLL_S = 0.1

# Not multiprocessing: that would run the caller's script again in the child.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; "
    "from pointwork.dispatch.engines.worker import main; main()"
)


def run_in_child(job: Job, give_up: Callable[[], bool]) -> Generator[Report | None, None, None]:
    """The child's reports, with None every so often in between. Kills it when closed."""
    child = subprocess.Popen(
        [sys.executable, "-c", _BOOT, *filter(None, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        # Ctrl+C is for the parent, which then keeps the best plan.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    inbox: queue.SimpleQueue[Report | Exception | None] = queue.SimpleQueue()

    def converse() -> None:
        assert child.stdin is not None
        assert child.stdout is not None
        try:
            pickle.dump(job, child.stdin)
            child.stdin.flush()
            while (message := pickle.load(child.stdout)) is not None:
                inbox.put(message)
        except (OSError, EOFError, pickle.UnpicklingError):
            child.kill()
            inbox.put(SolverFailedError(f"its process ended with status {child.wait()}"))
        inbox.put(None)

    listener = threading.Thread(target=converse, daemon=True)
    listener.start()
    try:
        while not (give_up() and inbox.empty()):
            try:
                message = inbox.get(timeout=_POLL_S)
            except queue.Empty:
                yield None
                continue
            if message is None:
                return
            if isinstance(message, Exception):
                raise message
            yield message
    finally:
        child.kill()
        listener.join()
        with contextlib.suppress(OSError), child:  # closes the pipes and reaps the child
            pass
