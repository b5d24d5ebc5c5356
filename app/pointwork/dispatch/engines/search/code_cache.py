"""Where the compiled search is kept between runs."""

import hashlib
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from pointwork.dispatch.goal import LATE_S
from pointwork.dispatch.problem import EPSILON_S

# Callees come first.
COMPILED_MODULES = (
    "primitives",
    "orders",
    "settling",
    "gaps",
    "pushing",
    "routing",
    "changes",
    "picking",
    "moves",
)
# The code of other installations goes once it has not been used for this long.
_KEPT_S = 30 * 86400


@cache
def cache_folder() -> Path | None:
    """One for each state of the sources: Numba notices no change to a function's callees."""
    here, digest = (
        Path(__file__).parent,
        hashlib.sha256(f"{sys.executable} {LATE_S} {EPSILON_S}".encode()),
    )
    for path in (here / f"{name}.py" for name in ("state", *COMPILED_MODULES, "compiling")):
        digest.update(f"{path} {path.stat().st_mtime_ns} {path.stat().st_size}".encode())
    folder = platformdirs.user_cache_path("pointwork", appauthor=False) / digest.hexdigest()[:12]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def is_compiled() -> bool:
    return (folder := cache_folder()) is not None and (folder / "complete").exists()


def forget_compiled() -> None:
    if folder := cache_folder():
        shutil.rmtree(folder, ignore_errors=True)


def mark_compiled() -> None:
    if folder := cache_folder():
        (folder / "complete").touch()
        for other in folder.parent.glob("*/complete"):
            with suppress(OSError):
                if other.stat().st_mtime < time.time() - _KEPT_S:
                    shutil.rmtree(other.parent)
