"""Starts and ends child processes. This module is light, so that one can start early."""

import os
import subprocess
import sys
from contextlib import suppress

from pointwork.errors import InputError

# Not multiprocessing: that would run the caller's script again in the child.
_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from {module} import main; main(sys.argv[1])"
# In place of a solver: compile the search, and end.
COMPILER = "compiler"

_spares: dict[str, "subprocess.Popen[bytes]"] = {}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_early(solver: str) -> None:
    """A process loads this solver while the caller gets ready. Unused, it ends with the caller."""
    with suppress(InputError):
        _spares[solver] = engine_process(solver)


def engine_process(solver: str) -> "subprocess.Popen[bytes]":
    """A process that waits for its job. `solver` is what it loads in the meantime, if anything."""
    return _spares.pop(solver, None) or spawn(f"{__package__}.worker", solver)


def spawn(module: str, argument: str) -> "subprocess.Popen[bytes]":
    """Runs `main` of that module."""
    boot = _BOOT.format(module=module)
    # Not inherited, and without it a solver in a folder with an accent may fail to load.
    options = ["-X", "utf8"] if sys.flags.utf8_mode else []
    try:
        return subprocess.Popen(
            [sys.executable, *options, "-c", boot, argument, *filter(None, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Ctrl+C is for the parent, which then keeps the best plan.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise InputError(
            f"no process could be started: {error.strerror}. Close some programs."
        ) from None


def end(process: "subprocess.Popen[bytes]") -> None:
    """No thread may be using its pipes."""
    process.kill()
    with suppress(OSError), process:  # closes the pipes
        pass
    process.wait()
