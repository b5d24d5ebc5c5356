"""The first plan for a drawn line of 30 stations, as the number of trains grows."""

import statistics
import tempfile
from pathlib import Path

from parts.layouts import line_with_trains
from parts.watched import warm_up, watched

import pointwork

STATIONS, RUNS = 30, 3

warm_up()
print("| Line | Trains | Found (s) | Checked and returned (s) | MB |\n|---|---|---|---|---|")
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "line.json")
    for double in False, True:
        for trains in 100, 1000:
            pointwork.save(line_with_trains(STATIONS, trains, double), path)
            runs = [
                watched(path, "auto", 600, first_only=True)
                for _ in range(RUNS if trains < 1000 else 1)
            ]
            found_s, total_s, mb = (
                statistics.median(own)
                for own in zip(*((r.first_s, r.total_s, r.memory_mb) for r in runs), strict=True)
            )
            kind = "double" if double else "single"
            print(
                f"| {kind} track | {trains} | {found_s:.1f} | {total_s:.1f} | {mb:.0f} |",
                flush=True,
            )
