"""The sample network under control, beside no action, FIFO and full foresight.

python benchmarks/control.py [SEEDS]
"""

import math
import sys
import time
from statistics import fmean

import pointwork

SEEDS = int(sys.argv[1]) if len(sys.argv) > 1 else 20
STEP_LIMIT_S, FORESIGHT_LIMIT_S = 1.5, 2.5
NAMES = "no action", "FIFO", "control", "foresight"


def mean_delay_s(plan):
    return fmean(train.delay_s for train in plan.trains if not train.cancelled)


def row(title, delays_s, objectives, last):
    cells = (f"{d:>8.1f} {o:>8.0f}" for d, o in zip(delays_s, objectives, strict=True))
    print(f"{title:>4}", *cells, f"{last:>10}", sep="  ", flush=True)


def main():
    started = time.monotonic()
    project = pointwork.load(next(p for p in pointwork.samples() if p.stem == "network"))
    print("Mean delay in seconds, and the objective. A * marks foresight that is proved optimal.")
    print("seed", *(f"{name:>17}" for name in NAMES), "longest step", sep="  ")
    delays_s, objectives, steps_s = [], [], []
    for seed in range(1, SEEDS + 1):
        result = pointwork.control(project, seed=seed, time_limit=STEP_LIMIT_S)
        run = result.controlled
        # Replanning from before the first train knows everything, and is free in everything.
        foresight = pointwork.replan(
            run.project, run.plan, 0.0, horizon_s=math.inf, time_limit=FORESIGHT_LIMIT_S
        )
        runs = result.no_action, result.fifo, run, foresight
        assert not any(pointwork.check(own.project, own.plan) for own in runs)
        delays_s.append([mean_delay_s(own.plan) for own in runs])
        objectives.append([own.plan.objective for own in runs])
        steps_s.append(run.longest_step_s)
        row(seed, delays_s[-1], objectives[-1], f"{'*' * foresight.proved} {steps_s[-1]:.1f} s")
    means = ([fmean(own) for own in zip(*table, strict=True)] for table in (delays_s, objectives))
    row("mean", *means, f"{max(steps_s):.1f} s")
    print(f"{time.monotonic() - started:.0f} s in all")


if __name__ == "__main__":
    main()
