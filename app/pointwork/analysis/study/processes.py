"""Solves scenarios in child processes, so that a crash or a hang costs one scenario."""

import pickle
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from subprocess import Popen

from pointwork.analysis.study.design import Solved, Study, failed
from pointwork.dispatch.engines.spawning import spawn

POLL_S = 0.1
# Beyond its time limits, a scenario gets this long, which must cover a slow start.
GRACE_S = 60.0


class Pool:
    """Has as many processes as there are threads that call `solve` at once."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._lock = threading.Lock()
        self._idle: list[Popen[bytes]] = []
        self._busy: set[Popen[bytes]] = set()
        self._closed = False

    def solve(self, number: int) -> Solved:
        study = self._study
        with self._lock:
            if self._closed:
                raise InterruptedError
            while self._idle and self._idle[-1].poll() is not None:
                _end(self._idle.pop())
            fresh = not self._idle
            process = spawn("worker", "", "pointwork.analysis.study") if fresh else self._idle.pop()
            self._busy.add(process)
        assert process.stdin is not None
        assert process.stdout is not None
        limit_s = study.time_limit_s * len(study.arms) + GRACE_S
        hung = threading.Event()

        def give_up() -> None:
            hung.set()
            process.kill()

        alarm = threading.Timer(min(limit_s, threading.TIMEOUT_MAX), give_up)
        alarm.daemon = True
        alarm.start()
        solved: Solved | None = None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            process.stdin.write((pickle.dumps(study) if fresh else b"") + pickle.dumps(number))
            process.stdin.flush()
            solved = pickle.load(process.stdout)
        alarm.cancel()
        with self._lock:
            self._busy.remove(process)
            if solved is not None and not self._closed and not hung.is_set():
                self._idle.append(process)
                return solved
        _end(process)
        if solved is None and self._closed:  # not the scenario's fault
            raise InterruptedError
        why = f"its process ended with status {process.returncode}."
        if hung.is_set():
            why = f"its process gave no answer within {limit_s:g} s."
        return solved or failed(study, number, why)

    def rest(self) -> None:
        """Ends the processes that have no work."""
        with self._lock:
            while self._idle:
                _end(self._idle.pop())

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
        self.rest()


def _end(process: "Popen[bytes]") -> None:
    process.kill()
    with suppress(OSError), process:  # closes the pipes
        pass
    process.wait()


def solve_locally(
    study: Study, numbers: Iterator[int], jobs: int
) -> Generator[list[Solved], None, None]:
    """Yields the scenarios that have finished, and an empty list every so often."""
    pool = Pool(study)
    pending: set[Future[Solved]] = set()
    with ThreadPoolExecutor(jobs) as threads:
        try:
            while True:
                more = islice(numbers, 2 * jobs - len(pending))
                pending |= {threads.submit(pool.solve, number) for number in more}
                if not pending:
                    return
                done, pending = wait(pending, POLL_S, FIRST_COMPLETED)
                yield [future.result() for future in done]
        finally:
            pool.close()
