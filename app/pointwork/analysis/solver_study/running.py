"""Solves the cases. Each solver has its own processes, since CBC and CP-SAT cannot share one."""

import pickle
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from subprocess import Popen
from threading import Event, Lock, Thread

from pointwork.analysis.solver_study.design import Case, Design, Run
from pointwork.dispatch.engines.spawning import spawn

_START_S = 60.0
# A solver that overruns its time limit by this much is killed.
_GRACE_S = 5.0


def run_cases(
    design: Design, draws: int, jobs: int, cancel: Event, progress: Callable[[int], None]
) -> dict[Case, Run]:
    """Only whole draws are returned, so that a cancelled study compares like with like."""
    design.project(1, False)  # a layout that can take no traffic is refused once
    cases = (case for draw in range(1, draws + 1) for case in design.cases(draw))
    idle: defaultdict[str, list[Popen[bytes]]] = defaultdict(list)
    runs: dict[Case, Run] = {}
    lock = Lock()

    def work() -> None:
        while not cancel.is_set():
            with lock:
                if (case := next(cases, None)) is None:
                    return
                process = idle[case.solver].pop() if idle[case.solver] else None
            try:
                if process is None:
                    process = spawn("worker", case.solver, "pointwork.analysis.solver_study")
                    _ask(process, design, _START_S, cancel)
                run = _ask(process, case, design.time_limit_s + _GRACE_S, cancel)
                idle[case.solver].append(process)
            except ChildProcessError as error:
                if cancel.is_set():
                    return
                run = Run(status="failed", note=str(error))
            assert run is not None
            with lock:
                runs[case] = run
                if all(own in runs for own in design.cases(case.draw)):
                    progress(case.draw)

    try:
        with ThreadPoolExecutor(jobs) as threads:
            for future in [threads.submit(work) for _ in range(jobs)]:
                future.result()
    finally:
        for processes in idle.values():
            for process in processes:
                _end(process)
    return {
        case: run
        for case, run in sorted(runs.items())
        if all(own in runs for own in design.cases(case.draw))
    }


def _ask(process: "Popen[bytes]", question: object, limit_s: float, cancel: Event) -> Run | None:
    answers: list[Run | None] = []

    def exchange() -> None:
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            process.stdin.write(pickle.dumps(question))
            process.stdin.flush()
            answers.append(pickle.load(process.stdout))

    thread, deadline = Thread(target=exchange, daemon=True), time.monotonic() + limit_s
    thread.start()
    while thread.is_alive() and not cancel.is_set() and time.monotonic() < deadline:
        thread.join(0.1)
    if answers:
        return answers[0]
    hung = thread.is_alive()
    process.kill()
    thread.join()
    _end(process)
    raise ChildProcessError(
        f"its process gave no answer within {limit_s:g} s."
        if hung
        else f"its process ended with status {process.returncode}."
    )


def _end(process: "Popen[bytes]") -> None:
    process.kill()
    with suppress(OSError), process:  # closes the pipes
        pass
    process.wait()
