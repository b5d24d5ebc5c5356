"""Wall time of the whole `pointwork solve` command on each sample, for each exact method."""

import json
import statistics
import subprocess
import sys
import time

from parts.watched import warm_up

import pointwork

RUNS = 3
METHODS = {
    "`auto`": ["--method", "auto"],
    "`cpsat`": ["--method", "cpsat"],
    "`milp`, HiGHS": ["--method", "milp", "--solver", "highs"],
    "`milp`, CBC": ["--method", "milp", "--solver", "cbc"],
}

warm_up()
print("| Sample | Trains | Objective |", " | ".join(METHODS), "|")
print("|---" * (3 + len(METHODS)) + "|")
for path in pointwork.samples():
    medians, objectives = [], set()
    for options in METHODS.values():
        command = [sys.executable, "-m", "pointwork", "solve", path, *options, "--json"]
        times_s = []
        for _ in range(RUNS):
            started = time.perf_counter()
            plan = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            times_s.append(time.perf_counter() - started)
            objectives.add(
                f"{plan['objective']:.2f}" + " (not proved)" * (plan["status"] != "optimal")
            )
        medians.append(f"{statistics.median(times_s):.1f}")
    print(
        f"| `{path.stem}` | {len(plan['trains'])} |",
        " | ".join([", ".join(objectives), *medians]),
        "|",
        flush=True,
    )
