"""Runs engines in child processes, which can be killed at any moment and may crash alone."""

import contextlib
import pickle
import queue
import threading
from collections.abc import Callable
from subprocess import Popen
from typing import Any

from pointwork.dispatch.engines.processes.spawning import end, engine_process
from pointwork.dispatch.engines.report import Job, Report, SolverFailedError

# None ends a child's messages.
Message = Report | Exception | None


class Child:
    """One engine at work. Threads do the talking, so a child that hangs blocks nobody."""

    def __init__(
        self, job: Job, parcel: bytes, inbox: "queue.SimpleQueue[tuple[Child, Message]]"
    ) -> None:
        """`parcel` is the job's problem, pickled once for all children."""
        self.job = job
        self._inbox = inbox
        self._outbox: queue.SimpleQueue[Report | None] = queue.SimpleQueue()
        self._process = engine_process(job.solver if job.engine == "exact" and job.solver else "")
        self._threads = [
            threading.Thread(target=self._speak, args=[parcel], daemon=True),
            threading.Thread(target=self._listen, daemon=True),
        ]
        for thread in self._threads:
            thread.start()

    @property
    def crashed_natively(self) -> bool:
        """By a signal other than a kill, or by a fault code of Windows."""
        status = self._process.poll() or 0
        return status >= 2**31 or (status < 0 and status not in (-9, -15))

    def tell(self, news: Report) -> None:
        self._outbox.put(news)

    def kill(self) -> None:
        self._process.kill()
        self._outbox.put(None)
        for thread in self._threads:
            thread.join()
        end(self._process)

    def _speak(self, parcel: bytes) -> None:
        pipe = self._process.stdin
        assert pipe is not None
        with contextlib.suppress(OSError, ValueError):  # `_listen` reports a child that is gone
            pickle.dump(self.job._asdict() | {"problem": None}, pipe)
            pipe.write(parcel)
            pipe.flush()
            while (news := self._outbox.get()) is not None:
                if self._outbox.empty():  # or it is out of date already
                    pickle.dump(news, pipe)
                    pipe.flush()

    def _listen(self) -> None:
        listen(self._process, lambda message: self._inbox.put((self, message)))


def listen(process: "Popen[bytes]", put: Callable[[Any], None]) -> None:
    """Passes on a child's messages, an error if it is lost, and at last None."""
    assert process.stdout is not None
    try:
        while (message := pickle.load(process.stdout)) is not None:
            if isinstance(message, SolverFailedError):
                _log(message)
            put(message)
    except Exception:  # half a message can raise anything
        process.kill()
        put(SolverFailedError(f"its process ended with status {process.wait()}"))
    put(None)


def _log(error: SolverFailedError) -> None:
    import logging

    log = logging.getLogger("pointwork")
    if log.hasHandlers():  # or Python would print it
        log.error("\n".join([f"A child process failed: {error}", *getattr(error, "__notes__", ())]))
