"""Child processes that answer questions, so that a crash or a hang costs one answer."""

import os
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from subprocess import Popen
from typing import Any

from pointwork.dispatch.engines.processes.parent import Parent
from pointwork.dispatch.engines.processes.spawning import end, spawn
from pointwork.errors import InputError

_START_S = 120.0
_STARTS = 3


class Pool:
    """Has as many processes as there are threads that call `ask` at once.

    Each process calls `answering(*arguments)` of `module` once, for the function that answers.
    """

    def __init__(self, module: str, *arguments: object) -> None:
        self._module, self._arguments = module, arguments
        self._lock = threading.Lock()
        self._idle: list[Popen[bytes]] = []
        self._busy: set[Popen[bytes]] = set()
        self._closed = False

    def ask(self, question: object, limit_s: float) -> Any:
        """Raises ChildProcessError if the process is lost, and InterruptedError after `close`."""
        process = self._ready()
        answer = self._exchange(process, question, limit_s)
        with self._lock:
            self._busy.remove(process)
            self._idle.append(process)
        if self._closed:
            self.rest()
        return answer

    def rest(self) -> None:
        """Ends the processes that have no work."""
        with self._lock:
            while self._idle:
                end(self._idle.pop())

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
        self.rest()

    def _ready(self) -> "Popen[bytes]":
        """A process that cannot start is no question's fault, so it ends the whole work."""
        for _ in range(_STARTS):
            with self._lock:
                if self._closed:
                    raise InterruptedError
                while self._idle and self._idle[-1].poll() is not None:
                    end(self._idle.pop())
                fresh = not self._idle
                process = spawn(__name__, self._module) if fresh else self._idle.pop()
                self._busy.add(process)
            try:
                if not (trouble := fresh and self._exchange(process, self._arguments, _START_S)):
                    return process
            except ChildProcessError as error:
                trouble = str(error)
            else:
                self._drop(process)
                break
        raise InputError(f"no worker could be started: {trouble}")

    def _exchange(self, process: "Popen[bytes]", question: object, limit_s: float) -> Any:
        assert process.stdin is not None
        assert process.stdout is not None
        hung = threading.Event()

        def give_up() -> None:
            hung.set()
            process.kill()

        alarm = threading.Timer(min(limit_s, threading.TIMEOUT_MAX), give_up)
        alarm.daemon = True
        alarm.start()
        try:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                process.stdin.write(pickle.dumps(question))
                process.stdin.flush()
                return pickle.load(process.stdout)
        finally:
            alarm.cancel()
        self._drop(process)
        if self._closed:
            raise InterruptedError
        raise ChildProcessError(
            f"its process gave no answer within {limit_s:g} s."
            if hung.is_set()
            else f"its process ended with status {process.returncode}."
        )

    def _drop(self, process: "Popen[bytes]") -> None:
        with self._lock:
            self._busy.remove(process)
        end(process)


def main(module: str) -> None:
    """The child's side. Its first answer is empty, or says why it cannot start."""
    parent = Parent()
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before numpy loads
    try:
        # Before anything is read: unpickling would import the same modules on another thread.
        answering = import_module(module).answering
        inbox = parent.inbox()
        answer: Callable[[Any], object] = answering(*inbox.get())
    except Exception as error:
        parent.send(str(error) or type(error).__name__)
        os._exit(1)
    parent.send("")
    while True:
        parent.send(answer(inbox.get()))
