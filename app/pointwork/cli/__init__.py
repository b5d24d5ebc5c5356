"""The `pointwork` command."""

import gc
import io
import os
import sys
from contextlib import suppress
from itertools import pairwise


def main() -> None:
    _use_utf8()
    gc.disable()  # loading modules makes no garbage, but sets off many collections
    try:
        if sys.argv[1:2] in (["solve"], ["energy"]):
            _start_solver_early(" ".join(sys.argv[2:]).replace("=", " ").lower().split())
        sys.exit(_run(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)


def _use_utf8() -> None:
    if sys.getfilesystemencoding() == "ascii":  # in which arguments and paths lose their accents
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *sys.orig_argv[1:]])
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):  # a terminal shows only its own encoding
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def _start_solver_early(words: list[str]) -> None:
    """A guess, ahead of the parser: a solver takes as long to load as everything else together."""
    from pointwork.dispatch.engines.processes.spawning import start_early

    options = dict(pairwise(words))
    method = options.get("--method", "auto")
    if method in ("auto", "cpsat", "milp"):
        start_early(options.get("--solver", "highs") if method == "milp" else "cpsat")


def _run(arguments: list[str]) -> int:
    from pointwork import log

    log.start_log()
    try:
        from pointwork.cli import commands

        gc.freeze()
        gc.enable()
        return commands.run(arguments)
    except Exception as error:
        _report(f"unexpected {type(error).__name__}: {error}", log.record(error), arguments)
        return log.EXIT_STATUS


def _report(message: str, details: str, arguments: list[str]) -> None:
    """With nothing but Python, since a library that fails to load may be the cause."""
    import json

    print(f"error: {message}\n{details}", file=sys.stderr)
    try:
        if "--json" in arguments:
            print(json.dumps({"error": message}))
        sys.stdout.flush()
    except OSError:  # a full disk, on which Python would fail once more as it ends
        with suppress(OSError):
            sys.stdout.close()
