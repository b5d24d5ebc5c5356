"""Solves scenarios on Dask distributed. Each thread of a Dask worker drives one child process."""

import pickle
import queue
import secrets
import sys
import threading
import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from pointwork.analysis.study.design import Solved, Study, failed
from pointwork.analysis.study.processes import POLL_S, ScenarioPool
from pointwork.errors import InputError

_CONNECT_S = 10
_RECOUNT_S = 2.0
_IDLE_S = 10.0
_RESUME = "A study that records its results then goes on where it stopped."

# On a Dask worker: the processes of each study that is running.
_pools: dict[str, ScenarioPool] = {}
_alarms: dict[str, threading.Timer] = {}
_lock = threading.Lock()


def solve_on_cluster(
    study: Study, numbers: Iterator[int], address: str
) -> Generator[list[Solved], None, None]:
    """Yields the scenarios that have finished, and an empty list every so often."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            f'a cluster needs Dask. Install it with: "{sys.executable}" -m pip install distributed'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f'the scheduler "{address}" cannot be reached: {error}. '
            "Start `dask scheduler`, and give the address that it prints."
        ) from None
    token, parcel = secrets.token_hex(8), pickle.dumps(study)
    pending: dict[Any, int] = {}
    done: queue.SimpleQueue[Any] = queue.SimpleQueue()
    room, recount_at = 0, 0.0
    try:
        while True:
            try:
                if time.monotonic() > recount_at:  # workers come and go
                    room = 2 * sum(client.nthreads().values()) + 2
                    recount_at = time.monotonic() + _RECOUNT_S
                for number in islice(numbers, max(room - len(pending), 0)):
                    key = f"scenario-{token}-{number}"
                    future = client.submit(_solve, token, parcel, number, key=key)
                    pending[future] = number
                    future.add_done_callback(done.put)
                if not pending:
                    return
                futures = [done.get(timeout=POLL_S)]
                futures += [done.get() for _ in range(done.qsize())]
                finished = [_result(study, future, pending.pop(future)) for future in futures]
            except queue.Empty:
                finished = []
            except Exception as error:  # Dask has no common class for a lost connection
                raise InputError(
                    f'the cluster at "{address}" failed: {error!r}. Check that it '
                    f"runs, and that its workers have this version of Pointwork. {_RESUME}"
                ) from None
            yield finished
    finally:
        with suppress(Exception):  # the cluster may be gone
            client.cancel(list(pending))
            client.run(_close, token, on_error="ignore", callback_timeout=_CONNECT_S)
        client.close()


def _result(study: Study, future: Any, number: int) -> Solved:
    from distributed import KilledWorker

    try:
        solved: Solved = future.result()
    except KilledWorker:
        return failed(study, number, "each Dask worker that took it was lost.")
    return solved


def _solve(token: str, parcel: bytes, number: int) -> Solved:
    with _lock:
        if token not in _pools:
            _pools[token] = ScenarioPool(pickle.loads(parcel))
        pool = _pools[token]
    try:
        return pool.solve(number)
    finally:
        # A study that is killed cannot say that it is over.
        with _lock:
            if token in _alarms:
                _alarms.pop(token).cancel()
            if token in _pools:
                _alarms[token] = alarm = threading.Timer(_IDLE_S, pool.rest)
                alarm.daemon = True
                alarm.start()


def _close(token: str) -> None:
    with _lock:
        pool, alarm = _pools.pop(token, None), _alarms.pop(token, None)
    if alarm is not None:
        alarm.cancel()
    if pool is not None:
        pool.close()
