"""A study of the passing loop: two workers against one, and memory against the number of runs.

python benchmarks/study.py [RUNS]
"""

import subprocess
import sys
import time
from contextlib import suppress

import psutil

import pointwork

RUNS = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
LOOP = next(path for path in pointwork.samples() if path.stem == "passing_loop")


def measured(runs, jobs):
    """Prints the time, and the most memory of the study's own process and of any worker."""
    words = ["-m", "pointwork", "study", str(LOOP), f"--runs={runs}", f"--jobs={jobs}"]
    started, own, worker = time.monotonic(), 0, 0
    study = psutil.Popen(
        [sys.executable, *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while study.poll() is None:
        with suppress(psutil.NoSuchProcess):
            own = max(own, study.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in study.children())])
        with suppress(psutil.TimeoutExpired):
            study.wait(0.5)  # looking more often would take time from the workers
    seconds = time.monotonic() - started
    if study.returncode:
        sys.exit(f"The study ended with status {study.returncode}.")
    print(f"{runs:>7}{jobs:>6}{seconds:>9.1f}{own / 1e6:>10.0f}{worker / 1e6:>11.0f}", flush=True)
    return seconds


print(f"{'Runs':>7}{'Jobs':>6}{'Seconds':>9}{'Study MB':>10}{'Worker MB':>11}")
measured(max(RUNS // 10, 1), 2)
ratios = sorted(measured(RUNS, 1) / measured(RUNS, 2) for _ in range(3))
print("Two workers are {:.2f}, {:.2f} and {:.2f} times as fast as one.".format(*ratios))
