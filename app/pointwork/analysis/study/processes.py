"""Solves scenarios in child processes on this machine."""

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice

from pointwork.analysis.study.design import Solved, Study, failed
from pointwork.analysis.study.pool import Pool

POLL_S = 0.1
# Beyond its time limits, a scenario gets this long.
GRACE_S = 60.0


class ScenarioPool(Pool):
    def __init__(self, study: Study) -> None:
        super().__init__("pointwork.analysis.study.solving", study)
        self._study = study

    def solve(self, number: int) -> Solved:
        study = self._study
        try:
            solved: Solved = self.ask(number, study.time_limit_s * len(study.arms) + GRACE_S)
        except ChildProcessError as error:
            return failed(study, number, str(error))
        return solved


def solve_locally(
    study: Study, numbers: Iterator[int], jobs: int
) -> Generator[list[Solved], None, None]:
    """Yields the scenarios that have finished, and an empty list every so often."""
    pool = ScenarioPool(study)
    pending: set[Future[Solved]] = set()
    with ThreadPoolExecutor(jobs) as threads:
        try:
            while True:
                more = islice(numbers, 2 * jobs - len(pending))
                pending |= {threads.submit(pool.solve, number) for number in more}
                if not pending:
                    return
                done, pending = wait(pending, POLL_S, FIRST_COMPLETED)
                yield [future.result() for future in done]
        finally:
            pool.close()
