"""Random ten-train scenarios on the junction: the proofs, and the quick answers."""

import argparse
import statistics
import tempfile
from pathlib import Path

from parts.scenarios import junction_scenario
from parts.watched import warm_up, watched

import pointwork

PROOF_S, QUICK_S = 30, 3

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--scenarios", type=int, default=100)
parser.add_argument("--method", default="auto")
parser.add_argument("--all-enter", action="store_true", help="no train starts inside the area")
parser.add_argument("--cold", action="store_true", help="do not compile the search beforehand")
arguments = parser.parse_args()

if not arguments.cold:
    warm_up()
proofs_s, gaps, peak_mb = [], [], 0.0
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder, "scenario.json")
    for seed in range(arguments.scenarios):
        pointwork.save(junction_scenario(seed, not arguments.all_enter), path)
        quick = full = watched(path, arguments.method, QUICK_S)
        if quick.status != "optimal":
            full = watched(path, arguments.method, PROOF_S)
        if full.objective is None or quick.objective is None:
            print(f"scenario {seed}: {quick.status}, {full.status}")
            continue
        proofs_s += [full.total_s] * (full.status == "optimal" and full.total_s <= PROOF_S)
        gaps.append(100 * (quick.objective / min(full.objective, quick.objective) - 1))
        peak_mb = max(peak_mb, full.memory_mb)
print(f"Proved within {PROOF_S} s: {len(proofs_s)} of {arguments.scenarios}")
print(
    f"Time to the proof: median {statistics.median(proofs_s):.1f} s, longest {max(proofs_s):.1f} s"
)
print(f"Gap at {QUICK_S} s: mean {statistics.mean(gaps):.3f}%, most {max(gaps):.2f}%")
print(f"Peak memory: {peak_mb:.0f} MB")
