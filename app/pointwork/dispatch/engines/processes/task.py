"""Runs other work that needs a native solver in a child process, which can be killed at any moment.

The work is the generator `work(order)` of a module. That module's `prepare(solver)` runs first,
while the parent is still getting its order ready.
"""

import contextlib
import gc
import os
import pickle
import queue
import threading
from collections.abc import Callable, Iterator
from importlib import import_module
from typing import Any

from pointwork.dispatch.engines.processes.child import listen
from pointwork.dispatch.engines.processes.parent import Parent
from pointwork.dispatch.engines.processes.spawning import end, spawn
from pointwork.dispatch.engines.report import as_solver_error

_POLL_S = 0.1


class Task:
    """The parent's side. Threads do the talking, so a child that hangs blocks nobody."""

    def __init__(self, module: str, solver: str) -> None:
        self._process = spawn(__name__, f"{module} {solver}")
        self._inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []

    def __enter__(self) -> "Task":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        for thread in self._threads:
            thread.join()
        end(self._process)

    def answers(self, order: object, give_up: Callable[[], bool]) -> Iterator[Any]:
        """What the work yields, and None now and then. Raises the errors of a solver."""
        self._threads = [
            threading.Thread(target=self._speak, args=[order], daemon=True),
            threading.Thread(target=listen, args=[self._process, self._inbox.put], daemon=True),
        ]
        for thread in self._threads:
            thread.start()
        while not (give_up() and self._inbox.empty()):
            try:
                message = self._inbox.get(timeout=_POLL_S)
            except queue.Empty:
                yield None
                continue
            if message is None:
                return
            if isinstance(message, Exception):
                raise message
            yield message

    def _speak(self, order: object) -> None:
        assert self._process.stdin is not None
        with contextlib.suppress(OSError, ValueError):  # `listen` reports a child that is gone
            pickle.dump(order, self._process.stdin)
            self._process.stdin.flush()


def main(argument: str) -> None:
    """The child's side."""
    parent = Parent()
    gc.set_threshold(200_000, 20, 20)
    name, solver = argument.split()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy then loads in half the time
    try:
        # Before the order is read: unpickling would import the same modules on another thread.
        module = import_module(name)
        orders = parent.inbox()
        module.prepare(solver)
        for answer in module.work(orders.get()):
            parent.send(answer)
    except Exception as error:
        parent.send(as_solver_error(error))
    parent.send(None)
    os._exit(0)
