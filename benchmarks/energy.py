"""The time and the saving of the whole `pointwork energy` command."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from energy_lines import busy_line, with_slack

import pointwork
from pointwork.bundled import SAMPLES


def measure(name, path, runs, *options):
    command = [sys.executable, "-m", "pointwork", "energy", path, "--json", *options]
    walls_s, cpus_s = [], []
    for _ in range(runs):
        started, cpu_s = time.perf_counter(), sum(os.times()[2:4])
        result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
        walls_s.append(time.perf_counter() - started)
        cpus_s.append(sum(os.times()[2:4]) - cpu_s)
    figures = (
        *(result[key] for key in ("fastest_energy_mj", "energy_mj", "saving_percent")),
        *map(statistics.median, (walls_s, cpus_s)),
    )
    print(f"| {name} | {len(result['trains'])} |", *(f"{x:.1f} |" for x in figures), flush=True)
    for warning in result["warnings"]:
        print(f"warning: {warning}", file=sys.stderr)


print("| Project | Trains | Flat out (MJ) | Energy (MJ) | Saved (%) | Time (s) | CPU (s) |")
print("|---" * 7 + "|")
measure("`energy_line`", SAMPLES / "energy_line.json", 5)
with tempfile.TemporaryDirectory() as folder:
    file = Path(folder, "line.json")
    for headway_s in 240, 120:
        pointwork.save(with_slack(busy_line(20, headway_s), 0.1, "fifo"), file)
        measure(f"50 km, a train every {headway_s} s", file, 1)
