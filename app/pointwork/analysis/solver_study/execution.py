"""Solves the cases. Each solver has its own processes, since CBC and CP-SAT cannot share one."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from threading import Event

from pointwork.analysis.solver_study.design import SOLVERS, Case, Design, Run
from pointwork.analysis.study.pool import Pool
from pointwork.analysis.study.processes import POLL_S

# A solver that overruns its time limit by this much is killed.
_GRACE_S = 5.0


def run_cases(
    design: Design, draws: int, jobs: int, cancel: Event, progress: Callable[[float], None]
) -> dict[Case, Run]:
    """Only whole draws are returned, so that a cancelled study compares like with like."""
    design.project(1, False)  # a layout that can take no traffic is refused once
    cases = (case for draw in range(1, draws + 1) for case in design.cases(draw))
    pools = {s: Pool("pointwork.analysis.solver_study.solving", design, s) for s in SOLVERS}
    runs: dict[Case, Run] = {}
    total = draws * len(design.cases(1))

    def solve(case: Case) -> tuple[Case, Run]:
        try:
            return case, pools[case.solver].ask(case, design.time_limit_s + _GRACE_S)
        except ChildProcessError as error:
            return case, Run(status="failed", note=str(error))

    pending: set[Future[tuple[Case, Run]]] = set()
    with ThreadPoolExecutor(jobs) as threads:
        try:
            while len(runs) < total and not cancel.is_set():
                pending |= {threads.submit(solve, c) for c in islice(cases, jobs - len(pending))}
                done, pending = wait(pending, POLL_S, FIRST_COMPLETED)
                runs.update(future.result() for future in done)
                progress(len(runs) / total)
        finally:
            for pool in pools.values():
                pool.close()
    return {
        case: run
        for case, run in sorted(runs.items())
        if all(own in runs for own in design.cases(case.draw))
    }
