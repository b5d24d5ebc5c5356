"""Time to solve the samples under the objectives and rules that make the search hardest."""

import time

from msgspec.structs import replace

import pointwork

LIMIT_S = 30


def variants(project):
    for objective in "max_delay", "delayed_trains", "recovery_time":
        yield objective, replace(project, settings=replace(project.settings, objective=objective))
    signals = tuple(replace(signal, overlap_m=150) for signal in project.signals)
    yield "overlaps", replace(project, signals=signals)
    trains = tuple(replace(t, braking_loss_s=15, restart_loss_s=20) for t in project.trains)
    yield "overlaps and losses", replace(project, signals=signals, trains=trains)


for path in pointwork.samples():
    if path.stem in ("station", "single_line", "terminus"):
        for name, project in variants(pointwork.load(path)):
            started = time.perf_counter()
            plan = pointwork.solve(project, time_limit=LIMIT_S)
            took_s = time.perf_counter() - started
            print(
                f"{path.stem}, {name}: {plan.status} {plan.objective:.2f}, "
                f"bound {plan.bound:.2f}, {took_s:.1f} s",
                flush=True,
            )
