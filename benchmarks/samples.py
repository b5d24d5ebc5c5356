"""Wall time of the whole `pointwork solve` command on each sample, for each open solver."""

import json
import statistics
import subprocess
import sys
import time

import pointwork

RUNS = 5

print(
    "| Sample | Solver | Status | Objective | Median (s) | Slowest (s) |\n|---|---|---|---|---|---|"
)
for path in pointwork.samples():
    for solver in "highs", "cbc":
        command = [sys.executable, "-m", "pointwork", "solve", path, "--solver", solver, "--json"]
        times_s = []
        for _ in range(RUNS):
            started = time.perf_counter()
            plan = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            times_s.append(time.perf_counter() - started)
        print(
            f"| `{path.stem}` | {solver} | {plan['status']} | {plan['objective']:.2f} "
            f"| {statistics.median(times_s):.2f} | {max(times_s):.2f} |",
            flush=True,
        )
