"""A child process's side of its pipes."""

import os
import pickle
import queue
import threading
from collections.abc import Callable, Iterator
from itertools import repeat
from typing import Any


class Parent:
    def __init__(self) -> None:
        # Native solvers print to standard output whatever they are told.
        self._out = os.fdopen(os.dup(1), "wb")
        os.dup2(2, 1)
        # On Windows, loading a library blocks while another thread reads standard input.
        self._in = os.fdopen(os.dup(0), "rb")
        nothing = os.open(os.devnull, os.O_RDONLY)
        os.dup2(nothing, 0)
        os.close(nothing)

    def send(self, message: object) -> None:
        pickle.dump(message, self._out)
        self._out.flush()

    def follow(self, read: Callable[[Iterator[Any]], None]) -> None:
        """Has a thread read the messages. The process ends with the parent, however that ends."""

        def run() -> None:
            try:
                read(map(pickle.load, repeat(self._in)))
            finally:
                os._exit(1)

        threading.Thread(target=run, daemon=True).start()

    def inbox(self) -> "queue.SimpleQueue[Any]":
        """Follows the parent, and keeps its messages."""
        inbox: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def keep(messages: Iterator[Any]) -> None:
            for message in messages:
                inbox.put(message)

        self.follow(keep)
        return inbox
