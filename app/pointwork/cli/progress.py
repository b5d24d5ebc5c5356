"""Shows a solve's progress on standard error, and lets Ctrl+C end it early."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event

import click

from pointwork.dispatch.watch import Progress

_QUIET_S = 1.0
_LOG_EVERY_S = 5.0


@contextmanager
def interruptible() -> Iterator[Event]:
    """The first Ctrl+C sets the event; a second one interrupts as usual."""
    cancel = Event()

    def on_interrupt(*_: object) -> None:
        cancel.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield cancel
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def progress_line(time_limit_s: float) -> Iterator[Callable[[Progress], None]]:
    """One line that changes on a terminal; in a log, a new line now and then."""

    def text(progress: Progress) -> str:
        return f"Solving, {progress.elapsed_s:.0f} of at most {time_limit_s:g} s: {progress}"

    if sys.stderr.isatty():
        from rich.console import Console

        with Console(stderr=True).status("Solving") as status:
            yield lambda progress: status.update(text(progress))
        return
    next_s = _QUIET_S

    def log(progress: Progress) -> None:
        nonlocal next_s
        if progress.elapsed_s >= next_s:
            next_s = progress.elapsed_s + _LOG_EVERY_S
            click.echo(text(progress), err=True)

    yield log


def share_log(what: str) -> Callable[[float], None]:
    """Logs the share of some work that is done, now and then."""
    return _seldom(lambda share: f"{what}: {share:.0%}")


def count_log(what: str, total: int, things: str) -> Callable[[float], None]:
    return _seldom(lambda count: f"{what}: {count} of {total} {things}")


def _seldom(text: Callable[[float], str]) -> Callable[[float], None]:
    next_at = time.monotonic() + _QUIET_S

    def log(done: float) -> None:
        nonlocal next_at
        if time.monotonic() >= next_at:
            next_at = time.monotonic() + _LOG_EVERY_S
            click.echo(text(done), err=True)

    return log
