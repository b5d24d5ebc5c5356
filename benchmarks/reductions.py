"""Size and CPU time of the exact engine's models, with and without each reduction.

Every run starts from the same plan and ends at the proof. Each solver has a process of its own.
"""

import argparse
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from math import inf
from unittest.mock import patch

from msgspec.structs import replace
from parts.layouts import line_with_trains
from parts.scenarios import junction_scenario

from pointwork import Project
from pointwork.dispatch.engines.exact import engine as exact
from pointwork.dispatch.engines.exact import group
from pointwork.dispatch.engines.exact.formulation import Formulation
from pointwork.dispatch.engines.exact.reductions import Reductions
from pointwork.dispatch.engines.insertion.descent import descend, insert_all
from pointwork.dispatch.engines.report import Job
from pointwork.dispatch.problem import Problem, Schedule
from pointwork.dispatch.translation.translate import translate
from pointwork.editing.trains import shifted
from pointwork.interlocking.derive import derive

SOLVERS = {"highs": "HiGHS", "cpsat": "CP-SAT"}
VARIANTS = {
    "Neither": Reductions(decided=False, triangles=False),
    "Decided orders": Reductions(decided=True, triangles=False),
    "No circles": Reductions(decided=False, triangles=True),
    "Both": Reductions(decided=True, triangles=True),
}
LIMIT_S = 10.0
SAME_OBJECTIVE = 0.05


def projects() -> Iterator[tuple[str, Project]]:
    for seed in range(4):
        yield f"Junction {seed}", junction_scenario(seed)
    entering = junction_scenario(0, inside=False)
    yield "Junction, 6 enter", replace(entering, trains=entering.trains[:6])
    yield "Single line", closer(line_with_trains(5, 5, double=False))
    yield "Double line", closer(line_with_trains(6, 14, double=True))


def closer(line: Project) -> Project:
    """Three times as many trains an hour, so that the late ones are in the way."""
    first_s = line.trains[0].entry
    trains = (shifted(train, (first_s - train.entry) * 2 / 3) for train in line.trains)
    return replace(line, trains=tuple(trains))


def first_plan(problem: Problem) -> Schedule:
    start = insert_all(problem, problem.order_of_readiness(), inf)
    assert start is not None
    alone = tuple(insert_all(problem.only([i]), [0], inf)[0] for i in range(len(start)))
    return [start, *descend(problem, start, alone, 0, inf)][-1]


def measured(job: Job, reductions: Reductions) -> tuple[int, int, int, float, float | None]:
    """The order variables, variables and rows of the largest model, the time, and the optimum."""
    sizes = [(0, 0, 0)]

    def build(*arguments: object) -> Formulation:
        model = (formulation := Formulation(*arguments, reductions)).model
        orders = sum(variable.name.startswith("y_") for variable in model.variables)
        sizes.append((orders, len(model.variables), len(model.constraints)))
        return formulation

    started, optimum = time.process_time(), None
    with patch.object(group, "Formulation", build):
        for report in exact.search(job._replace(deadline=time.monotonic() + LIMIT_S)):
            if report.proved:
                optimum = job.problem.objective(report.schedule)
                break
    return *max(sizes, key=lambda size: size[1]), time.process_time() - started, optimum


def compare(solver: str, seeds: int) -> None:
    group.load_solver(solver)
    print(f"\n| {SOLVERS[solver]} | {' | '.join(VARIANTS)} |\n{'|---' * (len(VARIANTS) + 1)}|")
    ratios = []
    for name, project in projects():
        problem = translate(project, derive(project)).problem
        # With any patience the engine leaves the heuristics to others, as it does in `auto`.
        job = Job(problem, first_plan(problem), solver, 0, inf)._replace(patience_s=1e-9)
        cells, times_s, optima = [], [], []
        for reductions in VARIANTS.values():
            runs = [measured(job._replace(seed=seed), reductions) for seed in range(seeds)]
            times_s.append(statistics.mean(run[3] for run in runs))
            optima += [run[4] for run in runs if run[4] is not None]
            stopped = "over " * any(run[4] is None for run in runs)
            cells.append(f"{' / '.join(map(str, runs[0][:3]))}, {stopped}{times_s[-1]:.2f} s")
        if optima and max(optima) - min(optima) > SAME_OBJECTIVE:
            sys.exit(f"{name}: the optima differ: {optima}.")
        ratios.append([time_s / times_s[0] for time_s in times_s])
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    means = (f"{statistics.geometric_mean(own):.2f}" for own in zip(*ratios, strict=True))
    print(f"| Time, geometric mean | {' | '.join(means)} |")


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--solver", choices=SOLVERS, help="only this one")
parser.add_argument("--seeds", type=int, default=2, help="of the solver; the mean counts")
options = parser.parse_args()
if options.solver:
    compare(options.solver, options.seeds)
else:
    print("Order variables / variables / rows of the largest model, and CPU time", flush=True)
    for name in SOLVERS:
        subprocess.run([sys.executable, *sys.argv, "--solver", name], check=True)
