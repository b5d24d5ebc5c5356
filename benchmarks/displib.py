"""The gap to the best known objective on each DISPLIB problem, and the time to the first plan.

FOLDER holds `problems/NAME.json`, and `best_known.tsv` with the columns instance, class and
best_known. Every plan has passed the checker, or `solve` would not have returned it.
"""

import argparse
import csv
import statistics
from pathlib import Path

from parts.watched import warm_up, watched

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("folder", type=Path)
parser.add_argument("names", nargs="*", help="only these problems")
parser.add_argument("--time-limit", type=float, default=60)
parser.add_argument("--method", default="auto")
parser.add_argument("--cold", action="store_true", help="do not compile the search beforehand")
arguments = parser.parse_args()

if not arguments.cold:
    warm_up()
gaps: dict[str, list[float]] = {}
print(
    "| Problem | Class | Best known | Found | Gap (%) | Bound "
    "| First plan (s) | Best at (s) | Total (s) | MB |"
)
print("|---" * 10 + "|")
for row in csv.DictReader(
    (arguments.folder / "best_known.tsv").read_text().splitlines(), delimiter="\t"
):
    name, best = row["instance"], int(row["best_known"])
    if arguments.names and name not in arguments.names:
        continue
    run = watched(
        arguments.folder / "problems" / f"{name}.json", arguments.method, arguments.time_limit
    )
    if run.objective is None:
        print(f"| `{name}` | {row['class']} | {best} | {run.status} |")
        gaps.setdefault(row["class"], []).append(float("inf"))
        continue
    gap = 100 * (run.objective - best) / best if best else float("inf") if run.objective else 0.0
    gaps.setdefault(row["class"], []).append(gap)
    print(
        f"| `{name}` | {row['class']} | {best} | {run.objective} | {gap:.1f} "
        f"| {'proved' if run.status == 'optimal' else run.bound} | {run.first_s:.1f} "
        f"| {run.plans[-1][0]:.1f} | {run.total_s:.1f} | {run.memory_mb:.0f} |",
        flush=True,
    )
for kind, own in gaps.items():
    print(f"Mean gap, {kind}: {statistics.mean(own):.2f}%")
