"""One solve in a fresh process, from reading the file on, with its progress and its memory."""

import json
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import NamedTuple


class Watched(NamedTuple):
    status: str
    objective: float | None
    bound: float | None
    total_s: float
    plans: list[tuple[float, float]]  # when each better plan came, and its objective
    memory_mb: float  # the peak of all processes together; Linux only

    @property
    def first_s(self) -> float:
        return self.plans[0][0]


def watched(path: Path, method: str, time_limit_s: float, first_only: bool = False) -> Watched:
    line = [
        sys.executable,
        __file__,
        path,
        method,
        str(time_limit_s),
        str(time.time()),
        "1" * first_only,
    ]
    return Watched(*json.loads(subprocess.run(line, stdout=subprocess.PIPE, check=True).stdout))


def warm_up() -> None:
    """Compile the search, as the window does when it first opens."""
    from pointwork.dispatch.engines.search.compiling import Compiler

    list(Compiler().steps())


def _memory_mb() -> float:
    pages = 0
    children = (own.read_text().split() for own in Path("/proc/self/task").glob("*/children"))
    with suppress(OSError):
        for process in ["self", *(number for own in children for number in own)]:
            pages += int(Path(f"/proc/{process}/statm").read_text().split()[1])
    return pages * 4096 / 2**20


def _solve(
    path: str, method: str, time_limit_s: float, started: float, first_only: bool
) -> Watched:
    import pointwork

    plans: list[tuple[float, float]] = []
    peak_mb, cancel = 0.0, Event()

    def note(progress: pointwork.Progress) -> None:
        nonlocal peak_mb
        peak_mb = max(peak_mb, _memory_mb())
        if progress.objective is not None and (not plans or progress.objective < plans[-1][1]):
            plans.append((time.time() - started, progress.objective))
            if first_only:
                cancel.set()

    item = pointwork.load(path)
    left_s = time_limit_s - (time.time() - started)
    plan = pointwork.solve(item, method, time_limit=left_s, progress=note, cancel=cancel)
    for warning in plan.warnings:
        print(f"{path}: {warning}", file=sys.stderr)
    return Watched(
        plan.status,
        plan.objective,
        plan.bound,
        time.time() - started,
        plans,
        max(peak_mb, _memory_mb()),
    )


if __name__ == "__main__":
    file, chosen, limit, since, first = sys.argv[1:]
    print(json.dumps(_solve(file, chosen, float(limit), float(since), bool(first))))
