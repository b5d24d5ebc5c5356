"""The 12 runs of TrainRuns.jl's snapshots: the deviation, and CPU time with the files' reading.

The argument is a folder with trains/, paths/ and expected_running_times.tsv.
"""

import csv
import os
import statistics
import sys
import time
import warnings
from pathlib import Path

import pointwork

RUNS = 5

folder = Path(sys.argv[1] if sys.argv[1:] else f"{os.environ.get('POINTWORK_DATA', '.')}/dynamics")
if not (expected := folder / "expected_running_times.tsv").exists():
    sys.exit(f"There is no {expected}. Name its folder, or set POINTWORK_DATA.")
warnings.simplefilter("ignore")
print("| Train | Path | TrainRuns.jl, s | Pointwork, s | Deviation | Energy, MJ | CPU, ms |")
print("|---" * 7 + "|")
for row in csv.DictReader(expected.read_text().splitlines(), delimiter="\t"):
    files = folder / "trains" / f"{row['train']}.yaml", folder / "paths" / f"{row['path']}.yaml"
    times_s = []
    for _ in range(RUNS):
        started = time.process_time()
        run = pointwork.run_train(*files)
        times_s.append(time.process_time() - started)
    theirs_s = float(row["TrainRuns_snapshot_s"])
    print(
        f"| {row['train']} | {row['path']} | {theirs_s:.1f} | {run.running_time_s:.1f} "
        f"| {run.running_time_s / theirs_s - 1:+.2%} | {run.energy_mj:.1f} "
        f"| {statistics.median(times_s) * 1000:.1f} |"
    )
