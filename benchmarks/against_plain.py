"""Wall time of `pointwork solve --method milp` against the plain formulation, both on HiGHS.

Each is timed as a whole command. They take turns, so that a busy moment slows both.
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
CASES = "station", "station_all_signals"
SAME_OBJECTIVE = 0.05


def timed(*arguments: str | Path) -> tuple[float, float]:
    """The time taken, and the optimum."""
    started = time.perf_counter()
    output = subprocess.run([sys.executable, *arguments], capture_output=True, check=True).stdout
    took_s, result = time.perf_counter() - started, json.loads(output)
    if result["status"] != "optimal":
        sys.exit(f"{' '.join(map(str, arguments))}: the status is {result['status']}.")
    return took_s, result["objective"]


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--runs", type=int, default=3, help="of each command; the median counts")
runs = parser.parse_args().runs

print("| Case | Optimum | Plain (s) | Pointwork (s) | Ratio |\n|---|---|---|---|---|")
for case in CASES:
    path = HERE.parent / "tests" / "cases" / f"{case}.json"
    solve = "-m", "pointwork", "solve", path, "--method", "milp", "--solver", "highs", "--json"
    turns = [(timed(HERE / "plain_milp.py", path), timed(*solve)) for _ in range(runs)]
    optima = [optimum for turn in turns for _, optimum in turn]
    if max(optima) - min(optima) > SAME_OBJECTIVE:
        sys.exit(f"{case}: the optima differ: {optima}.")
    plain_s, own_s = (statistics.median(turn[side][0] for turn in turns) for side in (0, 1))
    print(
        f"| `{case}` | {optima[0]:.2f} | {plain_s:.2f} | {own_s:.2f} | {plain_s / own_s:.1f} |",
        flush=True,
    )
